//! The e-graph of one scope: adding terms, and merging them for a reason.

use egg::{EGraph, Id, Language};
use fopl_core::{Atom, Head, Local, Term, grow_stack};
use fopl_kernel::{Instance, Step};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::binders::is_type;
use super::node::{Children, Member, Members, Node, Operator, Origin, Parts, Rank, Witnesses};
use crate::context::Context;

/// The steps of the budget that one new e-node costs.
const NODE_COST: u64 = 6;

/// A walk over a term is charged for at most this many nodes, since a shared term is far smaller than its tree.
const WALK_LIMIT: u32 = 2_000;

/// Why one member equals another.
#[derive(Clone)]
pub enum Reason {
    Steps(Vec<Step>),
    /// The second has these children in place of the first's, though it has another shape.
    Children(Children),
    /// An instance that lacks the proofs of its premises. Each premise is two equal members, or is evident.
    Fact(Instance, Vec<Option<(Id, Id)>>),
    /// They are the n-th fields of these two equal objects.
    Field(Id, Id, usize),
}

pub struct Graph<'c, 'k> {
    pub cx: &'c mut Context<'k>,
    pub egraph: EGraph<Node, Members>,
    pub operators: IndexSet<Operator, FxBuildHasher>,
    /// The member that each e-node, over exact members, stands for.
    pub nodes: FxHashMap<Node, Id>,
    pub reasons: FxHashMap<(Id, Id), Reason>,
    /// The binders that the enclosing e-graphs have opened, outermost first.
    pub binders: Vec<Local>,
    /// The origin of the members that are added next.
    pub origin: Origin,
    terms: FxHashMap<(Term, Term), Id>,
}

impl<'c, 'k> Graph<'c, 'k> {
    pub fn new(cx: &'c mut Context<'k>, binders: Vec<Local>) -> Self {
        let egraph = EGraph::new(Members::default())
            .with_explanations_enabled()
            .without_explanation_length_optimization();
        let (operators, nodes, reasons, terms) = Default::default();
        Self { cx, egraph, operators, nodes, reasons, binders, origin: Origin::default(), terms }
    }

    pub fn member(&self, id: Id) -> &Member {
        &self.egraph.analysis.0[usize::from(id)]
    }

    pub fn term(&self, id: Id) -> Term {
        self.member(id).term.clone()
    }

    pub fn node(&self, id: Id) -> &Node {
        self.egraph.id_to_node(id)
    }

    pub fn member_count(&self) -> usize {
        self.egraph.analysis.0.len()
    }

    /// Grows with each new member and each merge.
    pub fn progress(&self) -> usize {
        self.member_count() + self.reasons.len()
    }

    pub fn are_equal(&self, a: Id, b: Id) -> bool {
        self.egraph.find(a) == self.egraph.find(b)
    }

    pub fn best(&self, id: Id) -> Id {
        self.egraph[id].data.best.1
    }

    /// A numeral, a constructor or a `fn` that equals the member.
    pub fn value(&self, id: Id) -> Option<Id> {
        self.egraph[id].data.value.map(|(_, value)| value)
    }

    /// The child of an e-node that only takes it at a wider type.
    pub fn narrowed(&self, node: &Node) -> Option<Id> {
        matches!(self.operators[node.operator], Operator::Widen(_)).then(|| node.children[0])
    }

    /// Where each child of a member's e-node stands in its term. Empty for one that only widens.
    pub fn positions(&self, id: Id) -> Vec<usize> {
        match &self.operators[self.node(id).operator] {
            Operator::Form(_, parts) => (0..parts.len()).filter(|&at| parts[at].is_none()).collect(),
            Operator::Widen(_) => Vec::new(),
        }
    }

    /// Counts steps. `None` ends the search.
    pub fn spend(&mut self, steps: u64) -> Option<()> {
        self.cx.budget.spend(steps).then_some(())
    }

    pub fn spend_on_walk(&mut self, term: &Term) -> Option<()> {
        self.spend(u64::from(term.size().min(WALK_LIMIT)) / 2 + 1)
    }

    /// The member for a well-typed term, taken at `ty`.
    pub fn add(&mut self, term: &Term, ty: &Term) -> Option<Id> {
        let key = (term.clone(), ty.clone());
        if let Some(&id) = self.terms.get(&key) {
            return Some(id);
        }
        self.spend(NODE_COST)?;
        let id = grow_stack(|| self.add_new(term, ty))?;
        self.terms.insert(key, id);
        Some(id)
    }

