//! Simpler values to try in place of a counterexample's.

use fopl_core::{BigInt, Head, Num, Program, Term, grow_stack};

/// Values of the same type as `value` that are simpler, the boldest first. They are as total as it is.
pub(super) fn simpler(program: &Program, value: &Term) -> Vec<Term> {
    let inside = |positions: &mut dyn Iterator<Item = usize>| -> Vec<Term> {
        let changed = |at: usize| {
            simpler(program, &value.args()[at]).into_iter().map(move |part| value.with_arg(at, part))
        };
        grow_stack(|| positions.flat_map(changed).collect())
    };
    match value.parts() {
        (Head::Number(num, number), _) => {
            let cuts = (0..number.bits()).map(|halvings| number - number / (BigInt::from(1) << halvings));
            let mut numbers: Vec<BigInt> =
                [BigInt::ZERO, 1.into(), -number].into_iter().chain(cuts).collect();
            numbers.retain(|other| {
                (other.magnitude(), number) < (number.magnitude(), other)
                    && (*other >= BigInt::ZERO || *number < BigInt::ZERO)
            });
            numbers.dedup();
            numbers.into_iter().map(|number| Term::number(*num, number)).collect()
        }
        (Head::Con(symbol, _), [code]) if symbol.is_prelude("CHAR") => {
            let letters = (b'a'..=b'c').map(|letter| Term::number(Num::Nat, letter));
            letters.take_while(|letter| letter != code).map(|letter| value.with_arg(0, letter)).collect()
        }
        (Head::Con(symbol, index), args) => {
            let Some(class) = program.class(symbol) else { return Vec::new() };
            let (types, fields) = args.split_at(class.params.len());
            let earlier = if fields.is_empty() { *index as usize } else { class.constructors.len() };
            let bare = (0..earlier).filter(|other| class.constructors[*other].fields.is_empty()).take(3);
            let bare = bare.map(|other| Term::new(Head::Con(symbol.clone(), other as u32), types.to_vec()));
            let is_alike = |field: &&Term| {
                matches!(field.head(), Head::Con(other, _) if other == symbol)
                    && field.args().starts_with(types)
            };
            bare.chain(fields.iter().filter(is_alike).cloned())
                .chain(inside(&mut (types.len()..args.len())))
                .collect()
        }
        (Head::Lambda(_), _) => inside(&mut (1..2)),
        (Head::Assign(_), [_, _, result]) => {
            std::iter::once(result.clone()).chain(inside(&mut (2..3))).collect()
        }
        (Head::Cond, [ty, arms @ ..]) => {
            let results = arms.iter().step_by(2).rev().cloned();
            let without = |arm: usize| {
                let mut parts = [std::slice::from_ref(ty), &arms[..2 * arm], &arms[2 * arm + 2..]].concat();
                parts.pop();
                parts.push(Term::truth(true));
                value.with_args(parts)
            };
            let shorter = (0..arms.len() / 2).filter(|_| arms.len() > 4).map(without);
            results.chain(shorter).chain(inside(&mut (1..=arms.len()).step_by(2))).collect()
        }
        _ => Vec::new(),
    }
}
