//! Describes a goal that is left open.

use fopl_core::{Atom, Local, Prop, Site, Term};
use fopl_kernel::Fact;

use crate::auto::induction::smaller_parts;
use crate::auto::{Findings, Goal};
use crate::{OpenGoal, Reason, Stuck};

/// The most pairs of differing subterms that are listed.
const DIFFERENCES: usize = 3;

fn collect_differences(left: &Term, right: &Term, found: &mut Vec<(Term, Term)>) {
    if left == right || found.len() >= DIFFERENCES {
        return;
    }
    let closed = left.args().iter().chain(right.args()).all(|arg| arg.loose() == 0);
    if closed && left.head() == right.head() && left.args().len() == right.args().len() {
        fopl_core::grow_stack(|| {
            left.args().iter().zip(right.args()).for_each(|(a, b)| collect_differences(a, b, found))
        });
    } else {
        found.push((left.clone(), right.clone()));
    }
}

fn describe(site: Site, reason: Reason, hypotheses: Vec<Prop>, target: Atom) -> Stuck {
    let mut locals = Vec::new();
    target
        .terms()
        .chain(hypotheses.iter().flat_map(Prop::terms))
        .for_each(|term| term.collect_locals(&mut locals));
    let is_free = |local: &Local| {
        let mentions = |term: &Term| term.mentions(local);
        target.terms().any(mentions) || !hypotheses.iter().any(|claim| claim.params.contains(local))
    };
    locals.retain(is_free);
    locals.sort_by_key(|local| (!local.ty.is_kind(), local.id));
    let mut differences = Vec::new();
    target.sides().inspect(|(left, right)| collect_differences(left, right, &mut differences));
    let goal = OpenGoal { locals, hypotheses, target };
    Stuck { site, reason, goal, differences, not_total: Vec::new(), looping: None }
}

/// The induction hypotheses at the parts that the cases so far have named.
fn induction_hypotheses(goal: &Goal) -> Vec<Prop> {
    let mut found = Vec::new();
    for induction in &goal.inductions {
        let claim = &induction.claim;
        for subject in
            claim.params.iter().filter(|param| induction.measure.iter().any(|part| part.mentions(param)))
        {
            let equations = goal.known.iter().filter_map(|known| known.as_equation());
            let value =
                equations.fold(subject.term(), |value, (_, variable, case)| value.replace(variable, case));
            for part in smaller_parts(&value, &subject.ty) {
                let at_part =
                    |atom: &Atom| atom.subst(std::slice::from_ref(subject), std::slice::from_ref(&part));
                let params = claim.params.iter().filter(|param| *param != subject).cloned().collect();
                found.push(Prop {
                    params,
                    premises: claim.premises.iter().map(at_part).collect(),
                    conclusion: at_part(&claim.conclusion),
                });
            }
        }
    }
    found
}

/// The goal as it was given.
pub fn at(site: Site, reason: Reason, goal: &Goal) -> Stuck {
    let own = goal.known.iter().filter(|known| matches!(known.fact, Fact::Hypothesis(_)));
    let hypotheses = own.map(|known| known.claim.clone()).chain(induction_hypotheses(goal)).collect();
    describe(site, reason, hypotheses, goal.target.clone())
}

/// The case of the goal that the search could not finish.
pub fn after_search(site: Site, reason: Reason, goal: &Goal, findings: Findings) -> Stuck {
    let stuck = match findings.leaf {
        Some((hypotheses, target)) => {
            describe(site, reason, hypotheses.into_iter().map(Prop::from).collect(), target)
        }
        None => at(site, reason, goal),
    };
    let mut not_total = findings.not_total;
    // Others come from cases and lemmas that the user does not see.
    not_total.retain(|term| {
        let mut locals = Vec::new();
        term.collect_locals(&mut locals);
        locals.iter().all(|local| stuck.goal.locals.contains(local))
    });
    not_total.truncate(DIFFERENCES);
    Stuck { not_total, looping: findings.looping, ..stuck }
}
