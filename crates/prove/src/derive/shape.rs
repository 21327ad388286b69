//! A term as the paper's grammar sees it, with the parts that the rules have premises about.

use fopl_core::{Head, Local, Notation, Program, Symbol, Term};

use super::tree::Builder;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Type,
    /// A numeral, or `T$f`.
    Constant,
    Identifier,
    /// The name of a defined function.
    Function,
    Parens,
    Ascription,
    Application,
    Binding,
    Assignment,
    /// `C.new`, and whether it has arguments.
    Creation(bool),
    Message,
    Conditional,
    /// The last three are not in the paper.
    Lambda,
    Case,
    Bottom,
}

/// A part of a term, and the type at which it is taken if the term fixes one.
pub type Part = (Term, Option<Term>);

/// How many leading arguments belong to the name `T$f`, and are not passed to it.
fn owner_arguments(program: &Program, call: &Term) -> usize {
    let parameters = |class: &Symbol| program.class(class).map_or(0, |class| class.params.len());
    let count = match call.head() {
        Head::Op(_) | Head::Equal | Head::Size | Head::Apply => 1,
        Head::Con(class, _) => parameters(class),
        Head::Fun(name) => name
            .owner()
            .map_or(0, |owner| parameters(&Symbol::new(name.module().clone(), None, owner.clone()))),
        _ => 0,
    };
    count.min(call.args().len())
}

impl Builder<'_> {
    pub fn shape(&mut self, term: &Term) -> Shape {
        let program = self.scope.program();
        let has_arguments = |call: &Term| call.args().len() > owner_arguments(program, call);
        match term.parts() {
            _ if crate::egraph::is_type(program, term) => Shape::Type,
            (Head::Written(Notation::Parens), _) => Shape::Parens,
            (Head::Written(Notation::New), [call]) => Shape::Creation(has_arguments(call)),
            (Head::Written(_), _) | (Head::Equal, [_, _, _]) => Shape::Message,
            (Head::Ascribe, _) => Shape::Ascription,
            (Head::Let(_), _) => Shape::Binding,
            (Head::Assign(_), _) => Shape::Assignment,
            (Head::Cond, _) => Shape::Conditional,
            (Head::Lambda(_), _) => Shape::Lambda,
            (Head::Case(_), _) => Shape::Case,
            (Head::Bottom, _) => Shape::Bottom,
            (Head::Val(_) | Head::Var(_) | Head::Local(_), _) => Shape::Identifier,
            _ if has_arguments(term) => Shape::Application,
            (Head::Fun(name), _) if name.owner().is_none() => {
                let is_function = self.scope.type_of(term).is_ok_and(|ty| ty.is_function_type());
                if is_function { Shape::Function } else { Shape::Identifier }
            }
            _ => Shape::Constant,
        }
    }

    /// The parts of a term in the order of its text. A body has new variables for its binders.
    pub fn parts(&mut self, term: &Term) -> Vec<Part> {
        match (self.shape(term), term.args()) {
            (Shape::Parens, [inner]) => vec![(inner.clone(), None)],
            (Shape::Ascription, [inner, ty]) => vec![(inner.clone(), Some(ty.clone()))],
            (Shape::Creation(_) | Shape::Message, [call]) => self.arguments(call),
            (Shape::Message, _) => self.arguments(term),
            (Shape::Application, args) => {
                let function = term.with_args(args[..owner_arguments(self.scope.program(), term)].to_vec());
                [(function, None)].into_iter().chain(self.arguments(term)).collect()
            }
            (Shape::Conditional, [ty, arms @ ..]) => arms
                .iter()
                .cloned()
                .zip([Some(ty.clone()), Some(Term::bool_type())].into_iter().cycle())
                .collect(),
            (Shape::Binding | Shape::Assignment, [ty, value, _]) => {
                vec![(value.clone(), Some(ty.clone())), (self.body(term, 2), None)]
            }
            (Shape::Lambda, _) => vec![(self.body(term, 1), None)],
            (Shape::Case, [ty, subject, ..]) => {
                let arms = (2..term.args().len()).map(|arm| (self.body(term, arm), Some(ty.clone())));
                [(subject.clone(), None)].into_iter().chain(arms).collect()
            }
            _ => Vec::new(),
        }
    }

    fn arguments(&mut self, call: &Term) -> Vec<Part> {
        let expected = self.scope.call(call).map(|(expected, _)| expected).unwrap_or_default();
        let typed = call.args().iter().enumerate().map(|(at, arg)| (arg.clone(), expected.get(at).cloned()));
        typed.skip(owner_arguments(self.scope.program(), call)).collect()
    }

    fn body(&mut self, term: &Term, child: usize) -> Term {
        let locals = match term.parts() {
            // A function is total if it is on total arguments.
            (Head::Lambda(hint), [ty, _]) => vec![self.fresh.total(hint.0.clone(), ty.clone())],
            _ => crate::egraph::open_binders(&mut self.scope, &mut self.fresh, term, child, true)
                .unwrap_or_default(),
        };
        term.args()[child].open(&locals.iter().map(Local::term).collect::<Vec<_>>())
    }
}
