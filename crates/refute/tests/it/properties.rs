//! On generated expressions, the printer, the evaluator and the lab agree with the rules of core.

use fopl_base::Budget;
use fopl_check::Typed;
use fopl_core::{Atom, Head, Num, Program, Prop, Term, reduce};
use fopl_eval::{Stop, evaluate};
use fopl_print::Printer;
use fopl_refute::{Lab, Refuter, Trial};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::Library;
use crate::terms::{WORLD, expression};

fn for_expressions(cases: u32, property: impl Fn(&Library, &Program, Typed) -> Result<(), TestCaseError>) {
    let library = Library::new(WORLD);
    let config =
        Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&expression(), |text| {
        let typed = library.expression(&text);
        property(&library, &library.program([&typed.term, &typed.ty]), typed)
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// The outermost constructor by call-by-name rewriting, or `None` for ⊥.
fn head_normal(program: &Program, term: &Term) -> Option<Term> {
    let mut term = term.clone();
    if let (Head::Apply, [function, args @ ..]) = term.parts()
        && !matches!(function.head(), Head::Lambda(_))
    {
        return head_normal(program, &head_normal(program, function)?.apply(args.iter().cloned()));
    }
    for child in reduce::strict_children(program, &term) {
        term = term.with_arg(child, head_normal(program, &term.args()[child])?);
    }
    let next = match term.parts() {
        (Head::Bottom, _) | (Head::Cond, [_]) => return None,
        (Head::Var(symbol), _) => program.unknown(symbol)?.initial.clone(),
        (Head::Let(_) | Head::Assign(_), [_, value, body]) => Some(body.open(std::slice::from_ref(value))),
        (Head::Cond, [_, value, guard, ..]) if guard.as_truth()? => Some(value.clone()),
        (Head::Cond, [ty, _, _]) => Some(Term::bottom(ty.clone())),
        (Head::Cond, [ty, _, _, rest @ ..]) => {
            Some(term.with_args([std::slice::from_ref(ty), rest].concat()))
        }
        (Head::Op(_), [_, receiver, ..]) => reduce::resolve(
            program,
            &term.with_arg(0, Term::leaf(Head::Class(receiver.head().symbol()?.clone()))),
        ),
        _ => (reduce::unfold(program, &term).or_else(|| reduce::beta(&term)))
            .or_else(|| reduce::select(program, &term))
            .or_else(|| reduce::compute(&term))
            .or_else(|| reduce::compare(program, &term)),
    };
    next.map_or(Some(term), |next| head_normal(program, &next))
}

/// The whole value, or `None` if any part is ⊥.
fn normal(program: &Program, term: &Term) -> Option<Term> {
    let value = head_normal(program, term)?;
    let types = value.args().len() - program.as_construction(&value).map_or(0, |(_, fields)| fields.len());
    let part =
        |(at, part): (usize, &Term)| if at < types { Some(part.clone()) } else { normal(program, part) };
    Some(value.with_args(value.args().iter().enumerate().map(part).collect::<Option<_>>()?))
}

#[test]
fn a_well_typed_term_has_the_value_that_the_rules_give_it() {
    for_expressions(600, |_, program, Typed { term, .. }| {
        let expected =
            normal(program, &term.plain()).map(|value| Printer::new(program).qualified().checked(&value));
        match evaluate(program, &term, &mut Budget::steps(100_000)) {
            Err(Stop::Bottom(_)) => prop_assert_eq!(None, expected),
            other => prop_assert_eq!(Some(other), expected.map(Ok)),
        }
        Ok(())
    });
}

#[test]
fn a_printed_term_elaborates_back_to_itself() {
    for_expressions(300, |library, program, Typed { term, .. }| {
        let text = Printer::new(program).term(&term.plain());
        prop_assert_eq!(library.expression(&text).term.plain(), term.plain(), "{}", text);
        let text = Printer::new(program).literal().term(&term);
        prop_assert_eq!(library.expression(&text).term.plain(), term.plain(), "{}", text);
        Ok(())
    });
}

#[test]
fn a_term_is_never_found_to_differ_from_its_value() {
    for_expressions(150, |library, program, Typed { term, ty }| {
        let state = library.expression("v").term;
        let term = term.plain().replace(&state, &Term::number(Num::Int, 7));
        let Some(value) = normal(program, &term) else { return Ok(()) };
        let claim = Prop::from(Atom::equal(ty, term, value));
        prop_assert_ne!(Lab::new(program).test(&claim, 1, &mut Budget::steps(10_000)), Trial::Falsified);
        prop_assert_eq!(Refuter::new(program, &claim, &[]).search(&mut Budget::steps(1_000)), None);
        Ok(())
    });
}
