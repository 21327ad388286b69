//! Lemmas by theory exploration (HipSpec: Claessen, Johansson, Rosén and Smallbone), aimed at the goal: the left
//! side of each conjecture is the shape of a stuck subterm, and only the right side is searched for.

use std::rc::Rc;

use fopl_core::{Arith, Atom, Head, Local, Num, Prop, Symbol, Term};

use super::bank::{Bank, Operation};
use super::conjecture::key;
use super::order::is_greater;
use super::signature::Signature;
use super::solve::{Leaf, Limits, Outcome};
use super::{Search, is_type, sides, subterms, variables};

/// The top of a term, with variables for the rest.
pub struct Pattern {
    pub params: Vec<Local>,
    pub term: Term,
}

/// Whether the term is a call of a function, or the size of one.
pub fn is_call(term: &Term) -> bool {
    match term.parts() {
        (Head::Size, [_, inner]) => matches!(inner.head(), Head::Fun(_)),
        (head, _) => matches!(head, Head::Fun(_)),
    }
}

/// Whether a term is a `fn` that mentions no variable, such as a comparison. A lemma may hold of it alone.
fn is_closed_function(term: &Term) -> bool {
    matches!(term.head(), Head::Lambda(_)) && term.loose() == 0 && variables(term).is_empty()
}

/// The most variables that a pattern has.
const VARIABLES: usize = 5;

