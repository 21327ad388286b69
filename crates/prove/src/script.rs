//! Runs the proofs that users write. Each step becomes a rule of the kernel, and each leaf goes to `auto`.

use std::rc::Rc;

use fopl_base::Budget;
use fopl_core::script::{Arm, Pattern, Reference, Script, Tactic};
use fopl_core::{Atom, Head, Local, Name, Num, Prop, Site, Term};
use fopl_kernel::{Branch, Fact, FactId, Lemma, Proof, Step};

use crate::auto::Goal;
use crate::auto::induction::{Induction, by_induction, premises_of, size};
use crate::auto::signature::Signature;
use crate::auto::split::{Case, cases_of};
use crate::auto::state::restated;
use crate::context::{Context, Known, having, recall, rewriting};
use crate::schedule::{self, Failure};
use crate::{Reason, Stuck, Task, stuck};

const JOINING_STEPS: u64 = 100_000;

/// A goal, with what the script's names stand for in it.
#[derive(Clone)]
struct Place {
    goal: Goal,
    meaning: Vec<(Term, Term)>,
}

impl Place {
    fn read(&self, term: &Term) -> Term {
        self.meaning.iter().fold(term.clone(), |term, (name, value)| term.replace(name, value))
    }

    fn aim(&self, target: Atom) -> Self {
        Self { goal: Goal { target, ..self.goal.clone() }, meaning: self.meaning.clone() }
    }
}

/// An arm that may still match: the patterns that are left, each with its subject.
#[derive(Clone)]
struct Row<'s> {
    tests: Vec<(Term, Pattern)>,
    proof: &'s Script,
}

struct Runner<'a, 'k> {
    cx: &'a mut Context<'k>,
    task: &'a Task<'a>,
    open: Vec<Stuck>,
}

/// The proof, or every step that is left open.
pub fn run(cx: &mut Context<'_>, task: &Task<'_>, goal: &Goal, script: &Script) -> Result<Proof, Vec<Stuck>> {
    let mut runner = Runner { cx, task, open: Vec::new() };
    let proof = runner.step(&Place { goal: goal.clone(), meaning: Vec::new() }, script);
    if runner.open.is_empty() { Ok(proof) } else { Err(runner.open) }
}

/// Steps that replace each occurrence of `old` by what the hypothesis `id` equates it with.
fn replacing(cx: &mut Context<'_>, term: &Term, old: &Term, id: FactId) -> Vec<Step> {
    if term == old {
        return vec![Step::Fact { instance: recall(id), reversed: false }];
    }
    let mut steps = Vec::new();
    for (child, part) in term.args().iter().enumerate().filter(|(_, part)| part.contains(old)) {
        let locals = binders(cx, term, child);
        let body = part.open(&locals.iter().map(Local::term).collect::<Vec<_>>());
        let inner = fopl_core::grow_stack(|| replacing(cx, &body, old, id));
        steps.push(Step::Inside { child, locals, given: Vec::new(), steps: inner });
    }
    steps
}

/// New locals for the binders above a child.
fn binders(cx: &mut Context<'_>, term: &Term, child: usize) -> Vec<Local> {
    let types: Vec<Term> = match term.parts() {
        _ if term.head().binders(child) == 0 => Vec::new(),
        (Head::Case(_), [_, subject, ..]) => {
            let constructors =
                cx.scope.type_of(subject).ok().and_then(|class| cx.program().constructors(&class));
            constructors
                .into_iter()
                .flat_map(|mut all| all.swap_remove(child - 2).1)
                .map(|(_, ty)| ty)
                .collect()
        }
        (_, args) => vec![args[0].clone()],
    };
    types
        .into_iter()
        .map(|ty| cx.fresh.local("x", ty, matches!(term.head(), Head::Assign(_)), false))
        .collect()
}

fn is_identifier(term: &Term) -> bool {
    matches!(term.head(), Head::Local(_) | Head::Val(_) | Head::Var(_))
}

fn is_plain_hypothesis(known: &Known) -> bool {
    known.claim.params.is_empty() && known.claim.premises.is_empty()
}

impl Runner<'_, '_> {
    /// Notes an open step. The proof that it gives is never used.
    fn give_up(&mut self, site: Site, reason: Reason, goal: &Goal) -> Proof {
        self.open.push(stuck::at(site, reason, goal));
        Proof::Evident
    }

