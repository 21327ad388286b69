//! What the elaborator writes down for the editor, when it is the editor that asks.

use fopl_base::Span;
use fopl_core::{Local, Name, Symbol, Term};

use super::{Binding, Elaborator, Meaning};
use crate::declarations::{Def, Namespace};
use crate::types::{self, Operation};
use crate::{Candidate, NameKind};

/// What a name in the text means.
#[derive(Clone)]
pub(crate) enum Referent {
    /// The binder at this span.
    Local(Span),
    Global(Symbol, Namespace),
    /// A parameter of the axiom that is being proved.
    AxiomParam(Symbol, Name),
}

pub(crate) struct Mention {
    pub span: Span,
    pub referent: Referent,
    /// That of a local name. A global one has its kind from its declaration.
    pub kind: NameKind,
    pub ty: Option<Term>,
}

/// A use of a `Var`, and where its `←` is unless it has none.
pub(crate) struct Read {
    pub at: usize,
    pub name: Name,
    pub bound_at: Option<usize>,
}

/// Its types may hold unknowns: see [`Elaborator::known`].
#[derive(Default)]
pub(crate) struct Notes {
    pub mentions: Vec<Mention>,
    pub types: Vec<(Span, Term)>,
    pub inferred: Vec<(Span, Term)>,
    pub reads: Vec<Read>,
    /// Each local name and the text that sees it, inner scopes first.
    pub(super) scopes: Vec<(Span, Binding)>,
    /// Where each variable is bound.
    pub(super) binders: Vec<(super::VariableId, usize)>,
}

impl<'db> Elaborator<'db> {
    fn type_of_binding(&self, binding: &Binding) -> Option<Term> {
        match &binding.meaning {
            Meaning::Type(ty) => Some(self.env().kind_of(ty)),
            Meaning::Value(variable) => Some(self.variables[variable.0 as usize].ty.clone()),
            Meaning::Lemma => None,
        }
    }

    /// Notes the binder of a local name, or a use of it.
    pub(super) fn note_binding(&mut self, span: Span, binding: &Binding) {
        let ty = self.notes.as_ref().and_then(|_| self.type_of_binding(binding));
        let Some(notes) = &mut self.notes else { return };
        if let Meaning::Value(variable) = binding.meaning
            && self.variables[variable.0 as usize].is_object
        {
            match notes.binders.iter().find(|(bound, _)| *bound == variable) {
                Some(&(_, at)) => {
                    notes.reads.push(Read { at: span.start, name: binding.name.clone(), bound_at: Some(at) })
                }
                None => notes.binders.push((variable, span.start)),
            }
        }
        notes.mentions.push(Mention { span, referent: binding.referent.clone(), kind: binding.kind, ty });
    }

    pub fn note_global(
        &mut self,
        span: Span,
        symbol: impl FnOnce() -> Symbol,
        namespace: Namespace,
        ty: Option<&Term>,
    ) {
        if let Some(notes) = &mut self.notes {
            let referent = Referent::Global(symbol(), namespace);
            notes.mentions.push(Mention { span, referent, kind: NameKind::Function, ty: ty.cloned() });
        }
    }

    pub(super) fn note_def(&mut self, span: Span, def: Def<'db>, ty: Option<&Term>) {
        let db = self.db;
        if self.notes.is_some() {
            self.note_global(span, || def.symbol(db).clone(), def.kind(db).namespace(), ty);
        }
    }

    pub(super) fn note_operation(&mut self, span: Span, operation: &Operation<'db>) {
        if self.notes.is_some() {
            let symbol = operation.owner.symbol(self.db).member(operation.member.name.clone());
            self.note_global(span, || symbol, Namespace::Definitions, Some(&operation.ty()));
        }
    }

    pub(super) fn note_type(&mut self, span: impl FnOnce() -> Span, ty: &Term) {
        if let Some(notes) = &mut self.notes {
            notes.types.push((span(), ty.clone()));
        }
    }

    pub fn note_inferred(&mut self, span: impl FnOnce() -> Span, ty: &Term) {
        if let Some(notes) = &mut self.notes {
            notes.inferred.push((span(), ty.clone()));
        }
    }

    /// A noted type as it turned out, unless it is unknown as a whole.
    pub fn known(&mut self, ty: &Term) -> Option<Term> {
        Some(self.solver.resolve(ty)).filter(|ty| !types::is_error(ty) && types::as_unknown(ty).is_none())
    }

    /// Puts the names that the text at `offset` sees back in scope, after a run that took notes.
    pub fn reenter(&mut self, offset: usize) {
        let Some(notes) = self.notes.take() else { return };
        let mut seen: Vec<_> =
            notes.scopes.into_iter().filter(|(span, _)| (span.start..=span.end).contains(&offset)).collect();
        seen.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        self.scope.extend(seen.into_iter().map(|(_, binding)| binding));
        self.problems.clear();
        (self.must_be_pure, self.has_placeholders) = (None, false);
    }

    /// The local names, nearest first.
    pub fn local_candidates(&mut self) -> Vec<Candidate> {
        let named: Vec<Binding> =
            self.scope.iter().rev().filter(|binding| &*binding.name != "_").cloned().collect();
        let candidate = |binding: Binding| {
            let ty = self.type_of_binding(&binding).and_then(|ty| self.known(&ty));
            Candidate { name: binding.name, kind: binding.kind, ty, symbol: None }
        };
        named.into_iter().map(candidate).collect()
    }

    /// Makes each variable in scope one that may be ⊥, as is true inside a function.
    pub fn distrust_variables(&mut self) {
        for variable in &mut self.variables {
            variable.local = variable
                .local
                .take()
                .map(|local| Local::new(fopl_core::Variable { total: false, ..(*local).clone() }));
        }
    }
}
