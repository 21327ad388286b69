//! Completion alone, on the theorems of a sample. Each must be proved, unless its line ends in `-- open`.

use fopl_base::{Budget, Reader, Source};
use fopl_check::{Database, StatementKind};
use fopl_core::{Fresh, Prop};
use fopl_kernel::{FactId, Kernel};

use super::Completion;
use crate::axioms;
use crate::context::{Context, Known};
use crate::decide::{FIRST_FRESH, known_theorem};

fn check(text: &str) {
    let db = Database::new(Reader::default(), Vec::new());
    let file = db.extend(None, Source::new("sample", text));
    assert_eq!(db.diagnostics(file), []);
    let mut statements = Vec::new();
    for statement in db.statements(file) {
        match statement.kind {
            StatementKind::Assumption(claim) => statements.push((statement.symbol, claim, true)),
            StatementKind::Theorem { claim, .. } => statements.push((statement.symbol, claim, false)),
            _ => {}
        }
    }
    let mut roots = Vec::new();
    let terms = statements.iter().flat_map(|(_, claim, _)| claim.terms());
    terms.for_each(|term| term.collect_symbols(&mut roots));
    let mut kernel = Kernel::new(db.program(roots).unwrap()).unwrap();
    let (mut assumptions, mut open) = (Vec::new(), Vec::new());
    for (name, claim, assumed) in statements {
        if assumed {
            let assumption = kernel.assume(name, claim).unwrap();
            assumptions.push(known_theorem(&assumption));
            kernel.admit(assumption).unwrap();
        } else if let Some(proof) = prove(&kernel, &claim, &assumptions) {
            kernel.prove(name.clone(), claim, proof).unwrap_or_else(|fault| panic!("{name}: {fault:?}"));
        } else {
            open.push(name.to_string());
        }
    }
    let marked = text.lines().filter(|line| line.ends_with("-- open"));
    assert_eq!(open, marked.filter_map(|line| line.split(' ').nth(1)).collect::<Vec<_>>());
}

/// Searches in slices, so that the search is also continued.
fn prove(kernel: &Kernel, claim: &Prop, assumptions: &[Known]) -> Option<fopl_kernel::Proof> {
    let cx = &mut Context::new(kernel, Fresh(FIRST_FRESH), Budget::steps(300_000));
    let premises = (0..).zip(&claim.premises).map(|(id, atom)| Known::hypothesis(FactId(id), atom.clone()));
    let known: Vec<Known> = axioms::relevant(cx, claim, &[]).into_iter().chain(premises).collect();
    let mut completion = Completion::new(cx, &[&known, assumptions].concat(), &claim.conclusion);
    let mut proof = None;
    while proof.is_none() && !completion.is_finished() && !cx.budget.is_exhausted() {
        proof = cx.within(50, |cx| completion.run(cx));
    }
    proof
}

#[test]
fn algebraic_structures() {
    check(include_str!("samples/algebra.fopl"));
}

#[test]
fn sorts_totality_and_reach() {
    check(include_str!("samples/objects.fopl"));
}
