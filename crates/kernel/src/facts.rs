//! Using a fact at total arguments, and the claims that the kernel gives a special meaning.

use fopl_core::{Arith, Atom, Fresh, Head, Local, Name, Num, Program, Prop, Symbol, Term};

use crate::dispatch::marks_of;
use crate::rejection::{Checked, require};
use crate::{Fact, Instance, Scope};

fn terms(locals: &[Local]) -> Vec<Term> {
    locals.iter().map(Local::term).collect()
}

/// That a function is total. Once this is admitted, its calls on total arguments are evidently total.
pub fn totality_claim(program: &Program, name: &Symbol) -> Option<Prop> {
    let function = program.function(name)?;
    let term = Term::new(Head::Fun(name.clone()), terms(&function.params));
    let conclusion = Atom::Total { ty: function.result.clone(), term };
    Some(Prop { params: function.params.clone(), premises: Vec::new(), conclusion })
}

/// That a class obeys the n-th type after its `Typeof`. Once this is admitted, its objects are total at that type.
pub fn conformance_claim(program: &Program, name: &Symbol, index: usize) -> Option<Prop> {
    let class = program.class(name)?;
    let ty = Term::kind(vec![class.implements.get(index)?.clone()]);
    let conclusion = Atom::Total { ty, term: Term::new(Head::Class(name.clone()), terms(&class.params)) };
    Some(Prop { params: class.params.clone(), premises: Vec::new(), conclusion })
}

/// What a class must prove for one operation or axiom of a type.
#[derive(Clone, Debug)]
pub struct Duty {
    pub spec: Symbol,
    pub name: Name,
    pub is_axiom: bool,
    general: Prop,
    args: Vec<Term>,
    /// If the operation returns the very type that is being implemented: the class, which will do as well.
    pub narrow_result: Option<Term>,
}

impl Duty {
    pub fn claim(&self, fresh: &mut Fresh) -> Prop {
        self.general.specialize(&self.args, fresh)
    }

    pub(crate) fn is_met_by(&self, claim: &Prop) -> bool {
        let (params, values) = (&self.general.params, [self.args.clone(), terms(&claim.params)].concat());
        let types = params[self.args.len()..].iter().map(|param| param.ty.subst(params, &values));
        let premises = self.general.premises.iter().map(|premise| premise.subst(params, &values));
        let wanted = self.general.conclusion.subst(params, &values);
        let narrowed = match (&wanted, &self.narrow_result) {
            (Atom::Total { term, .. }, Some(class)) => {
                claim.conclusion == Atom::Total { ty: class.clone(), term: term.clone() }
            }
            _ => false,
        };
        types.eq(claim.params.iter().map(|param| param.ty.clone()))
            && premises.eq(claim.premises.iter().cloned())
            && (claim.conclusion == wanted || narrowed)
    }
}

/// All that `class` must prove to obey the type `bound`: its operations, then its axioms, supertypes included.
pub fn duties(program: &Program, class: &Term, bound: &Term) -> Vec<Duty> {
    let (mut operations, mut axioms) = (Vec::new(), Vec::new());
    for (name, spec, args) in program.specs(bound, class) {
        let duty = |member: &Name, is_axiom, general, narrow_result| Duty {
            spec: name.clone(),
            name: member.clone(),
            is_axiom,
            general,
            args: args.clone(),
            narrow_result,
        };
        for op in spec.operations.iter().filter(|op| !op.partial) {
            // A member with fewer parameters runs sooner, and must not be ⊥ then.
            let arity = marks_of(program, class, &op.name).map_or(usize::MAX, |marks| marks.len());
            let (given, rest) = op.params.split_at(arity.min(op.params.len()));
            let this = &spec.params[spec.params.len() - 1..];
            let call = Term::new(Head::Op(op.name.clone()), terms(&[this, given].concat()));
            let conclusion = Atom::Total { ty: Term::signature(rest, op.result.clone()), term: call };
            let general =
                Prop { params: [&spec.params[..], given].concat(), premises: Vec::new(), conclusion };
            let narrow = Term::signature(rest, this[0].term());
            let closed = !op.params.iter().any(|param| op.result.mentions(param) || narrow.mentions(param));
            let recursive =
                closed && program.ancestors(bound).contains(&op.result.subst(&spec.params, &args));
            operations.push(duty(
                &op.name,
                false,
                general,
                recursive.then(|| narrow.subst(&spec.params, &args)),
            ));
        }
        axioms.extend(spec.axioms.iter().map(|axiom| duty(&axiom.name, true, axiom.claim.clone(), None)));
    }
    operations.append(&mut axioms);
    operations
}

