//! Lemmas by generalising a stuck goal (Boyer and Moore; Aubin): use the induction hypothesis, cancel what the
//! sides share, put variables for subterms, rename variables apart, and drop hypotheses. Tests guard each step.

use fopl_core::{Arith, Atom, Head, Local, Term};

use fopl_kernel::Proof;

use super::conjecture::Abstraction;
use super::solve::{Leaf, Limits, Outcome};
use super::state::Pending;
use super::trail::Trail;
use super::{Search, is_type, is_variable, sides, subterms, variables};
use crate::context::Known;

/// A statement on its way to being a lemma.
#[derive(Clone)]
struct Draft {
    premises: Vec<Atom>,
    conclusion: Atom,
    /// The terms that its new variables stand for.
    meaning: Vec<(Local, Term)>,
}

impl Draft {
    fn map(&self, change: impl Fn(&Term) -> Term) -> Self {
        let atom = |atom: &Atom| atom.map(|term| if is_type(term) { term.clone() } else { change(term) });
        Self {
            premises: self.premises.iter().map(atom).collect(),
            conclusion: atom(&self.conclusion),
            meaning: self.meaning.clone(),
        }
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        [&self.conclusion].into_iter().chain(&self.premises).flat_map(sides)
    }

    fn occurrences(&self, part: &Term) -> usize {
        self.terms().map(|term| occurrences(term, part)).sum()
    }
}

fn occurrences(term: &Term, part: &Term) -> usize {
    if term == part { 1 } else { term.args().iter().map(|arg| occurrences(arg, part)).sum() }
}

/// Replaces the occurrences of `old` whose numbers, counted on from `seen`, are in the mask.
fn replace_some(term: &Term, old: &Term, new: &Term, mask: u32, seen: &mut u32) -> Term {
    term.map(&mut |part, _| {
        (part == old).then(|| {
            *seen += 1;
            if mask >> (*seen - 1).min(31) & 1 == 1 { new.clone() } else { old.clone() }
        })
    })
}

fn summands(term: &Term) -> Vec<Term> {
    match term.parts() {
        (Head::Arith(_, Arith::Add), [a, b]) => [summands(a), summands(b)].concat(),
        _ => vec![term.clone()],
    }
}

/// An equation or a comparison between sums, without what both sides have.
fn cancel(atom: &Atom) -> Option<Atom> {
    let (left, right) = atom.sides()?;
    if let (&Head::Arith(num, op), [a, b]) = left.parts()
        && op.is_comparison()
    {
        let inner = cancel(&Atom::equal(num.ty(), a.clone(), b.clone()))?;
        return inner.sides().map(|(a, b)| {
            Atom::equal(atom.ty().clone(), Term::arith(num, op, a.clone(), b.clone()), right.clone())
        });
    }
    let num = atom.ty().as_num()?;
    let (mut left, mut right) = (summands(left), summands(right));
    let count = left.len();
    left.retain(|part| right.iter().position(|other| other == part).map(|at| right.remove(at)).is_none());
    let cancelled = left.len() < count;
    let sum = |parts: Vec<Term>| {
        parts.into_iter().reduce(|a, b| Term::arith(num, Arith::Add, a, b)).unwrap_or(Term::number(num, 0))
    };
    cancelled.then(|| Atom::equal(num.ty(), sum(left), sum(right)))
}

/// Goals larger than this are not worth generalising.
const LARGE: u32 = 160;

