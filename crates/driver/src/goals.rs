//! What a step of a written proof has to show. Finding that out takes no search.

use fopl_base::{Budget, Span};
use fopl_check::{Database, File, Place, Statement, StatementKind};
use fopl_core::script::Script;
use fopl_core::{Prop, Site, Symbol};
use fopl_kernel::Kernel;
use fopl_prove::{Task, Verdict};

use crate::Decision;
use crate::plan::reach::{Mentions, symbols};

/// Cases and inductions depend on which functions are total. This is enough to show it of plain ones.
const TOTALITY_STEPS: u64 = 20_000;

/// The goals of one step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goals {
    pub step: Span,
    /// Each with its variables and hypotheses, as lines.
    pub goals: Vec<String>,
}

fn proofs(statement: &Statement) -> Vec<(&Prop, &Script)> {
    match &statement.kind {
        StatementKind::Theorem { claim, proof } => vec![(claim, proof)],
        StatementKind::Class(class) => {
            class.proofs.iter().filter_map(|given| Some((&given.claim, given.proof.as_ref()?))).collect()
        }
        _ => Vec::new(),
    }
}

/// The goals of the innermost step around `offset`. A theorem with no proof has one step, at its name.
pub fn goals(db: &Database, file: File, offset: usize) -> Option<Goals> {
    let statements = db.statements(file);
    let around = |site: Site| match db.place(site)? {
        Place::File(home, span) if home == file && span.start <= offset && offset <= span.end => Some(span),
        _ => None,
    };
    let mut steps = Vec::new();
    for statement in &statements {
        for (claim, script) in proofs(statement).into_iter().filter(|(_, it)| around(it.site).is_some()) {
            let sites = Mentions::of([script]).sites().into_iter();
            steps.extend(
                sites.filter_map(|site| Some((around(site)?, site, &statement.symbol, claim, script))),
            );
        }
    }
    let (step, site, name, claim, script) = steps.into_iter().min_by_key(|(span, ..)| span.len())?;
    let roots: Vec<Symbol> = [symbols(claim.terms()), Mentions::of([script]).symbols()].concat();
    let mut kernel = Kernel::new(db.program(roots.clone()).ok()?).ok()?;
    if site != script.site {
        fopl_prove::establish_totality(&mut kernel, &roots, &[], &mut Budget::steps(TOTALITY_STEPS));
    }
    let task =
        Task { name: name.clone(), claim, script: Some(script), lemmas: &[], lawful: &[], rules: None };
    let open = Some(fopl_prove::goals_at(&kernel, &task, site)).filter(|open| !open.is_empty())?;
    let described = Decision::of_search(kernel.program(), Verdict::Unknown(open)).open;
    Some(Goals { step, goals: described.into_iter().map(|goal| goal.details).collect() })
}
