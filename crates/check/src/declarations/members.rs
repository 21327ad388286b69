//! The members of a class or type, with their signatures and without their bodies.

use fopl_core::{Constructor, Head, Local, Name, Term};
use fopl_syntax::SyntaxKind;
use fopl_syntax::ast::{self, AstNode};

use super::{Def, DefKind, Entry, Env, Header, Owner, Roster, header, inferred};
use crate::database::Db;
use crate::elaborate::Elaborator;
use crate::types::{self, Solver};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MemberKind {
    /// A class's n-th constructor.
    Constructor(u32),
    /// A constructor that is no pattern: a derived one, or a type's.
    Maker,
    Field,
    Selector,
    Method,
}

#[derive(Clone, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Member<'db> {
    pub name: Name,
    pub kind: MemberKind,
    pub is_private: bool,
    pub is_partial: bool,
    /// The class or type in whose text it stands.
    pub origin: Def<'db>,
    /// The constant that it is in core.
    pub head: Head,
    /// Without the receiver.
    pub params: Vec<Local>,
    /// `None` if it is inferred from the body.
    pub result: Option<Term>,
    pub body: Option<Def<'db>>,
}

impl<'db> Member<'db> {
    pub fn is_constructor(&self) -> bool {
        matches!(self.kind, MemberKind::Constructor(_) | MemberKind::Maker)
    }

    /// Its type without the receiver, in terms of the owner's parameters.
    pub fn ty(&self, db: &'db dyn Db) -> Term {
        let result = self.result.clone().or_else(|| inferred(db, self.body?).ty());
        result.map_or_else(types::error, |result| Term::signature(&self.params, result))
    }

    /// Whether a type's operation has `this` anywhere but as its final result.
    pub fn is_binary(&self, this: &Term) -> bool {
        let mut inputs: Vec<&Term> = self.params.iter().map(|param| &param.ty).collect();
        let Some(mut result) = self.result.as_ref() else { return false };
        while let (true, [input, rest]) = (result.is_function_type(), result.args()) {
            inputs.push(input);
            result = rest;
        }
        inputs.into_iter().chain((result != this).then_some(result)).any(|ty| ty.contains(this))
    }
}

#[derive(Debug, Default, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Shape<'db> {
    /// A type has its own and those that it inherits, but not those of its supertypes.
    pub members: Vec<Member<'db>>,
    pub constructors: Vec<Constructor>,
    /// The members that are checked on their own: bodies, theorems and proofs.
    pub bodies: Vec<Def<'db>>,
    /// Each axiom, and the type in whose text it stands.
    pub axioms: Vec<(Name, Def<'db>)>,
    /// What makes a type, as a bound, accept classes only: "the constructor `unit`".
    pub class_only: Option<String>,
    /// Whether an error may have cost it a member.
    pub is_incomplete: bool,
}

