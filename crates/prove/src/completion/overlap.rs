//! Critical pairs: the two ways to rewrite a term in which the left sides of two rules overlap.

use super::chain::Chain;
use super::flat::{Flat, Unifier, VARIABLE_LIMIT, position_in_instance, replace, subterm};
use super::order::Variables;
use super::rules::Rules;

/// Larger terms are left out of the search.
const PEAK_LIMIT: usize = 400;

/// The left side of `inner` unifies with that of `outer` at `position`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Overlap {
    pub outer: u32,
    pub inner: u32,
    pub position: u32,
}

/// The terms of one overlap, in buffers that the next one uses again.
#[derive(Default)]
pub struct Pair {
    peak: Flat,
    /// Where in the peak the inner rule applies.
    position: usize,
    /// By the outer rule, and by the inner.
    pub sides: [Flat; 2],
    pub scratch: Flat,
}

impl Pair {
    /// Fails if there is no such overlap, or if a step from its peak goes up in the order.
    pub fn compute<'r>(
        &mut self,
        rules: &'r Rules,
        overlap: Overlap,
        unifier: &mut Unifier<'r>,
    ) -> Option<()> {
        let (outer, inner) = (&rules.all[overlap.outer as usize], &rules.all[overlap.inner as usize]);
        let part = subterm(&outer.left, overlap.position as usize);
        let signature = &rules.signature;
        if !unifier.solve((part, 0), (&inner.left, VARIABLE_LIMIT)) || !signature.are_total(unifier.values())
        {
            return None;
        }
        let Self { peak, position, sides: [by_outer, by_inner], scratch } = self;
        for (term, shift, out) in [
            (&outer.left, 0, &mut *peak),
            (&outer.right, 0, by_outer),
            (&inner.right, VARIABLE_LIMIT, scratch),
        ] {
            out.clear();
            unifier.apply((term, shift), out, PEAK_LIMIT)?;
        }
        *position = position_in_instance(&outer.left, overlap.position as usize, peak);
        let climbs =
            |from: &[_], to: &[_]| from == to || signature.is_greater(to, from, Variables::Arbitrary);
        if (!outer.oriented && climbs(peak, by_outer))
            || (!inner.oriented && climbs(subterm(peak, *position), scratch))
        {
            return None;
        }
        by_inner.clone_from(peak);
        replace(by_inner, *position, scratch);
        Some(())
    }

    pub fn chain(&self, rules: &Rules, overlap: Overlap) -> Chain {
        let mut chain = Chain::new(self.peak.clone());
        chain.push(rules.all[overlap.outer as usize].link(0), self.sides[0].clone());
        chain.reverse();
        chain.push(rules.all[overlap.inner as usize].link(self.position), self.sides[1].clone());
        chain
    }
}