impl Search<'_> {
    fn lemma_of(&mut self, draft: &Draft) -> Abstraction {
        self.abstraction(&draft.premises, &draft.conclusion, &draft.meaning)
    }

    fn passes(&mut self, draft: &Draft) -> bool {
        let lemma = self.lemma_of(draft);
        self.is_plausible(&lemma.claim)
    }

    /// The statements that would finish the goal: itself, or a hypothesis denied, after using a hypothesis or not.
    fn drafts(&mut self, leaf: Leaf<'_>) -> Vec<Draft> {
        let facts: Vec<_> = leaf.state.live().collect();
        let premises = |skipped: Option<usize>| {
            facts
                .iter()
                .enumerate()
                .filter(|(at, _)| Some(*at) != skipped)
                .map(|(_, fact)| fact.atom())
                .collect::<Vec<_>>()
        };
        let draft =
            |conclusion, skipped| Draft { premises: premises(skipped), conclusion, meaning: Vec::new() };
        let Some((left, right)) = leaf.goal.sides() else { return Vec::new() };
        if self.cx.scope.clash(left, right) || self.cx.scope.clash(right, left) {
            let denied = facts
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, fact)| fact.left.any(&mut |part| self.signature.recurses(part)));
            let denial = denied.filter_map(|(at, fact)| {
                Some(draft(Atom::is(fact.left.clone(), !fact.right.as_truth()?), Some(at)))
            });
            return denial.take(2).collect();
        }
        let mut drafts = vec![draft(leaf.goal.clone(), None)];
        for (at, fact) in facts
            .iter()
            .enumerate()
            .filter(|(_, fact)| fact.derived && fact.rewrites && fact.right.as_truth().is_none())
        {
            let undone = [left, right].map(|side| side.replace(&fact.right, &fact.left));
            for (a, b) in
                [(&undone[0], right), (left, &undone[1])].into_iter().filter(|&pair| pair != (left, right))
            {
                drafts.push(draft(Atom::equal(leaf.goal.ty().clone(), a.clone(), b.clone()), Some(at)));
            }
        }
        drafts.truncate(5);
        drafts
    }

    /// Moves to the smallest pair of subterms that would explain the difference between the sides.
    fn narrowed(&mut self, draft: &Draft) -> Option<Draft> {
        let (left, right) = draft.conclusion.sides()?;
        let inner = cancel(&draft.conclusion).map(|atom| vec![atom]).or_else(|| {
            let (types, _) = (left.head() == right.head() && left.args().len() == right.args().len())
                .then(|| self.cx.scope.call(left).ok())??;
            let pairs =
                left.args().iter().zip(right.args()).zip(types).filter(|((a, b), _)| a != b && !is_type(a));
            Some(pairs.map(|((a, b), ty)| Atom::equal(ty, a.clone(), b.clone())).collect())
        })?;
        let inner: Vec<Draft> =
            inner.into_iter().map(|conclusion| Draft { conclusion, ..draft.clone() }).collect();
        let first = inner.iter().all(|draft| self.passes(draft)).then(|| inner.into_iter().next())??;
        Some(self.narrowed(&first).unwrap_or(first))
    }

    /// Without the induction hypotheses that share no call with the conclusion, and so cannot bear on it.
    fn related(&self, draft: &Draft) -> Draft {
        let calls: Vec<Term> = subterms(sides(&draft.conclusion))
            .into_iter()
            .filter(|part| self.signature.recurses(part))
            .collect();
        let is_related = |atom: &&Atom| {
            weight(&[], atom) <= 1 || sides(atom).any(|side| calls.iter().any(|call| side.contains(call)))
        };
        let premises: Vec<Atom> = draft.premises.iter().filter(is_related).cloned().collect();
        Draft {
            premises: if draft.premises.len() > 2 { premises } else { draft.premises.clone() },
            ..draft.clone()
        }
    }

    /// Drops each premise that tests show to be idle, and substitutes those that define a variable.
    fn lean(&mut self, mut draft: Draft) -> Draft {
        let bare = Draft { premises: Vec::new(), ..draft.clone() };
        if draft.premises.is_empty() || self.passes(&bare) {
            return bare;
        }
        for at in (0..draft.premises.len()).rev() {
            let mut fewer = draft.clone();
            let dropped = fewer.premises.remove(at);
            let defines = |(a, b): (&Term, &Term)| {
                (a.as_local().is_some() && !b.contains(a)).then(|| fewer.map(|term| term.replace(a, b)))
            };
            let substituted = dropped.sides().and_then(|(a, b)| defines((a, b)).or_else(|| defines((b, a))));
            if self.passes(&fewer) {
                draft = fewer;
            } else if let Some(substituted) = substituted {
                draft = substituted;
            }
        }
        draft
    }

    fn with_variable_for(&mut self, draft: &Draft, part: &Term) -> Option<(Local, Draft)> {
        let ty = self.type_of(part)?;
        let name =
            variables(part).into_iter().filter_map(|v| v.as_local().cloned()).find(|local| local.ty == ty);
        let local = self.cx.fresh.total(name.map_or("x".into(), |local| local.name().clone()), ty);
        let mut draft = draft.clone();
        draft.meaning.push((local.clone(), part.clone()));
        Some((local, draft))
    }

    /// Puts variables for subterms, the repeated and the large ones first.
    fn abstracted(&mut self, mut draft: Draft, repeated_only: bool) -> Draft {
        let mut parts = subterms(draft.terms());
        parts.retain(|part| {
            !is_variable(part)
                && part.as_truth().is_none()
                && !sides(&draft.conclusion).any(|side| side == part)
        });
        parts.retain(|part| !repeated_only || draft.occurrences(part) > 1 && !variables(part).is_empty());
        parts.sort_by_cached_key(|part| {
            (variables(part).is_empty(), draft.occurrences(part) < 2, std::cmp::Reverse(part.size()))
        });
        for part in parts.iter().take(24) {
            if draft.occurrences(part) > 0
                && (!self.signature.partial || self.is_total(part))
                && let Some((local, next)) = self.with_variable_for(&draft, part)
                && let next = next.map(|term| term.replace(part, &local.term()))
                && self.passes(&next)
            {
                draft = next;
            }
        }
        draft
    }

    /// Renames some occurrences of a variable, or of a constant, in the conclusion.
    fn apart(&mut self, mut draft: Draft) -> Draft {
        let mut parts = subterms(sides(&draft.conclusion));
        parts.retain(|part| {
            is_variable(part) || part.as_truth().is_none() && variables(part).is_empty() && part.size() <= 3
        });
        for part in parts {
            let count = sides(&draft.conclusion).map(|side| occurrences(side, &part)).sum::<usize>() as u32;
            // Renaming needs an occurrence to keep and, in an equation, one to rename on each side.
            let fewest = if sides(&draft.conclusion).any(|side| side.as_truth().is_some()) { 2 } else { 3 };
            if !(fewest..fewest + 4).contains(&count) {
                continue;
            }
            let Some((local, base)) = self.with_variable_for(&draft, &part) else { continue };
            let mut masks: Vec<u32> =
                (1..(1 << count) - 1).filter(|mask: &u32| mask.count_ones() <= count.div_ceil(2)).collect();
            masks.sort_by_key(|mask| mask.count_ones().abs_diff(2));
            let renamed = |mask: u32| {
                let mut seen = 0;
                Draft {
                    conclusion: base
                        .conclusion
                        .map(|side| replace_some(side, &part, &local.term(), mask, &mut seen)),
                    ..base.clone()
                }
            };
            draft = masks.into_iter().take(24).map(renamed).find(|next| self.passes(next)).unwrap_or(draft);
        }
        draft
    }

    /// Candidate lemmas for a goal, the smallest first.
    fn generalisations(&mut self, leaf: Leaf<'_>) -> Vec<Abstraction> {
        let mut found: Vec<Draft> = Vec::new();
        for whole in self
            .drafts(leaf)
            .into_iter()
            .filter(|draft| sides(&draft.conclusion).all(|side| side.size() < LARGE))
        {
            for draft in self.narrowed(&whole).into_iter().chain([whole]) {
                let shared = self.abstracted(self.related(&draft), true);
                let mut variants = vec![self.lean(shared)];
                if !draft.premises.is_empty() {
                    variants.push(self.lean(draft));
                }
                for variant in variants {
                    let general = self.abstracted(variant.clone(), false);
                    let general = self.lean(general);
                    found.push(self.apart(general));
                    found.extend((self.effort > 0).then_some(variant));
                }
            }
        }
        found.retain(|draft| draft.premises.len() <= 2 + self.effort as usize);
        found.sort_by_key(|draft| {
            (weight(&draft.premises, &draft.conclusion), draft.terms().map(Term::size).sum::<u32>())
        });
        found.iter().map(|draft| self.lemma_of(draft)).collect()
    }

    /// A statement with variables for the arguments of its calls: all of them, or only numbers and repeated ones.
    fn overgeneralised(&mut self, whole: &Draft, all: bool) -> Option<Abstraction> {
        let mut draft = Draft { premises: Vec::new(), ..whole.clone() };
        let mut parts = subterms(draft.terms());
        let passed: Vec<Term> =
            parts.iter().filter(|part| self.signature.recurses(part)).flat_map(Term::args).cloned().collect();
        parts.retain(|part| passed.contains(part) && !is_variable(part) && !variables(part).is_empty());
        for part in parts {
            let numeric = self.type_of(&part).is_some_and(|ty| ty.as_num().is_some() || self.is_peano(&ty));
            if draft.occurrences(&part) > usize::from(!numeric && !all) {
                let (local, next) = self.with_variable_for(&draft, &part)?;
                draft = next.map(|term| term.replace(&part, &local.term()));
            }
        }
        (!draft.meaning.is_empty()).then(|| self.lemma_of(&draft))
    }

    /// The lightest statement that is too general, but plausible under a condition that holds of the goal.
    fn conditional_generalisation(&mut self, leaf: Leaf<'_>) -> Option<Abstraction> {
        let own = leaf.state.own();
        let (context, mut lemmas): (Vec<Atom>, Vec<Abstraction>) =
            (own.map(|fact| fact.atom()).collect(), Vec::new());
        for whole in self
            .drafts(leaf)
            .into_iter()
            .filter(|draft| sides(&draft.conclusion).all(|side| side.size() < LARGE))
        {
            let whole = self.narrowed(&whole).unwrap_or(whole);
            lemmas.extend([true, false].into_iter().filter_map(|all| self.overgeneralised(&whole, all)));
        }
        lemmas.retain(|lemma| {
            weight(&[], &lemma.claim.conclusion) <= 2 * LIGHT && lemma.claim.params.len() <= 4
        });
        lemmas.sort_by_key(|lemma| (lemma.claim.params.len(), weight(&[], &lemma.claim.conclusion)));
        lemmas.dedup_by_key(|lemma| super::conjecture::key(&lemma.claim));
        lemmas.iter().take(6).find_map(|lemma| {
            (!self.is_plausible(&lemma.claim)).then(|| self.with_condition(lemma, &context))?
        })
    }

    /// Goes on with a goal, now that an instance of a lemma is known.
    fn resume(
        &mut self,
        leaf: Leaf<'_>,
        known: &Known,
        args: Vec<Term>,
        pending: Vec<Pending>,
    ) -> Option<Proof> {
        let mut state = leaf.state.clone();
        self.focus(&state);
        if self.accepts(known, &args) {
            self.add_clause(&mut state, known, args, Vec::new());
        }
        let again = Limits { tests: leaf.limits.tests / 2, report: false, ..leaf.limits };
        self.solve(
            state,
            pending,
            leaf.goal,
            if leaf.limits.tests < 10 { Limits { depth: 0, ..again } } else { again },
        )
    }
}

