//! The one tree that holds expressions and types.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_bigint::BigInt;
use rustc_hash::FxHasher;

use crate::work::count_work;
use crate::{Hint, Name, Symbol, grow_stack};

/// What a node is. Each comment gives the node's children; `x.` marks a child that is under a binder.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A variable bound by the n-th enclosing binder. Of the fields of an arm, the last is 0.
    Bound(u32),
    Local(Local),
    /// A top-level `Val` with no definition.
    Val(Symbol),
    /// A top-level `Var`.
    Var(Symbol),
    Number(Num, BigInt),

    /// `[arguments…]`: a function, a defined `Val`, or a class's method, selector or derived constructor.
    /// A member takes its class's type arguments first, then its receiver.
    Fun(Symbol),
    /// `[class arguments…, fields…]`: the n-th constructor of a class. `zero` is always the numeral 0.
    Con(Symbol, u32),
    /// `[T, arguments…]`: `T$name`, found from the receiver's class when `T` is a type.
    Op(Name),
    /// `[operands…]`
    Arith(Num, Arith),
    /// `[T, a, b]`: `a == b`.
    Equal,
    /// `[T, e]`: the size of a total value, as a `NAT`. Only proofs use it.
    Size,
    /// `[f, arguments…]`, where `f` is none of the six above, which hold their arguments, and no `Apply`.
    Apply,

    /// `[T, x. body]`, where `T` may be a kind.
    Lambda(Hint),
    /// `[T, value, x. body]`: `x = value; body`.
    Let(Hint),
    /// `[T, value, x. body]`: `x ← value; body`.
    Assign(Hint),
    /// `[T, value, guard, value, guard…]`, with at least one arm.
    Cond,
    /// `[T, subject, fields. arm…]`: one arm for each constructor, in order. The hints name the fields.
    Case(Arc<[Box<[Hint]>]>),
    /// `[T]`
    Bottom,
    /// `[e, T]`: `e :: T`.
    Ascribe,
    /// `[e]`: how the user wrote `e`. It has the meaning of `e`.
    Written(Notation),

    Int,
    /// `[arguments…]`
    Class(Symbol),
    /// `[arguments…]`: what the user declares with `type`.
    Spec(Symbol),
    /// `[A, B]`
    Arrow,
    /// `[kind, X. T]`: `TYPE[X ≤ …] → T`.
    Forall(Hint),
    /// `[X. bound…]`: the kind `TYPE[X ≤ bound, …]`.
    Kind,
    /// The kind `CLASS`.
    Classes,
}

/// The two number types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Num {
    Int,
    Nat,
}

/// The built-in operations of a number type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arith {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    /// On `INT` only.
    Neg,
    Lt,
    Le,
    Gt,
    Ge,
    /// To the other number type: `toInt`, and `toNat`, which stops at 0.
    Convert,
}

/// Surface forms that the paper's rules tell apart from their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    /// `(e)`
    Parens,
    /// `C.new[a, …]`, around `C$c a …`.
    New,
    /// `e.f[a, …]` or an operator, around `T$f e a …`.
    Send,
}

/// A place in the source, in a numbering that the front end chooses. The default is no place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site(pub u32);

/// A free variable: a parameter, or a binder that has been opened.
#[derive(Clone, PartialEq, Eq)]
pub struct Local(Arc<Variable>);

/// What a [`Local`] is.
#[derive(Clone, PartialEq, Eq)]
pub struct Variable {
    pub id: u32,
    pub hint: Hint,
    /// A type, or a kind for a type variable.
    pub ty: Term,
    /// Declared `Var` or bound by `←`. A call evaluates such a parameter; a method's receiver is one.
    pub object: bool,
    /// Ranges over total values only. A total type variable ranges over the types that obey its bounds.
    pub total: bool,
}

impl Local {
    pub fn new(variable: Variable) -> Self {
        Self(Arc::new(variable))
    }

    pub fn name(&self) -> &Name {
        &self.hint.0
    }

    pub fn term(&self) -> Term {
        Term::leaf(Head::Local(self.clone()))
    }

    pub(crate) fn mask(&self) -> u64 {
        1 << (self.id % 64)
    }
}

impl Deref for Local {
    type Target = Variable;

    fn deref(&self) -> &Variable {
        &self.0
    }
}

impl Hash for Local {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.id);
    }
}

impl fmt::Debug for Local {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.name(), self.id)
    }
}

/// Numbers new variables. Each job has its own, so that results do not depend on other threads.
#[derive(Clone, Debug, Default)]
pub struct Fresh(pub u32);

impl Fresh {
    /// Numbers from here up belong to the kernel.
    pub const RESERVED: u32 = 1 << 31;

    /// A supply that avoids `taken`.
    pub fn after<'a>(taken: impl IntoIterator<Item = &'a Local>) -> Self {
        Self(taken.into_iter().map(|local| local.id + 1).max().unwrap_or(0))
    }

    pub fn id(&mut self) -> u32 {
        self.0 += 1;
        self.0 - 1
    }

    /// A value identifier that ranges over total values.
    pub fn total(&mut self, name: impl Into<Name>, ty: Term) -> Local {
        self.local(name, ty, false, true)
    }

    pub fn local(&mut self, name: impl Into<Name>, ty: Term, object: bool, total: bool) -> Local {
        Local::new(Variable { id: self.id(), hint: Hint(name.into()), ty, object, total })
    }
}

