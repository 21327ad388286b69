//! Body-free summaries of what files declare. They are all that one body knows of another.

mod definitions;
mod env;
mod hierarchy;
mod members;
mod roster;
mod signatures;

pub(crate) use definitions::{
    Def, DefKind, Home, Namespace, Outline, inherit_clause, locate, name_span, outline,
};
pub(crate) use env::Env;
pub(crate) use hierarchy::{Header, MAX_ANCESTORS, ancestry, header, is_on_cycle};
pub(crate) use members::{Member, MemberKind, Shape, shape};
pub(crate) use roster::{Entry, Owner, Roster, member_name};
pub(crate) use signatures::{Inferred, alias, inferred, signature, type_of};
