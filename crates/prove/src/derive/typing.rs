//! `e :: T` and `S ≤ T`, by T1–T17.

use fopl_core::{Head, Term};

use super::shape::Shape;
use super::tree::{Builder, Outcome};

impl Builder<'_> {
    /// `term :: ty`, at the least type of the term if none is given.
    pub fn typing(&mut self, term: &Term, ty: Option<&Term>) {
        let own = match self.scope.type_of(term) {
            Ok(own) => own,
            Err(rejection) => {
                return self.judgment("{}", &[term], Outcome::Fails(rejection.reason.into()), |_| {});
            }
        };
        let ty = ty.unwrap_or(&own);
        let shape = self.shape(term);
        if shape == Shape::Type && ty.is_kind() {
            return self.kinding(term, &own, ty);
        }
        // `x = e1; e2 :: T` would say that only `e2` has the type.
        let is_open =
            matches!(shape, Shape::Binding | Shape::Assignment | Shape::Conditional | Shape::Lambda);
        let form = if is_open || shape == Shape::Ascription { "({}) :: {}" } else { "{} :: {}" };
        if *ty != own {
            let outcome = Outcome::of("T17", self.scope.is_subtype(&own, ty));
            return self.judgment(form, &[term, ty], outcome, |this| {
                this.typing(term, None);
                this.subtyping(&own, ty);
            });
        }
        self.judgment(form, &[term, ty], Outcome::By(typing_rule(shape)), |this| {
            if matches!(shape, Shape::Creation(_)) {
                this.typing(&own, None);
            }
            this.parts(term).iter().for_each(|(part, ty)| this.typing(part, ty.as_ref()));
        });
    }

    /// `ty :: kind`, for a type whose least kind is `own`.
    fn kinding(&mut self, ty: &Term, own: &Term, kind: &Term) {
        let holds = own == kind || self.scope.check(ty, kind).is_ok();
        let bounds: Vec<Term> =
            kind.args().iter().map(|bound| bound.open(std::slice::from_ref(ty))).collect();
        let outcome = match ty.head() {
            _ if !holds && bounds.iter().all(|bound| self.scope.is_subtype(ty, bound)) => {
                Outcome::Fails("a class is needed".into())
            }
            _ if !bounds.is_empty() => Outcome::of("bound", holds),
            Head::Arrow | Head::Forall(_) => Outcome::By("T4"),
            _ => Outcome::By("T1"),
        };
        let form = if ty.is_function_type() { "({}) :: {}" } else { "{} :: {}" };
        self.judgment(form, &[ty, kind], outcome, |this| {
            bounds.iter().for_each(|bound| this.subtyping(ty, bound));
            if ty.is_function_type() && bounds.is_empty() {
                let ([from, to], _) = this.function_types(ty, ty);
                [from, to].iter().for_each(|part| this.typing(part, Some(&Term::kind(Vec::new()))));
            }
        });
    }

    pub fn subtyping(&mut self, sub: &Term, sup: &Term) {
        let holds = self.scope.is_subtype(sub, sup);
        let parents = self.scope.program().parents(sub);
        let by = |rule| (Outcome::By(rule), Vec::new());
        let (outcome, premises) = match sub.head() {
            _ if sub == sup => by("T12"),
            _ if sub.is_function_type() && sub.head() == sup.head() => {
                let ([from, to], [narrow_from, wide_to]) = self.function_types(sub, sup);
                let argument = (!from.is_kind() || !holds).then_some((narrow_from, from));
                (Outcome::of("T14", holds), argument.into_iter().chain([(to, wide_to)]).collect())
            }
            _ if !holds => (Outcome::Fails(self.supertypes(sub)), Vec::new()),
            Head::Class(_) if parents.contains(sup) => by("T15"),
            Head::Spec(_) if parents.contains(sup) => by("T16"),
            _ if parents.contains(sup) || sub.is_kind() => by("bound"),
            _ => match parents.into_iter().find(|parent| self.scope.is_subtype(parent, sup)) {
                Some(parent) => {
                    (Outcome::By("T13"), vec![(sub.clone(), parent.clone()), (parent, sup.clone())])
                }
                None => by("equality"),
            },
        };
        let side = |ty: &Term| if ty.is_function_type() { "({})" } else { "{}" };
        self.judgment(&format!("{} ≤ {}", side(sub), side(sup)), &[sub, sup], outcome, |this| {
            premises.iter().for_each(|(sub, sup)| this.subtyping(sub, sup));
        });
    }

    /// The parameter and the result of two function types of one form, with one variable for a type parameter.
    fn function_types(&mut self, first: &Term, second: &Term) -> ([Term; 2], [Term; 2]) {
        let variable = match second.head() {
            Head::Forall(hint) => vec![self.fresh.total(hint.0.clone(), second.args()[0].clone()).term()],
            _ => Vec::new(),
        };
        [first, second].map(|ty| [ty.args()[0].clone(), ty.args()[1].open(&variable)]).into()
    }

    fn supertypes(&self, ty: &Term) -> String {
        let names: Vec<String> =
            self.scope.program().ancestors(ty).iter().map(|ty| self.printer.term(ty)).collect();
        match names.split_first() {
            Some((name, above)) if !above.is_empty() => format!("{name} is below {} only", above.join(", ")),
            _ => format!("{} declares no supertype", self.printer.term(ty)),
        }
    }
}

fn typing_rule(shape: Shape) -> &'static str {
    match shape {
        Shape::Type => "T1",
        Shape::Identifier | Shape::Function => "T2",
        Shape::Constant => "T3",
        Shape::Parens => "T5",
        Shape::Ascription => "T6",
        Shape::Application => "T7",
        Shape::Assignment => "T8",
        Shape::Binding => "T8'",
        Shape::Creation(false) => "T9",
        Shape::Creation(true) => "T9'",
        Shape::Message => "T10",
        Shape::Conditional => "T11",
        Shape::Lambda => "fn",
        Shape::Case | Shape::Bottom => "case",
    }
}