/// An expression, a type or a kind. Cloning is cheap, and subterms are shared.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    head: Head,
    args: Box<[Term]>,
    hash: u64,
    /// A Bloom filter of the locals that occur.
    locals: u64,
    size: u32,
    /// How many enclosing binders the term needs.
    loose: u32,
    site: Site,
    /// Nodes that have been found equal share a number, so that no large term is compared twice.
    twins: AtomicU64,
}

/// The `twins` of a node that has met no equal.
const ALONE: u64 = u64::MAX;
static NEXT_TWINS: AtomicU64 = AtomicU64::new(0);

/// Past this size a traversal remembers the nodes that it has seen: a shared term can be exponential as a tree.
pub(crate) const LARGE: u32 = 512;

impl Head {
    /// How many variables the node binds in its child number `child`.
    pub fn binders(&self, child: usize) -> u32 {
        match self {
            Self::Lambda(_) | Self::Forall(_) => u32::from(child == 1),
            Self::Let(_) | Self::Assign(_) => u32::from(child == 2),
            Self::Kind => 1,
            Self::Case(arms) => {
                child.checked_sub(2).and_then(|arm| arms.get(arm)).map_or(0, |a| a.len() as u32)
            }
            _ => 0,
        }
    }

    /// Whether the node is a constant whose children are the arguments that it is applied to.
    pub fn is_constant(&self) -> bool {
        matches!(
            self,
            Self::Fun(_) | Self::Con(..) | Self::Op(_) | Self::Arith(..) | Self::Equal | Self::Size
        )
    }
}

impl Term {
    /// Builds a node, keeping applications flat, `zero` a numeral and variables leaves.
    pub fn new(head: Head, args: Vec<Term>) -> Self {
        Self::at(Site::default(), head, args)
    }

    pub fn leaf(head: Head) -> Self {
        Self::new(head, Vec::new())
    }

    /// Like [`Term::new`], with a place for the evaluator to report. It is no part of the term's identity.
    pub fn at(site: Site, head: Head, mut args: Vec<Term>) -> Self {
        match (&head, args.as_slice()) {
            (Head::Apply, [_]) => return args.remove(0),
            (Head::Apply, [f, rest @ ..]) if f.head().is_constant() || *f.head() == Head::Apply => {
                return Self::at(site, f.head().clone(), [f.args(), rest].concat());
            }
            (Head::Con(class, 0), []) if class.is_prelude("NAT") => return Self::number(Num::Nat, 0),
            (Head::Bound(_) | Head::Local(_) | Head::Val(_) | Head::Var(_), _) => args.clear(),
            _ => {}
        }
        let mut hasher = FxHasher::default();
        head.hash(&mut hasher);
        let (mut locals, mut loose) = match &head {
            Head::Local(local) => (local.mask(), 0),
            Head::Bound(index) => (0, index.saturating_add(1)),
            _ => (0, 0),
        };
        let mut size = 1u32;
        for (child, arg) in args.iter().enumerate() {
            hasher.write_u64(arg.0.hash);
            locals |= arg.0.locals;
            loose = loose.max(arg.0.loose.saturating_sub(head.binders(child)));
            size = size.saturating_add(arg.0.size);
        }
        count_work(1);
        let (hash, twins) = (hasher.finish(), AtomicU64::new(ALONE));
        Self(Arc::new(Node { head, args: args.into(), hash, locals, size, loose, site, twins }))
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    /// The head and the children, for matching on both.
    pub fn parts(&self) -> (&Head, &[Term]) {
        (&self.0.head, &self.0.args)
    }

    pub fn site(&self) -> Site {
        self.0.site
    }

    /// The number of nodes as a tree, up to `u32::MAX`.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// A hash that is the same on every run.
    pub fn fingerprint(&self) -> u64 {
        self.0.hash
    }

    /// How many enclosing binders the term needs.
    pub fn loose(&self) -> u32 {
        self.0.loose
    }

    /// Identifies this very node while it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub(crate) fn local_mask(&self) -> u64 {
        self.0.locals
    }

    /// The same head over other children.
    pub fn with_args(&self, args: Vec<Term>) -> Self {
        Self::at(self.site(), self.head().clone(), args)
    }

    pub fn with_arg(&self, child: usize, arg: Term) -> Self {
        let mut args = self.args().to_vec();
        args[child] = arg;
        self.with_args(args)
    }

    fn has_equal_parts(&self, other: &Self) -> bool {
        let compare = || self.head() == other.head() && self.args() == other.args();
        if self.size() < LARGE {
            return compare();
        }
        let (mine, theirs) = (self.0.twins.load(Relaxed), other.0.twins.load(Relaxed));
        if mine == theirs && mine != ALONE {
            return true;
        }
        let is_equal = grow_stack(compare);
        if is_equal {
            // A number passes only between equal nodes, so a race can cost time but not truth.
            let shared = if mine == theirs { NEXT_TWINS.fetch_add(1, Relaxed) } else { mine.min(theirs) };
            self.0.twins.fetch_min(shared, Relaxed);
            other.0.twins.fetch_min(shared, Relaxed);
        }
        is_equal
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.has_equal_parts(other))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size >= LARGE {
            grow_stack(|| self.args = Box::default());
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.head() {
            Head::Local(local) => write!(f, "{local:?}")?,
            Head::Number(_, value) => write!(f, "{value}")?,
            Head::Val(name) | Head::Var(name) | Head::Fun(name) | Head::Class(name) | Head::Spec(name) => {
                write!(f, "{name}")?;
            }
            head => write!(f, "{head:?}")?,
        }
        match self.size() {
            1 => Ok(()),
            LARGE.. => f.write_str("[…]"),
            _ => f.debug_list().entries(self.args()).finish(),
        }
    }
}
