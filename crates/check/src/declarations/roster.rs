//! The text of a class or type once `inherit` has shared its parents' members with it.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Name, Term};
use fopl_syntax::ast::{self, AstNode, Expr};
use fopl_syntax::{SyntaxKind, SyntaxNode};
use rustc_hash::FxHashMap;

use super::{Def, Env, Home, Namespace, ancestry, header, is_on_cycle};
use crate::database::Db;
use crate::types::MAX_TYPE_SIZE;

/// The syntax of a class or of a type, which have the same parts.
#[derive(Clone)]
pub(crate) struct Owner(pub SyntaxNode);

impl Owner {
    pub fn params(&self) -> impl Iterator<Item = ast::Param> + use<> {
        self.0.children().filter_map(ast::Param::cast)
    }

    pub fn supers(&self) -> impl Iterator<Item = Expr> + use<> {
        self.clause(|kind| matches!(kind, SyntaxKind::SuperClause | SyntaxKind::TypeofClause))
    }

    pub fn inherits(&self) -> impl Iterator<Item = Expr> + use<> {
        self.clause(|kind| kind == SyntaxKind::InheritClause)
    }

    pub fn members(&self) -> impl Iterator<Item = ast::Member> + use<> {
        self.0.children().filter_map(ast::Member::cast)
    }

    /// Whether a syntax error may have cost it a member.
    pub fn has_lost_text(&self) -> bool {
        self.0.green().children().any(|child| SyntaxKind::from(child.kind()).is_error())
    }

    fn clause(&self, is_wanted: fn(SyntaxKind) -> bool) -> impl Iterator<Item = Expr> + use<> {
        self.0
            .first_child_by_kind(&is_wanted)
            .into_iter()
            .flat_map(|clause| clause.children())
            .filter_map(Expr::cast)
    }
}

/// What a member is known by. No name of the user's has a backquote.
pub(crate) fn member_name(member: &ast::Member) -> Option<(Namespace, Name)> {
    let written = || member.syntax().children().find_map(ast::Name::cast);
    Some(match member {
        ast::Member::Constructor(_) | ast::Member::Operation(_) => {
            (Namespace::Definitions, written()?.text().into())
        }
        ast::Member::Axiom(_) | ast::Member::Theorem(_) => (Namespace::Statements, written()?.text().into()),
        ast::Member::Prove(_) => (Namespace::Statements, format!("`prove` {}", written()?.text()).into()),
        _ => (Namespace::Definitions, "`invariant`".into()),
    })
}

/// A member, or a field's selector.
#[derive(Clone)]
pub(crate) struct Entry<'db> {
    pub namespace: Namespace,
    pub name: Name,
    /// For a field, the first constructor that has it.
    pub member: ast::Member,
    /// The name of a field.
    pub field: Option<ast::Name>,
    pub home: Home<'db>,
    /// The parent after `inherit` that it comes from.
    pub via: Option<Span>,
}

impl Entry<'_> {
    fn is_namesake_of(&self, other: &Self) -> bool {
        self.name == other.name && self.namespace == other.namespace
    }

    /// Where the owner's own text has it.
    pub fn span(&self) -> Span {
        let own = || {
            self.field
                .as_ref()
                .map_or_else(|| super::name_span(self.member.syntax(), &self.name), AstNode::span)
        };
        self.via.clone().unwrap_or_else(own)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Roster<'db> {
    /// Inherited ones first. One that is replaced keeps its place.
    pub entries: Vec<Entry<'db>>,
    pub errors: Vec<Diagnostic>,
    /// Whether an error may have cost it a member.
    pub is_incomplete: bool,
    is_too_large: bool,
}

impl<'db> Roster<'db> {
    pub fn of(db: &'db dyn Db, owner: Def<'db>, syntax: &Owner) -> Self {
        Self::build(db, owner, syntax, &mut FxHashMap::default())
    }

