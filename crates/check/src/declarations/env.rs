//! Finding definitions by name and by symbol.

use std::sync::Arc;

use fopl_core::{Head, Symbol, Term};
use smallvec::SmallVec;

use super::{Def, DefKind, Namespace, Outline, Shape, outline, shape};
use crate::File;
use crate::database::Db;
use crate::imports::visible;

/// The top-level names that one file sees.
#[derive(Clone)]
pub(crate) struct Env<'db> {
    pub db: &'db dyn Db,
    outlines: SmallVec<[(u32, &'db Outline<'db>); 4]>,
    /// If not, a name that seems unknown may be in an import that failed.
    pub is_complete: bool,
}

/// What a name may mean in the nearest files that have it.
#[derive(Default)]
pub(crate) struct Lookup<'db> {
    /// More than one is a clash between imports.
    pub defs: SmallVec<[Def<'db>; 2]>,
    /// If there are no `defs`, the classes that declare a constructor of the name.
    pub classes: SmallVec<[Def<'db>; 2]>,
}

impl<'db> Env<'db> {
    pub fn of(db: &'db dyn Db, file: File) -> Self {
        let visible = visible(db, file);
        let outlines = visible.ranked.iter().map(|&(rank, file)| (rank, outline(db, file))).collect();
        Self { db, outlines, is_complete: visible.is_complete }
    }

    /// For finding symbols only.
    pub fn global(db: &'db dyn Db) -> Self {
        Self { db, outlines: SmallVec::new(), is_complete: true }
    }

    /// Nearest first.
    pub fn outlines(&self) -> impl Iterator<Item = &'db Outline<'db>> {
        self.outlines.iter().map(|(_, outline)| *outline)
    }

    /// The classes and types in scope, nearest first.
    pub fn owners(&self) -> impl Iterator<Item = Def<'db>> {
        let defs = self.outlines().flat_map(|outline| &outline.defs).map(|(def, _)| *def);
        defs.filter(|def| def.kind(self.db).is_owner() && self.def(def.symbol(self.db)) == Some(*def))
    }

    pub fn lookup(&self, name: &str) -> Lookup<'db> {
        let mut found = Lookup::default();
        for rank in self.outlines.chunk_by(|one, other| one.0 == other.0) {
            for def in rank.iter().filter_map(|(_, outline)| outline.names.get(name)) {
                found.defs.push(*def);
            }
            if !found.defs.is_empty() {
                break;
            }
            for classes in rank.iter().filter_map(|(_, outline)| outline.constructors.get(name)) {
                found.classes.extend_from_slice(classes);
            }
            if !found.classes.is_empty() {
                found.classes.dedup();
                break;
            }
        }
        found
    }

    /// The nearest type of a name. Where only a type can stand, a constructor hides none.
    pub fn lookup_type(&self, name: &str) -> Option<Def<'db>> {
        self.outlines()
            .filter_map(|outline| outline.names.get(name).copied())
            .find(|def| def.kind(self.db).is_type())
    }

    fn outline_of(&self, symbol: &Symbol) -> Option<&'db Outline<'db>> {
        let near = self.outlines().find(|outline| Arc::ptr_eq(&outline.module, symbol.module()));
        near.or_else(|| Some(outline(self.db, self.db.host().file_of(symbol)?)))
    }

    /// A top-level definition.
    pub fn def(&self, symbol: &Symbol) -> Option<Def<'db>> {
        self.outline_of(symbol)?.names.get(symbol.name()).copied()
    }

    /// The class or type of a member's symbol.
    pub fn owner_of(&self, member: &Symbol) -> Option<Def<'db>> {
        let owner = self.outline_of(member)?.names.get(member.owner()?).copied();
        owner.filter(|owner| owner.kind(self.db).is_owner())
    }

    /// An item, or a member with a body or a proof.
    pub fn find(&self, symbol: &Symbol, namespace: Namespace) -> Option<Def<'db>> {
        match (symbol.owner(), namespace) {
            (None, Namespace::Definitions) => self.def(symbol),
            (None, Namespace::Statements) => self.outline_of(symbol)?.statements.get(symbol.name()).copied(),
            (Some(_), _) => shape(self.db, self.owner_of(symbol)?)
                .bodies
                .iter()
                .copied()
                .find(|def| def.symbol(self.db) == symbol && def.kind(self.db).namespace() == namespace),
        }
    }

    /// The class or type that `ty` is an instance of.
    pub fn owner(&self, ty: &Term) -> Option<Def<'db>> {
        match ty.head() {
            Head::Class(symbol) | Head::Spec(symbol) => {
                self.def(symbol).filter(|def| def.kind(self.db).is_owner())
            }
            _ => None,
        }
    }

    pub fn class_shape(&self, ty: &Term) -> Option<&'db Shape<'db>> {
        self.owner(ty).filter(|def| def.kind(self.db).is_class()).map(|def| shape(self.db, def))
    }

    /// The class or type `owner` at these arguments.
    pub fn instance(&self, owner: Def<'db>, args: Vec<Term>) -> Term {
        let symbol = owner.symbol(self.db);
        match owner.kind(self.db) {
            DefKind::Spec(_) => Term::new(Head::Spec(symbol.clone()), args),
            _ if symbol.is_prelude("INT") => Term::int_type(),
            _ => Term::new(Head::Class(symbol.clone()), args),
        }
    }
}