    fn step(&mut self, place: &Place, Script { site, tactic }: &Script) -> Proof {
        fopl_core::grow_stack(|| match tactic {
            Tactic::Auto => self.auto(*site, &place.goal),
            Tactic::Hole => self.give_up(*site, Reason::Hole, &place.goal),
            Tactic::Using(names) => self.using(*site, &place.goal, names),
            Tactic::Cases { subject, arms, .. } => self.cases(*site, place, &place.read(subject), arms),
            Tactic::Induction { subject, arms } => self.induction(*site, place, &place.read(subject), arms),
            Tactic::Calc { ty, first, steps } => self.calc(*site, place, ty, first, steps),
            Tactic::Have { name, claim, proof, then } => self.have(place, name, claim, proof, then),
        })
    }

    fn search(&mut self, goal: &Goal, share: Budget) -> Result<Proof, Failure> {
        let own = goal
            .known
            .iter()
            .filter(|known| matches!(known.fact, Fact::Hypothesis(_)) && is_plain_hypothesis(known));
        let premises = own.map(|known| known.claim.conclusion.clone()).collect();
        let claim = Prop { params: goal.locals.clone(), premises, conclusion: goal.target.clone() };
        let testable = goal.locals.iter().all(|local| local.total);
        let task = self.task;
        self.cx.on_budget(share, |cx| schedule::auto(cx, task, goal, testable.then_some(&claim)))
    }

    fn auto(&mut self, site: Site, goal: &Goal) -> Proof {
        // A step that fails must leave the later ones something.
        match self.search(goal, self.cx.budget.share(self.cx.budget.left() / 2)) {
            Ok(proof) => proof,
            Err(Failure::False(counterexample)) => {
                self.give_up(site, Reason::FalseStep(counterexample), goal)
            }
            Err(Failure::Open(reason, findings)) => {
                self.open.push(stuck::after_search(site, reason, goal, *findings));
                Proof::Evident
            }
        }
    }

    /// Tries the named lemmas alone, where nothing else can get in their way, and then with the rest.
    fn using(&mut self, site: Site, goal: &Goal, names: &[Reference]) -> Proof {
        let is_named = |known: &Known| {
            names.iter().any(|name| match name {
                Reference::Theorem(symbol) => known.fact == Fact::Theorem(symbol.clone()),
                Reference::Axiom(_, name) | Reference::Have(name) => known.name.as_ref() == Some(name),
                Reference::Function(_) => false,
            })
        };
        let mut narrow = goal.clone();
        narrow.known.retain(|known| {
            is_named(known) || is_plain_hypothesis(known) && matches!(known.fact, Fact::Hypothesis(_))
        });
        let share = self.cx.budget.share((self.cx.budget.left() / 8).min(200_000));
        let found =
            (narrow.known.len() < goal.known.len()).then(|| self.search(&narrow, share).ok()).flatten();
        found.unwrap_or_else(|| self.auto(site, goal))
    }

    /// Enters a claim: its parameters come into scope, and its premises become hypotheses.
    fn lemma(
        &mut self,
        place: &Place,
        claim: Prop,
        prove: impl FnOnce(&mut Self, Place, FactId) -> Proof,
    ) -> Lemma {
        let (id, premises) = (self.cx.fact_id(), self.cx.fact_ids(claim.premises.len()));
        let mut inner = place.aim(claim.conclusion.clone());
        inner.goal.locals.extend(claim.params.iter().cloned());
        inner.goal.known.extend(
            premises_of(&claim, premises)
                .into_iter()
                .map(|premise| Known::hypothesis(premise.id, premise.atom)),
        );
        Lemma { id, premises, proof: prove(self, inner, id), claim }
    }

    fn have(&mut self, place: &Place, name: &Name, claim: &Prop, proof: &Script, then: &Script) -> Proof {
        let read = |atom: &Atom| atom.map(|term| place.read(term));
        let claim = Prop {
            params: claim.params.clone(),
            premises: claim.premises.iter().map(read).collect(),
            conclusion: read(&claim.conclusion),
        };
        let axioms = crate::axioms::relevant(self.cx, &claim, &place.goal.known);
        let lemma = self.lemma(place, claim, |runner, mut inner, _| {
            let is_new = |axiom: &Known| {
                !place.goal.known.iter().any(|known| known.fact == axiom.fact && known.chosen == axiom.chosen)
            };
            inner.goal.known.extend(axioms.into_iter().filter(is_new));
            runner.step(&inner, proof)
        });
        let mut rest = place.clone();
        let stated = lemma.claim.specialize(&[], &mut self.cx.fresh);
        rest.goal.known.push(Known { name: Some(name.clone()), ..Known::hypothesis(lemma.id, stated) });
        having(vec![lemma], self.step(&rest, then))
    }

