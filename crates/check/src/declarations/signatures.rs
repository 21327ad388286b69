//! The types of functions, `Val`s and `Var`s, and the meaning of aliases.

use fopl_core::{Term, grow_stack};
use fopl_syntax::ast::{self, AstNode};

use super::Def;
use crate::database::Db;
use crate::elaborate::Elaborator;
use crate::{items, types};

/// What a top-level definition says of itself outside its body.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    /// `None` for a function that leaves its result to be inferred.
    pub ty: Option<Term>,
}

#[salsa::tracked]
pub(crate) fn signature<'db>(db: &'db dyn Db, def: Def<'db>) -> Signature {
    let (mut elaborator, node) = (Elaborator::new(db, def.file(db)), def.syntax(db));
    let ty = match ast::Fun::cast(node.clone()) {
        Some(fun) if fun.params().any(|param| param.has_errors()) => Some(types::error()),
        Some(fun) => fun.result().map(|result| {
            let params = elaborator.function_params(fun.params());
            Term::signature(&params, elaborator.value_type(Some(result)))
        }),
        None => Some(elaborator.identifier_type(def, &node)),
    };
    Signature { ty }
}

/// The result type of a function or member that declares none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Inferred {
    /// In terms of the definition's parameters, and the whole signature without any receiver.
    Found {
        result: Term,
        signature: Term,
    },
    Recursive,
}

impl Inferred {
    pub fn ty(&self) -> Option<Term> {
        if let Self::Found { result, .. } = self { Some(result.clone()) } else { None }
    }
}

pub(crate) fn inferred<'db>(db: &'db dyn Db, def: Def<'db>) -> &'db Inferred {
    grow_stack(|| infer_result(db, def))
}

#[salsa::tracked(cycle_result = |_, _, _| Inferred::Recursive)]
fn infer_result<'db>(db: &'db dyn Db, def: Def<'db>) -> Inferred {
    items::infer_result(db, def)
}

/// The type of a top-level function, `Val` or `Var`.
pub(crate) fn type_of<'db>(db: &'db dyn Db, def: Def<'db>) -> Term {
    signature(db, def).ty.clone().unwrap_or_else(|| match inferred(db, def) {
        Inferred::Found { signature, .. } => signature.clone(),
        Inferred::Recursive => types::error(),
    })
}

/// The type that an alias stands for, or `None` if it is defined by itself.
pub(crate) fn alias<'db>(db: &'db dyn Db, def: Def<'db>) -> &'db Option<Term> {
    grow_stack(|| expand_alias(db, def))
}

#[salsa::tracked(cycle_result = |_, _, _| None)]
fn expand_alias<'db>(db: &'db dyn Db, def: Def<'db>) -> Option<Term> {
    let value = ast::ValDecl::cast(def.syntax(db)).and_then(|val| val.value());
    Some(Elaborator::new(db, def.file(db)).value_type(value))
}