impl Search<'_> {
    /// The shapes of a call: with variables for all its arguments, and with the top of one argument kept.
    pub(super) fn patterns(&mut self, term: &Term) -> Vec<Pattern> {
        let sized = *term.head() == Head::Size;
        let call = if sized { &term.args()[1] } else { term };
        let opens = |arg: &Term| {
            matches!(arg.head(), Head::Fun(_) | Head::Con(..) | Head::Number(..) | Head::Arith(..))
        };
        let kept = (0..call.args().len()).filter(|&child| opens(&call.args()[child])).map(Some);
        let mut patterns = Vec::new();
        for (kept, shared) in [None].into_iter().chain(kept).flat_map(|kept| [(kept, false), (kept, true)]) {
            let (mut named, mut repeated) = (Vec::<(Term, Local)>::new(), false);
            let mut variable = |search: &mut Self, part: &Term| {
                if is_type(part) || is_closed_function(part) || part.as_number().is_some() && kept.is_some() {
                    return Some(part.clone());
                }
                if let Some((_, local)) = named.iter().find(|(old, _)| shared && old == part) {
                    repeated = true;
                    return Some(local.term());
                }
                let name = part.as_local().map_or("x".into(), |local| local.name().clone());
                let ty = search.type_of(part)?;
                named.push((part.clone(), search.cx.fresh.total(name, ty)));
                named.last().map(|(_, local)| local.term())
            };
            let arg = |(child, arg): (usize, &Term)| match kept == Some(child) {
                true => Some(
                    arg.with_args(arg.args().iter().map(|part| variable(self, part)).collect::<Option<_>>()?),
                ),
                false if arg.as_number().is_some() => {
                    variable(self, &Term::new(Head::Written(fopl_core::Notation::Parens), vec![arg.clone()]))
                }
                false => variable(self, arg),
            };
            let Some(args) = call.args().iter().enumerate().map(arg).collect() else { continue };
            let shape = call.with_args(args);
            if shared == repeated && named.len() <= VARIABLES {
                let term = if sized { term.with_arg(1, shape) } else { shape };
                patterns.push(Pattern { params: named.into_iter().map(|(_, local)| local).collect(), term });
            }
        }
        patterns
    }

    fn operation(&mut self, function: Term, cost: u32) -> Option<Operation> {
        let (mut ty, mut holes) = (self.type_of(&function)?, Vec::new());
        let arity = match function.head() {
            Head::Fun(name) => {
                self.cx.program().function(name)?.params.len().checked_sub(function.args().len())?
            }
            _ => usize::MAX,
        };
        while let (Head::Arrow, [param, result]) = ty.clone().parts()
            && holes.len() < arity
        {
            holes.push(self.cx.fresh.total("x", param.clone()));
            ty = result.clone();
        }
        let commutes = matches!(function.head(), Head::Arith(_, Arith::Add | Arith::Mul) | Head::Equal);
        let template = function.apply(holes.iter().map(Local::term));
        let cost = if holes.is_empty() { 0 } else { cost };
        (holes.len() <= 4 && !matches!(ty.head(), Head::Forall(_))).then_some(Operation {
            holes,
            template,
            result: ty,
            cost,
            commutes,
        })
    }

    /// The functions that the goal reaches, at the types at which it reaches them.
    pub(super) fn instances(&mut self) -> Vec<Term> {
        let program = self.cx.program();
        let (mut found, mut pending) = (Vec::<Term>::new(), self.subject.clone());
        while let Some(term) = pending.pop().filter(|_| found.len() < 64) {
            term.for_each(&mut |part| {
                let Some(function) = matches!(part.head(), Head::Fun(_))
                    .then(|| program.function(part.head().symbol()?))
                    .flatten()
                else {
                    return;
                };
                let count = function.params.iter().take_while(|param| param.ty.is_kind()).count();
                let Some(types) = part
                    .args()
                    .get(..count)
                    .filter(|types| types.iter().all(|ty| ty.loose() == 0 && ty.size() < 8))
                else {
                    return;
                };
                let fixed = part.args()[count..].iter().take_while(|arg| is_closed_function(arg)).count();
                let instance = part.with_args(part.args()[..count + fixed].to_vec());
                if !found.contains(&instance) {
                    pending.push(function.body.subst(&function.params, types));
                    found.push(instance);
                }
            });
        }
        found
    }

    /// What to build right sides from. With `numbers_only`, that is sizes and arithmetic.
    fn operations(&mut self, numbers_only: bool) -> Rc<[Operation]> {
        if let Some(known) = &self.banks.operations[usize::from(numbers_only)] {
            return known.clone();
        }
        let program = self.cx.program();
        let instances = self.instances();
        let mut operations: Vec<Operation> =
            instances.into_iter().filter_map(|function| self.operation(function, 1)).collect();
        operations.retain(|op| {
            !op.template
                .head()
                .symbol()
                .is_some_and(|name| &**name.module() == Symbol::PRELUDE && name.owner().is_none())
        });
        let mut types: Vec<Term> = Vec::new();
        for ty in operations.iter().flat_map(|op| op.holes.iter().map(|hole| &hole.ty).chain([&op.result])) {
            types.extend((!types.contains(ty)).then(|| ty.clone()));
        }
        let counted: Vec<Term> = types.iter().filter(|ty| self.is_counted(ty)).cloned().collect();
        let is_bridged = |op: &Operation| {
            op.result == Term::bool_type() && op.holes.iter().all(|hole| counted.contains(&hole.ty))
        };
        operations.retain(|op| !numbers_only && (counted.is_empty() || !is_bridged(op)));
        let mut functions: Vec<(Term, u32)> =
            counted.iter().map(|ty| (Term::new(Head::Size, vec![ty.clone()]), 0)).collect();
        let nums = [Num::Nat, Num::Int]
            .into_iter()
            .filter(|num| types.contains(&num.ty()) || *num == Num::Nat && !counted.is_empty());
        for num in nums {
            functions.extend([0, 1].map(|value| (Term::number(num, value), 0)));
            functions.extend(
                [Arith::Add, Arith::Mul, Arith::Sub, Arith::Le, Arith::Lt]
                    .map(|op| (Term::leaf(Head::Arith(num, op)), 1)),
            );
            functions.push((Term::new(Head::Equal, vec![num.ty()]), 1));
            for op in [Arith::Div, Arith::Mod].into_iter().filter(|_| numbers_only) {
                let hole = self.cx.fresh.total("x", num.ty());
                let template = Term::arith(num, op, hole.term(), Term::number(num, 2));
                operations.push(Operation {
                    holes: vec![hole],
                    template,
                    result: num.ty(),
                    cost: 1,
                    commutes: false,
                });
            }
        }
        functions.extend([true, false].map(|value| (Term::truth(value), 0)));
        for ty in
            types.iter().filter(|ty| !numbers_only && ty.as_num().is_none() && **ty != Term::bool_type())
        {
            let constructors = program
                .constructors(ty)
                .filter(|_| program.class_of(ty).is_some_and(|class| class.invariant.is_none()));
            functions.extend(
                constructors.unwrap_or_default().into_iter().map(|(constructor, _)| (constructor, 1)),
            );
            functions.extend(
                (!counted.contains(ty) && (ty.args().is_empty()))
                    .then(|| (Term::new(Head::Equal, vec![ty.clone()]), 1)),
            );
            if let (Head::Arrow, [param, result]) = ty.parts() {
                let holes =
                    vec![self.cx.fresh.total("f", ty.clone()), self.cx.fresh.total("x", param.clone())];
                let template = holes[0].term().apply([holes[1].term()]);
                operations.push(Operation {
                    holes,
                    template,
                    result: result.clone(),
                    cost: 1,
                    commutes: false,
                });
            }
        }
        functions.extend(
            ["&&", "||", "not"]
                .map(|name| (Term::leaf(Head::Fun(Symbol::prelude(name))), 1))
                .into_iter()
                .filter(|_| !numbers_only),
        );
        let builtin: Vec<Operation> =
            functions.into_iter().filter_map(|(function, cost)| self.operation(function, cost)).collect();
        let mut all = [builtin, operations].concat();
        self.cx.scope.totals.clear();
        self.memo.forget();
        all.retain(|op| self.is_total(&op.template));
        self.banks.operations[usize::from(numbers_only)].insert(all.into()).clone()
    }

    /// Runs `work` on the bank for a pattern's variables, and the pattern's term over the bank's variables.
    pub(super) fn with_bank<R>(
        &mut self,
        params: &[Local],
        numbers_only: bool,
        work: impl FnOnce(&mut Self, &mut Bank, &[Local]) -> R,
    ) -> Option<R> {
        let mut sorted = params.to_vec();
        sorted.sort_by_key(|param| param.ty.fingerprint());
        let key = (sorted.iter().map(|param| param.ty.clone()).collect::<Vec<_>>(), numbers_only);
        let mut bank = match self.banks.by_types.remove(&key) {
            Some(bank) => bank,
            None => {
                let variables = key.0.iter().map(|ty| self.cx.fresh.total("x", ty.clone())).collect();
                let operations = self.operations(numbers_only);
                Bank::new(&mut self.lab, variables, operations)?
            }
        };
        let result = work(self, &mut bank, &sorted);
        self.banks.by_types.insert(key, bank);
        Some(result)
    }

    /// Plausible equations that rewrite the pattern to something lower.
    pub(super) fn equations_for(&mut self, pattern: &Pattern, numbers_only: bool) -> Vec<Prop> {
        let Some(ty) = self.type_of(&pattern.term) else { return Vec::new() };
        let claim = |right: Term| Prop {
            params: pattern.params.clone(),
            premises: Vec::new(),
            conclusion: Atom::equal(ty.clone(), pattern.term.clone(), right),
        };
        let shape = key(&claim(pattern.term.clone()));
        let level = if numbers_only { 2 } else { self.round.saturating_sub(1) };
        if let Some((_, known)) = self
            .banks
            .searched
            .get(&shape)
            .filter(|(done, known)| !numbers_only && (*done >= level || !known.is_empty()))
        {
            return known.clone();
        }
        let (kept, most, steps) =
            [(1, 3, 2_000), (2, 4, 6_000), (2, 4, 16_000), (2, 5, 30_000), (3, 6, 100_000)]
                [level.min(4) as usize];
        let rights = self.with_bank(&pattern.params, numbers_only, |search, bank, order| {
            let (own, theirs) = (bank.variables.clone(), order.iter().map(Local::term).collect::<Vec<_>>());
            let left = pattern.term.subst(order, &own.iter().map(Local::term).collect::<Vec<_>>());
            let Search { cx, lab, signature, .. } = search;
            let wanted = bank.values_of(lab, &left, &mut cx.budget);
            let mut permutations = Vec::new();
            let mut lower = |right: &Term| {
                permutations.extend(is_permutation(&left, right).then(|| right.clone()));
                // `f x a` may go to a term with `f x nil`, which is lower for every `a` but `nil` itself.
                is_greater(signature, &own, &left, right)
                    || !is_permutation(&left, right) && lowers_to_constant(signature, &left, right)
            };
            let mut rights = Vec::new();
            for kept in 1..=kept {
                cx.budget.within(steps, |budget| bank.grow(lab, kept, budget));
                let most = if kept == 1 { 3 } else { most };
                rights = cx
                    .budget
                    .within(steps / 2, |budget| bank.find(lab, &ty, &wanted, most, &mut lower, budget));
                if !rights.is_empty() {
                    break;
                }
            }
            rights
                .iter()
                .chain(permutations.first().filter(|_| rights.is_empty()))
                .map(|right| right.subst(&own, &theirs))
                .collect::<Vec<_>>()
        });
        let mut claims: Vec<Prop> = rights.unwrap_or_default().into_iter().map(claim).collect();
        claims.retain(|claim| self.is_plausible(claim));
        claims.truncate(2);
        if !self.cx.budget.is_exhausted() && !numbers_only {
            self.banks.searched.insert(shape, (level, claims.clone()));
        }
        claims
    }
}

