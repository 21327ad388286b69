//! Finds partners for an active constraint such that a rule can fire.

use fastrand::Rng;

use crate::pattern::{Pattern, build_all, match_all};
use crate::program::{Goal, GoalKind, Occurrence, Partner, Program, Rule};
use crate::stop::Stop;
use crate::store::{Handle, Store, index_key};
use crate::terms::{Fault, Supply, Term};

/// The order in which partners are tried.
pub enum Order<'a> {
    /// Newest first, after the partners of the last match, if there was one.
    After(&'a [Handle]),
    /// From a random place, so that every match has a chance.
    Random(&'a mut Rng),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Semantics {
    /// The default strategy.
    Refined,
    /// Any order of steps: a guard that computes with an unbound variable does not hold yet.
    Standard,
}

/// The working memory of searches. After a match it holds what the rule's body needs.
pub struct Matcher {
    semantics: Semantics,
    pub slots: Vec<Term>,
    /// The partners, in the order in which they were looked up.
    pub partners: Vec<Handle>,
    /// All the constraints of the match, in head order.
    pub heads: Vec<Handle>,
}

/// What stays fixed during one search.
pub struct Search<'a> {
    pub program: &'a Program,
    pub store: &'a Store<'a>,
    pub supply: &'a Supply,
    pub occurrence: &'a Occurrence,
    pub active: Handle,
}

impl Matcher {
    pub fn new(program: &Program, semantics: Semantics) -> Self {
        Self {
            semantics,
            slots: vec![Term::NIL; program.widest_rule],
            partners: Vec::new(),
            heads: Vec::new(),
        }
    }

    #[inline]
    pub fn find(&mut self, search: &Search, mut order: Order) -> Result<bool, Stop> {
        let Search { store, occurrence, .. } = search;
        if occurrence.partners.iter().any(|partner| store.index_is_empty(partner.index))
            || !store
                .get(search.active)
                .is_some_and(|active| match_all(&occurrence.args, &active.args, &mut self.slots))
        {
            return Ok(false);
        }
        self.partners.clear();
        match occurrence.partners.is_empty() {
            true => self.accepts(search),
            false => self.extend(search, &mut order),
        }
    }

    /// Finds the next partner, and then the rest.
    fn extend(&mut self, search: &Search, order: &mut Order) -> Result<bool, Stop> {
        let level = self.partners.len();
        let partner = &search.occurrence.partners[level];
        let is_last = level + 1 == search.occurrence.partners.len();
        let bucket = search.store.look_up(partner.index, self.key(search, partner));
        let (first, then) = match order {
            Order::After(last) if last.len() > level && last[..level] == self.partners[..] => {
                // An outer partner is tried again, since more may go with it.
                let end = bucket.partition_point(|handle| handle.id <= last[level].id - u32::from(is_last));
                (&bucket[..end], &[][..])
            }
            Order::After(_) => (bucket, &[][..]),
            Order::Random(rng) => bucket.split_at(rng.u32(..=bucket.len() as u32) as usize),
        };
        // In a long scan, most candidates fall at the guard's first comparison.
        let guard = &search.program.rules[search.occurrence.rule].guard;
        let sieve = guard.first().filter(|_| is_last).and_then(Goal::comparison);
        for part in [first, then] {
            for &handle in part.iter().rev() {
                let Some(constraint) = search.store.get(handle) else { continue };
                if handle == search.active
                    || !match_all(&partner.args, &constraint.args, &mut self.slots)
                    || sieve.is_some_and(|sieve| sieve.decide(&self.slots) == Some(false))
                    || self.partners.contains(&handle)
                {
                    continue;
                }
                self.partners.push(handle);
                if if is_last { self.accepts(search)? } else { self.extend(search, order)? } {
                    return Ok(true);
                }
                self.partners.pop();
            }
        }
        Ok(false)
    }

    #[inline]
    fn key(&mut self, search: &Search, partner: &Partner) -> u64 {
        index_key(search.program.indexes[partner.index].iter().map(|position| {
            match &partner.args[*position] {
                Pattern::Known(slot) => self.slots[*slot].digest(),
                pattern => pattern.build(&mut self.slots, search.supply).digest(),
            }
        }))
    }

    /// Whether the history and the guard let the rule fire on the heads found.
    #[inline]
    fn accepts(&mut self, search: &Search) -> Result<bool, Stop> {
        let rule = &search.program.rules[search.occurrence.rule];
        if rule.propagates() && self.already_tried(search, rule) {
            return Ok(false);
        }
        let watermark = search.supply.watermark();
        for test in &rule.guard {
            let holds = match test.shortcut(&mut self.slots) {
                Some(holds) => holds,
                None => self.test(test, search.supply, watermark)?,
            };
            if !holds {
                return Ok(false);
            }
        }
        self.arrange_heads(search, rule);
        Ok(true)
    }

    fn already_tried(&mut self, search: &Search, rule: &Rule) -> bool {
        self.arrange_heads(search, rule);
        if self.needs_history(search.store) {
            search.store.has_fired(search.occurrence.rule, &self.heads)
        } else {
            self.partners.iter().any(|partner| *partner > search.active)
        }
    }

    /// In the default strategy a constraint that cannot be woken is active once, and has finished before
    /// an older one goes on. A match of such constraints is the newest one's to try, with no history.
    pub fn needs_history(&self, store: &Store) -> bool {
        self.semantics == Semantics::Standard
            || !self.heads.iter().all(|head| store.get(*head).is_some_and(|constraint| constraint.dormant))
    }

    fn arrange_heads(&mut self, search: &Search, rule: &Rule) {
        self.heads.clear();
        self.heads.resize(rule.heads, search.active);
        for (partner, handle) in search.occurrence.partners.iter().zip(&self.partners) {
            self.heads[partner.head] = *handle;
        }
    }

    /// Runs one goal of a guard. It may bind only the variables made since `watermark`.
    fn test(&mut self, test: &Goal, supply: &Supply, watermark: u64) -> Result<bool, Stop> {
        let GoalKind::Builtin(builtin) = test.kind else { return Ok(false) };
        let args = build_all(&test.args, &mut self.slots, supply);
        match builtin.solve(&args) {
            Ok(Some(bindings)) if bindings.variables().all(|variable| variable.id >= watermark) => {
                bindings.commit();
                Ok(true)
            }
            Ok(_) => Ok(false),
            Err(Fault::Unbound(_)) if self.semantics == Semantics::Standard => Ok(false),
            Err(fault) => Err(Stop::fault(fault, test, &args)),
        }
    }
}