    fn calc(
        &mut self,
        site: Site,
        place: &Place,
        ty: &Term,
        first: &Term,
        steps: &[(Term, Script)],
    ) -> Proof {
        let (ty, first) = (place.read(ty), place.read(first));
        let (mut last, mut chain) = (first.clone(), Vec::new());
        for (next, script) in steps {
            let next = place.read(next);
            let proof = self.step(&place.aim(Atom::equal(ty.clone(), last, next.clone())), script);
            chain.push(Step::To { to: next.clone(), proof: Box::new(proof) });
            last = next;
        }
        let lemma = self.cx.lemma(Atom::equal(ty, first, last), rewriting(chain, Vec::new(), Proof::Evident));
        let mut goal = place.goal.clone();
        goal.known.push(Known::hypothesis(lemma.id, lemma.claim.clone()));
        // Joining the chain to the goal is routine, so it does not depend on what the steps have left.
        let joined = self.search(&goal, self.cx.budget.grace(JOINING_STEPS));
        let joined = joined.unwrap_or_else(|_| {
            let text = "the two ends of this `calc` do not give the goal";
            self.give_up(site, Reason::Misfit(text.into()), &goal)
        });
        having(vec![lemma], joined)
    }

    fn cases(&mut self, site: Site, place: &Place, subject: &Term, arms: &[Arm]) -> Proof {
        let rows: Vec<Row<'_>> = arms
            .iter()
            .map(|arm| Row { tests: vec![(subject.clone(), arm.pattern.clone())], proof: &arm.proof })
            .collect();
        if rows.is_empty() {
            self.split(site, place, subject, &rows)
        } else {
            self.matching(site, place, &rows)
        }
    }

