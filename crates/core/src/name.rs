//! Names of definitions, operations and binders.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

/// A name as the user wrote it, without backquotes.
pub type Name = Arc<str>;

/// The name of a binder. It is kept for printing and is no part of a term's identity.
#[derive(Clone, Debug)]
pub struct Hint(pub Name);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Hint {}

impl Hash for Hint {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// The identity of a definition or a theorem: its module, its class or type if it has one, and its name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol(Arc<Parts>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Parts {
    // First, so that unequal symbols compare quickly.
    hash: u64,
    name: Name,
    owner: Option<Name>,
    module: Name,
}

impl Symbol {
    /// The module of `BOOL`, `NAT`, `LIST` and the rest of the prelude. No file can have this name.
    pub const PRELUDE: &str = "<prelude>";

    pub fn new(module: impl Into<Name>, owner: Option<Name>, name: impl Into<Name>) -> Self {
        let (module, name) = (module.into(), name.into());
        // Leaving the module out keeps the order of a search independent of where a file lives.
        let hash = FxBuildHasher.hash_one((&owner, &name));
        Self(Arc::new(Parts { hash, name, owner, module }))
    }

    pub fn prelude(name: &str) -> Self {
        Self::new(Self::PRELUDE, None, name)
    }

    /// The symbol of `self$name`.
    pub fn member(&self, name: impl Into<Name>) -> Self {
        Self::new(self.0.module.clone(), Some(self.0.name.clone()), name)
    }

    pub fn module(&self) -> &Name {
        &self.0.module
    }

    pub fn owner(&self) -> Option<&Name> {
        self.0.owner.as_ref()
    }

    pub fn name(&self) -> &Name {
        &self.0.name
    }

    pub fn is_prelude(&self, name: &str) -> bool {
        &*self.0.name == name && self.0.owner.is_none() && &*self.0.module == Self::PRELUDE
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.owner() {
            Some(owner) => write!(f, "{owner}${}", self.name()),
            None => f.write_str(self.name()),
        }
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