impl Scope<'_> {
    /// What a fact states.
    pub fn statement(&self, fact: &Fact) -> Option<Prop> {
        let program = self.program();
        match fact {
            Fact::Hypothesis(id) => self.hypothesis(*id).ok().map(|hypothesis| hypothesis.claim.clone()),
            Fact::Theorem(name) => self.kernel.theorem(name).map(|theorem| theorem.claim().clone()),
            Fact::Axiom(spec, name) => {
                program.spec(spec)?.axioms.iter().find(|a| a.name == *name).map(|a| a.claim.clone())
            }
            Fact::Law(law) => Some(law.statement()),
            Fact::Invariant(name) => {
                let class = program.class(name)?;
                let this = Term::new(Head::Class(name.clone()), terms(&class.params));
                let params = [&class.params[..], &[Fresh::after(&class.params).total("self", this)]].concat();
                let test = Term::new(Head::Fun(class.invariant.clone()?), terms(&params));
                Some(Prop { params, premises: Vec::new(), conclusion: Atom::is(test, true) })
            }
        }
    }

    /// Whether `args` are total values for the parameters of `claim`, which is what `fact` states.
    pub fn accepts(&mut self, fact: &Fact, claim: &Prop, args: &[Term]) -> bool {
        let program = self.program();
        // An axiom about one object may have an abstract type for `Self`.
        let open_self = if let Fact::Axiom(name, axiom) = fact
            && let Some(spec) = program.spec(name)
            && spec.axioms.iter().any(|a| a.name == *axiom && self.holds_across_classes(name, spec, a))
        {
            Some(spec.params.len() - 1)
        } else {
            None
        };
        args.len() == claim.params.len()
            && claim.params.iter().zip(args).enumerate().all(|(position, (param, arg))| {
                let ty = param.ty.subst(&claim.params, args);
                match open_self == Some(position) && matches!(arg.head(), Head::Spec(_)) {
                    true => {
                        !self.kernel.knots().is_opaque(program, arg) && self.is_subtype(arg, &ty.args()[0])
                    }
                    false => self.check(arg, &ty).is_ok() && self.is_total(arg, &ty),
                }
            })
    }

    /// Checks an instance's arguments and premises, and gives its conclusion.
    pub(crate) fn instantiate(&mut self, Instance { fact, args, premises }: &Instance) -> Checked<Atom> {
        let claim = self.statement(fact).ok_or("there is no such fact")?;
        args.iter().try_for_each(|arg| self.admit(arg).map(drop))?;
        require(
            self.accepts(fact, &claim, args),
            "an argument is not a total value of its type",
            claim.conclusion.ty(),
        )?;
        let mut wanted: Vec<Atom> =
            claim.premises.iter().map(|atom| atom.subst(&claim.params, args)).collect();
        match fact {
            Fact::Hypothesis(id) => {
                if let Some((measure, limit)) = &self.hypothesis(*id)?.descent {
                    let count = premises.len().saturating_sub(wanted.len());
                    require(
                        (1..=measure.len()).contains(&count),
                        "the measure does not fall",
                        claim.conclusion.ty(),
                    )?;
                    wanted.extend(measure.iter().zip(limit).take(count).enumerate().map(
                        |(position, (new, old))| {
                            let op = if position + 1 == count { Arith::Lt } else { Arith::Le };
                            Atom::is(
                                Term::arith(Num::Nat, op, new.subst(&claim.params, args), old.clone()),
                                true,
                            )
                        },
                    ));
                }
            }
            Fact::Theorem(name) => {
                let theorem = self.kernel.theorem(name).ok_or("there is no such fact")?;
                self.rest_on(theorem);
                self.rules.insert(if theorem.is_assumption() { "assumption" } else { "lemma" });
            }
            Fact::Axiom(..) => _ = self.rules.insert("axiom"),
            Fact::Invariant(_) => _ = self.rules.insert("invariant"),
            Fact::Law(law) => _ = self.rules.insert(law.rule_name()),
        }
        require(wanted.len() == premises.len(), "a premise is not proved", claim.conclusion.ty())?;
        let conclusion = claim.conclusion.subst(&claim.params, args);
        wanted.iter().chain([&conclusion]).try_for_each(|atom| self.admit_atom(atom))?;
        wanted.iter().zip(premises).try_for_each(|(premise, proof)| self.prove(premise, proof))?;
        Ok(conclusion)
    }
}
