//! Saturation alone, with no simplifier before it.

use fopl_base::{Budget, Reader, Source};
use fopl_check::{Database, StatementKind};
use fopl_core::{Fresh, Prop};
use fopl_kernel::{Fact, FactId, Kernel};

use super::saturate;
use crate::context::{Context, Known};

const STEPS: u64 = 20_000;

/// A theorem whose name starts with `open` must not be proved. Each may use every `assume` before it.
#[test]
fn saturation_proves_what_it_should_and_no_more() {
    let db = Database::new(Reader::default(), Vec::new());
    let file = db.extend(None, Source::new("tests.fopl", include_str!("tests.fopl")));
    assert_eq!(db.diagnostics(file), []);
    let (statements, mut roots) = (db.statements(file), Vec::new());
    for statement in &statements {
        if let StatementKind::Assumption(claim) | StatementKind::Theorem { claim, .. } = &statement.kind {
            claim.terms().for_each(|term| term.collect_symbols(&mut roots));
        }
    }
    let mut kernel = Kernel::new(db.program(roots.clone()).unwrap()).unwrap();
    crate::establish_totality(&mut kernel, &roots, &[], &mut Budget::steps(crate::DEFAULT_STEPS));
    let (mut known, mut faults) = (Vec::new(), Vec::new());
    for statement in statements {
        let name = statement.symbol;
        match statement.kind {
            StatementKind::Assumption(claim) => {
                kernel.admit(kernel.assume(name.clone(), claim.clone()).unwrap()).unwrap();
                known.push(Known { fact: Fact::Theorem(name), chosen: Vec::new(), claim, name: None });
            }
            StatementKind::Theorem { claim, .. } => {
                let is_proved = is_proved(&kernel, &known, &name, claim);
                faults.extend((is_proved == name.name().starts_with("open")).then_some(name));
            }
            _ => {}
        }
    }
    assert_eq!(faults, []);
}

fn is_proved(kernel: &Kernel, lemmas: &[Known], name: &fopl_core::Symbol, claim: Prop) -> bool {
    let premises =
        claim.premises.iter().zip(0..).map(|(atom, id)| Known::hypothesis(FactId(id), atom.clone()));
    let known: Vec<Known> = premises.chain(lemmas.iter().cloned()).collect();
    let mut cx = Context::new(kernel, Fresh(Fresh::after(&claim.params).0 + 100), Budget::steps(STEPS));
    let proof = saturate(&mut cx, &known, &claim.conclusion);
    println!("{name}: {} steps", cx.budget.spent());
    assert!(cx.budget.spent() < STEPS + STEPS / 4, "{name} overran its budget");
    proof
        .map(|proof| kernel.prove(name.clone(), claim, proof).unwrap_or_else(|why| panic!("{name}: {why}")))
        .is_some()
}
