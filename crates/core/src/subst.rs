//! Traversal and substitution. Each function is linear in the number of distinct nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::LARGE;
use crate::work::count_work;
use crate::{Head, Local, Term, grow_stack};

type Rewritten = FxHashMap<(usize, u32), Term>;

impl Term {
    /// Rebuilds the term from the top. `visit` gets each subterm with the number of binders above it, and
    /// gives its replacement, or `None` to go on into its children.
    pub fn map(&self, visit: &mut impl FnMut(&Term, u32) -> Option<Term>) -> Term {
        self.map_under(0, visit, &mut Rewritten::default())
    }

    fn map_under(
        &self,
        depth: u32,
        visit: &mut impl FnMut(&Term, u32) -> Option<Term>,
        done: &mut Rewritten,
    ) -> Term {
        if let Some(replacement) = visit(self, depth) {
            return replacement;
        }
        if self.size() < LARGE {
            return self.map_children(depth, visit, done);
        }
        if let Some(known) = done.get(&(self.address(), depth)) {
            return known.clone();
        }
        let result = grow_stack(|| self.map_children(depth, visit, done));
        done.insert((self.address(), depth), result.clone());
        result
    }

    fn map_children(
        &self,
        depth: u32,
        visit: &mut impl FnMut(&Term, u32) -> Option<Term>,
        done: &mut Rewritten,
    ) -> Term {
        let children = self.args().iter().enumerate();
        let args: Vec<Term> =
            children.map(|(i, arg)| arg.map_under(depth + self.head().binders(i), visit, done)).collect();
        self.unless_changed(args)
    }

    /// Rebuilds the term from its leaves. `finish` gets each subterm once its children are done.
    pub fn map_upwards(&self, finish: &mut impl FnMut(Term) -> Term) -> Term {
        self.finished(finish, &mut FxHashMap::default())
    }

    fn finished(&self, finish: &mut impl FnMut(Term) -> Term, done: &mut FxHashMap<usize, Term>) -> Term {
        if let Some(known) = done.get(&self.address()) {
            return known.clone();
        }
        let args = grow_stack(|| self.args().iter().map(|arg| arg.finished(finish, done)).collect());
        let result = finish(self.unless_changed(args));
        done.extend((self.size() >= LARGE).then(|| (self.address(), result.clone())));
        result
    }

    /// Keeps the sharing where `args` are the very children that the term has.
    fn unless_changed(&self, args: Vec<Term>) -> Term {
        let unchanged = args.iter().zip(self.args()).all(|(new, old)| new.address() == old.address());
        if unchanged { self.clone() } else { self.with_args(args) }
    }

    /// Whether some subterm satisfies `test`, tried from the top and left to right. It does not enter the types of locals.
    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        self.any_unseen(test, &mut FxHashSet::default())
    }

    fn any_unseen(&self, test: &mut impl FnMut(&Term) -> bool, seen: &mut FxHashSet<usize>) -> bool {
        if self.size() < LARGE {
            return test(self) || self.args().iter().any(|arg| arg.any_unseen(test, seen));
        }
        count_work(1);
        seen.insert(self.address())
            && (test(self) || grow_stack(|| self.args().iter().any(|arg| arg.any_unseen(test, seen))))
    }

    /// Visits every distinct subterm, some perhaps more than once.
    pub fn for_each(&self, visit: &mut impl FnMut(&Term)) {
        self.any(&mut |term| {
            visit(term);
            false
        });
    }

    /// Puts `values`, outermost binder first, for the variables of the binders that were just removed.
    pub fn open(&self, values: &[Term]) -> Term {
        let count = values.len() as u32;
        self.map(&mut |term, depth| match *term.head() {
            _ if term.loose() <= depth => Some(term.clone()),
            Head::Bound(index) if index - depth >= count => Some(Term::leaf(Head::Bound(index - count))),
            Head::Bound(index) => Some(values[(count - 1 - (index - depth)) as usize].lift(depth)),
            _ => None,
        })
    }

    /// Makes the term fit under `count` more binders.
    pub fn lift(&self, count: u32) -> Term {
        self.map(&mut |term, depth| match *term.head() {
            _ if count == 0 || term.loose() <= depth => Some(term.clone()),
            Head::Bound(index) => Some(Term::leaf(Head::Bound(index.saturating_add(count)))),
            _ => None,
        })
    }

    /// The inverse of [`Term::open`]: makes a term with no loose index the body of binders for `locals`.
    pub fn close(&self, locals: &[Local]) -> Term {
        self.map_locals(locals, |position, depth| {
            Term::leaf(Head::Bound(depth + (locals.len() - 1 - position) as u32))
        })
    }

    /// Replaces the first `values.len()` of `locals` all at once.
    pub fn subst(&self, locals: &[Local], values: &[Term]) -> Term {
        self.map_locals(&locals[..values.len().min(locals.len())], |position, depth| {
            values[position].lift(depth)
        })
    }

    fn map_locals(&self, locals: &[Local], replacement: impl Fn(usize, u32) -> Term) -> Term {
        let mask = locals.iter().fold(0, |mask, local| mask | local.mask());
        self.map(&mut |term, depth| match term.head() {
            _ if term.local_mask() & mask == 0 => Some(term.clone()),
            Head::Local(local) => {
                Some(locals.iter().position(|l| l == local).map(|at| replacement(at, depth))?)
            }
            _ => None,
        })
    }

    /// Replaces each occurrence of `old`. Neither term may have a loose index.
    pub fn replace(&self, old: &Term, new: &Term) -> Term {
        self.map(&mut |term, _| match term == old {
            true => Some(new.clone()),
            false => (term.size() <= old.size() && term.size() < u32::MAX).then(|| term.clone()),
        })
    }

    pub fn has_locals(&self) -> bool {
        self.local_mask() != 0
    }

    pub fn mentions(&self, local: &Local) -> bool {
        self.local_mask() & local.mask() != 0 && self.any(&mut |term| term.as_local() == Some(local))
    }

    pub fn contains(&self, part: &Term) -> bool {
        self.local_mask() & part.local_mask() == part.local_mask() && self.any(&mut |term| term == part)
    }

    /// Adds the free locals that are not yet in `found`, each after those that its type mentions.
    pub fn collect_locals(&self, found: &mut Vec<Local>) {
        if self.has_locals() {
            self.for_each(&mut |term| {
                if let Some(local) = term.as_local().filter(|local| !found.contains(local)) {
                    local.ty.collect_locals(found);
                    found.push(local.clone());
                }
            });
        }
    }

    /// Whether the term reads no `Var` (P2).
    pub fn is_evidently_pure(&self) -> bool {
        !self
            .any(&mut |term| matches!(term.head(), Head::Var(_)) || term.as_local().is_some_and(|l| l.object))
    }

    /// The term without parentheses, ascriptions and the marks of `.new` and of messages.
    pub fn plain(&self) -> Term {
        self.map_upwards(&mut |term| match term.parts() {
            (Head::Written(_) | Head::Ascribe, [inner, ..]) => inner.clone(),
            _ => term,
        })
    }
}
