//! Strategies that finish a goal, or reduce it to its parts, without a case split.

use fopl_core::{Atom, Head, Term};
use fopl_kernel::{Proof, Step};

use super::matching::Match;
use super::solve::{Leaf, Limits, Outcome};
use super::state::State;
use super::{Search, is_type, sides, subterms};
use crate::context::{Known, inside, rewriting};
use crate::egraph;

/// Steps that turn each differing child of `left` into that of `right`.
fn pairwise(
    search: &mut Search<'_>,
    state: &State,
    left: &Term,
    right: &Term,
    limits: Limits,
) -> Option<Proof> {
    let (types, _) = search.cx.scope.call(left).ok()?;
    let pairs = left.args().iter().zip(right.args()).zip(types).enumerate().filter(|(_, ((a, b), _))| a != b);
    let step = |(child, ((a, b), ty)): (usize, ((&Term, &Term), Term))| {
        let goal = Atom::equal(ty, a.clone(), b.clone());
        let proof = (!is_type(a)).then(|| search.solve(state.clone(), Vec::new(), &goal, limits))??;
        Some(inside(child, vec![Step::To { to: b.clone(), proof: Box::new(proof) }]))
    };
    Some(rewriting(pairs.map(step).collect::<Option<_>>()?, Vec::new(), Proof::Evident))
}

/// Equal constructors need equal fields.
pub fn by_fields(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    match leaf.goal.sides().filter(|_| search.field_equations(leaf.goal).is_some()) {
        Some((left, right)) => {
            let Some(tests) = leaf.limits.tests.checked_sub(u32::from(search.signature.partial)) else {
                return Outcome::Passed;
            };
            Outcome::or_fail(pairwise(search, leaf.state, left, right, Limits { tests, ..leaf.limits }))
        }
        None => Outcome::Passed,
    }
}

/// Functions that are not ⊥ are equal if they agree on every argument.
pub fn by_extension(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let (Head::Arrow | Head::Forall(_), [param, result]) = leaf.goal.ty().parts() else {
        return Outcome::Passed;
    };
    let defined = sides(leaf.goal).all(|side| search.cx.scope.is_defined(side));
    let Some((left, right)) = leaf.goal.sides().filter(|_| defined) else { return Outcome::Passed };
    let hint = sides(leaf.goal)
        .find_map(|side| if let Head::Lambda(hint) = side.head() { Some(hint.0.clone()) } else { None });
    let argument = search.cx.fresh.local(hint.unwrap_or("x".into()), param.clone(), false, false);
    search.signature.partial = true;
    let goal = Atom::equal(
        result.open(&[argument.term()]),
        left.apply([argument.term()]),
        right.apply([argument.term()]),
    );
    let proof = search.solve(leaf.state.clone(), Vec::new(), &goal, leaf.limits);
    Outcome::or_pass(proof.map(|proof| Proof::Extension { argument, proof: Box::new(proof) }))
}

/// Calls of one function are equal if their arguments are.
pub fn by_congruence(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(((left, right), limits)) = leaf.goal.sides().zip(leaf.limits.guess()) else {
        return Outcome::Passed;
    };
    let limits = Limits { guesses: limits.guesses.max(1), ..limits };
    let alike = |a: &Term, b: &Term| {
        a.head() == b.head()
            && a.args().len() == b.args().len()
            && (a.head().is_constant() || *a.head() == Head::Apply)
    };
    if alike(left, right) && left.args().iter().zip(right.args()).filter(|(a, b)| a != b).count() <= 2 {
        return Outcome::or_pass(
            search.within(2_000, |search| pairwise(search, leaf.state, left, right, limits)),
        );
    }
    Outcome::Passed
}

/// The goal is an instance of a lemma that rewriting could not use.
pub fn by_lemma(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(((left, right), limits)) = leaf.goal.sides().zip(leaf.limits.guess()) else {
        return Outcome::Passed;
    };
    for known in search.book.lemmas.clone().iter().rev() {
        let Some((a, b)) = known.claim.conclusion.sides() else { continue };
        let params = &known.claim.params;
        for (reversed, (from, to)) in [(false, (a, b)), (true, (b, a))] {
            let Some(matched) = Match::of(params, from, left).and_then(|matched| matched.with(to, right))
            else {
                continue;
            };
            for matched in search.match_premises(leaf.state, known, matched) {
                search.focus(leaf.state);
                let Some(args) =
                    matched.complete(&mut search.cx.scope).filter(|args| search.accepts(known, args))
                else {
                    continue;
                };
                let premise = |atom: &Atom| {
                    search.solve(leaf.state.clone(), Vec::new(), &atom.subst(params, &args), limits)
                };
                if let Some(premises) = known.claim.premises.iter().map(premise).collect() {
                    let step = Step::Fact { instance: known.instance(&args, premises), reversed };
                    return Outcome::Proved(rewriting(vec![step], Vec::new(), Proof::Evident));
                }
            }
        }
    }
    by_forward_chaining(search, leaf, limits)
}

