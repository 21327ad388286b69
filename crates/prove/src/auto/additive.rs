//! Lemmas that a number is additive. Much that is counted through a pipeline of calls, as in
//! `count x (toList (merge a b))`, is the sum of the same count for each part. Exploration does not reach that deep.

use fopl_core::{Arith, Atom, Head, Local, Prop, Term};

use super::solve::{Leaf, Limits, Outcome};
use super::synthesis::is_call;
use super::{Search, is_type, sides, subterms};

/// The most calls between the number and the part that is taken apart.
const DEPTH: usize = 4;

/// Calls around a hole, with variables for their other arguments.
#[derive(Clone)]
struct Pipeline {
    params: Vec<Local>,
    hole: Local,
    term: Term,
}

impl Pipeline {
    fn on(&self, input: &Term) -> Term {
        self.term.replace(&self.hole.term(), input)
    }
}

impl Search<'_> {
    /// `call` with a new variable for each argument that is a value.
    fn over_variables(&mut self, call: &Term) -> Option<(Vec<(usize, Local)>, Term)> {
        let (types, _) = self.cx.scope.call(call).ok()?;
        let values = types.into_iter().enumerate().filter(|(child, _)| !is_type(&call.args()[*child]));
        let locals: Vec<_> = values.map(|(child, ty)| (child, self.cx.fresh.total("x", ty))).collect();
        let general =
            locals.iter().fold(call.clone(), |call, (child, local)| call.with_arg(*child, local.term()));
        Some((locals, general))
    }

    /// Adds the conjectures for `input`, which `pipeline` is applied to, and for what that is made from in turn.
    fn sums_within(
        &mut self,
        pipeline: &Pipeline,
        input: &Term,
        depth: usize,
        found: &mut Vec<Prop>,
    ) -> Option<()> {
        (matches!(input.head(), Head::Fun(_) | Head::Con(..) | Head::Size) && depth <= DEPTH).then_some(())?;
        let (locals, general) = self.over_variables(input)?;
        if depth > 1 + usize::from(*pipeline.term.head() == Head::Size) {
            found.extend(self.sum_of_parts(pipeline, &locals, &general));
        }
        for (child, hole) in locals.iter().filter(|_| is_call(input)) {
            let others = locals.iter().filter(|(other, _)| other != child).map(|(_, local)| local.clone());
            let params = pipeline.params.iter().cloned().chain(others).collect();
            let longer = Pipeline { params, hole: hole.clone(), term: pipeline.on(&general) };
            self.sums_within(&longer, &input.args()[*child], depth + 1, found);
        }
        Some(())
    }

    /// That the pipeline on `whole` is its sum over the two parts. An item counts as a collection of one.
    fn sum_of_parts(&mut self, pipeline: &Pipeline, parts: &[(usize, Local)], whole: &Term) -> Option<Prop> {
        let ([(_, first), (last, second)], ty) = (parts, &pipeline.hole.ty) else { return None };
        let left = pipeline.on(whole);
        let num = self.type_of(&left)?.as_num().filter(|_| second.ty == *ty)?;
        let alone = match whole.head() {
            _ if first.ty == *ty => first.term(),
            Head::Con(..) => {
                let constructors = self.cx.program().constructors(ty)?;
                whole.with_arg(*last, constructors.into_iter().find(|(_, fields)| fields.is_empty())?.0)
            }
            _ => return None,
        };
        let (root, one) = (self.root.clone(), pipeline.on(&alone));
        let simpler = self.simplify(&root, &one).0;
        // Otherwise the lemma would apply to its own right side.
        (simpler != one || alone.as_local().is_some()).then_some(())?;
        let right = Term::arith(num, Arith::Add, simpler, pipeline.on(&second.term()));
        let params = [&pipeline.params[..], &[first.clone(), second.clone()]].concat();
        Some(Prop { params, premises: Vec::new(), conclusion: Atom::equal(num.ty(), left, right) })
    }
}

pub fn by_additive_lemma(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(depth) = leaf.limits.depth.checked_sub(1) else { return Outcome::Passed };
    let mut claims = Vec::new();
    for number in subterms(sides(leaf.goal)).into_iter().filter(is_call) {
        if let Some(ty) = search.type_of(&number).filter(|ty| ty.as_num().is_some()) {
            let hole = search.cx.fresh.total("n", ty);
            search.sums_within(
                &Pipeline { params: Vec::new(), term: hole.term(), hole },
                &number,
                0,
                &mut claims,
            );
        }
    }
    let known = search.book.lemmas.len();
    for claim in claims.iter().take(4) {
        search.conjecture(claim, depth);
    }
    if search.book.lemmas.len() == known {
        return Outcome::Passed;
    }
    Outcome::or_pass(search.solve(
        leaf.state.clone(),
        Vec::new(),
        leaf.goal,
        Limits { report: false, ..leaf.limits },
    ))
}
