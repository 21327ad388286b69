//! What a name in an expression means.

use fopl_base::{Diagnostic, Span, nearest_name};
use fopl_core::{Head, Local, Name, Term};
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::quote_name;

use super::calls::{Argument, Callee};
use super::notes::Read;
use super::{Draft, Elaborator, Meaning, Node, VariableId, listing};
use crate::declarations::{Def, DefKind, type_of};
use crate::{Fix, Problem};

impl<'db> Elaborator<'db> {
    /// A name that is applied to `args`, which may help to choose between constructors. `None` if it is a type.
    pub(super) fn name(
        &mut self,
        written: &ast::NameExpr,
        args: &mut [Argument],
        want: Option<&Term>,
    ) -> Option<Callee> {
        let (name, span) = (written.text(), written.span());
        if let Some(binding) = self.find_binding(&name) {
            let Meaning::Value(variable) = binding.meaning else { return None };
            if self.notes.is_some() {
                self.note_binding(span, &binding.clone());
            }
            return Some(self.read(variable).into());
        }
        let found = self.env().lookup(&name);
        Some(match *found.defs {
            [def] if def.kind(self.db).is_type() => return None,
            [def] => self.global(def, span).into(),
            [] => match self.bare_constructor(&name, &span, &found.classes, args, want) {
                Some(constructor) => constructor,
                None => self.undeclared(&name, span).into(),
            },
            _ => {
                self.report_clash(span, &name, &found.defs);
                self.placeholder().into()
            }
        })
    }

    pub(super) fn read(&mut self, variable: VariableId) -> Draft {
        Draft { node: self.add(Node::Variable(variable)), ty: self.variables[variable.0 as usize].ty.clone() }
    }

    fn global(&mut self, def: Def<'db>, span: Span) -> Draft {
        let (symbol, ty) = (def.symbol(self.db).clone(), type_of(self.db, def));
        self.note_def(span.clone(), def, Some(&ty));
        let head = match def.kind(self.db) {
            DefKind::UnknownVal => Head::Val(symbol),
            DefKind::Var => {
                if let Some(notes) = &mut self.notes {
                    notes.reads.push(Read { at: span.start, name: symbol.name().clone(), bound_at: None });
                }
                if let Some(what) = self.must_be_pure {
                    let error = Diagnostic::error(
                        "impure",
                        span.clone(),
                        format!("{what} cannot read the top-level `Var` `{symbol}`"),
                    );
                    let hint = format!(
                        "its value would depend on the state; pass `{symbol}` as an argument, or declare it with `Val`"
                    );
                    self.report(error.with_label(span.clone(), "this reads the state").with_hint(hint));
                }
                Head::Var(symbol)
            }
            _ => Head::Fun(symbol),
        };
        self.has_placeholders |= crate::types::is_error(&ty);
        Draft { node: self.add(Node::Build(head, Default::default(), Some(span))), ty }
    }

    fn undeclared(&mut self, name: &str, span: Span) -> Draft {
        let Some(undeclared) = self.undeclared.as_mut().filter(|_| self.solver.env.is_complete) else {
            self.report_unknown(span, name, false);
            return self.placeholder();
        };
        let variable =
            match undeclared.iter_mut().find(|(_, it)| &*self.variables[it.0 as usize].name == name) {
                Some((first, variable)) => {
                    *first = span.start.min(*first);
                    *variable
                }
                None => {
                    let ty = self.solver.unknown(span.clone());
                    let variable = self.variable(name.into(), ty, false);
                    self.undeclared.get_or_insert_default().push((span.start, variable));
                    variable
                }
            };
        self.read(variable)
    }

    /// Makes each identifier that is not declared a parameter, whose type is inferred.
    pub fn allow_undeclared(&mut self) {
        self.undeclared = Some(Vec::new());
    }

    /// The parameters that stand for undeclared identifiers. Their types must be settled.
    pub fn undeclared_params(&mut self) -> Vec<Local> {
        let mut undeclared = self.undeclared.clone().unwrap_or_default();
        undeclared.sort_by_key(|(first, _)| *first);
        undeclared.into_iter().map(|(_, variable)| self.local(variable, true)).collect()
    }

    pub(super) fn report_clash(&mut self, span: Span, name: &str, defs: &[Def<'db>]) {
        let files = listing(defs.iter().map(|def| def.file(self.db).name(self.db)), "and");
        let error = Diagnostic::error(
            "ambiguous",
            span,
            format!("`{name}` is declared in more than one import: {files}"),
        );
        self.report(error.with_hint("import only one of them, or rename one of the declarations"));
    }

    pub(super) fn report_unknown(&mut self, span: Span, name: &str, is_type: bool) {
        self.has_placeholders = true;
        if !self.env().is_complete {
            return;
        }
        let locals =
            self.scope.iter().filter(|binding| !is_type || matches!(binding.meaning, Meaning::Type(_)));
        let mut known: Vec<&Name> = locals.map(|binding| &binding.name).collect();
        for outline in self.env().outlines() {
            known.extend(
                outline
                    .names
                    .iter()
                    .filter(|(_, def)| !is_type || def.kind(self.db).is_type())
                    .map(|(name, _)| name),
            );
            known.extend(outline.constructors.keys().filter(|_| !is_type));
        }
        let what = if is_type { "type" } else { "name" };
        let error = Diagnostic::error("unknown-name", span, format!("the {what} `{name}` is not declared"));
        let is_own_operation = self.receiver.is_some()
            && self
                .owner
                .as_ref()
                .is_some_and(|(_, this)| !is_type && self.env().operation(this, name).is_some());
        let problem = match is_own_operation {
            true => with_replacement(error, format!("self.{}", quote_name(name))),
            false => with_near_name(error, name, known.into_iter().map(|name| &**name)),
        };
        self.report(problem);
    }
}

/// Adds the candidate that `name` seems to misspell, if there is one, as a hint and a fix.
pub(crate) fn with_near_name<'a>(
    error: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Problem {
    match nearest_name(name, candidates) {
        Some(near) => with_replacement(error, quote_name(near).into_owned()),
        None => error.into(),
    }
}

fn with_replacement(error: Diagnostic, text: String) -> Problem {
    Problem { diagnostic: error.with_hint(format!("did you mean `{text}`?")), fixes: vec![Fix::Rename(text)] }
}
