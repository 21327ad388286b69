//! The parents of classes and types: `Super`, `Typeof` and `inherit`.

use fopl_core::{Head, Local, Term};
use rustc_hash::FxHashSet;

use super::{Def, Env, Owner, signature};
use crate::database::Db;
use crate::elaborate::Elaborator;
use crate::types::{MAX_TYPE_SIZE, is_error};

/// The most supertypes that one class or type may have.
pub(crate) const MAX_ANCESTORS: usize = 10_000;

/// A class or a type, up to its first member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub params: Vec<Local>,
    /// What `Self` means: a class at its parameters, or a variable that a type bounds.
    pub this: Term,
    /// One for each that is written. A faulty one is the error type.
    pub supers: Vec<Term>,
    pub inherits: Vec<Term>,
}

impl Header {
    /// The parameters that the members' types mention: for a type, `Self` too.
    pub fn params_with_self(&self) -> Vec<Local> {
        self.params.iter().chain(self.this.as_local()).cloned().collect()
    }
}

#[salsa::tracked]
pub(crate) fn header<'db>(db: &'db dyn Db, owner: Def<'db>) -> Header {
    Elaborator::new(db, owner.file(db)).header(owner, &Owner(owner.syntax(db)))
}

/// Whether a class or type is its own parent, directly or not. It is then taken to have none.
pub(crate) fn is_on_cycle<'db>(db: &'db dyn Db, owner: Def<'db>) -> bool {
    let Header { supers, inherits, .. } = header(db, owner);
    let has_no_way_back = inherits.is_empty() && (supers.is_empty() || owner.kind(db).is_class());
    !has_no_way_back && reaches_itself(db, owner)
}

#[salsa::tracked(returns(copy))]
fn reaches_itself<'db>(db: &'db dyn Db, owner: Def<'db>) -> bool {
    let env = Env::of(db, owner.file(db));
    let (mut seen, mut pending) = (FxHashSet::default(), vec![owner]);
    while let Some(next) = pending.pop() {
        let Header { supers, inherits, .. } = header(db, next);
        pending.extend(
            supers.iter().chain(inherits).filter_map(|ty| env.owner(ty)).filter(|&def| seen.insert(def)),
        );
    }
    seen.contains(&owner)
}

/// The proper supertypes of a class or type, at its own parameters.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Ancestry {
    /// Depth first, without repeats.
    pub types: Vec<Term>,
    /// Whether an error hides some of them.
    pub is_broken: bool,
    pub is_too_large: bool,
}

#[salsa::tracked]
pub(crate) fn ancestry<'db>(db: &'db dyn Db, owner: Def<'db>) -> Ancestry {
    let env = Env::of(db, owner.file(db));
    let mut ancestry = Ancestry { is_broken: is_on_cycle(db, owner), ..Ancestry::default() };
    let mut pending: Vec<Term> =
        header(db, owner).supers.iter().rev().filter(|_| !ancestry.is_broken).cloned().collect();
    let mut seen = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if next.size() > MAX_TYPE_SIZE || seen.len() > MAX_ANCESTORS {
            return Ancestry { types: Vec::new(), is_broken: true, is_too_large: true };
        }
        match env.owner(&next).filter(|&def| !is_on_cycle(db, def)) {
            None => ancestry.is_broken = true,
            Some(def) if seen.insert(next.clone()) => {
                let Header { params, supers, .. } = header(db, def);
                pending.extend(supers.iter().rev().map(|parent| parent.subst(params, next.args())));
                ancestry.types.push(next);
            }
            Some(_) => {}
        }
    }
    ancestry
}

impl Env<'_> {
    /// The kind of a type variable or an unknown type.
    pub fn declared_kind(&self, ty: &Term) -> Option<Term> {
        match ty.head() {
            Head::Local(local) => Some(local.ty.clone()),
            Head::Val(symbol) => signature(self.db, self.def(symbol)?).ty.clone(),
            _ => None,
        }
    }

    pub fn has_supertypes(&self, ty: &Term) -> bool {
        match self.owner(ty) {
            Some(owner) => !header(self.db, owner).supers.is_empty(),
            None => self.declared_kind(ty).is_some_and(|kind| !kind.args().is_empty()),
        }
    }

    /// `ty` and its declared supertypes, depth first. The error type stands for those that an error hides.
    pub fn ancestors(&self, ty: &Term) -> Vec<Term> {
        let (mut found, mut pending) = (Vec::new(), vec![ty.clone()]);
        while let Some(next) = pending.pop() {
            if found.contains(&next) {
                continue;
            }
            found.push(next.clone());
            if let Some(kind) = self.declared_kind(&next) {
                pending.extend(kind.args().iter().rev().map(|bound| bound.open(std::slice::from_ref(&next))));
                found.extend(is_error(&kind).then(|| kind.clone()));
            } else if let Some(owner) =
                self.owner(&next).filter(|&owner| !header(self.db, owner).supers.is_empty())
            {
                let (params, ancestry) = (&header(self.db, owner).params, ancestry(self.db, owner));
                found.extend(ancestry.types.iter().map(|ancestor| ancestor.subst(params, next.args())));
                found.extend(ancestry.is_broken.then(crate::types::error));
            }
        }
        found
    }

    /// Whether `heir` has the text of `parent`, or is it.
    pub fn inherits(&self, heir: Def<'_>, parent: Def<'_>) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![heir.symbol(self.db).clone()]);
        while let Some(next) = pending.pop() {
            if next == *parent.symbol(self.db) {
                return true;
            }
            let parents = self.def(&next).into_iter().flat_map(|def| &header(self.db, def).inherits);
            pending.extend(
                parents.filter_map(|ty| ty.head().symbol()).filter(|&symbol| seen.insert(symbol)).cloned(),
            );
        }
        false
    }
}
