//! Turns chains into a proof for the kernel, with one lemma for each derived equation that the goal needs.

use fopl_core::{Atom, Local, Prop, Term};
use fopl_kernel::{Lemma, Proof, Step};

use super::chain::{Chain, Equation, Link, Origin};
use super::flat::{Cell, Matcher, descend, subterm};
use super::saturation::Saturation;
use crate::context::{Context, Known, having, inside, rewriting};

struct Replay<'r> {
    saturation: &'r Saturation,
    given: &'r [Known],
    /// The lemma of each derived equation that has one so far.
    lemmas: Vec<Option<Known>>,
}

/// The proof of a goal whose sides have met.
pub fn proof(cx: &mut Context<'_>, saturation: &Saturation, given: &[Known]) -> Proof {
    let Saturation { equations, goal, .. } = saturation;
    let mut needed = vec![false; equations.len()];
    goal.iter().flat_map(|side| &side.links).for_each(|link| needed[link.equation] = true);
    for (number, equation) in equations.iter().enumerate().rev() {
        if let Origin::Derived(chain) = &equation.origin
            && needed[number]
        {
            chain.links.iter().for_each(|link| needed[link.equation] = true);
        }
    }
    let mut replay = Replay { saturation, given, lemmas: vec![None; equations.len()] };
    let derived = equations.iter().enumerate().filter_map(|(number, equation)| match &equation.origin {
        Origin::Derived(chain) if needed[number] && chain.links.len() > 1 => Some((number, chain)),
        _ => None,
    });
    let lemmas = derived.map(|(number, chain)| replay.lemma(cx, number, chain)).collect();
    let [left, right] = goal.each_ref().map(|side| replay.steps(side, &[]));
    having(lemmas, rewriting(left, right, Proof::Evident))
}

impl Replay<'_> {
    /// The parameters come in the order of the equation's variables.
    fn lemma(&mut self, cx: &mut Context<'_>, number: usize, chain: &Chain) -> Lemma {
        let signature = &self.saturation.rules.signature;
        let mut params: Vec<(Cell, Local)> = Vec::new();
        for &cell in chain.first().iter().chain(chain.last()).filter(|cell| cell.is_variable()) {
            if params.iter().all(|(old, _)| *old != cell) {
                let name = ["x", "y", "z", "u", "v", "w"][params.len() % 6];
                params.push((cell, cx.fresh.total(name, signature.sorts[cell.sort()].clone())));
            }
        }
        let [left, right] = [chain.first(), chain.last()].map(|side| signature.write(side, &params));
        let conclusion = Atom::equal(signature.sorts[chain.first()[0].sort()].clone(), left, right);
        let proof = rewriting(self.steps(chain, &params), Vec::new(), Proof::Evident);
        let params = params.into_iter().map(|(_, local)| local).collect();
        let (id, claim) = (cx.fact_id(), Prop { params, premises: Vec::new(), conclusion });
        self.lemmas[number] = Some(Known::hypothesis(id, claim.clone()));
        Lemma { id, claim, premises: id, proof }
    }

    fn steps(&self, chain: &Chain, params: &[(Cell, Local)]) -> Vec<Step> {
        let pairs = chain.links.iter().zip(chain.terms.windows(2));
        pairs.filter_map(|(&link, pair)| self.step(link, &pair[0], &pair[1], params)).collect()
    }

    fn step(&self, link: Link, from: &[Cell], to: &[Cell], params: &[(Cell, Local)]) -> Option<Step> {
        let signature = &self.saturation.rules.signature;
        if link.position > 0 {
            let (argument, start) = descend(from, link.position);
            let link = Link { position: link.position - start, ..link };
            let step =
                fopl_core::grow_stack(|| self.step(link, subterm(from, start), subterm(to, start), params));
            return Some(inside(signature.symbols[from[0].number()].children[argument], vec![step?]));
        }
        let Equation { sides, origin } = &self.saturation.equations[link.equation];
        let known = match (origin, &self.lemmas[link.equation]) {
            (Origin::Abbreviation, _) => return None,
            (Origin::Given(number), _) => &self.given[*number],
            (_, Some(lemma)) => lemma,
            // An equation that only restates another has no lemma.
            (Origin::Derived(chain), None) => {
                let only = chain.links[0];
                return self.step(
                    Link { reversed: only.reversed != link.reversed, ..only },
                    from,
                    to,
                    params,
                );
            }
        };
        let mut matcher = Matcher::new();
        matcher.matches(&sides[usize::from(link.reversed)], from);
        matcher.matches(&sides[usize::from(!link.reversed)], to);
        let value = |(number, param): (usize, &Local)| {
            let sort = signature.sorts.iter().take_while(|sort| **sort != param.ty).count();
            signature.write(signature.value(&matcher, Cell::variable(number, sort)), params)
        };
        let args: Vec<Term> = known.claim.params.iter().enumerate().map(value).collect();
        Some(Step::Fact { instance: known.instance(&args, Vec::new()), reversed: link.reversed })
    }
}
