//! Case splits on whatever blocks evaluation, as in Zeno (Sonnex, Drossopoulou and Eisenbach).

use fopl_core::{Atom, Head, Local, Name, Term};
use fopl_kernel::{Branch, FactId, Proof};

use super::inequalities::is_comparison;
use super::simplify::split_constant;
use super::solve::{Leaf, Limits, Outcome};
use super::state::{Pending, State};
use super::{Search, is_variable, sides, subterms};
use crate::context::Context;

/// What a stuck term is waiting for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// A split that cannot lead to another of its kind.
    Test,
    /// The constructor of a recursive type, which a function that does not recurse asks for. Its parts may be next.
    Shape,
    /// A variable, in a call that has already passed a test.
    UnderWay,
    /// A variable that is reached through further calls from one that has passed a test, or that a number waits for.
    Behind,
    Variable,
}

/// One case of a split.
pub struct Case {
    pub fields: Vec<Local>,
    pub value: Term,
}

/// The cases of `subject`, with ⊥ last unless it is total.
pub fn cases_of(cx: &mut Context<'_>, subject: &Term) -> Option<(Term, Vec<Case>)> {
    let (ty, total) = (cx.scope.type_of(subject).ok()?, cx.scope.is_total_itself(subject));
    let base = if let Some(local) = subject.as_local() { local.name().clone() } else { Name::from("n") };
    let mut cases = Vec::new();
    if *ty.head() == Head::Int {
        let number = cx.fresh.total(base.clone(), ty.clone());
        cases.push(Case { value: number.term(), fields: vec![number] });
    }
    let constructors =
        cx.program().constructors(&ty).or_else(|| (!total && !cases.is_empty()).then(Vec::new))?;
    for (index, (constructor, fields)) in constructors.into_iter().enumerate() {
        let field = |(position, (name, field)): (usize, (Name, Term))| {
            let total = ty.as_num().is_some() || total && cx.scope.is_total_field(&ty, index, position);
            cx.fresh.local(
                if field == ty && is_variable(subject) { base.clone() } else { name },
                field,
                false,
                total,
            )
        };
        let fields: Vec<Local> = fields.into_iter().enumerate().map(field).collect();
        cases.push(Case { value: constructor.apply(fields.iter().map(Local::term)), fields });
    }
    cases.extend((!total).then(|| Case { fields: Vec::new(), value: Term::bottom(ty.clone()) }));
    Some((ty, cases))
}

