//! From egg's explanations to the kernel's steps.

use std::rc::Rc;

use egg::{Id, TreeTerm};
use fopl_core::{Atom, grow_stack};
use fopl_kernel::{Instance, Proof, Step};
use rustc_hash::FxHashMap;

use super::binders;
use super::graph::{Graph, Reason};
use super::node::Node;
use crate::context::rewriting;

/// egg explains by recursion, at worst once for each member, and needs about this much stack for a level.
const STACK_PER_MEMBER: usize = 4 << 10;

type Tree = Rc<TreeTerm<Node>>;

/// The member in which each part of an explanation ends. The parts are shared, so they are known by address.
type Ends = FxHashMap<*const TreeTerm<Node>, Id>;

impl Graph<'_, '_> {
    /// The steps that turn one member into an equal one.
    pub fn steps(&mut self, from: Id, to: Id) -> Option<Vec<Step>> {
        if from == to {
            return Some(Vec::new());
        }
        let stack = (64 + self.member_count()) * STACK_PER_MEMBER;
        stacker::maybe_grow(stack, 2 * stack, || {
            let explanation = self.egraph.explain_id_equivalence(from, to);
            self.chain(&explanation.explanation_trees, &mut Ends::default())
        })
    }

    /// A proof that two members of one class are equal.
    pub fn proof(&mut self, left: Id, right: Id) -> Option<Proof> {
        Some(rewriting(self.steps(left, right)?, Vec::new(), Proof::Evident))
    }

    pub fn equation(&self, left: Id, right: Id) -> Atom {
        Atom::equal(self.member(left).ty.clone(), self.term(left), self.term(right))
    }

    fn end(&self, tree: &Tree, ends: &mut Ends) -> Id {
        if let Some(&id) = ends.get(&Rc::as_ptr(tree)) {
            return id;
        }
        let lasts = tree.child_proofs.iter().filter_map(|chain| chain.last());
        let children = grow_stack(|| lasts.map(|last| self.end(last, ends)).collect());
        let id = self.nodes[&Node { operator: tree.node.operator, children }];
        ends.insert(Rc::as_ptr(tree), id);
        id
    }

    fn chain(&mut self, trees: &[Tree], ends: &mut Ends) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        for pair in trees.windows(2) {
            self.spend(3)?;
            let (from, link) = (self.end(&pair[0], ends), &pair[1]);
            if link.forward_rule.is_some() {
                steps.extend(self.forwards(from, self.end(link, ends))?);
            } else if link.backward_rule.is_some() {
                steps.extend(self.backwards(from, self.end(link, ends))?);
            } else {
                let inner = link.child_proofs.iter().map(|child| grow_stack(|| self.chain(child, ends)));
                let inner = inner.collect::<Option<_>>()?;
                steps.extend(self.congruence(from, inner)?);
            }
        }
        Some(steps)
    }

    fn forwards(&mut self, from: Id, to: Id) -> Option<Vec<Step>> {
        match self.reasons[&(from, to)].clone() {
            Reason::Steps(steps) => self.spend(steps.len() as u64).map(|()| steps),
            Reason::Children(new) => {
                let pairs = self.node(from).children.clone().into_iter().zip(new);
                let inner = pairs.map(|(old, new)| self.steps(old, new)).collect::<Option<_>>()?;
                self.congruence(from, inner)
            }
            Reason::Fact(instance, premises) => {
                let prove =
                    |premise: Option<_>| premise.map_or(Some(Proof::Evident), |(a, b)| self.proof(a, b));
                let premises = premises.into_iter().map(prove).collect::<Option<_>>()?;
                Some(vec![Step::Fact { instance: Instance { premises, ..instance }, reversed: false }])
            }
            Reason::Field(left, right, field) => {
                let (equation, proof) = (self.equation(left, right), Box::new(self.proof(left, right)?));
                let proof = Box::new(Proof::Injective { equation, field, proof });
                Some(vec![Step::To { to: self.term(to), proof }])
            }
        }
    }

    fn backwards(&mut self, from: Id, to: Id) -> Option<Vec<Step>> {
        let mut steps = self.forwards(to, from)?;
        match &mut steps[..] {
            [] => {}
            [Step::Fact { reversed, .. }] => *reversed = !*reversed,
            _ => {
                let proof = Box::new(rewriting(Vec::new(), steps, Proof::Evident));
                steps = vec![Step::To { to: self.term(to), proof }];
            }
        }
        Some(steps)
    }

    /// Rewrites each child of a member by its own steps.
    fn congruence(&mut self, id: Id, inner: Vec<Vec<Step>>) -> Option<Vec<Step>> {
        if self.narrowed(self.node(id)).is_some() {
            return inner.into_iter().next();
        }
        let term = self.term(id);
        let mut changes: Vec<_> = self.positions(id).into_iter().zip(inner).collect();
        // A function goes last: once it is rewritten, the application may flatten and its arguments move.
        changes.sort_by_key(|(child, _)| *child == 0 && *term.head() == fopl_core::Head::Apply);
        let inside = |(child, steps)| {
            let locals = binders::open(self.cx, &term, child, false)?;
            Some(Step::Inside { child, locals, given: Vec::new(), steps })
        };
        changes.into_iter().filter(|(_, steps)| !steps.is_empty()).map(inside).collect()
    }
}