    fn add_new(&mut self, term: &Term, ty: &Term) -> Option<Id> {
        let (holes, own) = match term.parts() {
            (head, _) if head.is_constant() || *head == Head::Apply => self.cx.scope.call(term).ok()?,
            (Head::Cond | Head::Case(_), [own, ..]) => (Vec::new(), own.clone()),
            _ => (Vec::new(), self.cx.scope.type_of(term).ok()?),
        };
        if own != *ty {
            let inner = self.add(term, &own)?;
            let rank = Rank { partial: !self.cx.scope.is_total(term, ty), ..self.member(inner).rank };
            return Some(self.insert(
                Operator::Widen(ty.clone()),
                [inner].into_iter().collect(),
                term,
                ty,
                rank,
            ));
        }
        let program = self.cx.program();
        let fixed = |arg: &Term| (arg.loose() > 0 || is_type(program, arg)).then(|| arg.clone());
        let parts: Parts = term.args().iter().map(fixed).collect();
        let mut children = Children::new();
        for (at, arg) in term.args().iter().enumerate().filter(|(at, _)| parts[*at].is_none()) {
            let hole = holes.get(at).cloned().or_else(|| self.cx.scope.hole_type(term, ty, at, &[]).ok())?;
            children.push(self.add(arg, &hole)?);
        }
        let rank = self.rank(term, ty, &children)?;
        Some(self.insert(Operator::Form(term.head().clone(), parts), children, term, ty, rank))
    }

    fn rank(&mut self, term: &Term, ty: &Term, children: &[Id]) -> Option<Rank> {
        let local = term.as_local();
        let mut impure = matches!(term.head(), Head::Var(_)) || local.is_some_and(|local| local.object);
        let mut free = if local.is_some() { self.free_binders(term) } else { 0 };
        let (mut has_partial_child, mut has_body) = (false, false);
        for rank in children.iter().map(|&child| self.member(child).rank) {
            (impure, free) = (impure || rank.impure, free | rank.free);
            has_partial_child |= rank.partial;
        }
        for body in term.args().iter().filter(|arg| arg.loose() > 0) {
            self.spend_on_walk(body)?;
            (impure, free, has_body) =
                (impure || !body.is_evidently_pure(), free | self.free_binders(body), true);
        }
        // An unfolded body shares a class with its call, which the kernel judges far more cheaply.
        let hopeless =
            (has_partial_child && term.head().is_constant()) || (has_body && self.origin.generation > 0);
        let stated = self.cx.scope.totals.iter().any(|(total, _)| total == term);
        let partial = (hopeless && !stated) || !self.cx.scope.is_total(term, ty);
        let evaluated = matches!(term.head(), Head::Number(..) | Head::Lambda(_))
            || self.cx.program().as_construction(term).is_some();
        Some(Rank { partial, impure, free, size: term.size(), unevaluated: !evaluated })
    }

    fn free_binders(&self, term: &Term) -> u64 {
        let nearest = self.binders.iter().rev().zip((0..u64::BITS).rev());
        nearest.filter(|(binder, _)| term.mentions(binder)).fold(0, |free, (_, bit)| free | 1 << bit)
    }

    fn insert(&mut self, operator: Operator, children: Children, term: &Term, ty: &Term, rank: Rank) -> Id {
        let node = Node { operator: self.operators.insert_full(operator).0, children };
        if let Some(&id) = self.nodes.get(&node) {
            return id;
        }
        let member = Member { term: term.clone(), ty: ty.clone(), rank, origin: self.origin };
        self.egraph.analysis.0.push(member);
        let id = self.egraph.add_uncanonical(node.clone());
        self.egraph[id].data.absorb(&Witnesses::of(rank, id));
        self.nodes.insert(node, id);
        id
    }

    /// The members for the sides of an equation, at the narrowest type where it is known to mean the same.
    pub fn add_sides(&mut self, equation: &Atom) -> Option<(Id, Id)> {
        let ((left, right), ty) = (equation.sides()?, equation.ty());
        let (left, right) = (self.add(left, ty)?, self.add(right, ty)?);
        let narrow = self.narrowed(self.node(left)).zip(self.narrowed(self.node(right)));
        let alike = |&(a, b): &(Id, Id)| !ty.is_function_type() && self.member(a).ty == self.member(b).ty;
        Some(narrow.filter(alike).unwrap_or((left, right)))
    }

