//! When a message means the same at two types of its receiver: E16, and axioms used at an abstract type.

use fopl_core::{Axiom, Definition, Head, Local, Name, Operation, Program, Spec, Symbol, Term};
use rustc_hash::FxHashSet;

use crate::Scope;
use crate::rejection::{Checked, reject, require};
use crate::subtyping::only_stores;

/// Which of the parameters a full call evaluates.
pub(crate) fn marks(params: &[Local]) -> Vec<bool> {
    params.iter().map(|param| param.object).collect()
}

/// Which arguments of `owner$name` a full call evaluates. A constructor that is not derived has no marks.
pub(crate) fn marks_of(program: &Program, owner: &Term, name: &str) -> Option<Vec<bool>> {
    let Some(member) = program.member(owner, name) else {
        return program.operation(owner, name).map(|(_, op, _)| marks(&op.params));
    };
    let params = &program.function(member.head().symbol()?)?.params;
    Some(marks(params.get(owner.args().len()..).unwrap_or_default()))
}

/// Whether something with the marks `own` may stand for `op`: both take a receiver, and agree on `Var`s.
pub(crate) fn marks_fit(own: &[bool], op: &Operation) -> bool {
    let (wanted, skipped) = (marks(&op.params), usize::from(!op.constructor));
    let lazy = |marks: &[bool]| !marks.iter().skip(skipped).any(|&object| object);
    own == wanted || (lazy(own) && lazy(&wanted) && (op.constructor || own.first() == Some(&true)))
}

/// The ways in which a program can tell a class from an abstract type that is passed in its place.
#[derive(Default)]
pub(crate) struct Differences {
    /// The methods that some class or subtype supplies with another number of parameters. One version may be ⊥
    /// where the other still waits for an argument.
    uneven: FxHashSet<Name>,
    /// Whether some class can hide a function on its type parameter behind an abstract type.
    hides_functions: bool,
}

impl Differences {
    pub fn find(program: &Program) -> Self {
        let mut found = Self::default();
        for (name, definition) in program.iter() {
            let (head, params) = match definition {
                Definition::Class(class) if !class.implements.is_empty() => {
                    found.hides_functions |= !class.params.is_empty() && !only_stores(program, name);
                    (Head::Class(name.clone()), &class.params[..])
                }
                Definition::Spec(spec) => {
                    (Head::Spec(name.clone()), &spec.params[..spec.params.len().saturating_sub(1)])
                }
                _ => continue,
            };
            let ty = Term::new(head, params.iter().map(Local::term).collect());
            let operations = program.specs(&ty, &ty).into_iter().flat_map(|(_, spec, _)| &spec.operations);
            let uneven = operations
                .filter(|op| !op.constructor && marks_of(program, &ty, &op.name) != Some(marks(&op.params)));
            found.uneven.extend(uneven.map(|op| op.name.clone()));
        }
        found
    }

    /// Whether the node may mean something else when the type variable `this` is abstract than when it is a class.
    fn affect(&self, node: &Term, this: &Local) -> bool {
        let args = match node.parts() {
            (Head::Op(name), [owner, ..]) if owner.as_local() == Some(this) && self.uneven.contains(name) => {
                return true;
            }
            (Head::Op(_), [owner, args @ ..]) if owner.as_local() == Some(this) => args,
            (head, args) if head.is_constant() || *head == Head::Apply => args,
            _ => return false,
        };
        let is_type = |arg: &Term| {
            arg.is_function_type() || matches!(arg.head(), Head::Local(_) | Head::Class(_) | Head::Spec(_))
        };
        (self.hides_functions || !self.uneven.is_empty())
            && args.iter().any(|arg| is_type(arg) && arg.mentions(this))
    }
}

impl Scope<'_> {
    /// E16: the message `term`, sent to its receiver at the type `owner`.
    pub(crate) fn retarget(&mut self, term: &Term, owner: &Term) -> Checked<Term> {
        let (program, misfit) = (self.program(), || reject("the rule does not fit the term", term));
        let (Head::Op(name), [old, receiver, rest @ ..]) = term.parts() else { return Err(misfit()) };
        let shapes =
            [old, owner].map(|ty| marks_of(program, ty, name).filter(|marks| marks.first() == Some(&true)));
        let [Some(from), Some(to)] = shapes else { return Err(misfit()) };
        let own = self.type_of(receiver)?;
        for ty in [old, owner] {
            let is_method = program.operation(ty, name).is_none_or(|(_, op, _)| !op.constructor);
            require(is_method && self.is_subtype(&own, ty), "the first argument is no receiver", term)?;
        }
        // Where the two differ in arity, one may be ⊥ while the other still waits for an argument.
        let full = 1 + rest.len() >= from.len().max(to.len());
        let alike = if [old, owner].iter().all(|ty| matches!(ty.head(), Head::Class(_) | Head::Spec(_))) {
            from == to || full
        } else {
            let result = self.type_of(term)?;
            let cannot_wait = matches!(result.head(), Head::Int | Head::Class(_) | Head::Spec(_));
            let even = cannot_wait || !self.kernel.differences().uneven.contains(name);
            full && even && self.is_defined(receiver)
        };
        require(alike, "the two operations may differ on ⊥", term)?;
        Ok(term.with_arg(0, owner.clone()))
    }

    /// Whether an axiom is about one object, so that it may be used with the type itself for `Self`.
    pub fn holds_across_classes(&self, name: &Symbol, spec: &Spec, axiom: &Axiom) -> bool {
        let Some(this) = spec.params.last() else { return false };
        let (claim, differences) = (&axiom.claim, self.kernel.differences());
        let mut params = claim.params.iter().skip(spec.params.len()).filter(|param| param.ty.mentions(this));
        let whole = |ty: &Term| ty.as_local() == Some(this);
        params.next().is_some_and(|param| whole(&param.ty))
            && params.next().is_none()
            && claim.atoms().all(|atom| whole(atom.ty()) || !atom.ty().mentions(this))
            && !self.kernel.knots().axioms.contains(&(name.clone(), axiom.name.clone()))
            && !claim.terms().any(|term| term.any(&mut |node| differences.affect(node, this)))
    }
}
