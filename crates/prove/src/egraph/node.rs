//! The language of the e-graph, and what is known of each class.

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use fopl_core::{Head, Term};
use smallvec::SmallVec;

pub type Children = SmallVec<[Id; 4]>;
pub type Parts = SmallVec<[Option<Term>; 4]>;

/// An operator, by its number in the graph, over classes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    pub operator: usize,
    pub children: Children,
}

impl Language for Node {
    type Discriminant = usize;

    fn discriminant(&self) -> usize {
        self.operator
    }

    fn matches(&self, other: &Self) -> bool {
        self.operator == other.operator
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// A head with its types and the bodies that use its binders. Each `None` is a child of the e-node.
    Form(Head, Parts),
    /// Takes its one child at this supertype (T17). A class has one type, so any member fits where another does.
    Widen(Term),
}

/// How fit a term is to stand for its class. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// The kernel does not see that it is total.
    pub partial: bool,
    /// It reads a `Var`.
    pub impure: bool,
    /// Which of the opened binders are free in it. The innermost is the highest bit.
    pub free: u64,
    pub size: u32,
    /// It is not a numeral, a constructor or a `fn`.
    pub unevaluated: bool,
}

/// The exact term that an [`Id`] was made for.
#[derive(Clone, Debug)]
pub struct Member {
    pub term: Term,
    /// The type of its class.
    pub ty: Term,
    pub rank: Rank,
    pub origin: Origin,
}

/// Where a member came from, which bounds the work that is spent on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    /// How many unfoldings led to it.
    pub generation: u32,
    /// It came with a hypothesis, and not from a term that this e-graph was asked about.
    pub is_inherited: bool,
}

/// A class is total, pure (P3) or free of a binder if any member is. These are the members that show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witnesses {
    pub best: (Rank, Id),
    pub pure: Option<(Rank, Id)>,
    pub value: Option<(Rank, Id)>,
}

impl Witnesses {
    pub fn of(rank: Rank, id: Id) -> Self {
        let this = (rank, id);
        Self { best: this, pure: (!rank.impure).then_some(this), value: (!rank.unevaluated).then_some(this) }
    }

    pub fn absorb(&mut self, other: &Self) {
        let better = |a: Option<_>, b: Option<_>| a.into_iter().chain(b).min();
        self.best = self.best.min(other.best);
        self.pure = better(self.pure, other.pure);
        self.value = better(self.value, other.value);
    }
}

/// Every member, by its [`Id`].
#[derive(Default)]
pub struct Members(pub Vec<Member>);

impl Analysis<Node> for Members {
    type Data = Witnesses;

    fn make(egraph: &mut EGraph<Node, Self>, _: &Node, id: Id) -> Witnesses {
        Witnesses::of(egraph.analysis.0[usize::from(id)].rank, id)
    }

    /// A witness is an exact term, so a better child reaches its parents as a new member and not through egg.
    fn merge(&mut self, into: &mut Witnesses, other: Witnesses) -> DidMerge {
        into.absorb(&other);
        DidMerge(false, false)
    }
}
