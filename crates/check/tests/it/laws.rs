//! Properties of subtyping, and of checking after edits.

use std::path::Path;

use fopl_check::{Database, File, Judgment, Scope};
use fopl_kernel::Kernel;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{files_in, load};

const HIERARCHY: &str = "
type TOP end type LEFT Super TOP end type RIGHT Super TOP end type LOW Super LEFT, RIGHT end
type SOURCE (A :: TYPE) Super LEFT end type KEY Super EQ end
class Low Typeof LOW, KEY end class Pipe (A :: TYPE) Typeof SOURCE A constructor pipe (item :: A) end";

const NAMES: [&str; 10] =
    ["Low", "LOW", "LEFT", "RIGHT", "TOP", "KEY", "EQ", "INT", "(Pipe INT)", "(SOURCE INT)"];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Several types of one form, so that they are often related.
fn similar_types() -> impl Strategy<Value = Vec<String>> {
    let names = prop::collection::vec(prop::sample::select(&NAMES[..]).prop_map(str::to_owned), 8);
    names.prop_recursive(2, 4, 2, |inner| {
        (inner.clone(), inner, 0..5).prop_map(|(ones, others, form)| {
            let combine = |(one, other): (String, String)| match form {
                0 => format!("(Pipe {one})"),
                1 => format!("(TYPE[X ≤ LEFT] → X → {one})"),
                _ => format!("({one} → {other})"),
            };
            ones.into_iter().zip(others).map(combine).collect()
        })
    })
}

/// The checker's answer, which must be the kernel's too.
fn is_subtype(db: &Database, file: File, sub: &str, sup: &str) -> bool {
    let scope = Scope { file: Some(file), ..Scope::default() };
    let holds =
        matches!(db.judgment(scope, &format!("{sub} ≤ {sup}")).unwrap().body, Judgment::Subtyping { .. });
    let (types, mut roots) = ([sub, sup].map(|ty| db.expression(scope, ty).unwrap().body.term), Vec::new());
    types.iter().for_each(|ty| ty.collect_symbols(&mut roots));
    let kernel = Kernel::new(db.program(roots).unwrap()).unwrap();
    assert_eq!(fopl_kernel::Scope::new(&kernel).is_subtype(&types[0], &types[1]), holds, "{sub} ≤ {sup}");
    holds
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn subtyping_is_reflexive_and_transitive(types in similar_types()) {
        let (db, file) = load(HIERARCHY);
        let below: Vec<Vec<bool>> = types.iter().map(|sub| types.iter().map(|sup| is_subtype(&db, file, sub, sup)).collect()).collect();
        for (one, above) in below.iter().enumerate() {
            prop_assert!(above[one]);
            for middle in (0..types.len()).filter(|&middle| above[middle]) {
                prop_assert!((0..types.len()).all(|top| above[top] || !below[middle][top]), "{types:?}");
            }
        }
    }

    /// Each edit puts one word of the file in the place of another.
    #[test]
    fn edits_give_a_fresh_checks_result_and_core_that_the_kernel_accepts(
        sample in any::<prop::sample::Index>(),
        edits in prop::collection::vec(any::<(prop::sample::Index, prop::sample::Index)>(), 6),
    ) {
        let text = std::fs::read_to_string(sample.get(&files_in("tests/types"))).unwrap();
        let code = text.lines().map(|line| line.split("--").next().unwrap_or_default());
        let mut words: Vec<&str> = code.flat_map(str::split_whitespace).collect();
        let (mut db, file) = load(&words.join(" "));
        for (place, word) in edits {
            db.diagnostics(file);
            *place.get_mut(&mut words) = *word.get(&words);
            db.set_text(Path::new("test.fopl"), &words.join(" "));
        }
        let (fresh, same) = load(&words.join(" "));
        prop_assert_eq!(db.diagnostics(file), fresh.diagnostics(same));
        prop_assert_eq!(db.obligations(file), fresh.obligations(same));
        let mut program = fopl_core::Program::default();
        for name in &db.analysis(file).names {
            _ = db.extend_program(&mut program, name.target.symbol.clone());
        }
        prop_assert_eq!(Kernel::new(program).err().map(|rejection| format!("{rejection:?}")), None);
    }
}