impl<'db> Shape<'db> {
    pub fn member(&self, name: &str) -> Option<&Member<'db>> {
        self.members.iter().find(|member| &*member.name == name)
    }

    pub fn invariant(&self, db: &'db dyn Db) -> Option<Def<'db>> {
        self.bodies.iter().copied().find(|def| def.kind(db) == DefKind::Invariant)
    }

    fn add(&mut self, db: &'db dyn Db, entry: &Entry<'db>, header: &Header) {
        let Entry { name, home, .. } = entry;
        let (class, in_class) = (home.owner.symbol(db), home.owner.kind(db).is_class());
        let mut define = |kind| {
            let (home, green) = (Some(Box::new(home.clone())), entry.member.syntax().green().into_owned());
            let def = Def::new(db, entry.home.origin.file(db), class.member(name.clone()), kind, home, green);
            self.bodies.push(def);
            def
        };
        let (kind, body, is_private, is_partial) = match &entry.member {
            ast::Member::Constructor(it) => {
                let body = (in_class && it.body().is_some()).then(|| define(DefKind::DerivedConstructor));
                let is_pattern = in_class && body.is_none();
                let kind = if is_pattern {
                    MemberKind::Constructor(self.constructors.len() as u32)
                } else {
                    MemberKind::Maker
                };
                (kind, body, it.is_private(), it.is_partial())
            }
            ast::Member::Operation(it) => {
                let kind = if it.is_selector() { MemberKind::Selector } else { MemberKind::Method };
                (kind, in_class.then(|| define(DefKind::Operation)), it.is_private(), it.is_partial())
            }
            ast::Member::Axiom(axiom) => {
                if !holds_of_the_type(axiom) {
                    self.class_only.get_or_insert_with(|| format!("the axiom `{name}`"));
                }
                return self.axioms.push((name.clone(), home.origin));
            }
            other => {
                define(match other {
                    ast::Member::Theorem(_) => DefKind::Theorem,
                    ast::Member::Prove(_) => DefKind::Prove,
                    _ => DefKind::Invariant,
                });
                return;
            }
        };
        let (params, result) =
            Elaborator::in_member(db, home, entry.member.syntax()).member_signature(&entry.member);
        let head = match (kind, body) {
            (MemberKind::Constructor(index), _) => {
                let fields = params.iter().map(|param| (param.name().clone(), param.ty.clone())).collect();
                self.constructors.push(Constructor { name: name.clone(), fields });
                Head::Con(class.clone(), index)
            }
            (_, Some(body)) => Head::Fun(body.symbol(db).clone()),
            (_, None) => Head::Op(name.clone()),
        };
        let member = Member {
            name: name.clone(),
            kind,
            is_private,
            is_partial,
            origin: home.origin,
            head,
            params,
            result,
            body,
        };
        if !in_class && (member.is_constructor() || member.is_binary(&header.this)) {
            let what = if member.is_constructor() { "constructor" } else { "binary method" };
            self.class_only.get_or_insert_with(|| format!("the {what} `{name}`"));
        }
        self.members.push(member);
    }

    /// Gives a selector to each field, unless a member has replaced it. It is public if any of its constructors is.
    fn add_selectors(&mut self, db: &'db dyn Db, class: Def<'db>) {
        for at in 0..self.members.len() {
            let Member { kind: MemberKind::Constructor(_), is_private, origin, .. } = self.members[at] else {
                continue;
            };
            for field in self.members[at].params.clone().iter().filter(|field| &**field.name() != "_") {
                match self.members.iter_mut().find(|member| member.name == *field.name()) {
                    Some(member) => member.is_private &= is_private || member.kind != MemberKind::Field,
                    None => self.members.push(Member {
                        name: field.name().clone(),
                        kind: MemberKind::Field,
                        is_private,
                        is_partial: false,
                        origin,
                        head: Head::Fun(class.symbol(db).member(field.name().clone())),
                        params: Vec::new(),
                        result: Some(field.ty.clone()),
                        body: None,
                    }),
                }
            }
        }
    }

    /// Core takes an operation from the first supertype that has it. Where a later one has it at a more
    /// precise signature, the type restates that.
    fn restate_most_precise(&mut self, env: &Env<'db>, header: &Header) {
        let inherited: Vec<Member<'db>> = header
            .supers
            .iter()
            .flat_map(|parent| env.operations(parent, &header.this))
            .map(|operation| operation.instantiate())
            .collect();
        for (at, candidate) in inherited.iter().enumerate() {
            let mut rivals = inherited.iter().filter(|other| other.name == candidate.name);
            let refines = |one: &Member<'db>, other: &Member<'db>| {
                (other.is_partial || !one.is_partial)
                    && Solver::new(env.clone()).subtype(&one.ty(env.db), &other.ty(env.db))
            };
            let first = inherited[..at].iter().find(|other| other.name == candidate.name);
            if first.is_some_and(|first| !refines(first, candidate))
                && self.member(&candidate.name).is_none()
                && rivals.all(|rival| refines(candidate, rival))
            {
                self.members.push(candidate.clone());
            }
        }
    }
}

/// Whether `Self` occurs in an axiom once, as the whole type of one parameter.
fn holds_of_the_type(axiom: &ast::Axiom) -> bool {
    let is_receiver =
        |param: ast::Param| matches!(param.ty(), Some(ast::Expr::SelfType(_))) && param.names().count() == 1;
    axiom.params().any(is_receiver)
        && axiom.syntax().descendants().filter(|node| node.kind() == SyntaxKind::SelfType).count() == 1
}

#[salsa::tracked]
pub(crate) fn shape<'db>(db: &'db dyn Db, owner: Def<'db>) -> Shape<'db> {
    let (header, roster) = (header(db, owner), Roster::of(db, owner, &Owner(owner.syntax(db))));
    let mut shape = Shape { is_incomplete: roster.is_incomplete, ..Shape::default() };
    for entry in roster.entries.iter().filter(|entry| entry.field.is_none()) {
        shape.add(db, entry, header);
    }
    if owner.kind(db).is_class() {
        shape.add_selectors(db, owner);
    } else if header.supers.len() > 1 && !super::ancestry(db, owner).is_broken {
        fopl_core::grow_stack(|| shape.restate_most_precise(&Env::of(db, owner.file(db)), header));
    }
    shape.members.shrink_to_fit();
    shape.constructors.shrink_to_fit();
    shape
}