    /// Splits until the first arm matches. A case that no arm covers is left to `auto`.
    fn matching(&mut self, site: Site, place: &Place, rows: &[Row<'_>]) -> Proof {
        let Some(first) = rows.first() else { return self.auto(site, &place.goal) };
        match first.tests.iter().find(|(_, pattern)| !matches!(pattern, Pattern::Any(_))) {
            Some((subject, Pattern::Number(value)))
                if self.cx.scope.type_of(subject).is_ok_and(|ty| *ty.head() == Head::Int) =>
            {
                let test =
                    Term::equal(Term::int_type(), subject.clone(), Term::number(Num::Int, value.clone()));
                let as_test = |(term, pattern): &(Term, Pattern)| match term == subject
                    && *pattern == Pattern::Number(value.clone())
                {
                    true => (test.clone(), Pattern::Constructor(0, Vec::new())),
                    false => (term.clone(), pattern.clone()),
                };
                let rows: Vec<Row<'_>> = rows
                    .iter()
                    .map(|row| Row { tests: row.tests.iter().map(as_test).collect(), ..*row })
                    .collect();
                self.split(site, place, &test, &rows)
            }
            Some((subject, _)) => self.split(site, place, subject, rows),
            None => {
                let mut inner = place.clone();
                for (subject, pattern) in &first.tests {
                    if let Pattern::Any(Some(name)) = pattern {
                        inner.meaning.push((name.term(), inner.read(subject)));
                    }
                }
                self.step(&inner, first.proof)
            }
        }
    }

    fn split(&mut self, site: Site, place: &Place, subject: &Term, rows: &[Row<'_>]) -> Proof {
        let Some((ty, cases)) = cases_of(self.cx, subject) else {
            let text = "only a value of a class has cases; for an INT, split on a test such as `n < 0`";
            return self.give_up(site, Reason::Misfit(text.into()), &place.goal);
        };
        let id = self.cx.fact_id();
        let branch = |(index, case): (usize, Case)| {
            let narrowed: Vec<_> = rows
                .iter()
                .filter_map(|row| Some((row.proof, narrow(row, subject, index, &case)?)))
                .collect();
            let fields = named(&case.fields, narrowed.first().map_or(&[], |(_, tests)| tests));
            let renamed =
                |term: &Term| term.subst(&case.fields, &fields.iter().map(Local::term).collect::<Vec<_>>());
            let row = |(proof, tests): (_, Vec<(Term, Pattern)>)| Row {
                proof,
                tests: tests.into_iter().map(|(term, pattern)| (renamed(&term), pattern)).collect(),
            };
            let rows: Vec<Row<'_>> = narrowed.into_iter().map(row).collect();
            let (mut inner, value) = (place.clone(), renamed(&case.value));
            inner.goal.locals.extend(fields.iter().cloned());
            let (lemmas, [left, right]) = if is_identifier(subject) {
                self.eliminate(&mut inner, subject, &value, id)
            } else {
                Default::default()
            };
            inner.goal.known.push(Known::hypothesis(id, Atom::equal(ty.clone(), subject.clone(), value)));
            Branch {
                fields,
                proof: having(lemmas, rewriting(left, right, self.matching(site, &inner, &rows))),
            }
        };
        Proof::Cases {
            subject: subject.clone(),
            id,
            branches: cases.into_iter().enumerate().map(branch).collect(),
        }
    }

    /// Puts `value` for a variable in the goal and its hypotheses. Gives the restated hypotheses and the steps for each side.
    fn eliminate(
        &mut self,
        place: &mut Place,
        variable: &Term,
        value: &Term,
        id: FactId,
    ) -> (Vec<Lemma>, [Vec<Step>; 2]) {
        let steps = |cx: &mut Context<'_>, atom: &Atom| {
            [1, 2].map(|side| {
                atom.terms().nth(side).map_or(Vec::new(), |term| replacing(cx, term, variable, id))
            })
        };
        let put = |atom: &Atom| atom.map(|term| term.replace(variable, value));
        let mut lemmas = Vec::new();
        for known in &mut place.goal.known {
            if let Some((old, left, right)) = known.as_equation()
                && !is_identifier(left)
                && (left.contains(variable) || right.contains(variable))
            {
                let [first, second] = steps(self.cx, &known.claim.conclusion);
                let lemma = self.cx.lemma(put(&known.claim.conclusion), restated(old, left, first, second));
                *known =
                    Known { name: known.name.clone(), ..Known::hypothesis(lemma.id, lemma.claim.clone()) };
                lemmas.push(lemma);
            }
        }
        let target = steps(self.cx, &place.goal.target);
        place.goal.target = put(&place.goal.target);
        place.meaning.push((variable.clone(), value.clone()));
        (lemmas, target)
    }

    /// The variables that an induction runs over, the one to split first, and the measure.
    fn scheme(&mut self, goal: &Goal, subject: &Term) -> Result<(Option<Term>, Vec<Term>), &'static str> {
        let Head::Fun(name) = subject.head() else {
            let ty = self
                .cx
                .scope
                .type_of(subject)
                .ok()
                .filter(|ty| self.cx.program().class_of(ty).is_some() || *ty.head() == Head::Int);
            let ty = ty.filter(|_| is_identifier(subject) && self.cx.scope.is_total_itself(subject));
            let local = self.cx.fresh.total(
                "x",
                ty.ok_or("induction needs a variable of a class, known to be total and not yet split")?,
            );
            return Ok((
                (*local.ty.head() != Head::Int).then(|| subject.clone()),
                vec![size(&local).replace(&local.term(), subject)],
            ));
        };
        let signature = Signature::new(self.cx.scope.kernel(), [subject].into_iter());
        let (function, info) = self
            .cx
            .program()
            .function(name)
            .zip(signature.functions.get(name))
            .ok_or("this is no function")?;
        let mut call = None;
        for term in goal.target.terms().chain(
            goal.known
                .iter()
                .filter(|known| is_plain_hypothesis(known))
                .flat_map(|known| known.claim.terms()),
        ) {
            term.plain().for_each(&mut |part| {
                let full = part.head() == subject.head()
                    && part.args().len() >= function.params.len()
                    && part.loose() == 0;
                call = call.take().or(full.then(|| part.clone()));
            });
        }
        let call = call.ok_or("the goal has no call of this function")?;
        let measure: Vec<Term> =
            info.measure.iter().map(|part| part.subst(&function.params, call.args())).collect();
        if measure.is_empty() {
            return Err("induction can follow only a recursive function that is known to be total");
        }
        Ok((info.first_match.map(|at| call.args()[at].clone()), measure))
    }