    /// The constructor, operation or field of a name.
    pub fn member(&self, name: &str) -> Option<&Entry<'db>> {
        self.entries.iter().find(|entry| &*entry.name == name && entry.namespace == Namespace::Definitions)
    }

    fn build(
        db: &'db dyn Db,
        owner: Def<'db>,
        syntax: &Owner,
        parents: &mut FxHashMap<Def<'db>, Self>,
    ) -> Self {
        let mut roster = Self { is_incomplete: syntax.has_lost_text(), ..Self::default() };
        let own = roster.own_entries(db, owner, syntax);
        let inherits = &header(db, owner).inherits;
        if inherits.is_empty() || is_on_cycle(db, owner) {
            roster.is_incomplete |= !inherits.is_empty();
            roster.entries = own;
            return roster;
        }
        for (ty, written) in inherits.iter().zip(syntax.inherits()) {
            let shared = roster
                .shared_by(db, ty, owner, parents)
                .into_iter()
                .map(|entry| Entry { via: Some(written.span()), ..entry });
            match roster.entries.is_empty() {
                true => roster.entries.extend(shared),
                false => shared.for_each(|entry| roster.inherit(db, entry, &own)),
            }
            if roster.is_too_large {
                roster.errors.push(crate::types::too_large(written.span()));
                break;
            }
        }
        for entry in own {
            match roster.position(&entry) {
                Some(at) => roster.entries[at] = entry,
                None => roster.entries.push(entry),
            }
        }
        roster
    }

    /// The members that `heir` gets from the parent `ty`. A type shares those of its supertypes too.
    fn shared_by(
        &mut self,
        db: &'db dyn Db,
        ty: &Term,
        heir: Def<'db>,
        parents: &mut FxHashMap<Def<'db>, Self>,
    ) -> Vec<Entry<'db>> {
        let env = Env::global(db);
        let sources = if heir.kind(db).is_class() { vec![ty.clone()] } else { env.ancestors(ty) };
        let mut shared: Vec<(Def<'db>, Entry<'db>)> = Vec::new();
        for source in sources {
            let Some(parent) = env.owner(&source) else {
                self.is_incomplete = true;
                continue;
            };
            if !parents.contains_key(&parent) {
                let built =
                    fopl_core::grow_stack(|| Self::build(db, parent, &Owner(parent.syntax(db)), parents));
                parents.insert(parent, built);
            }
            self.is_incomplete |= parents[&parent].is_incomplete;
            let from_others = shared.len();
            for entry in &parents[&parent].entries {
                let args: Vec<Term> = entry
                    .home
                    .args
                    .iter()
                    .map(|arg| arg.subst(&header(db, parent).params, source.args()))
                    .collect();
                if args.iter().any(|arg| arg.size() > MAX_TYPE_SIZE) {
                    (self.is_too_large, self.is_incomplete) = (true, true);
                    return Vec::new();
                }
                let copy =
                    Entry { home: Home { owner: heir, origin: entry.home.origin, args }, ..entry.clone() };
                let refines = |earlier| {
                    ancestry(db, parent).types.iter().any(|ancestor| env.owner(ancestor) == Some(earlier))
                };
                match shared[..from_others].iter_mut().find(|(_, other)| other.is_namesake_of(entry)) {
                    Some(earlier) if refines(earlier.0) => *earlier = (parent, copy),
                    Some(_) => {}
                    None => shared.push((parent, copy)),
                }
            }
        }
        shared.into_iter().map(|(_, entry)| entry).collect()
    }

    fn position(&self, entry: &Entry<'db>) -> Option<usize> {
        self.entries.iter().position(|other| other.is_namesake_of(entry))
    }

    fn inherit(&mut self, db: &'db dyn Db, entry: Entry<'db>, own: &[Entry<'db>]) {
        let Some(earlier) = self.position(&entry).map(|at| &self.entries[at]) else {
            return self.entries.push(entry);
        };
        let is_replaced = own.iter().any(|own| own.is_namesake_of(&entry));
        if !(is_replaced || earlier.home == entry.home || (earlier.field.is_some() && entry.field.is_some()))
        {
            let (name, heir) = (entry.name.replace('`', ""), entry.home.owner.symbol(db));
            let from = |entry: &Entry<'db>| format!("`{name}` as `{}` has it", entry.home.origin.symbol(db));
            let error = Diagnostic::error(
                "inherit-conflict",
                entry.span(),
                format!("`{heir}` inherits two different members named `{name}`"),
            )
            .with_label(earlier.span(), from(earlier))
            .with_label(entry.span(), from(&entry))
            .with_hint(format!("give `{heir}` its own `{name}`, which replaces both"));
            self.errors.push(error);
        }
    }

    fn own_entries(&mut self, db: &'db dyn Db, owner: Def<'db>, syntax: &Owner) -> Vec<Entry<'db>> {
        let args = header(db, owner).params.iter().map(|param| param.term()).collect();
        let home = Home { owner, origin: owner, args };
        let mut entries: Vec<Entry<'db>> = Vec::new();
        for member in syntax.members() {
            let Some((namespace, name)) = member_name(&member) else {
                self.is_incomplete = true;
                continue;
            };
            let entry =
                Entry { namespace, name, member: member.clone(), field: None, home: home.clone(), via: None };
            if !self.add_own(&mut entries, entry.clone()) {
                continue;
            }
            if let ast::Member::Constructor(constructor) = &member
                && owner.kind(db).is_class()
                && constructor.body().is_none()
            {
                for field in
                    constructor.params().flat_map(|param| param.names()).filter(|field| field.text() != "_")
                {
                    self.add_own(
                        &mut entries,
                        Entry { name: field.text().into(), field: Some(field), ..entry.clone() },
                    );
                }
            }
        }
        entries
    }

    fn add_own(&mut self, entries: &mut Vec<Entry<'db>>, entry: Entry<'db>) -> bool {
        let Some(first) = entries.iter().find(|other| other.is_namesake_of(&entry)) else {
            entries.push(entry);
            return true;
        };
        if first.field.is_none() || entry.field.is_none() {
            let hint = match first.field.is_some() || entry.field.is_some() {
                true => "a field gives a selector of its own name, so rename one of the two",
                false => "rename or remove one of the two",
            };
            let message = format!("there is already a member named `{}`", entry.name.replace('`', ""));
            let error = Diagnostic::error("duplicate-name", entry.span(), message);
            self.errors.push(error.with_label(first.span(), "the first is here").with_hint(hint));
        }
        false
    }
}
