//! The operations of a type: built in, a class's members, or what a type and its supertypes declare.

use fopl_core::{Arith, Fields, Head, Local, Num, Term, Variable};

use super::is_error;
use crate::database::Db;
use crate::declarations::{Def, Env, Member, header, shape};

const BUILTINS: [(&str, Arith, Option<Num>); 12] = [
    ("add", Arith::Add, None),
    ("sub", Arith::Sub, None),
    ("mul", Arith::Mul, None),
    ("div", Arith::Div, None),
    ("mod", Arith::Mod, None),
    ("lt", Arith::Lt, None),
    ("le", Arith::Le, None),
    ("gt", Arith::Gt, None),
    ("ge", Arith::Ge, None),
    ("neg", Arith::Neg, Some(Num::Int)),
    ("toNat", Arith::Convert, Some(Num::Int)),
    ("toInt", Arith::Convert, Some(Num::Nat)),
];

/// An operation on numbers, and the number type that has it if only one does.
pub(crate) fn builtin_operation(name: &str) -> Option<(Arith, Option<Num>)> {
    BUILTINS.iter().find(|(builtin, ..)| *builtin == name).map(|&(_, op, only)| (op, only))
}

/// The built-in operations of a number type, each with its type, receiver included.
pub(crate) fn builtin_operations(num: Num) -> impl Iterator<Item = (&'static str, Term)> {
    BUILTINS.into_iter().filter(move |(.., only)| only.is_none_or(|only| only == num)).map(
        move |(name, op, _)| {
            let result = match op {
                Arith::Convert => num.other().ty(),
                _ if op.is_comparison() => Term::bool_type(),
                _ => num.ty(),
            };
            (name, (0..op.arity()).fold(result, |rest, _| Term::arrow(num.ty(), rest)))
        },
    )
}

/// A member, as one instance of its class or type has it.
#[derive(Clone)]
pub(crate) struct Operation<'db> {
    db: &'db dyn Db,
    pub member: &'db Member<'db>,
    pub owner: Def<'db>,
    /// The owner at its arguments.
    pub instance: Term,
    /// What `Self` is.
    this: Term,
}

impl<'db> Operation<'db> {
    /// A type from the text of its owner, as this instance has it.
    pub fn specialize(&self, ty: &Term) -> Term {
        if !ty.has_locals() {
            return ty.clone();
        }
        let header = header(self.db, self.owner);
        match header.this.as_local() {
            None => ty.subst(&header.params, self.instance.args()),
            Some(_) => ty.subst(
                &header.params_with_self(),
                &[self.instance.args(), std::slice::from_ref(&self.this)].concat(),
            ),
        }
    }

    /// Its type without the receiver.
    pub fn ty(&self) -> Term {
        self.specialize(&self.member.ty(self.db))
    }

    pub fn is_binary(&self) -> bool {
        let this = &header(self.db, self.owner).this;
        this.as_local().is_some() && self.member.is_binary(this)
    }

    /// A type's operation as a member of the type or class that `Self` stands for.
    pub fn instantiate(&self) -> Member<'db> {
        let mut mentioned = Vec::new();
        self.this.collect_locals(&mut mentioned);
        let first = fopl_core::Fresh::after(&mentioned).0 + 1;
        let (mut rest, mut params) = (self.ty(), Vec::new());
        for (id, param) in (first..).zip(&self.member.params) {
            let [domain, range] = rest.args() else { break };
            let param = Local::new(Variable { id, ty: domain.clone(), ..(**param).clone() });
            rest = if domain.is_kind() { range.open(&[param.term()]) } else { range.clone() };
            params.push(param);
        }
        Member { params, result: Some(rest), ..self.member.clone() }
    }
}

impl<'db> Env<'db> {
    /// The class or the types that declare the operations of `ty`, in the order in which they are searched.
    fn declarers(&self, ty: &Term) -> Vec<Term> {
        if matches!(ty.head(), Head::Class(_)) { vec![ty.clone()] } else { self.ancestors(ty) }
    }

    /// The operation `ty$name`, unless it is built in.
    pub fn operation(&self, ty: &Term, name: &str) -> Option<Operation<'db>> {
        let declared_by = |instance: &Term| {
            let owner = self.owner(instance)?;
            let member = shape(self.db, owner).member(name)?;
            Some(Operation { db: self.db, member, owner, instance: instance.clone(), this: ty.clone() })
        };
        declared_by(ty).or_else(|| self.declarers(ty).iter().skip(1).find_map(declared_by))
    }

    /// Every declaration of an operation of `ty`, with `this` for `Self`. The first of each name counts.
    pub fn operations(&self, ty: &Term, this: &Term) -> Vec<Operation<'db>> {
        let mut found = Vec::new();
        for instance in self.declarers(ty) {
            let Some(owner) = self.owner(&instance) else { continue };
            let operation = |member| Operation {
                db: self.db,
                member,
                owner,
                instance: instance.clone(),
                this: this.clone(),
            };
            found.extend(shape(self.db, owner).members.iter().map(operation));
        }
        found
    }

    /// Whether an error that has been reported may have cost `ty` an operation.
    pub fn may_lack_operations(&self, ty: &Term) -> bool {
        let is_incomplete = |ty: &Term| {
            is_error(ty) || self.owner(ty).is_some_and(|owner| shape(self.db, owner).is_incomplete)
        };
        self.declarers(ty).iter().any(is_incomplete)
    }

    /// The name and the fields of each constructor of a class type.
    pub fn constructors(&self, ty: &Term) -> Vec<(&'db fopl_core::Name, Fields)> {
        let Some(class) = self.owner(ty) else { return Vec::new() };
        let params = &header(self.db, class).params;
        let fields = |fields: &Fields| {
            fields.iter().map(|(name, field)| (name.clone(), field.subst(params, ty.args()))).collect()
        };
        shape(self.db, class)
            .constructors
            .iter()
            .map(|constructor| (&constructor.name, fields(&constructor.fields)))
            .collect()
    }
}
