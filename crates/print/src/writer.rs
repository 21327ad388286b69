//! Writes one term, with the parentheses that its place needs.

use fopl_core::{Head, Local, Name, Notation, Term, grow_stack};
use rustc_hash::FxHashMap;

use crate::literals::{as_character, as_list};
use crate::names::Scope;
use crate::{Printer, quote_name, quote_text};

/// The loosest form that a place can hold without parentheses, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Level {
    Open,
    /// Inside `[ ]`: bindings and `fn`, but no conditional.
    Element,
    /// A conditional, but no binding or `fn`.
    Conditional,
    Ascription,
    Function,
    Or,
    And,
    Comparison,
    Append,
    Sum,
    Product,
    Prefix,
    Application,
    Atom,
}

/// Whether the checker will know a term's type before it reads the term.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context {
    None,
    Typed,
}

pub(crate) struct Writer<'a> {
    pub printer: &'a Printer<'a>,
    pub scope: Scope,
    /// Answers of `needs_context`. Each keeps its term, so that the address stays taken.
    pub needy: FxHashMap<usize, (Term, bool)>,
    out: String,
    is_cut: bool,
    /// Where the last `.f` or `TYPE` ended: a `[` after it would open its arguments.
    open_end: Option<usize>,
}

impl<'a> Writer<'a> {
    pub fn new<'t>(printer: &'a Printer<'a>, terms: impl IntoIterator<Item = &'t Term>) -> Self {
        Self::declaring(printer, &[], terms)
    }

    pub fn declaring<'t>(
        printer: &'a Printer<'a>,
        params: &[Local],
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Self {
        let scope = Scope::new(&printer.locals, params, terms);
        Self {
            printer,
            scope,
            needy: FxHashMap::default(),
            out: String::new(),
            is_cut: false,
            open_end: None,
        }
    }

    pub fn finish(mut self, write: impl FnOnce(&mut Self)) -> String {
        write(&mut self);
        self.out
    }

    pub fn text(&mut self, text: &str) {
        if !self.is_cut {
            self.is_cut = self.out.len() > self.printer.limit;
            self.out.push_str(if self.is_cut { "…" } else { text });
        }
    }

    pub fn name(&mut self, name: &str) {
        self.text(&quote_name(name));
    }

    pub fn variable(&mut self, name: &Name) {
        if matches!(&**name, "self" | "Self" | "_") { self.text(name) } else { self.name(name) }
    }

    pub fn mark_open_end(&mut self) {
        self.open_end = Some(self.out.len());
    }

    pub fn would_open_arguments(&self) -> bool {
        self.open_end.is_some_and(|end| &self.out[end..] == " ")
    }

    pub fn group(&mut self, parenthesised: bool, write: impl FnOnce(&mut Self)) {
        self.text(if parenthesised { "(" } else { "" });
        write(self);
        self.text(if parenthesised { ")" } else { "" });
    }

    /// `(term :: ty)`
    pub fn ascribed(&mut self, term: &Term, ty: &Term) {
        self.group(true, |writer| writer.ascription(term, ty));
    }

    fn ascription(&mut self, term: &Term, ty: &Term) {
        self.term(term, Level::Function, Context::Typed);
        self.text(" :: ");
        self.term(ty, Level::Function, Context::Typed);
    }

    /// Writes `head`, followed by `args` if there are any.
    pub fn applied<'t>(
        &mut self,
        level: Level,
        args: impl IntoIterator<Item = &'t Term>,
        head: impl FnOnce(&mut Self),
    ) {
        let mut args = args.into_iter().peekable();
        self.group(args.peek().is_some() && level > Level::Application, |writer| {
            head(writer);
            for arg in args {
                writer.text(" ");
                writer.term(arg, Level::Atom, Context::Typed);
            }
        });
    }

    pub fn term(&mut self, term: &Term, level: Level, context: Context) {
        if !self.is_cut {
            grow_stack(|| self.node(term, level, context));
        }
    }

    fn node(&mut self, term: &Term, level: Level, context: Context) {
        if let Some(character) = as_character(term) {
            return self.text(&quote_text(&character.to_string(), '\''));
        }
        if let Some((_, elements)) = as_list(term) {
            return self.list(term, &elements, context);
        }
        match term.parts() {
            (Head::Bound(index), _) => match self.scope.variable(*index) {
                Some(bound) => self.variable(&bound.name.clone()),
                None => self.text("_"),
            },
            (Head::Local(local), _) => self.variable(&self.scope.local(local).clone()),
            (Head::Val(symbol) | Head::Var(symbol) | Head::Class(symbol) | Head::Spec(symbol), args) => {
                self.applied(level, args, |writer| writer.name(symbol.name()));
            }
            (Head::Number(num, value), _) => self.number(*num, value, level, context),
            (Head::Apply, [function, args @ ..]) => {
                self.applied(level, args, |writer| writer.term(function, Level::Application, Context::None));
            }
            (Head::Lambda(_), [_, _]) => {
                self.group(level > Level::Element, |w| w.lambda(term, level, context))
            }
            (Head::Let(_) | Head::Assign(_), [_, _, _]) => {
                self.group(level > Level::Element, |writer| writer.binding(term, level, context));
            }
            (Head::Cond, [_, arms @ ..]) => {
                let parenthesised = level == Level::Element || level > Level::Conditional;
                self.group(parenthesised, |writer| writer.conditional(arms, context));
            }
            (Head::Case(hints), [_, subject, arms @ ..]) => self.case(term, hints, subject, arms, context),
            (Head::Bottom, [ty]) if context == Context::None => self.ascribed(term, ty),
            (Head::Bottom, _) => self.group(level == Level::Atom, |writer| writer.text("case true of end")),
            (Head::Ascribe, [inner, ty]) => {
                self.group(level > Level::Ascription, |w| w.ascription(inner, ty))
            }
            (Head::Written(_), [inner]) if !self.printer.literal => self.term(inner, level, context),
            (Head::Written(Notation::Parens), [inner]) => {
                self.group(true, |w| w.term(inner, Level::Open, context))
            }
            (Head::Written(Notation::New), [inner]) => self.creation(inner, level, context),
            (Head::Written(Notation::Send), [inner]) => self.call(inner, level, context, true),
            (Head::Int, _) => self.text("INT"),
            (Head::Classes, _) => self.text("CLASS"),
            (Head::Kind, _) => self.kind(term),
            (Head::Arrow, [from, to]) => self.group(level > Level::Function, |writer| {
                writer.term(from, Level::Application, Context::Typed);
                writer.text(" → ");
                writer.term(to, Level::Function, Context::Typed);
            }),
            (Head::Forall(hint), [kind, body]) => {
                self.group(level > Level::Function, |writer| writer.forall(&hint.0, kind, body));
            }
            _ => self.call(term, level, context, !self.printer.literal),
        }
    }

    fn conditional(&mut self, arms: &[Term], context: Context) {
        for (position, part) in arms.iter().enumerate() {
            self.text(if position == 0 { "" } else { ", " });
            if position % 2 == 0 {
                self.term(part, Level::Ascription, context);
            } else if part.as_truth() == Some(true) && position + 1 == arms.len() {
                self.text("otherwise");
            } else {
                self.term(part, Level::Ascription, Context::Typed);
            }
        }
    }
}
