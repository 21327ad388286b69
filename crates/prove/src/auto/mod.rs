//! `auto`: rewriting, case splits, induction and the discovery of lemmas.
//!
//! The design is the waterfall of Boyer and Moore's provers. A goal is simplified, then handed to each of the
//! strategies in [`solve`] in turn. A strategy may pose a conjecture; that is tested, proved by induction in
//! [`conjecture`], and then stays as a rewrite rule. The search deepens in rounds, so easy goals stay fast.

mod additive;
mod bank;
mod book;
mod close;
mod conditions;
mod conjecture;
mod connectives;
mod generalize;
pub mod induction;
mod inequalities;
pub mod matching;
mod order;
mod peano;
mod rewrite;
pub mod signature;
mod simplify;
pub mod solve;
pub mod split;
pub mod state;
mod synthesis;
mod tableau;
pub mod termination;
pub mod total;
pub mod trail;
mod unfold;

use std::rc::Rc;

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Local, Name, Prop, Term};
use fopl_kernel::{Kernel, Lemma, Proof};
use fopl_refute::Lab;

use crate::context::{Context, Known, having};
use induction::Induction;
use solve::Limits;
use state::{Pending, State};
use trail::Trail;

/// The number of the lemma that restates a goal over new variables, for an induction on them.
pub const OWN_CLAIM: fopl_kernel::FactId = fopl_kernel::FactId(crate::decide::FIRST_FRESH - 1);

/// A statement to prove, with all that is in scope.
#[derive(Clone)]
pub struct Goal {
    pub locals: Vec<Local>,
    pub known: Vec<Known>,
    /// The inductions that the goal is a case of.
    pub inductions: Vec<Rc<Induction>>,
    pub target: Atom,
}

/// What the search has learnt about why it fails.
#[derive(Default)]
pub struct Findings {
    /// The first case that no strategy could finish: its hypotheses and its goal.
    pub leaf: Option<(Vec<Atom>, Atom)>,
    pub not_total: Vec<Term>,
    pub looping: Option<Name>,
}

/// The search for one goal. Lemmas that it proves stay from one round to the next.
pub struct Search<'k> {
    pub cx: Context<'k>,
    pub findings: Findings,
    signature: signature::Signature,
    /// The terms of the goal and of its own hypotheses.
    subject: Vec<Term>,
    lab: Lab<'k>,
    book: book::Book,
    memo: simplify::Memo,
    conjectures: conjecture::Conjectures,
    banks: bank::Banks,
    peano: peano::Bridges,
    /// The lemmas proved so far, which stand at the top of the proof.
    pool: Vec<Lemma>,
    /// The hypotheses that mention no local. Every conjecture is proved from them.
    root: State,
    /// How hard to look for lemmas. It grows with each round.
    effort: u32,
    round: u32,
}

/// How a search reads the definitions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Plain,
    /// Peano classes are numbers.
    Counting,
    /// A class with an invariant is known only by the axioms of its types.
    Sealed,
}

/// A goal with its hypotheses taken in.
pub struct Opened {
    pub state: State,
    pub trail: Trail,
    /// A proof that the hypotheses contradict each other.
    pub absurd: Option<Proof>,
}

impl<'k> Search<'k> {
    pub fn new(kernel: &'k Kernel, fresh: Fresh, budget: Budget, goal: &Goal) -> Self {
        let claims =
            goal.known.iter().map(|known| &known.claim).chain(goal.inductions.iter().map(|i| &i.claim));
        let local_types = goal.locals.iter().map(|local| &local.ty);
        let terms = goal.target.terms().chain(local_types).chain(claims.flat_map(Prop::terms));
        let own = goal.known.iter().filter(|known| known.claim.params.is_empty());
        Self {
            cx: Context::new(kernel, fresh, budget),
            findings: Findings::default(),
            signature: signature::Signature::new(kernel, terms),
            subject: goal.target.terms().chain(own.flat_map(|known| known.claim.terms())).cloned().collect(),
            lab: Lab::new(kernel.program()),
            book: book::Book::default(),
            memo: simplify::Memo::default(),
            conjectures: conjecture::Conjectures::default(),
            banks: bank::Banks::default(),
            peano: peano::Bridges::default(),
            pool: Vec::new(),
            root: State::default(),
            effort: 0,
            round: 2,
        }
    }

    /// Adopts a reading, unless it would make no difference. Call it before [`Search::open`].
    pub fn reading(mut self, reading: Reading) -> Option<Self> {
        self.signature.is_sealed = reading == Reading::Sealed;
        let differs = match reading {
            Reading::Plain => true,
            Reading::Counting => !self.peano_classes().is_empty(),
            Reading::Sealed => !self.signature.abstract_classes.is_empty(),
        };
        differs.then_some(self)
    }

