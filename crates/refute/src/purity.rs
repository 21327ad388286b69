//! Shows that a term depends on the state.

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Head, Local, Program, Prop, Term};

use crate::lab::type_of;
use crate::{Counterexample, Refuter};

/// Two states in which a term has different values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Impurity {
    pub first: Counterexample,
    pub second: Counterexample,
}

/// Looks for two states, both meeting the assumptions, in which `term` of type `ty` differs.
pub fn refute_purity(
    program: &Program,
    term: &Term,
    ty: &Term,
    assumptions: &[Prop],
    budget: &mut Budget,
) -> Option<Impurity> {
    let (mut state, mut locals) = (Vec::new(), Vec::new());
    let mut read = |term: &Term, bound: &[Local]| {
        term.collect_locals(&mut locals);
        term.for_each(&mut |node| {
            let is_object = node.as_local().is_some_and(|local| local.object && !bound.contains(local));
            if (is_object || matches!(node.head(), Head::Var(_))) && !state.contains(node) {
                state.push(node.clone());
            }
        });
    };
    read(term, &[]);
    assumptions
        .iter()
        .for_each(|assumption| assumption.terms().for_each(|term| read(term, &assumption.params)));
    let mut fresh = Fresh::after(&locals);
    let twin = |identifier: &Term| Some(fresh.total("twin", type_of(program, identifier)?).term());
    let twins: Vec<Term> = state.iter().map(twin).collect::<Option<_>>()?;
    let moved = |term: &Term| {
        term.map(&mut |node, _| state.iter().position(|old| old == node).map(|at| twins[at].clone()))
    };
    let in_second_state = |prop: &Prop| Prop {
        params: prop.params.clone(),
        premises: prop.premises.iter().map(|premise| premise.map(moved)).collect(),
        conclusion: prop.conclusion.map(moved),
    };
    let both: Vec<Prop> =
        assumptions.iter().cloned().chain(assumptions.iter().map(in_second_state)).collect();
    let claim = Prop::from(Atom::equal(ty.clone(), term.clone(), moved(term)));
    let found = Refuter::new(program, &claim, &both).find(budget)?;

    let side = |index: usize| {
        let mut shown = found.clone();
        shown.world.retain(|(identifier, _)| ![&twins, &state][index].contains(identifier));
        let restored = |term: &Term| {
            term.map(&mut |node, _| twins.iter().position(|twin| twin == node).map(|at| state[at].clone()))
        };
        shown
            .world
            .iter_mut()
            .for_each(|(identifier, value)| (*identifier, *value) = (restored(identifier), restored(value)));
        let observed = found.observations.iter().skip(index).step_by(2);
        shown.observations =
            observed.map(|(expression, value)| (restored(expression), value.clone())).collect();
        shown.report()
    };
    Some(Impurity { first: side(0), second: side(1) })
}