/// Whether two different terms have the same symbols, as the sides of a law of commutation do.
fn is_permutation(left: &Term, right: &Term) -> bool {
    let symbols = |term: &Term| {
        let mut found = Vec::new();
        term.for_each(&mut |part| found.push(Term::leaf(part.head().clone()).fingerprint()));
        found.sort_unstable();
        found
    };
    left != right && left.size() == right.size() && symbols(left) == symbols(right)
}

pub fn by_new_rewrites(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(depth) = leaf.limits.depth.checked_sub(1) else { return Outcome::Passed };
    let facts = leaf.state.terms();
    let in_facts = subterms(facts);
    let mut calls = subterms(sides(leaf.goal));
    // What the hypotheses do not mention is what stands between them and the goal.
    calls.sort_by_key(|call| in_facts.contains(call));
    calls.extend(in_facts.into_iter().filter(|call| !calls.contains(call)).collect::<Vec<_>>());
    let inner = |call: &Term| if *call.head() == Head::Size { call.args()[1].clone() } else { call.clone() };
    calls.retain(|call| is_call(call) && search.signature.recurses(&inner(call)));
    let mut shapes = Vec::new();
    for call in calls.iter().take(12 + 8 * search.effort as usize) {
        let counted = search.type_of(call).is_some_and(|ty| search.is_counted(&ty));
        for pattern in search.patterns(call).into_iter().filter(|_| !counted) {
            let shape = key(&Prop {
                params: pattern.params.clone(),
                premises: Vec::new(),
                conclusion: Atom::is(pattern.term.clone(), true),
            });
            let root = search.root.clone();
            if shapes.contains(&shape)
                || pattern.params.is_empty()
                || !search.simplify(&root, &pattern.term).1.is_empty()
            {
                continue;
            }
            shapes.push(shape);
            let lemmas = search.book.lemmas.len();
            let claims = search.equations_for(&pattern, false);
            if claims.iter().any(|claim| search.conjecture(claim, depth).is_some())
                && search.book.lemmas.len() > lemmas
            {
                return Outcome::or_fail(search.solve(
                    leaf.state.clone(),
                    Vec::new(),
                    leaf.goal,
                    Limits { report: false, ..leaf.limits },
                ));
            }
        }
    }
    Outcome::Passed
}

/// Whether `right` is lower than `left` once variables count as above constants, and has such a constant.
fn lowers_to_constant(signature: &Signature, left: &Term, right: &Term) -> bool {
    let is_constant = |term: &Term| {
        matches!(term.head(), Head::Con(..) | Head::Number(..)) && term.args().iter().all(is_type)
    };
    let passes_constant =
        right.any(&mut |part| signature.recurses(part) && part.args().iter().any(is_constant));
    passes_constant && is_greater(signature, &[], left, right)
}