    pub fn merge(&mut self, from: Id, to: Id, reason: Reason) {
        // egg would keep a second way between equal members, and a reason could then come to rest on itself.
        if !self.are_equal(from, to) {
            self.egraph.union_trusted(from, to, "see the reasons");
            self.reasons.insert((from, to), reason);
        }
    }

    /// Records that `steps` turn a member into `result`.
    pub fn rewrite(&mut self, from: Id, result: &Term, steps: Vec<Step>) -> Option<Id> {
        let to = self.add(result, &self.member(from).ty.clone())?;
        self.merge(from, to, Reason::Steps(steps));
        Some(to)
    }

    /// Restores congruence.
    pub fn rebuild(&mut self) -> Option<()> {
        self.egraph.rebuild();
        self.spend(2 + self.member_count() as u64 / 4)
    }

    /// One member for each e-node, oldest first.
    pub fn distinct_members(&mut self) -> Option<Vec<Id>> {
        self.spend(1 + self.member_count() as u64 / 3)?;
        let mut seen = FxHashSet::default();
        let is_new =
            |&id: &Id| seen.insert(self.node(id).clone().map_children(|child| self.egraph.find(child)));
        Some((0..self.member_count()).map(Id::from).filter(is_new).collect())
    }

    /// The forms of a member on which rules should be tried: with the best children, and with the children that
    /// a rule for its head asks for. This is also how a witness reaches the classes above it.
    pub fn variants(&mut self, id: Id) -> Option<Children> {
        let node = self.node(id);
        let best: Children = node.children.iter().map(|&child| self.best(child)).collect();
        let mut asked = best.clone();
        if let Operator::Form(head, _) = &self.operators[node.operator] {
            for (position, child) in asked.iter_mut().enumerate() {
                let class = &self.egraph[*child].data;
                let witness = match (head, position) {
                    (Head::Case(_) | Head::Apply | Head::Op(_), 0) | (Head::Equal, _) => class.value,
                    (Head::Let(_) | Head::Assign(_), 0) => class.pure,
                    (Head::Cond, _) if position % 2 == 1 => class.pure,
                    _ => None,
                };
                *child = witness.map_or(*child, |(_, witness)| witness);
            }
        }
        let asked = (asked != best).then_some(asked);
        let joined = self
            .partial_applications(id)
            .into_iter()
            .map(|function| [function].into_iter().chain(best[1..].iter().copied()).collect());
        let choices: Vec<Children> = [best.clone()].into_iter().chain(asked).chain(joined).collect();
        choices.into_iter().map(|children| self.with_children(id, children)).collect()
    }

    /// For `f b`: each `g a` that equals `f`. Applications are flat, so congruence alone does not reach `g a b`.
    fn partial_applications(&self, id: Id) -> Vec<Id> {
        let applies = matches!(self.operators[self.node(id).operator], Operator::Form(Head::Apply, _));
        let function = self.node(id).children.first().filter(|_| applies);
        let Some(&function) = function.filter(|&&function| self.egraph[function].len() > 1) else {
            return Vec::new();
        };
        let is_call = |head: &Head| head.is_constant() || *head == Head::Apply;
        let members = (0..self.member_count()).map(Id::from);
        members
            .filter(|&other| self.are_equal(other, function) && is_call(self.member(other).term.head()))
            .collect()
    }

    /// A member like `id`, with equal children in place of its own.
    pub fn with_children(&mut self, id: Id, children: Children) -> Option<Id> {
        let node = Node { operator: self.node(id).operator, children };
        if let Some(&known) = self.nodes.get(&node) {
            return Some(known);
        }
        let Member { term, ty, origin, .. } = self.member(id).clone();
        let term = self.narrowed(&node).map_or_else(
            || {
                let mut args = term.args().to_vec();
                self.positions(id)
                    .into_iter()
                    .zip(&node.children)
                    .for_each(|(at, &new)| args[at] = self.term(new));
                term.with_args(args)
            },
            |inner| self.term(inner),
        );
        self.origin = origin;
        let variant = self.add(&term, &ty)?;
        if *self.node(variant) != node {
            self.merge(id, variant, Reason::Children(node.children.clone()));
            self.nodes.insert(node, variant);
        }
        Some(variant)
    }
}