impl Search<'_> {
    /// Splits on `subject`, and has `prove` finish each case from its hypothesis.
    pub(super) fn split_with(
        &mut self,
        state: &State,
        subject: &Term,
        mut prove: impl FnMut(&mut Self, Pending) -> Option<Proof>,
    ) -> Option<Proof> {
        self.focus(state);
        let (ty, cases) = cases_of(&mut self.cx, subject)?;
        let id: FactId = self.cx.fact_id();
        let branch = |Case { fields, value }| {
            let proof = prove(self, Pending::new(id, Atom::equal(ty.clone(), subject.clone(), value)))?;
            Some(Branch { fields, proof })
        };
        let branches = cases.into_iter().map(branch).collect::<Option<_>>()?;
        Some(Proof::Cases { subject: subject.clone(), id, branches })
    }

    pub(super) fn split(&mut self, leaf: Leaf<'_>, subject: &Term, limits: Limits) -> Option<Proof> {
        self.split_with(leaf.state, subject, |search, case| {
            search.solve(leaf.state.clone(), vec![case], leaf.goal, limits)
        })
    }

    /// What the stuck parts of `terms` wait for, most urgent first. The terms are normal.
    pub(super) fn needs<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<(Need, Term)> {
        let mut found = Vec::new();
        let parts = subterms(terms);
        for part in &parts {
            self.note_need(part, &parts, 0, &mut found);
        }
        found.sort_by(|a, b| a.0.cmp(&b.0));
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|(_, term)| seen.insert(term.clone()));
        found
    }

    fn note_need(&mut self, part: &Term, visible: &[Term], depth: u32, found: &mut Vec<(Need, Term)>) {
        let Some(block) =
            self.memo.blocked.get(part).cloned().filter(|block| block.on != *part && depth < 12)
        else {
            return;
        };
        let (subject, start) = (&block.on, found.len());
        if !self.cx.budget.spend(u64::from(subject.size().min(1 << 12)) / 8) || found.len() > 64 {
            return;
        }
        if !is_variable(subject) {
            // A test that holds a conditional says little until that is decided.
            let is_choice = &mut |part: &Term| matches!(part.head(), Head::Cond | Head::Case(_));
            let hidden = !visible.contains(subject) || subject.any(is_choice);
            let inner = if hidden { subterms([subject]) } else { vec![subject.clone()] };
            inner.iter().for_each(|inner| self.note_need(inner, visible, depth + 1, found));
        }
        let Some(ty) = self.type_of(subject) else { return };
        let recursive = self.signature.recurses(part);
        let finite = ty == Term::bool_type() || self.is_finite_choice(&ty);
        let hidden_call = !is_variable(subject) && (!recursive || !part.args().contains(subject));
        let compared = *part.head() == Head::Equal && !finite;
        let own = if finite || !is_variable(subject) { Need::Test } else { Need::Shape };
        if found[start..].iter().any(|(need, _)| *need <= own) {
            return;
        }
        // A recursion on numbers could be unrolled for ever, one guard after another.
        let is_built = |arg: &Term| matches!(arg.head(), Head::Con(..)) && arg.as_truth().is_none();
        if recursive && !block.under_way && is_comparison(subject) && !part.args().iter().any(is_built) {
            return found.push((Need::Variable, subject.clone()));
        }
        // Arithmetic can do without the value of `height t`, and each part of `t` has a height in turn.
        if !finite
            && !recursive
            && matches!(part.head(), Head::Fun(_))
            && self.type_of(part).is_some_and(|ty| ty.as_num().is_some())
        {
            return found.push((Need::Behind, subject.clone()));
        }
        if !compared && (finite || hidden_call || !recursive) {
            return found.push((own, subject.clone()));
        }
        if is_variable(subject) || matches!(subject.head(), Head::Arith(..) | Head::Apply | Head::Op(_)) {
            return found
                .push((if block.under_way { Need::UnderWay } else { Need::Variable }, subject.clone()));
        }
        for (need, _) in found[start..].iter_mut().filter(|_| block.under_way) {
            *need = need.clone().min(Need::Behind);
        }
    }

    /// Whether no constructor of the type has a field of that type.
    pub(super) fn is_finite_choice(&self, ty: &Term) -> bool {
        let class = self.cx.program().class_of(ty);
        let mut fields = class.iter().flat_map(|class| &class.constructors).flat_map(|c| &c.fields);
        class.is_some() && !fields.any(|(_, field)| field.any(&mut |part| part.head() == ty.head()))
    }

    /// The needs of the goal, then of the hypotheses that are the goal's own, then of the others.
    fn needs_of(&mut self, leaf: Leaf<'_>, derived: bool) -> Vec<(Need, Term)> {
        let mut needs = self.needs(sides(leaf.goal));
        if needs.first().is_some_and(|(need, _)| *need == Need::Test) {
            return needs;
        }
        let facts = leaf.state.facts.iter().filter(|fact| derived || !fact.derived);
        let (mut terms, mut shaped) = (Vec::new(), Vec::new());
        for fact in facts.rev() {
            // A hypothesis rewrites its own left side, so only a look without it shows what blocks that.
            self.look_inside(leaf.state, &fact.left);
            terms.extend([fact.left.clone(), self.simplify(leaf.state, &fact.right).0]);
            // `len ys ≡ succ n` all but says what `ys` is.
            let call = if *fact.left.head() == Head::Size { &fact.left.args()[1] } else { &fact.left };
            let is_shaped = is_shape(&fact.right) && fact.right.as_truth().is_none() && !fact.derived;
            shaped.extend(
                self.memo
                    .blocked
                    .get(call)
                    .filter(|block| is_shaped && is_variable(&block.on))
                    .map(|block| (Need::UnderWay, block.on.clone())),
            );
        }
        needs.append(&mut shaped);
        // What a hypothesis says of a value it often says of the parts too, so these splits could go on for ever.
        let limited = |(need, term)| (if need == Need::Shape { Need::UnderWay } else { need }, term);
        needs.extend(self.needs(&terms).into_iter().filter(|(_, term)| !is_decided(leaf, term)).map(limited));
        needs.sort_by(|a, b| a.0.cmp(&b.0));
        needs
    }

    fn look_inside(&mut self, state: &State, term: &Term) {
        if term.head().is_constant() || *term.head() == Head::Apply {
            term.args().iter().for_each(|arg| drop(self.simplify(state, arg)));
        }
        if !self.memo.blocked.contains_key(term) {
            self.compute(state, term, &mut Vec::new());
        }
    }

    /// A subterm that may be ⊥ though its own parts are not, and whose values can be listed.
    fn doubtful_number(&mut self, leaf: Leaf<'_>) -> Option<Term> {
        subterms(sides(leaf.goal)).into_iter().rev().find(|part| {
            let flat = self.type_of(part).is_some_and(|ty| ty.as_num().is_some() || ty == Term::bool_type());
            let opaque = matches!(part.head(), Head::Local(_) | Head::Apply | Head::Fun(_) | Head::Op(_));
            flat && opaque && self.memo.normal.contains(part) && !self.is_total(part)
        })
    }
}

