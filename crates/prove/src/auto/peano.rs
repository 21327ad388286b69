//! A user's own Peano numbers get arithmetic. A class with one constant and one unary constructor is in
//! bijection with `NAT` by its size; that, and what each of its functions does to sizes, is conjectured from
//! tests and proved like any other lemma.

use fopl_core::{Atom, Head, Local, Prop, Term};
use fopl_kernel::{Law, Lemma, Proof, Step};

use super::Search;
use super::induction::{by_induction, size};
use super::simplify::{forward, law};
use super::solve::{Leaf, Limits, Outcome};
use super::state::Pending;
use super::synthesis::Pattern;
use super::trail::Trail;
use crate::context::{Known, recall, rewriting};

/// For each class that is counted, the lemma `a == b ≡ size a == size b`.
#[derive(Default)]
pub struct Bridges(Vec<(Term, Known)>);

fn sizes_equal(ty: &Term, a: &Term, b: &Term) -> Term {
    Term::equal(Term::nat_type(), Term::size_of(ty.clone(), a.clone()), Term::size_of(ty.clone(), b.clone()))
}

impl Search<'_> {
    pub(super) fn is_peano(&self, ty: &Term) -> bool {
        let Some(class) = self.cx.program().class_of(ty).filter(|class| class.invariant.is_none()) else {
            return false;
        };
        let [first, second] = &class.constructors[..] else { return false };
        let fields: Vec<&Term> = first.fields.iter().chain(&second.fields).map(|(_, field)| field).collect();
        ty.as_num().is_none() && class.params.is_empty() && fields == [ty]
    }

    /// Whether equations of this type are turned into arithmetic.
    pub(super) fn is_counted(&self, ty: &Term) -> bool {
        self.peano.0.iter().any(|(known, _)| known == ty)
    }

    /// The Peano classes that the goal's functions take or give.
    pub fn peano_classes(&self) -> Vec<Term> {
        let functions = self.signature.functions.keys().filter_map(|name| self.cx.program().function(name));
        let mut found: Vec<Term> = Vec::new();
        for ty in functions
            .flat_map(|function| function.params.iter().map(|param| &param.ty).chain([&function.result]))
        {
            found.extend((self.is_peano(ty) && !found.contains(ty)).then(|| ty.clone()));
        }
        found
    }

    /// Proves `a == b ≡ size a == size b`, by induction with both sides taken apart together.
    fn prove_bridge(&mut self, claim: &Prop) -> Option<Lemma> {
        let (id, root) = (self.cx.fact_id(), self.root.clone());
        let (a, b, measure) = (claim.params[0].term(), claim.params[1].term(), vec![size(&claim.params[0])]);
        let before = |case: &Pending| case.atom.sides().and_then(|(_, value)| value.args().first().cloned());
        let proof = self.split_with(&root, &a, |search, first| {
            search.split_with(&root, &b, |search, second| {
                let (mut state, mut trail) = (root.clone(), Trail::default());
                let smaller = before(&first).zip(before(&second));
                search.settle(
                    &mut state,
                    vec![Pending::new(first.id, first.atom.clone()), second],
                    &mut trail,
                );
                if let Some((x, y)) = smaller {
                    let descent = search.descent(&state, &[measure[0].replace(&a, &x)], &measure, 0)?;
                    search.add_clause(&mut state, &Known::hypothesis(id, claim.clone()), vec![x, y], descent);
                }
                Some(trail.finish(search.solve(state, Vec::new(), &claim.conclusion, Limits::SHALLOW)?))
            })
        })?;
        Some(by_induction(&mut self.cx, Lemma { id, claim: claim.clone(), premises: id, proof }, measure))
    }

    /// Proves what it can of the bridge from each Peano class to `NAT`.
    pub fn build_bridges(&mut self) {
        self.conjectures.begin_round(self.cx.budget.left());
        for ty in self.peano_classes() {
            let params = vec![self.cx.fresh.total("a", ty.clone()), self.cx.fresh.total("b", ty.clone())];
            let (a, b) = (params[0].term(), params[1].term());
            let conclusion = Atom::equal(
                Term::bool_type(),
                Term::equal(ty.clone(), a.clone(), b.clone()),
                sizes_equal(&ty, &a, &b),
            );
            if !self.is_counted(&ty)
                && let Some(lemma) = self.prove_bridge(&Prop { params, premises: Vec::new(), conclusion })
            {
                let known = Known::hypothesis(lemma.id, lemma.claim.clone());
                self.pool.push(lemma);
                self.learn(known.clone());
                self.peano.0.push((ty, known));
            }
        }
        for name in self.signature.functions.keys().cloned().collect::<Vec<_>>() {
            let Some(function) =
                self.cx.program().function(&name).filter(|_| self.signature.is_recursive(&name))
            else {
                continue;
            };
            let gives_number = self.is_counted(&function.result);
            if !function.params.iter().all(|param| self.is_counted(&param.ty))
                || !gives_number && function.result != Term::bool_type()
            {
                continue;
            }
            let params: Vec<Local> =
                function.params.iter().map(|p| self.cx.fresh.total(p.name().clone(), p.ty.clone())).collect();
            let call = Term::new(Head::Fun(name), params.iter().map(Local::term).collect());
            let term = if gives_number { Term::size_of(function.result.clone(), call) } else { call };
            if !self.simplify(&self.root.clone(), &term).1.is_empty() {
                continue;
            }
            let claims = self.equations_for(&Pattern { params, term }, true);
            claims.iter().find_map(|claim| self.conjecture(claim, 0));
        }
    }

    fn bridge(&self, ty: &Term, a: &Term, b: &Term) -> Option<Step> {
        let (_, known) = self.peano.0.iter().find(|(known, _)| known == ty)?;
        Some(forward(known.instance(&[a.clone(), b.clone()], Vec::new())))
    }

    /// From `size x == size y ≡ true` about two variables, the equation between them.
    pub(super) fn same_by_size(
        &mut self,
        fact: &Pending,
        a: &Term,
        b: &Term,
        trail: &mut Trail,
    ) -> Option<Pending> {
        let ((Head::Size, [ty, x]), (Head::Size, [other, y])) = (a.parts(), b.parts()) else { return None };
        let bridge = self
            .bridge(ty, x, y)
            .filter(|_| ty == other && (super::is_variable(x) || super::is_variable(y)))?;
        let premise = rewriting(vec![bridge], Vec::new(), Proof::Use(recall(fact.id)));
        let proof = Proof::Use(law(Law::Identical, vec![ty.clone(), x.clone(), y.clone()], vec![premise]));
        Some(self.derive(Atom::equal(ty.clone(), x.clone(), y.clone()), proof, trail))
    }
}

/// Counted values are equal if their sizes are.
pub fn by_sizes(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Atom::Equal { ty, left, right } = leaf.goal else { return Outcome::Passed };
    let Some(bridge) =
        search.bridge(ty, left, right).filter(|_| search.is_total(left) && search.is_total(right))
    else {
        return Outcome::Passed;
    };
    let test = sizes_equal(ty, left, right);
    let (nat, a, b) = (Term::nat_type(), test.args()[1].clone(), test.args()[2].clone());
    let Some(proof) =
        search.solve(leaf.state.clone(), Vec::new(), &Atom::equal(nat.clone(), a, b.clone()), leaf.limits)
    else {
        return Outcome::Failed;
    };
    let same = crate::context::inside(1, vec![Step::To { to: b.clone(), proof: Box::new(proof) }]);
    let premise = rewriting(
        vec![bridge, same, forward(law(Law::Reflexive, vec![nat, b], Vec::new()))],
        Vec::new(),
        Proof::Evident,
    );
    Outcome::Proved(Proof::Use(law(
        Law::Identical,
        vec![ty.clone(), left.clone(), right.clone()],
        vec![premise],
    )))
}