/// How many calls and constructions a statement has. Those of a premise count half, and each premise 1 more.
fn weight(premises: &[Atom], atom: &Atom) -> usize {
    let mut count = premises.iter().map(|premise| 1 + weight(&[], premise) / 2).sum();
    for side in sides(atom) {
        side.for_each(&mut |part| {
            count += usize::from(
                matches!(part.head(), Head::Fun(_) | Head::Con(..)) && !part.args().iter().all(is_type),
            )
        });
    }
    count
}

/// Lemmas up to this weight are tried before any search for rewrite rules, and may have lemmas of their own.
const LIGHT: usize = 5;

fn generalise(search: &mut Search<'_>, leaf: Leaf<'_>, light: bool) -> Outcome {
    let Some(depth) = leaf.limits.depth.checked_sub(1) else { return Outcome::Passed };
    if light && weight(&[], leaf.goal) > 3 * LIGHT + search.effort as usize {
        return Outcome::Passed;
    }
    let mut tried = Vec::new();
    for Abstraction { claim, args } in search.generalisations(leaf) {
        let (shape, weight) = (super::conjecture::key(&claim), weight(&claim.premises, &claim.conclusion));
        let recursive = claim
            .terms()
            .any(|term| term.any(&mut |part| search.signature.recurses(part) || *part.head() == Head::Size));
        let general = args.iter().any(|arg| !is_variable(arg)) || weight <= 3;
        if !recursive
            || tried.contains(&shape)
            || tried.len() > 1 + search.effort as usize
            || light && weight > LIGHT
        {
            continue;
        }
        tried.push(shape);
        let promising =
            general && weight <= if light { LIGHT } else { LIGHT + 3 + 2 * search.effort as usize };
        let depth = if promising { depth } else { depth.min(u32::from(!light && search.effort > 1)) };
        if let Some(known) = search.conjecture(&claim, depth) {
            return Outcome::or_pass(search.resume(leaf, &known, args, Vec::new()));
        }
    }
    Outcome::Passed
}

pub fn by_light_lemma(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    generalise(search, leaf, true)
}

pub fn by_heavy_lemma(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    generalise(search, leaf, false)
}

pub fn by_conditional_lemma(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(depth) = leaf.limits.depth.checked_sub(1) else { return Outcome::Passed };
    let attempt = |search: &mut Search<'_>| {
        let Abstraction { claim, args } = search.conditional_generalisation(leaf)?;
        let known = search.conjecture(&claim, depth)?;
        let (limits, mut trail) =
            (Limits { depth: depth.max(1), report: false, ..leaf.limits }, Trail::default());
        let prove = |condition: &Atom| {
            search.solve(leaf.state.clone(), Vec::new(), &condition.subst(&claim.params, &args), limits)
        };
        let proofs = claim.premises.iter().map(prove).collect::<Option<_>>()?;
        search.focus(leaf.state);
        search.accepts(&known, &args).then_some(())?;
        let instance = Proof::Use(known.instance(&args, proofs));
        let fact = search.derive(claim.conclusion.subst(&claim.params, &args), instance, &mut trail);
        search.resume(leaf, &known, args, vec![fact]).map(|proof| trail.finish(proof))
    };
    Outcome::or_pass(attempt(search))
}