/// Whether a term shows its outermost constructor.
fn is_shape(term: &Term) -> bool {
    matches!(term.head(), Head::Con(..) | Head::Number(..)) || split_constant(term).1 > 0.into()
}

/// Whether a hypothesis already gives the term's constructor.
fn is_decided(leaf: Leaf<'_>, term: &Term) -> bool {
    leaf.state
        .facts
        .iter()
        .any(|fact| fact.left == *term && matches!(fact.right.head(), Head::Con(..) | Head::Number(..)))
}

pub fn on_tests(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(tests) = leaf.limits.tests.checked_sub(1) else { return Outcome::Passed };
    let needs = search.needs_of(leaf, true);
    let blocking = needs.into_iter().take_while(|(need, _)| *need <= Need::Shape).map(|(_, term)| term);
    let both_open = sides(leaf.goal).all(|side| side.as_truth().is_none());
    let compared =
        sides(leaf.goal).filter(|side| both_open && (is_comparison(side) || *side.head() == Head::Equal));
    let doubtful = (search.signature.partial && leaf.state.inductions.is_empty())
        .then(|| search.doubtful_number(leaf))
        .flatten();
    // A class with one constructor has no equation between values but that of their fields.
    let single =
        search.cx.program().class_of(leaf.goal.ty()).is_some_and(|class| class.constructors.len() == 1);
    let bare = sides(leaf.goal)
        .filter(|side| single && is_variable(side) && search.is_finite_choice(leaf.goal.ty()));
    let candidates: Vec<Term> = blocking.chain(doubtful).chain(compared.chain(bare).cloned()).collect();
    for subject in candidates {
        if cases_of(&mut search.cx, &subject).is_some() {
            return Outcome::or_fail(search.split(leaf, &subject, Limits { tests, ..leaf.limits }));
        }
    }
    Outcome::Passed
}

/// Splits on a premise that keeps an induction hypothesis from use.
pub fn on_premises(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(guesses) = leaf.limits.guesses.checked_sub(1) else { return Outcome::Passed };
    let limits = Limits { guesses, depth: 0, report: false, ..leaf.limits };
    for premise in leaf.state.clauses.iter().take(2).flat_map(|clause| &clause.premises) {
        let Atom::Equal { ty, left, right } = premise else { continue };
        let test = if right.as_truth().is_some() {
            left.clone()
        } else {
            Term::equal(ty.clone(), left.clone(), right.clone())
        };
        if search.type_of(&test).is_none() {
            continue;
        }
        let (test, _) = search.simplify(leaf.state, &test);
        if let Some(proof) = test.as_truth().is_none().then(|| search.split(leaf, &test, limits)).flatten() {
            return Outcome::Proved(proof);
        }
    }
    Outcome::Passed
}

fn on_first(
    search: &mut Search<'_>,
    leaf: Leaf<'_>,
    count: usize,
    depth: u32,
    wanted: impl Fn(&Need) -> bool,
) -> Outcome {
    let Some(splits) = leaf.limits.splits.checked_sub(1) else { return Outcome::Passed };
    let limits = Limits { splits, depth, report: false, ..leaf.limits };
    let mut subjects: Vec<Term> = Vec::new();
    for (_, term) in search.needs_of(leaf, false).into_iter().filter(|(need, _)| wanted(need)) {
        subjects.extend((!subjects.contains(&term)).then_some(term));
    }
    Outcome::or_pass(subjects.iter().take(count).find_map(|subject| search.split(leaf, subject, limits)))
}

/// Finishes the unfolding of a call that has begun. Near the top of a proof this is allowed even when splits have
/// run out, at the price of two tests, since a call may take apart several arguments before it recurses.
pub fn on_variables_under_way(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    const NEAR_THE_TOP: u32 = 30;
    let Limits { splits, tests, .. } = leaf.limits;
    let (splits, tests) = (splits.max(u32::from(tests > NEAR_THE_TOP)), tests.saturating_sub(2));
    let leaf = Leaf { limits: Limits { splits, tests, ..leaf.limits }, ..leaf };
    on_first(search, leaf, 1, leaf.limits.depth, |need| *need == Need::UnderWay)
}

pub fn on_variables_without_lemmas(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let limits = Limits { splits: leaf.limits.splits.min(2), ..leaf.limits };
    search.within(4_000 << search.effort.min(4), |search| {
        on_first(search, Leaf { limits, ..leaf }, 2, 0, |need| *need > Need::UnderWay)
    })
}

pub fn on_variables(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let limits = Limits { splits: leaf.limits.splits.min(1), ..leaf.limits };
    match leaf.limits.depth {
        0 => Outcome::Passed,
        depth => on_first(search, Leaf { limits, ..leaf }, 1 + search.effort as usize, depth, |need| {
            *need > Need::UnderWay
        }),
    }
}