    /// Takes in the goal's lemmas and hypotheses. Call it once.
    pub fn open(&mut self, goal: &Goal) -> Opened {
        self.conjectures.types = goal.locals.iter().filter(|local| local.ty.is_kind()).cloned().collect();
        let (mut global, mut local) = (Vec::new(), Vec::new());
        for known in &goal.known {
            let Prop { params, premises, conclusion } = &known.claim;
            if !params.is_empty() || !premises.is_empty() {
                self.learn(known.clone());
            } else if conclusion
                .terms()
                .skip(1)
                .any(|term| !variables(term).iter().all(|v| v.as_local().is_none()))
            {
                local.push(known);
            } else {
                global.push(known);
            }
        }
        let (mut state, mut trail) = (State::default(), Trail::default());
        let pending = global.iter().map(|known| self.restate(known, &mut trail)).collect();
        let absurd = self.settle(&mut state, pending, &mut trail);
        match absurd.is_none().then(|| trail.take_lemmas()) {
            Some(lemmas) => self.pool.extend(lemmas),
            None => return Opened { state, trail, absurd },
        }
        self.root = state.clone();
        state.inductions =
            goal.inductions.iter().map(|it| self.induction(it.id, &it.claim, &it.measure)).collect();
        let pending = local.iter().map(|known| self.restate(known, &mut trail)).collect();
        let absurd = self.settle(&mut state, pending, &mut trail);
        Opened { state, trail, absurd }
    }

    fn restate(&mut self, known: &Known, trail: &mut Trail) -> Pending {
        let atom = known.claim.conclusion.clone();
        self.derive(atom, Proof::Use(known.instance(&[], Vec::new())), trail)
    }

    /// Tries the goal once more. Round 0 poses no lemma; later rounds nest them deeper.
    pub fn round(&mut self, opened: &Opened, target: &Atom, round: u32) -> Option<Proof> {
        if let Some(absurd) = &opened.absurd {
            return Some(self.finish(opened, absurd.clone()));
        }
        self.round = round;
        self.effort = round.saturating_sub(1) / 2;
        self.conjectures.begin_round(self.cx.budget.left());
        let depth = [0, 2, 3, 3].get(round as usize).copied().unwrap_or(4);
        if round == 1 {
            self.recall_termination_lemmas();
        }
        let proof = self.prove_outright(&opened.state, target, Limits::at(depth))?;
        Some(self.finish(opened, proof))
    }

    /// Whether a later round could get further than this one did.
    pub fn can_deepen(&self, round: u32) -> bool {
        round < 2
            || self.cx.budget.is_exhausted()
            || self.signature.functions.values().any(|info| info.recursive)
    }

    /// Puts a proof under the hypotheses' own derivations and the lemmas that were found.
    pub fn finish(&self, opened: &Opened, proof: Proof) -> Proof {
        having(self.pool.clone(), opened.trail.clone().finish(proof))
    }

    /// Runs `search` on at most `steps` of the budget.
    pub fn within<R>(&mut self, steps: u64, search: impl FnOnce(&mut Self) -> R) -> R {
        self.on_budget(self.cx.budget.share(steps), search)
    }

    /// Runs the last, routine step of a proof on a small budget of its own, so that the proof is not lost to it.
    fn finishing<R>(&mut self, step: impl FnOnce(&mut Self) -> R) -> R {
        self.on_budget(self.cx.budget.grace(50_000), step)
    }

    fn on_budget<R>(&mut self, share: Budget, search: impl FnOnce(&mut Self) -> R) -> R {
        let whole = std::mem::replace(&mut self.cx.budget, share);
        let result = search(self);
        let share = std::mem::replace(&mut self.cx.budget, whole);
        self.cx.budget.settle(&share);
        result
    }

    fn type_of(&mut self, term: &Term) -> Option<Term> {
        self.cx.scope.type_of(term).ok()
    }

    /// Whether a term is evidently total in the state that was last simplified in.
    fn is_total(&mut self, term: &Term) -> bool {
        self.cx.scope.is_total_itself(term)
    }
}

/// Whether a term is a type or a kind.
fn is_type(term: &Term) -> bool {
    use fopl_core::Head;
    match term.head() {
        Head::Local(local) => local.ty.is_kind(),
        head => matches!(
            head,
            Head::Int
                | Head::Class(_)
                | Head::Spec(_)
                | Head::Arrow
                | Head::Forall(_)
                | Head::Kind
                | Head::Classes
        ),
    }
}

/// Whether a term is a local, a `Val` or a `Var`, and no type variable.
fn is_variable(term: &Term) -> bool {
    use fopl_core::Head;
    matches!(term.head(), Head::Local(_) | Head::Val(_) | Head::Var(_)) && !is_type(term)
}

/// The variables of a term, in order of first occurrence.
fn variables(term: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.for_each(&mut |part| {
        if is_variable(part) && !found.contains(part) {
            found.push(part.clone());
        }
    });
    found
}

/// The distinct subterms that are values and mention no enclosing binder, parents first.
fn subterms<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    let mut found = indexmap::IndexSet::<Term, rustc_hash::FxBuildHasher>::default();
    for term in terms {
        term.for_each(&mut |part| {
            if part.loose() == 0 && !is_type(part) {
                found.insert(part.clone());
            }
        });
    }
    found.into_iter().collect()
}

/// The terms of an atom, without its type.
fn sides(atom: &Atom) -> impl Iterator<Item = &Term> {
    atom.terms().skip(1)
}