    fn induction(&mut self, site: Site, place: &Place, subject: &Term, arms: &[Arm]) -> Proof {
        let goal = &place.goal;
        let (first, measure) = match self.scheme(goal, subject) {
            Ok(scheme) => scheme,
            Err(text) => return self.give_up(site, Reason::Misfit(text.into()), goal),
        };
        // A variable that a general hypothesis speaks of stays as it is, or that hypothesis would be lost.
        let pinned = |local: &Local| {
            goal.known.iter().any(|k| {
                !is_plain_hypothesis(k)
                    && !k.claim.params.contains(local)
                    && k.claim.terms().any(|t| t.mentions(local))
            })
        };
        let spent = |term: &Term| is_identifier(term) && place.read(term) != *term;
        let live = |local: &&Local| {
            local.total && !local.ty.is_kind() && !pinned(local) && place.read(&local.term()) == local.term()
        };
        let mut old: Vec<Term> = goal.locals.iter().filter(live).map(Local::term).collect();
        for part in &measure {
            part.for_each(&mut |part| {
                let is_value =
                    is_identifier(part) && self.cx.scope.type_of(part).is_ok_and(|ty| !ty.is_kind());
                old.extend((is_value && !old.contains(part)).then(|| part.clone()));
            });
        }
        let copy = |variable: &Term| {
            let name =
                variable.as_local().map(Local::name).or(variable.head().symbol().map(|symbol| symbol.name()));
            self.cx.fresh.total(
                name.cloned().unwrap_or("x".into()),
                self.cx.scope.type_of(variable).unwrap_or_else(|_| Term::int_type()),
            )
        };
        let params: Vec<Local> = old.iter().map(copy).collect();
        let mut renamed = place.clone();
        let renaming: Vec<(Term, Term)> = old.iter().cloned().zip(params.iter().map(Local::term)).collect();
        let rename =
            |term: &Term| renaming.iter().fold(term.clone(), |term, (old, new)| term.replace(old, new));
        let is_carried = |known: &Known| {
            let defines = known.claim.conclusion.sides().is_some_and(|(left, _)| spent(left));
            is_plain_hypothesis(known)
                && !defines
                && known.claim.terms().any(|term| old.iter().any(|variable| term.contains(variable)))
        };
        let carried: Vec<Known> = renamed.goal.known.extract_if(.., |known| is_carried(known)).collect();
        renamed.meaning.extend(renaming.iter().cloned());
        let premises = carried.iter().map(|known| known.claim.conclusion.map(rename)).collect();
        let claim = Prop { params, premises, conclusion: goal.target.map(rename) };
        let measure: Vec<Term> = measure.iter().map(rename).collect();
        let lemma = self.lemma(&renamed, claim.clone(), |runner, mut inner, id| {
            inner.goal.inductions.push(Rc::new(Induction {
                id,
                claim,
                measure: measure.clone(),
                shapes: Vec::new(),
            }));
            match first.as_ref().or((!arms.is_empty()).then_some(subject)) {
                Some(first) => runner.cases(site, &inner, &rename(first), arms),
                None => runner.auto(site, &inner.goal),
            }
        });
        let lemma = by_induction(self.cx, lemma, measure);
        let given = carried.iter().map(|known| Proof::Use(known.instance(&[], Vec::new()))).collect();
        let instance = Known::hypothesis(lemma.id, lemma.claim.clone()).instance(&old, given);
        having(vec![lemma], Proof::Use(instance))
    }
}

/// The tests of a row that are left once `subject` is the constructor `index`, unless the row cannot match then.
fn narrow(row: &Row<'_>, subject: &Term, index: usize, case: &Case) -> Option<Vec<(Term, Pattern)>> {
    let mut tests = Vec::new();
    for (term, pattern) in &row.tests {
        let (wanted, inner) = match pattern {
            Pattern::Constructor(wanted, inner) if term == subject => (*wanted as usize, inner.clone()),
            Pattern::Number(value) if term == subject && *value == 0.into() => (0, Vec::new()),
            Pattern::Number(value) if term == subject => (1, vec![Pattern::Number(value - 1)]),
            _ => {
                tests.push((term.clone(), pattern.clone()));
                continue;
            }
        };
        (wanted == index && !case.value.is_bottom()).then_some(())?;
        tests.extend(case.fields.iter().map(Local::term).zip(inner));
    }
    Some(tests)
}

/// The fields under the names that an arm gives them.
fn named(fields: &[Local], tests: &[(Term, Pattern)]) -> Vec<Local> {
    let rename = |field: &Local| match tests.iter().find(|(term, _)| term.as_local() == Some(field)) {
        Some((_, Pattern::Any(Some(name)))) => {
            Local::new(fopl_core::Variable { hint: name.hint.clone(), ..(**field).clone() })
        }
        _ => field.clone(),
    };
    fields.iter().map(rename).collect()
}
