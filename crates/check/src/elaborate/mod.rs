//! Checks the text of one definition or question, and turns it into core.
//!
//! Checking is bidirectional: an expression is given the type that its context wants, if there is one, and
//! yields a draft (`tree`) with its own type. Drafts may hold unknown types, so they become core terms
//! (`lower`) only once `conclude` has settled them all. What fails is reported once and becomes a placeholder
//! whose type fits anywhere.

mod calls;
mod conclude;
mod constructors;
mod expressions;
mod lower;
mod matching;
mod messages;
mod mismatch;
mod names;
mod notes;
mod parameters;
mod patterns;
mod proofs;
mod propositions;
mod tree;
mod type_syntax;

use fopl_base::{Diagnostic, Span};
use fopl_core::{Fresh, Local, Name, Term};
use fopl_syntax::SyntaxNode;
use fopl_syntax::ast::{self, AstNode};

pub(crate) use conclude::Leftover;
use conclude::Requirement;
pub(crate) use lower::Style;
pub(crate) use matching::Gap;
pub(crate) use names::with_near_name;
pub(crate) use notes::{Notes, Read, Referent};
pub(crate) use parameters::Binder;
pub(crate) use tree::{Draft, NodeId};
use tree::{Node, Variable, VariableId};

use crate::database::Db;
use crate::declarations::{Def, Env, Home, Owner, header};
use crate::sites::{Numbering, Sites};
use crate::types::{self, Solver};
use crate::{File, NameKind, Problem};

/// Enough for most bodies, which then need one allocation.
const USUAL_NODES: usize = 32;

/// A local name.
#[derive(Clone)]
pub(crate) struct Binding {
    pub name: Name,
    pub kind: NameKind,
    pub referent: Referent,
    meaning: Meaning,
}

#[derive(Clone)]
enum Meaning {
    Type(Term),
    Value(VariableId),
    /// A `have`, which only `using` can name.
    Lemma,
}

pub(crate) struct Elaborator<'db> {
    pub db: &'db dyn Db,
    pub solver: Solver<'db>,
    pub fresh: Fresh,
    pub problems: Vec<Problem>,
    pub sites: Sites,
    /// Each `case` that has been lowered and lacks arms.
    pub gaps: Vec<Gap>,
    /// What the editor wants to know, if it is the one that asks.
    pub notes: Option<Box<Notes>>,
    /// What is being defined ("a function"), if it may not read a top-level `Var`.
    pub must_be_pure: Option<&'static str>,
    /// Whether drafts record each use of subtyping, for [`Style::Marked`].
    pub marks_coercions: bool,
    /// Whether a pattern is nested, so that only lowering shows whether its `case` is within the limit.
    pub has_nested_patterns: bool,
    /// The identifiers that a question has used without declaring them, if it may, and where each first stands.
    undeclared: Option<Vec<(usize, VariableId)>>,
    /// Innermost last.
    scope: Vec<Binding>,
    /// The class or type whose member this is, and what `Self` means.
    owner: Option<(Def<'db>, Term)>,
    receiver: Option<VariableId>,
    variables: Vec<Variable>,
    nodes: Vec<Node>,
    requirements: Vec<(Requirement, Span)>,
    /// How many unknowns `conclude` has settled.
    settled: usize,
    has_placeholders: bool,
}

