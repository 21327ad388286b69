//! The names and operations that could be written at a place.

use fopl_core::Term;
use fopl_syntax::SyntaxKind;
use fopl_syntax::ast::{self, AstNode};
use rustc_hash::FxHashSet;

use super::targets::{member_kind, name_kind};
use crate::database::{parse, with_deep_stack};
use crate::declarations::{DefKind, header, shape, type_of};
use crate::elaborate::Elaborator;
use crate::types::{self, builtin_operations};
use crate::{Candidate, Database, File, NameKind};

impl Database {
    /// The names in scope, nearest first, without those that are hidden. Theorems and axioms are among them.
    pub fn names_at(&self, file: File, offset: usize) -> Vec<Candidate> {
        with_deep_stack(|| {
            let mut elaborator = self.elaborator_at(file, offset);
            let mut found = elaborator.local_candidates();
            for outline in elaborator.env().outlines() {
                let defs = || outline.defs.iter().map(|(def, _)| *def);
                for def in defs().filter(|def| !matches!(def.kind(self), DefKind::Assume | DefKind::Theorem))
                {
                    let (symbol, Some(kind)) = (def.symbol(self), name_kind(def.kind(self))) else {
                        continue;
                    };
                    let ty = (!def.kind(self).is_owner())
                        .then(|| type_of(self, def))
                        .filter(|ty| !types::is_error(ty));
                    found.push(Candidate {
                        name: symbol.name().clone(),
                        kind,
                        ty,
                        symbol: Some(symbol.clone()),
                    });
                }
                for class in
                    defs().filter(|def| def.kind(self).is_class() && !shape(self, *def).members.is_empty())
                {
                    let operations = operations(&elaborator, &header(self, class).this);
                    found.extend(
                        operations.into_iter().filter(|operation| operation.kind == NameKind::Constructor),
                    );
                }
            }
            let fact = |(symbol, kind): (fopl_core::Symbol, _)| Candidate {
                name: symbol.name().clone(),
                kind,
                ty: None,
                symbol: Some(symbol),
            };
            found.extend(elaborator.facts_in_scope().into_iter().map(fact));
            let mut seen = FxHashSet::default();
            found.retain(|it| {
                !matches!(&*it.name, "&&" | "||")
                    && seen.insert((it.name.clone(), matches!(it.kind, NameKind::Theorem | NameKind::Axiom)))
            });
            found
        })
    }

    /// The operations of a type, constructors included, that are not private at that place.
    pub fn operations_at(&self, file: File, offset: usize, ty: &Term) -> Vec<Candidate> {
        with_deep_stack(|| operations(&self.elaborator_at(file, offset), ty))
    }

    /// What may follow the `.` or `$` that ends at `offset`, or that comes before the name at `offset`.
    pub fn operations_after(&self, file: File, offset: usize) -> Vec<Candidate> {
        with_deep_stack(|| self.completions_after(file, offset).unwrap_or_default())
    }

    fn completions_after(&self, file: File, offset: usize) -> Option<Vec<Candidate>> {
        let mut tokens = super::tokens_before(parse(self, file).syntax(), offset).take(2);
        let mark = tokens.find(|token| matches!(token.kind(), SyntaxKind::Dot | SyntaxKind::Dollar))?;
        let before = mark.parent()?.children().find_map(ast::Expr::cast)?;
        let mut elaborator = self.elaborator_at(file, mark.text_range().start().into());
        if elaborator.is_type(&before) {
            let ty = elaborator.owner_type(&before).0;
            let found = operations(&elaborator, &ty);
            if mark.kind() == SyntaxKind::Dollar {
                return Some(found);
            }
            let makes_objects = found.iter().any(|it| it.kind == NameKind::Constructor)
                && !matches!(ty.head(), fopl_core::Head::Spec(_));
            return makes_objects.then(|| {
                vec![Candidate { name: "new".into(), kind: NameKind::Constructor, ty: None, symbol: None }]
            });
        }
        let receiver = elaborator.subject(&before).ty;
        let mut found = operations(&elaborator, &elaborator.solver.peek(&receiver));
        found.retain(|it| it.kind != NameKind::Constructor && mark.kind() == SyntaxKind::Dot);
        found.iter_mut().for_each(|it| it.ty = it.ty.as_ref().and_then(|ty| elaborator.known(ty)));
        Some(found)
    }
}

fn operations(elaborator: &Elaborator, ty: &Term) -> Vec<Candidate> {
    let builtin = |(name, ty): (&str, Term)| Candidate {
        name: name.into(),
        kind: NameKind::Method,
        ty: Some(ty),
        symbol: None,
    };
    let mut found: Vec<Candidate> =
        ty.as_num().into_iter().flat_map(builtin_operations).map(builtin).collect();
    for operation in elaborator.env().operations(ty, ty) {
        let member = operation.member;
        if elaborator.can_see(operation.owner, member)
            && found.iter().all(|earlier| earlier.name != member.name)
        {
            found.push(Candidate {
                name: member.name.clone(),
                kind: member_kind(member.kind),
                ty: Some(if member.is_constructor() {
                    operation.ty()
                } else {
                    Term::arrow(ty.clone(), operation.ty())
                }),
                symbol: Some(operation.owner.symbol(elaborator.db).member(member.name.clone())),
            });
        }
    }
    found
}
