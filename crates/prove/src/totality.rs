//! Proves functions total, and admits the theorems.

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Head, Local, Prop, Symbol, Term, reduce};
use fopl_kernel::{Kernel, Lemma, Proof, Rule, Step, Theorem, totality_claim};

use crate::auto::signature::{groups, reachable};
use crate::auto::{Goal, Reading, Search};
use crate::context::{Context, Known, rewriting};
use crate::decide::{FIRST_FRESH, known_theorem};
use crate::prune::pruned;
use crate::schedule::lend;

/// The attempts at one group: how deep lemmas may nest, the reading, and the steps.
const ATTEMPTS: [(u32, Reading, u64); 5] = [
    (0, Reading::Plain, 60_000),
    (1, Reading::Sealed, 100_000),
    (1, Reading::Plain, 200_000),
    (1, Reading::Counting, 300_000),
    (2, Reading::Plain, 600_000),
];

/// Proves what it can of the functions that `roots` reach total, callees first, and admits those theorems.
/// `kernel.totality` then tells which. Call it again once a class has been proved to obey a type.
pub fn establish_totality(kernel: &mut Kernel, roots: &[Symbol], lemmas: &[Theorem], budget: &mut Budget) {
    let names = reachable(kernel.program(), roots.to_vec(), Default::default());
    for group in groups(kernel.program(), &names) {
        establish_group(kernel, &group, lemmas, budget);
    }
}

/// The same for functions that call each other, once the others that they call have had their turn.
pub fn establish_group(kernel: &mut Kernel, group: &[Symbol], lemmas: &[Theorem], budget: &mut Budget) {
    let open: Vec<Symbol> = group.iter().filter(|name| kernel.totality(name).is_none()).cloned().collect();
    let claims: Vec<Prop> = open.iter().filter_map(|name| totality_claim(kernel.program(), name)).collect();
    let prove = |name: &Symbol, claim: &Prop, proof| {
        let owner = name.owner().cloned();
        kernel
            .prove(
                Symbol::new(name.module().clone(), owner, format!("{} is total", name.name())),
                claim.clone(),
                proof,
            )
            .ok()
    };
    let by_form = || rewriting(vec![Step::Rule(Rule::Unfold)], Vec::new(), Proof::Evident);
    let evident: Option<Vec<Theorem>> =
        open.iter().zip(&claims).map(|(name, claim)| prove(name, claim, by_form())).collect();
    let theorems = evident.or_else(|| {
        let proofs = search(kernel, &open, &claims, lemmas, budget)?;
        open.iter()
            .zip(&claims)
            .zip(proofs)
            .map(|((name, claim), proof)| prove(name, claim, pruned(proof)))
            .collect()
    });
    for theorem in theorems.unwrap_or_default() {
        // The kernel made the theorem, under a name that no other can have.
        let _ = kernel.admit(theorem);
    }
}

/// Whether some total arguments are seen to give ⊥, as a field's selector does.
fn is_plainly_partial(kernel: &Kernel, claim: &Prop) -> bool {
    let body = claim.conclusion.terms().nth(1).and_then(|call| reduce::unfold(kernel.program(), call));
    body.is_some_and(|body| match body.parts() {
        (Head::Case(_), [_, subject, arms @ ..]) => {
            let free = subject
                .as_local()
                .and_then(|local| kernel.program().class_of(&local.ty))
                .is_some_and(|class| class.invariant.is_none());
            free && arms.iter().any(Term::is_bottom)
        }
        _ => false,
    })
}

fn search(
    kernel: &Kernel,
    names: &[Symbol],
    claims: &[Prop],
    lemmas: &[Theorem],
    budget: &mut Budget,
) -> Option<Vec<Proof>> {
    if claims.iter().any(|claim| is_plainly_partial(kernel, claim)) {
        return None;
    }
    let mut cx = Context::new(kernel, Fresh(FIRST_FRESH), budget.share(u64::MAX));
    let mut known: Vec<Known> = lemmas.iter().map(known_theorem).collect();
    let first = &claims[0];
    if let [only] = claims {
        known.extend(crate::axioms::relevant(&mut cx, only, &known));
    }
    // A single function is proved at its own type parameters, so that lemmas about them can stand outside.
    let types: Vec<Local> =
        first.params.iter().take_while(|param| param.ty.is_kind() && claims.len() == 1).cloned().collect();
    let target: Atom = first.conclusion.clone();
    let goal = Goal { locals: types.clone(), known, inductions: Vec::new(), target };
    let found = ATTEMPTS.iter().find_map(|&(depth, reading, steps)| {
        let mut search = Search::new(kernel, cx.fresh.clone(), cx.budget.share(0), &goal).reading(reading)?;
        lend(&mut cx, &mut search, steps, |search| {
            let opened = search.open(&goal);
            if reading == Reading::Counting {
                search.build_bridges();
            }
            let lemmas = search.prove_group(&opened, names, &types, depth)?;
            let conclude = |((lemma, _), claim): (&(Lemma, Vec<Term>), &Prop)| {
                let args: Vec<Term> = claim.params[claim.params.len() - lemma.claim.params.len()..]
                    .iter()
                    .map(Local::term)
                    .collect();
                let then =
                    Proof::Use(Known::hypothesis(lemma.id, lemma.claim.clone()).instance(&args, Vec::new()));
                search.finish(&opened, Proof::Induction { lemmas: lemmas.clone(), then: Box::new(then) })
            };
            Some(lemmas.iter().zip(claims).map(conclude).collect())
        })
    });
    budget.settle(&cx.budget);
    found
}
