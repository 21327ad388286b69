//! The forms that bind variables.

use fopl_core::{Head, Hint, Name, Term};

use crate::inference::has_subtypes;
use crate::names::{Binder, refers_to};
use crate::writer::{Context, Level, Writer};

/// The level of a body that reaches as far right as it can.
fn body_level(level: Level) -> Level {
    if level == Level::Element { Level::Element } else { Level::Open }
}

impl Writer<'_> {
    /// Writes the name of a new variable of `body`, and puts it in scope.
    fn bind(&mut self, binder: Binder, hint: &Name, ty: Option<&Term>, body: &Term, later: u32) {
        let bound = self.scope.choose(self.printer.globals(), binder, (hint, ty), body, later);
        self.variable(&bound.name);
        self.scope.bound.push(bound);
    }

    /// Runs `write` as if the newest variable were not yet bound.
    fn outside(&mut self, write: impl FnOnce(&mut Self)) {
        let newest = self.scope.bound.pop();
        write(self);
        self.scope.bound.extend(newest);
    }

    pub fn lambda(&mut self, term: &Term, level: Level, context: Context) {
        let (outer, mut body) = (self.scope.bound.len(), term);
        self.text("fn");
        while let (Head::Lambda(hint), [ty, inner]) = body.parts() {
            self.text(" (");
            self.bind(Binder::Parameter, &hint.0, Some(ty), inner, 0);
            self.text(" :: ");
            if *ty.head() == Head::Kind {
                self.text("TYPE");
                self.bounds(ty.args());
            } else {
                self.outside(|writer| writer.term(ty, Level::Function, Context::Typed));
            }
            self.text(")");
            body = inner;
        }
        self.text(" => ");
        self.term(body, body_level(level), context);
        self.scope.bound.truncate(outer);
    }

    pub fn binding(&mut self, term: &Term, level: Level, context: Context) {
        let (binder, hint, sign) = match term.head() {
            Head::Assign(hint) => (Binder::Assign, hint, " ← "),
            Head::Let(hint) => (Binder::Let, hint, " = "),
            _ => return,
        };
        let [ty, value, body] = term.args() else { return };
        self.bind(binder, &hint.0, Some(ty), body, 0);
        self.text(sign);
        self.outside(|writer| match has_subtypes(ty) && !writer.has_type(value, ty) {
            true => writer.ascribed(value, ty),
            false => writer.term(value, Level::Conditional, Context::None),
        });
        self.text("; ");
        self.term(body, body_level(level), context);
        self.scope.bound.pop();
    }

    pub fn case(
        &mut self,
        term: &Term,
        hints: &[Box<[Hint]>],
        subject: &Term,
        arms: &[Term],
        context: Context,
    ) {
        if context == Context::None && arms.iter().all(Term::is_bottom) {
            return self.ascribed(term, &term.args()[0]);
        }
        let class = self.type_of(subject).and_then(|ty| self.printer.program.class_of(&ty));
        let types = self.type_of(subject).and_then(|ty| self.printer.program.constructors(&ty));
        self.text("case ");
        self.term(subject, Level::Conditional, Context::None);
        self.text(" of");
        for (index, (fields, arm)) in
            hints.iter().zip(arms).enumerate().filter(|(_, (_, arm))| !arm.is_bottom())
        {
            self.text(" | ");
            match class.and_then(|class| class.constructors.get(index)) {
                Some(constructor) => self.name(&constructor.name),
                None => self.text("_"),
            }
            let outer = self.scope.bound.len();
            for (position, hint) in fields.iter().enumerate() {
                let ty = types.as_ref().and_then(|types| types.get(index)?.1.get(position));
                let ty = ty.map(|(_, ty)| ty.lift(position as u32));
                self.text(" ");
                self.bind(Binder::Pattern, &hint.0, ty.as_ref(), arm, (fields.len() - 1 - position) as u32);
            }
            self.text(" => ");
            self.term(arm, Level::Open, context);
            self.scope.bound.truncate(outer);
        }
        self.text(" end");
    }

    /// ` ≤ T, U`, or nothing.
    pub fn bounds(&mut self, bounds: &[Term]) {
        for (position, bound) in bounds.iter().enumerate() {
            self.text(if position == 0 { " ≤ " } else { ", " });
            self.term(bound, Level::Function, Context::Typed);
        }
    }

    pub fn kind(&mut self, kind: &Term) {
        self.text("TYPE");
        if kind.args().is_empty() {
            return self.mark_open_end();
        }
        let body = Term::new(Head::Arrow, kind.args().to_vec());
        self.universe(&"X".into(), kind, &body);
        self.scope.bound.pop();
    }

    /// `[X ≤ bounds]`, leaving `X` in scope.
    fn universe(&mut self, hint: &Name, kind: &Term, body: &Term) {
        self.text("[");
        self.bind(Binder::Parameter, hint, Some(kind), body, 0);
        self.bounds(kind.args());
        self.text("]");
    }

    pub fn forall(&mut self, hint: &Name, kind: &Term, body: &Term) {
        if *kind.head() == Head::Classes
            && !refers_to(body, &mut |node, depth| *node.head() == Head::Bound(depth))
        {
            self.text("CLASS → ");
            return self.term(&body.open(&[Term::int_type()]), Level::Function, Context::Typed);
        }
        self.text("TYPE");
        self.universe(
            hint,
            kind,
            &Term::new(Head::Arrow, [kind.args(), std::slice::from_ref(body)].concat()),
        );
        self.text(" → ");
        self.term(body, Level::Function, Context::Typed);
        self.scope.bound.pop();
    }
}
