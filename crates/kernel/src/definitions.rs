//! Checks that definitions are well formed. Totality is proved later, as a theorem.

use fopl_core::{Atom, Class, Definition, Head, Local, Program, Spec, Symbol, Term};
use rustc_hash::FxHashMap;

use crate::dispatch::{marks, marks_fit, marks_of};
use crate::rejection::{Checked, reject, require};
use crate::subtyping::has_equality;
use crate::{Rejection, Scope};

/// The most supertypes of one type. With arguments, they can double at each level.
const ANCESTORS: usize = 20_000;

/// Checks what typing needs in order to end: only types come after `Super` and `Typeof`, with no cycle, and not too many.
pub(crate) fn check_hierarchy(program: &Program) -> Checked {
    fn visit<'p>(program: &'p Program, ty: &'p Term, finished: &mut FxHashMap<&'p Symbol, bool>) -> Checked {
        let Head::Spec(name) = ty.head() else { return Err(reject("only a type can be a supertype", ty)) };
        if let Some(&done) = finished.get(name) {
            return require(done, "a type is its own supertype", ty);
        }
        finished.insert(name, false);
        let supers = program.spec(name).map_or(&[][..], |spec| &spec.supers);
        fopl_core::grow_stack(|| supers.iter().try_for_each(|parent| visit(program, parent, finished)))?;
        finished.insert(name, true);
        Ok(())
    }
    let declared = program.iter().flat_map(|(_, definition)| match definition {
        Definition::Class(class) => &class.implements[..],
        Definition::Spec(spec) => &spec.supers,
        _ => &[],
    });
    let (parents, mut finished) = (Vec::from_iter(declared), FxHashMap::default());
    parents.iter().try_for_each(|parent| visit(program, parent, &mut finished))?;
    parents.iter().try_for_each(|parent| {
        require(program.each_ancestor(parent).nth(ANCESTORS).is_none(), Rejection::TOO_LARGE, parent)
    })
}

impl Scope<'_> {
    pub(crate) fn check_definition(&mut self, name: &Symbol, definition: &Definition) -> Checked {
        let result = self.nested(|scope| {
            for term in definition.terms() {
                let forbidden = term.any(&mut |part| matches!(part.head(), Head::Var(_) | Head::Size));
                require(!forbidden, "a definition reads a Var or a size", term)?;
            }
            match definition {
                Definition::Function(function) => {
                    scope.declare_params(&function.params)?;
                    scope.admit_type(&function.result)?;
                    scope.admit_at(&function.body, &function.result)
                }
                Definition::Unknown(unknown) => {
                    let well_formed =
                        scope.admit(&unknown.ty)?.is_kind() && !(unknown.object && unknown.ty.is_kind());
                    require(well_formed, "a variable has no type", &unknown.ty)
                }
                Definition::Class(class) => scope.check_class(name, class),
                Definition::Spec(spec) => scope.check_spec(name, spec),
            }
        });
        result.map_err(|rejection| Rejection { definition: Some(name.clone()), ..rejection })
    }

    fn declare_type_params(&mut self, params: &[Local]) -> Checked {
        params
            .iter()
            .try_for_each(|param| require(param.ty.is_kind(), "a parameter must be a type", &param.ty))?;
        self.declare_params(params)
    }

    fn check_class(&mut self, name: &Symbol, class: &Class) -> Checked {
        let program = self.program();
        self.declare_type_params(&class.params)?;
        let this = Term::new(Head::Class(name.clone()), class.params.iter().map(Local::term).collect());
        let fields = class.constructors.iter().flat_map(|c| &c.fields).map(|(_, ty)| ty);
        fields.chain(&class.implements).try_for_each(|ty| self.admit_type(ty))?;
        if let Some(invariant) = &class.invariant {
            let test = Term::new(Head::Fun(invariant.clone()), this.args().to_vec());
            self.check(&test, &Term::arrow(this.clone(), Term::bool_type()))?;
        }
        for (spec_name, spec, args) in program.specs(&this, &this) {
            require(
                !spec_name.is_prelude("EQ") || has_equality(program, &this),
                "the class has no ==",
                &this,
            )?;
            for op in &spec.operations {
                let member = Term::new(Head::Op(op.name.clone()), vec![this.clone()]);
                self.check(
                    &member,
                    &Term::signature(&op.params, op.result.clone()).subst(&spec.params, &args),
                )?;
                let own = marks_of(program, &this, &op.name).unwrap_or_default();
                require(marks_fit(&own, op), "an operation has other Var marks", &member)?;
            }
        }
        Ok(())
    }

    fn check_spec(&mut self, name: &Symbol, spec: &Spec) -> Checked {
        self.declare_type_params(&spec.params)?;
        let (this, params) = spec.params.split_last().ok_or("a type has no Self")?;
        let own = Term::new(Head::Spec(name.clone()), params.iter().map(Local::term).collect());
        require(this.ty == Term::kind(vec![own.clone()]), "Self must be bounded by its type", &this.ty)?;
        for parent in &spec.supers {
            require(!parent.mentions(this), "a supertype mentions Self", parent)?;
            self.admit_type(parent)?;
        }
        for op in &spec.operations {
            let receiver = op.params.first().is_some_and(|first| first.object && first.ty == this.term());
            require(op.constructor || receiver, "an operation has no receiver", &own)?;
            self.nested(|scope| {
                scope.declare_params(&op.params).and_then(|()| scope.admit_type(&op.result))
            })?;
        }
        for (_, ancestor, args) in self.program().specs(&own, &this.term()) {
            for op in &ancestor.operations {
                let member = Term::new(Head::Op(op.name.clone()), vec![this.term()]);
                self.check(
                    &member,
                    &Term::signature(&op.params, op.result.clone()).subst(&ancestor.params, &args),
                )?;
                let found = self.program().operation(&own, &op.name);
                let fits = found.is_some_and(|(_, o, _)| {
                    o.constructor == op.constructor && marks_fit(&marks(&o.params), op)
                });
                require(fits, "an operation has other Var marks", &member)?;
            }
        }
        for (position, axiom) in spec.axioms.iter().enumerate() {
            let claim = &axiom.claim;
            let rest =
                claim.params.strip_prefix(&spec.params[..]).ok_or("an axiom lacks its type's parameters")?;
            require(
                spec.axioms[..position].iter().all(|a| a.name != axiom.name),
                "two axioms have one name",
                &own,
            )?;
            require(
                claim.atoms().all(|atom| matches!(atom, Atom::Equal { .. })),
                "an axiom must be an equation",
                &own,
            )?;
            self.nested(|scope| {
                scope.declare_params(rest)?;
                claim.atoms().try_for_each(|atom| scope.admit_atom(atom))
            })?;
        }
        Ok(())
    }
}
