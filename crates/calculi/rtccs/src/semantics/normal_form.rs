//! The constructors of terms. Each rewrites by laws of strong bisimulation, so that a process that
//! loops comes back to the same term and not to one wrapped in the litter of earlier rounds.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use fopl_base::limits;

use super::sorts::{NO_PORTS, Port, PortsId};
use super::{ENTRY_BYTES, Machine, NIL, Part, Term, TermId};
use crate::budget::Stop;
use crate::ccs::{Code, NameId, Renaming, rename};
use crate::table::Id;

/// An upper bound on what a term can do, found without making any move.
pub struct Outlook {
    /// The ports that it might ever use.
    sort: PortsId,
    /// The ports that it offers now, sorted.
    ready: Vec<Port>,
    /// Whether it might change with no partner, by a `tau` or by time.
    restless: bool,
}

impl Machine<'_> {
    /// `+` is flattened and sorted, without `0` and without repeats.
    pub(super) fn choice(&mut self, terms: Vec<TermId>) -> Result<TermId, Stop> {
        let mut alternatives = Vec::with_capacity(terms.len());
        for term in terms {
            match &self.terms[term] {
                Term::Nil => {}
                Term::Choice(inner) => alternatives.extend_from_slice(inner),
                _ => alternatives.push(term),
            }
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        match alternatives[..] {
            [] => Ok(NIL),
            [only] => Ok(only),
            _ => self.intern(Term::Choice(alternatives.into())),
        }
    }

    /// Relabellings compose, and keep only the names that they change.
    pub(super) fn relabel(&mut self, term: TermId, renaming: &[(NameId, NameId)]) -> Result<TermId, Stop> {
        let (inner, first) = match self.terms[term] {
            Term::Relabel(inner, first) => (inner, self.renamings[first].clone()),
            _ => (term, Renaming::default()),
        };
        let sort = self.outlook(inner)?.sort;
        let sort = &self.sorts.sets[sort];
        let mut composed: Vec<_> = (first.iter().chain(renaming))
            .map(|&(old, _)| (old, rename(renaming, rename(&first, old))))
            .filter(|&(old, new)| old != new && mentions(sort, Port::input(old)))
            .collect();
        if composed.is_empty() {
            return Ok(inner);
        }
        composed.sort_unstable();
        composed.dedup();
        let renaming = self.renamings.intern(composed.into());
        self.intern(Term::Relabel(inner, renaming))
    }

    /// `|` is flattened and sorted, without `0`. A restriction covers only the parts that need it.
    pub(super) fn group(&mut self, mut parts: Vec<Part>, hidden: PortsId) -> Result<TermId, Stop> {
        self.flatten(&mut parts)?;
        match parts[..] {
            [] => return Ok(NIL),
            [Part { term, copies: 1 }] if hidden == NO_PORTS => return Ok(term),
            [Part { term, copies: 1 }] => {
                if let Term::Group(inner, also_hidden) = &self.terms[term] {
                    let both = self.sorts.union([hidden, *also_hidden]);
                    let both = self.sorts.intern(both, &mut self.budget)?;
                    return self.group(inner.to_vec(), both);
                }
            }
            _ => {}
        }
        let group = Term::Group(parts.as_slice().into(), hidden);
        if hidden == NO_PORTS {
            return self.intern(group);
        }
        // Only normal forms are stored, so a known term needs no second look.
        if let Some(known) = self.terms.find(&group) {
            return Ok(known);
        }
        let (inside, needed, mut outside) = self.narrow(&parts, hidden)?;
        if inside.len() == parts.len() && needed == hidden {
            return self.intern(group);
        }
        outside.push(Part::one(limits::grow_stack(|| self.group(inside, needed))?));
        self.group(outside, NO_PORTS)
    }

    /// `group` for several lists of parts. Most of them are known already, and are looked up together.
    pub(super) fn groups(&mut self, lists: Vec<Vec<Part>>, hidden: PortsId) -> Result<Vec<TermId>, Stop> {
        let mut keys = Vec::with_capacity(lists.len());
        for mut parts in lists {
            self.flatten(&mut parts)?;
            keys.push(Term::Group(parts.into(), hidden));
        }
        let known = self.terms.find_each(&keys);
        let resolve = |(key, known): (Term, Option<TermId>)| match (key, known) {
            (_, Some(known)) => Ok(known),
            (Term::Group(parts, _), None) => self.group(parts.into(), hidden),
            (other, None) => self.intern(other),
        };
        keys.into_iter().zip(known).map(resolve).collect()
    }

    fn flatten(&self, parts: &mut Vec<Part>) -> Result<(), Stop> {
        let too_many =
            || Stop::Unknown(format!("a state holds more than {} copies of one process", u32::MAX));
        for at in 0..parts.len() {
            let Part { term, copies } = parts[at];
            if let Term::Group(inner, NO_PORTS) = &self.terms[term] {
                parts[at].copies = 0;
                for part in inner {
                    parts.push(Part {
                        copies: part.copies.checked_mul(copies).ok_or_else(too_many)?,
                        ..*part
                    });
                }
            }
        }
        parts.retain(|part| part.copies > 0 && part.term != NIL);
        parts.sort_by_key(|part| part.term);
        let mut overflowed = false;
        parts.dedup_by(|later, earlier| {
            let same = later.term == earlier.term;
            if same {
                let (sum, carry) = earlier.copies.overflowing_add(later.copies);
                (earlier.copies, overflowed) = (sum, overflowed || carry);
            }
            same
        });
        if overflowed { Err(too_many()) } else { Ok(()) }
    }

    /// The living parts that use a hidden name, the names that they use, and the other living parts.
    fn narrow(&mut self, parts: &[Part], hidden: PortsId) -> Result<(Vec<Part>, PortsId, Vec<Part>), Stop> {
        let outlooks = self.outlooks(parts.iter().map(|part| part.term))?;
        let (sets, hidden) = (&self.sorts.sets, &self.sorts.sets[hidden]);

        // A part lives if it can move now, or if a living part might some day be its partner.
        let mut lives = self.have_partners(parts, &outlooks);
        for (lives, outlook) in lives.iter_mut().zip(&outlooks) {
            *lives |= outlook.restless || outlook.ready.iter().any(|port| !hidden[port.0]);
        }
        let living = outlooks.iter().zip(&lives).filter(|(_, lives)| **lives);
        let mut used = self.sorts.union(living.map(|(outlook, _)| outlook.sort));
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (lives, outlook) in lives.iter_mut().zip(&outlooks) {
                if !*lives && outlook.ready.iter().any(|port| used[port.opposite().0]) {
                    used.union_with(&sets[outlook.sort]);
                    (*lives, grew) = (true, true);
                }
            }
        }

        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for at in (0..parts.len()).filter(|&at| lives[at]) {
            let is_free = sets[outlooks[at].sort].is_disjoint(hidden);
            if is_free { &mut outside } else { &mut inside }.push(parts[at]);
        }
        let mut needed = self.sorts.empty();
        needed.extend(hidden.ones().filter(|&port| mentions(&used, Port(port))));
        Ok((inside, self.sorts.intern(needed, &mut self.budget)?, outside))
    }

    /// For each part, whether another offers the opposite of one of its ports.
    fn have_partners(&self, parts: &[Part], outlooks: &[Rc<Outlook>]) -> Vec<bool> {
        let (mut once, mut twice) = (self.sorts.empty(), self.sorts.empty());
        for (part, outlook) in parts.iter().zip(outlooks) {
            for port in &outlook.ready {
                if once.put(port.0) || part.copies > 1 {
                    twice.insert(port.0);
                }
            }
        }
        let has_partner = |outlook: &Rc<Outlook>| {
            let mut wanted = outlook.ready.iter().map(|port| port.opposite());
            wanted.any(|port| twice[port.0] || (once[port.0] && outlook.ready.binary_search(&port).is_err()))
        };
        outlooks.iter().map(has_partner).collect()
    }

    fn outlooks(&mut self, terms: impl Iterator<Item = TermId>) -> Result<Vec<Rc<Outlook>>, Stop> {
        terms.map(|term| self.outlook(term)).collect()
    }

    fn outlook(&mut self, term: TermId) -> Result<Rc<Outlook>, Stop> {
        if let Some(known) = &self.memos[term.index()].outlook {
            return Ok(known.clone());
        }
        let (sort, mut ready, restless) = limits::grow_stack(|| self.find_outlook(term))?;
        ready.sort_unstable();
        ready.dedup();
        ready.shrink_to_fit();
        self.budget.spend(ENTRY_BYTES + size_of_val(&*ready))?;
        let outlook = Rc::new(Outlook { sort: self.sorts.intern(sort, &mut self.budget)?, ready, restless });
        Ok(self.memos[term.index()].outlook.insert(outlook).clone())
    }

    fn find_outlook(&mut self, term: TermId) -> Result<(FixedBitSet, Vec<Port>, bool), Stop> {
        let term = self.terms[term].clone();
        let inner = match &term {
            Term::Nil | Term::Prefix(_) => Vec::new(),
            Term::Timeout { body, .. } | Term::Relabel(body, _) => vec![self.outlook(*body)?],
            Term::Choice(alternatives) => self.outlooks(alternatives.iter().copied())?,
            Term::Group(parts, _) => self.outlooks(parts.iter().map(|part| part.term))?,
        };
        let mut sort = self.sorts.union(inner.iter().map(|outlook| outlook.sort));
        let mut ready: Vec<_> = inner.iter().flat_map(|outlook| &outlook.ready).copied().collect();
        let mut restless = inner.iter().any(|outlook| outlook.restless);
        if let Term::Prefix(closure) | Term::Timeout { fallback: closure, .. } = term {
            sort.union_with(&self.sorts.sets[self.sorts.of_code(self.closures[closure].code)]);
        }
        match term {
            Term::Nil | Term::Choice(_) => {}
            Term::Prefix(closure) => {
                if let Code::Prefix(prefix, _) = self.program.codes[self.closures[closure].code] {
                    ready.extend(Port::of(prefix));
                }
                restless = ready.is_empty();
            }
            Term::Timeout { .. } => restless = true,
            Term::Relabel(_, renaming) => {
                let renaming = &self.renamings[renaming];
                sort = self.sorts.renamed(&sort, renaming);
                ready.iter_mut().for_each(|port| *port = port.renamed(renaming));
            }
            Term::Group(parts, hidden) => {
                let hidden = &self.sorts.sets[hidden];
                restless |= self.have_partners(&parts, &inner).contains(&true);
                sort.difference_with(hidden);
                ready.retain(|port| !hidden[port.0]);
            }
        }
        Ok((sort, ready, restless))
    }
}

/// Whether `sort` has either direction of the port's name.
fn mentions(sort: &FixedBitSet, port: Port) -> bool {
    sort[port.0] || sort[port.opposite().0]
}
