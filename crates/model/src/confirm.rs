//! Checks a model with the evaluator, from the axioms as the program states them. Nothing of the search is trusted.

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Prop, Term};
use fopl_eval::{Evaluator, Shape};
use fopl_kernel::Kernel;

use crate::problem::next_tuple;
use crate::read::enumeration;
use crate::world::World;

/// Whether the classes are well typed, every instance of their axioms and of the assumptions holds, and the claim
/// fails.
pub fn confirm(world: &World, claim: &Prop, assumptions: &[Prop], budget: &mut Budget) -> bool {
    let mut judge = Judge { world, evaluator: evaluator(world), budget };
    let axioms = world.classes.iter().flat_map(|(_, class)| world.program.specs(class, class)).flat_map(
        |(_, spec, args)| {
            spec.axioms
                .iter()
                .map(move |axiom| axiom.claim.specialize(&args, &mut Fresh(Fresh::RESERVED / 2)))
        },
    );
    judge.holds_everywhere(&Prop { params: Vec::new(), ..claim.clone() }) == Some(false)
        && axioms.chain(assumptions.iter().cloned()).all(|law| judge.holds_everywhere(&law) == Some(true))
        && Kernel::new(world.program.clone()).is_ok()
}

/// An evaluator in which each identifier and type variable has its value.
pub fn evaluator(world: &World) -> Evaluator<'_> {
    let mut evaluator = Evaluator::new(&world.program);
    evaluator.bind(world.type_variables().chain(&world.identifiers).cloned());
    evaluator
}

struct Judge<'j> {
    world: &'j World,
    evaluator: Evaluator<'j>,
    budget: &'j mut Budget,
}

impl Judge<'_> {
    /// `None` if the parameters have too many values, or some side is ⊥ or too complex to compare.
    fn holds_everywhere(&mut self, law: &Prop) -> Option<bool> {
        let mut domains = Vec::new();
        for param in &law.params {
            let values = enumeration(&self.world.program, &self.world.concrete(&param.ty))?;
            domains.push(values.iter().map(|value| self.evaluator.delay(value)).collect::<Vec<_>>());
        }
        let mut function = |side: &Term| {
            self.evaluator
                .delay(&law.params.iter().rfold(side.clone(), |body, param| Term::lambda(param, &body)))
        };
        let sides = law
            .atoms()
            .map(Atom::sides)
            .map(|sides| sides.map(|(left, right)| [function(left), function(right)]));
        let sides = sides.collect::<Option<Vec<_>>>()?;
        let (limits, mut tuple): (Vec<_>, Vec<_>) = domains.iter().map(|values| (values.len(), 0)).unzip();
        loop {
            for (position, pair) in sides.iter().enumerate() {
                let [left, right] = pair.map(|function| {
                    let args = domains.iter().zip(&tuple).map(|(values, &at)| values[usize::from(at)]);
                    let call = args.fold(function, |function, arg| self.evaluator.apply(function, arg));
                    self.evaluator.force(call, self.budget).ok().filter(is_flat)
                });
                match left? == right? {
                    true => {}
                    false if position < law.premises.len() => break,
                    false => return Some(false),
                }
            }
            if !next_tuple(&mut tuple, &limits) {
                return Some(true);
            }
        }
    }
}

fn is_flat(shape: &Shape) -> bool {
    match shape {
        Shape::Number(_) => true,
        Shape::Object { fields, .. } => fields.is_empty(),
        Shape::Function => false,
    }
}
