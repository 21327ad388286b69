//! Hands a file's statements, and the definitions that they rest on, to the prover and the evaluator.

pub(crate) mod data;

use std::sync::Arc;

use fopl_core::{Definition, Fresh, Function, Local, Program, Symbol, Term};
use rustc_hash::FxHashSet;

use crate::database::with_deep_stack;
use crate::declarations::{Def, DefKind, Env, MemberKind, Namespace, header, shape};
use crate::diagnostics::{definitions, is_duplicate};
use crate::items::{Product, core, side_terms};
use crate::{Broken, BrokenKind, Conformance, Database, File, Statement, StatementKind};

impl Database {
    /// In the order of the text. One that checks may still rest on a broken definition: see [`Self::program`].
    pub fn statements(&self, file: File) -> Vec<Statement> {
        with_deep_stack(|| {
            // The theorems of files in a cycle have no order in which they could be proved.
            let is_in_cycle = self.is_in_import_cycle(file);
            definitions(self, file).filter_map(|def| self.statement(def, is_in_cycle)).collect()
        })
    }

    fn statement<'db>(&'db self, def: Def<'db>, is_in_cycle: bool) -> Option<Statement> {
        let claims_nothing =
            || header(self, def).supers.is_empty() && shape(self, def).invariant(self).is_none();
        let broken = match def.kind(self) {
            DefKind::Assume => BrokenKind::Assumption,
            DefKind::Theorem => BrokenKind::Theorem,
            DefKind::Assert => BrokenKind::Assert,
            DefKind::Main => BrokenKind::Main,
            DefKind::Class(_) if !claims_nothing() => BrokenKind::Class,
            _ => return None,
        };
        let (symbol, elaborated) = (def.symbol(self).clone(), core(self, def));
        let kind = match &elaborated.product {
            _ if is_in_cycle || is_duplicate(self, def) => StatementKind::Broken(broken),
            Some(Product::Statement(kind)) => kind.clone(),
            Some(Product::Class(Definition::Class(class), sites)) => {
                let proofs =
                    shape(self, def).bodies.iter().filter(|member| member.kind(self) == DefKind::Prove);
                let proofs = proofs.flat_map(|prove| match &core(self, *prove).product {
                    Some(Product::Proofs(proofs)) => proofs.clone(),
                    _ => Vec::new(),
                });
                let types = class.implements.iter().cloned().zip(sites.iter().copied()).collect();
                StatementKind::Class(Conformance {
                    params: class.params.clone(),
                    types,
                    proofs: proofs.collect(),
                })
            }
            _ => StatementKind::Broken(broken),
        };
        Some(Statement { symbol, site: elaborated.site, kind })
    }

    /// The definitions that the roots reach, through measures and the initial values of `Var`s too.
    pub fn program(&self, roots: impl IntoIterator<Item = Symbol>) -> Result<Program, Broken> {
        let mut program = Program::default();
        self.extend_program(&mut program, roots).map(|()| program)
    }

    /// Adds to a program. On failure it is left as it was.
    pub fn extend_program(
        &self,
        program: &mut Program,
        roots: impl IntoIterator<Item = Symbol>,
    ) -> Result<(), Broken> {
        let mut pending: Vec<Symbol> = roots.into_iter().collect();
        pending.reverse();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        with_deep_stack(|| {
            while let Some(symbol) = pending.pop() {
                if program.get(&symbol).is_none() && seen.insert(symbol.clone()) {
                    let definition = self.definition(&symbol).ok_or_else(|| Broken(symbol.clone()))?;
                    let mut references = definition.references();
                    side_terms(&definition).iter().for_each(|term| term.collect_symbols(&mut references));
                    pending.extend(references.into_iter().rev());
                    found.push((symbol, definition));
                }
            }
            Ok(())
        })?;
        for (symbol, definition) in found {
            program.define(symbol, definition);
        }
        Ok(())
    }

    fn definition(&self, symbol: &Symbol) -> Option<Definition> {
        let Some(def) = Env::global(self).find(symbol, Namespace::Definitions) else {
            return self.selector(symbol);
        };
        match &core(self, def).product {
            Some(Product::Definition(definition) | Product::Class(definition, _)) => Some(definition.clone()),
            _ => None,
        }
    }

    /// The function that a field gives.
    fn selector(&self, symbol: &Symbol) -> Option<Definition> {
        let class = Env::global(self).owner_of(symbol)?;
        let (header, shape) = (header(self, class), shape(self, class));
        let result =
            shape.member(symbol.name()).filter(|member| member.kind == MemberKind::Field)?.result.clone()?;
        let mut fresh = Fresh::after(&header.params);
        let receiver = fresh.local("self", header.this.clone(), true, true);
        let arm = |constructor: &fopl_core::Constructor| {
            let fields: Vec<Local> = constructor
                .fields
                .iter()
                .map(|(name, ty)| fresh.local(name.clone(), ty.clone(), false, false))
                .collect();
            let field = fields.iter().find(|field| field.name() == symbol.name());
            let body = field.map_or_else(|| Term::bottom(result.clone()), Local::term);
            (fields, body)
        };
        let arms: Vec<_> = shape.constructors.iter().map(arm).collect();
        let body = Term::case(result.clone(), receiver.term(), &arms);
        let params = header.params.iter().cloned().chain([receiver]).collect();
        Some(Definition::Function(Arc::new(Function { params, result, body, decreases: Vec::new() })))
    }

    /// The classes of the file and of its imports.
    pub fn classes_in_scope(&self, file: File) -> Vec<Symbol> {
        let classes = Env::of(self, file)
            .owners()
            .filter(|def| def.kind(self).is_class())
            .map(|def| def.symbol(self).clone())
            .collect::<Vec<_>>();
        classes.into_iter().filter(|symbol| &**symbol.module() != Symbol::PRELUDE).collect()
    }

    /// What a top-level name, or a constructor that only one class has, means in a scope.
    pub fn resolve(&self, file: Option<File>, name: &str) -> Option<Symbol> {
        let found = Env::of(self, file.unwrap_or_else(|| self.prelude())).lookup(name);
        match (&*found.defs, &*found.classes) {
            ([def], _) => Some(def.symbol(self).clone()),
            ([], [class]) => Some(class.symbol(self).member(name)),
            _ => None,
        }
    }
}