impl<'db> Elaborator<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Self {
        Self {
            db,
            solver: Solver::new(Env::of(db, file)),
            fresh: Fresh::default(),
            problems: Vec::new(),
            sites: Sites { numbering: Numbering::Nowhere, spans: Vec::new() },
            gaps: Vec::new(),
            notes: None,
            must_be_pure: None,
            marks_coercions: false,
            has_nested_patterns: false,
            undeclared: None,
            scope: Vec::new(),
            owner: None,
            receiver: None,
            variables: Vec::new(),
            nodes: Vec::new(),
            requirements: Vec::new(),
            settled: 0,
            has_placeholders: false,
        }
    }

    /// An elaborator for the text `member` of `home.origin`, with `home.owner` for `Self`.
    pub fn in_member(db: &'db dyn Db, home: &Home<'db>, member: &SyntaxNode) -> Self {
        let mut elaborator = Self::new(db, home.origin.file(db));
        let own = header(db, home.owner);
        elaborator.fresh = Fresh::after(own.params.iter().chain(own.this.as_local()));
        elaborator.owner = Some((home.owner, own.this.clone()));
        let parent = member.parent().filter(|_| !home.args.is_empty());
        let mut written =
            parent.into_iter().flat_map(|parent| Owner(parent).params()).flat_map(|param| param.names());
        for (param, arg) in header(db, home.origin).params.iter().zip(&home.args) {
            let referent = Referent::Local(written.next().map_or(0..0, |name| name.span()));
            let (name, meaning) = (param.name().clone(), Meaning::Type(arg.clone()));
            elaborator.scope.push(Binding { name, kind: NameKind::TypeVariable, referent, meaning });
        }
        elaborator
    }

    pub fn env(&self) -> &Env<'db> {
        &self.solver.env
    }

    pub fn report(&mut self, problem: impl Into<Problem>) {
        self.problems.push(problem.into());
    }

    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }

    /// Whether nothing has failed, not even for a fault that is reported elsewhere.
    pub fn is_sound(&self) -> bool {
        !self.has_placeholders && !self.has_errors()
    }

    /// Reports an expression, and gives what stands in for it.
    fn fail(&mut self, problem: impl Into<Problem>) -> Draft {
        self.report(problem);
        self.placeholder()
    }

    fn placeholder(&mut self) -> Draft {
        self.has_placeholders = true;
        Draft { node: self.add(Node::Term(types::error())), ty: types::error() }
    }

    fn add(&mut self, node: Node) -> NodeId {
        if self.nodes.is_empty() {
            self.nodes.reserve(USUAL_NODES);
        }
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn find_binding(&self, name: &str) -> Option<&Binding> {
        self.scope
            .iter()
            .rev()
            .find(|binding| &*binding.name == name && !matches!(binding.meaning, Meaning::Lemma))
    }

    fn bind(&mut self, written: &ast::Name, name: Name, kind: NameKind, meaning: Meaning) {
        let binding = Binding { name, kind, referent: Referent::Local(written.span()), meaning };
        self.note_binding(written.span(), &binding);
        self.scope.push(binding);
    }

    fn bind_value(&mut self, written: &ast::Name, kind: NameKind, ty: Term) -> VariableId {
        let name = Name::from(written.text());
        let variable = self.variable(name.clone(), ty, kind == NameKind::LocalVar);
        self.bind(written, name, kind, Meaning::Value(variable));
        variable
    }

    fn variable(&mut self, name: Name, ty: Term, is_object: bool) -> VariableId {
        self.variables.push(Variable { name, ty, is_object, local: None });
        VariableId(self.variables.len() as u32 - 1)
    }

    /// The core form of a variable. It is made on first use, so its type must be settled by then.
    fn local(&mut self, VariableId(index): VariableId, is_total: bool) -> Local {
        let variable = &mut self.variables[index as usize];
        let (fresh, solver) = (&mut self.fresh, &mut self.solver);
        let make =
            || fresh.local(variable.name.clone(), solver.resolve(&variable.ty), variable.is_object, is_total);
        variable.local.get_or_insert_with(make).clone()
    }

    /// Ends the scope of the names that were bound since the scope had `depth` names. It was `span`.
    pub fn leave(&mut self, depth: usize, span: impl FnOnce() -> Span) {
        if let Some(notes) = &mut self.notes {
            let span = span();
            notes.scopes.extend(self.scope[depth..].iter().map(|binding| (span.clone(), binding.clone())));
        }
        self.scope.truncate(depth);
    }

    /// Reports a name that has been bound twice since the scope had `depth` names.
    fn reject_duplicate(&mut self, depth: usize, written: &ast::Name, what: &str) {
        let name = written.text();
        let first = self.scope[depth..].iter().find(|binding| *binding.name == *name && name != "_");
        if let Some(Binding { referent: Referent::Local(first), .. }) = first {
            let error = Diagnostic::error(
                "duplicate-name",
                written.span(),
                format!("there is already a {what} named `{name}`"),
            );
            let error =
                error.with_label(first.clone(), "the first is here").with_hint("rename one of the two");
            self.report(error);
        }
    }
}

fn without_parentheses(mut expr: ast::Expr) -> ast::Expr {
    while let ast::Expr::Paren(paren) = &expr
        && let Some(inner) = paren.expr()
    {
        expr = inner;
    }
    expr
}

/// "1 field", "no fields"
pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// "`a`, `b` and `c`", cut short if there are many.
pub(crate) fn listing(items: impl IntoIterator<Item = impl std::fmt::Display>, conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let mut items: Vec<String> = items.into_iter().take(SHOWN + 1).map(|item| format!("`{item}`")).collect();
    if let Some(extra) = items.get_mut(SHOWN) {
        *extra = "more".to_owned();
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
