//! Terms with logical variables, and the built-ins over them.

mod arithmetic;
mod builtin;
mod print;
mod symbol;
mod unify;

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use fopl_base::limits::grow_stack;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use arithmetic::{Fault, MAX_INTEGER_BITS, small_binary};
pub use builtin::{Builtin, Comparison};
pub use print::{MAX_TEXT_BYTES, Printer};
pub use symbol::{Symbol, Symbols};
pub use unify::Substitution;

use crate::store::Handle;

pub type Args = SmallVec<[Term; 3]>;

/// A term. Equality is Prolog's `==`.
#[derive(Clone)]
pub enum Term {
    Int(i64),
    /// An integer that does not fit `Int`.
    Big(Rc<BigInt>),
    Atom(Symbol),
    Var(Rc<Variable>),
    Compound(Rc<Compound>),
}

/// A logical variable. No choice is ever undone, so it is bound at most once.
pub struct Variable {
    pub id: u64,
    value: OnceCell<Term>,
    /// The stored constraints that contain it, among them some that have since been removed.
    pub watchers: RefCell<Vec<Handle>>,
    /// Its place in the order in which variables were first watched; `u64::MAX` until then.
    pub seniority: Cell<u64>,
    /// Where it may stand in the substitution being built.
    trial: Cell<usize>,
}

pub struct Compound {
    pub functor: Symbol,
    pub args: SmallVec<[Term; 2]>,
    /// Set once the term is known to be ground, after which no traversal needs to enter it.
    ground_hash: Cell<Option<u64>>,
}

/// A source of new variables.
pub struct Supply {
    next: Cell<u64>,
}

impl Supply {
    pub fn starting_at(id: u64) -> Self {
        Self { next: Cell::new(id) }
    }

    /// An id above those of all variables so far.
    pub fn watermark(&self) -> u64 {
        self.next.get()
    }

    pub fn id(&self) -> u64 {
        self.next.replace(self.next.get() + 1)
    }

    pub fn variable(&self) -> Term {
        Term::variable(self.id())
    }
}