/// Adds the instances of lemmas in which a hypothesis rewrites a call that is inside one side. Such a lemma no
/// longer matches, and the two together say something new: from `decode (encode x) ≡ x`, that `encode` is injective.
fn add_overlaps(search: &mut Search<'_>, before: &State, state: &mut State) {
    let calls: Vec<Term> = before
        .own()
        .filter(|fact| {
            fact.rewrites && fact.right.as_truth().is_none() && search.signature.recurses(&fact.left)
        })
        .map(|fact| fact.left.clone())
        .collect();
    if calls.is_empty() {
        return;
    }
    for known in &search.book.lemmas.clone() {
        let inner = subterms(sides(&known.claim.conclusion).flat_map(Term::args));
        for (pattern, call) in inner.iter().flat_map(|pattern| calls.iter().map(move |call| (pattern, call)))
        {
            let matched =
                Match::of(&known.claim.params, pattern, call).filter(|_| pattern.head() == call.head());
            search.focus(before);
            if let Some(args) = matched.and_then(|it| it.complete(&mut search.cx.scope))
                && search.accepts(known, &args)
            {
                search.add_clause(state, known, args, Vec::new());
            }
        }
    }
}

/// Adds the conclusions of lemmas whose premises are all among the hypotheses.
fn by_forward_chaining(search: &mut Search<'_>, leaf: Leaf<'_>, limits: Limits) -> Outcome {
    let mut state = leaf.state.clone();
    for known in search.book.lemmas.clone().iter().filter(|known| !known.claim.premises.is_empty()) {
        for matched in search.match_premises(leaf.state, known, Match::new(&known.claim.params)) {
            search.focus(leaf.state);
            if let Some(args) =
                matched.complete(&mut search.cx.scope).filter(|args| search.accepts(known, args))
            {
                search.add_clause(&mut state, known, args, Vec::new());
            }
        }
    }
    add_overlaps(search, leaf.state, &mut state);
    let grew = state.clauses.len() > leaf.state.clauses.len();
    Outcome::or_pass(
        grew.then(|| search.solve(state, Vec::new(), leaf.goal, Limits { guesses: 0, ..limits })).flatten(),
    )
}

/// Unfolds, once, a call that could unfold for ever.
pub fn by_forcing(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(limits) = leaf.limits.guess().filter(|_| !search.memo.endless.is_empty()) else {
        return Outcome::Passed;
    };
    for call in subterms(sides(leaf.goal))
        .into_iter()
        .filter(|part| search.memo.endless.contains(part))
        .take(3)
        .collect::<Vec<_>>()
    {
        search.findings.looping =
            search.findings.looping.take().or(call.head().symbol().map(|name| name.name().clone()));
        for side in 0..2 {
            let (mut steps, mut terms) =
                ([Vec::new(), Vec::new()], sides(leaf.goal).cloned().collect::<Vec<_>>());
            search.focus(leaf.state);
            let Some(forced) = force_within(search, leaf.state, &terms[side], &call, &mut steps[side]) else {
                continue;
            };
            terms[side] = forced;
            let goal = Atom::equal(leaf.goal.ty().clone(), terms[0].clone(), terms[1].clone());
            if let Some(proof) = search.solve(leaf.state.clone(), Vec::new(), &goal, limits) {
                let [first, second] = steps;
                return Outcome::Proved(rewriting(first, second, proof));
            }
        }
    }
    Outcome::Passed
}

/// Unfolds the first occurrence of `call` that is under no binder.
fn force_within(
    search: &mut Search<'_>,
    state: &State,
    term: &Term,
    call: &Term,
    steps: &mut Vec<Step>,
) -> Option<Term> {
    if term == call {
        return search.force(state, call, steps);
    }
    let child = (0..term.args().len())
        .find(|&child| term.head().binders(child) == 0 && term.args()[child].contains(call))?;
    let mut inner = Vec::new();
    let forced = force_within(search, state, &term.args()[child], call, &mut inner)?;
    steps.push(inside(child, inner));
    Some(term.with_arg(child, forced))
}

/// Hands the goal to the e-graph, which uses equations in both directions.
pub fn by_saturation(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let worthwhile = search.book.needs_saturation || search.effort > 0 && !search.book.lemmas.is_empty();
    if leaf.limits.guesses < 2 || leaf.limits.splits < 2 || !worthwhile {
        return Outcome::Passed;
    }
    let facts = leaf.state.live().map(|fact| Known::hypothesis(fact.id, fact.atom()));
    let known: Vec<Known> = facts.chain(search.book.lemmas.iter().map(|known| Known::clone(known))).collect();
    let steps = 2_000 << search.effort.min(4);
    Outcome::or_pass(search.cx.within(steps, |cx| egraph::saturate(cx, &known, leaf.goal)))
}