/// Folds a value into a hash.
pub fn mix(hash: u64, value: u64) -> u64 {
    let product = u128::from(hash.rotate_left(23) ^ value) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Results for the subterms already visited, so that sharing does not make a traversal exponential.
type Visited<T> = FxHashMap<*const Compound, T>;

impl Term {
    pub const NIL: Self = Self::Atom(Symbol::NIL);

    pub fn variable(id: u64) -> Self {
        let (value, watchers, trial) = Default::default();
        Self::Var(Rc::new(Variable { id, value, watchers, seniority: Cell::new(u64::MAX), trial }))
    }

    pub fn integer(value: BigInt) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::Big(Rc::new(value)), Self::Int)
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn apply(functor: Symbol, args: SmallVec<[Term; 2]>) -> Self {
        if args.is_empty() {
            return Self::Atom(functor);
        }
        let hash = args.iter().try_fold(functor.seed(), |hash, arg| Some(mix(hash, arg.ground_hash()?)));
        Self::Compound(Rc::new(Compound { functor, args, ground_hash: Cell::new(hash) }))
    }

    pub fn list(elements: Vec<Term>, tail: Term) -> Self {
        elements.into_iter().rfold(tail, |tail, head| Self::apply(Symbol::CONS, [head, tail].into()))
    }

    /// The term at the end of a chain of bound variables.
    #[inline]
    pub fn resolve(&self) -> &Self {
        let mut term = self;
        while let Self::Var(variable) = term
            && let Some(value) = variable.value.get()
        {
            term = value;
        }
        term
    }

    /// The hash, if the term is known to be ground without looking inside it.
    #[inline]
    fn ground_hash(&self) -> Option<u64> {
        match self.resolve() {
            Self::Int(value) => Some(*value as u64),
            Self::Big(value) => Some(FxBuildHasher.hash_one(value)),
            Self::Atom(symbol) => Some(symbol.seed()),
            Self::Var(_) => None,
            Self::Compound(compound) => compound.ground_hash.get(),
        }
    }

    /// A hash that holds until one of the term's variables is bound.
    #[inline]
    pub fn digest(&self) -> u64 {
        self.ground_hash().unwrap_or_else(|| self.open_digest(&mut Visited::default()))
    }

    fn open_digest(&self, visited: &mut Visited<u64>) -> u64 {
        let compound = match self.resolve() {
            Self::Var(variable) => return mix(1, variable.id),
            Self::Compound(compound) if compound.ground_hash.get().is_none() => compound,
            ground => return ground.digest(),
        };
        if let Some(hash) = visited.get(&Rc::as_ptr(compound)) {
            return *hash;
        }
        let fold = |hash, arg: &Term| mix(hash, arg.open_digest(visited));
        let hash = grow_stack(|| compound.args.iter().fold(compound.functor.seed(), fold));
        if compound.args.iter().all(|arg| arg.ground_hash().is_some()) {
            compound.ground_hash.set(Some(hash));
        } else {
            visited.insert(Rc::as_ptr(compound), hash);
        }
        hash
    }

    /// Visits each unbound variable at least once, left to right.
    #[inline]
    pub fn for_each_variable(&self, visit: &mut impl FnMut(&Rc<Variable>)) {
        if self.ground_hash().is_none() {
            self.visit_variables(visit, &mut FxHashSet::default());
        }
    }

    fn visit_variables(&self, visit: &mut impl FnMut(&Rc<Variable>), seen: &mut FxHashSet<*const Compound>) {
        match self.resolve() {
            Self::Var(variable) => visit(variable),
            Self::Compound(term) if term.ground_hash.get().is_none() && seen.insert(Rc::as_ptr(term)) => {
                grow_stack(|| term.args.iter().for_each(|arg| arg.visit_variables(visit, seen)));
                let fold = |hash, arg: &Term| Some(mix(hash, arg.ground_hash()?));
                term.ground_hash.set(term.args.iter().try_fold(term.functor.seed(), fold));
            }
            _ => {}
        }
    }

    pub fn is_ground(&self) -> bool {
        let mut ground = true;
        self.for_each_variable(&mut |_| ground = false);
        ground
    }

    /// A copy with each unbound variable replaced. The replacements are asked for left to right.
    pub fn map_variables(&self, replace: &mut impl FnMut(&Rc<Variable>) -> Term) -> Term {
        self.map_unvisited(replace, &mut Visited::default())
    }

    fn map_unvisited(
        &self,
        replace: &mut impl FnMut(&Rc<Variable>) -> Term,
        visited: &mut Visited<Term>,
    ) -> Term {
        match self.resolve() {
            Self::Var(variable) => replace(variable),
            Self::Compound(term) if term.ground_hash.get().is_none() => {
                if let Some(copy) = visited.get(&Rc::as_ptr(term)) {
                    return copy.clone();
                }
                let args =
                    grow_stack(|| term.args.iter().map(|arg| arg.map_unvisited(replace, visited)).collect());
                let copy = Self::apply(term.functor, args);
                visited.insert(Rc::as_ptr(term), copy.clone());
                copy
            }
            ground => ground.clone(),
        }
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self.resolve(), other.resolve()) {
            (Self::Int(left), Self::Int(right)) => left == right,
            (Self::Atom(left), Self::Atom(right)) => left == right,
            (Self::Var(left), Self::Var(right)) => Rc::ptr_eq(left, right),
            (Self::Big(left), Self::Big(right)) => left == right,
            (Self::Compound(_), Self::Compound(_)) => unify::identical(self, other),
            _ => false,
        }
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

// A run can build terms and chains of variables that are far deeper than the stack.
impl Drop for Compound {
    fn drop(&mut self) {
        grow_stack(|| self.args.clear());
    }
}

impl Drop for Variable {
    fn drop(&mut self) {
        if let Some(next @ Term::Var(_)) = self.value.take() {
            grow_stack(|| drop(next));
        }
    }
}
