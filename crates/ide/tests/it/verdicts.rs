//! Verdicts across edits.

use fopl_ide::Location;

use crate::fixture::Fixture;

const LIBRARY: &str = "import b
theorem good (n :: INT) : double n ≡ 2 * n
theorem bad (b :: BOOL) : b
theorem open : other ≡ 1 by ?
//- b
fun double (n :: INT) = n + n
fun other = 1
//- c
fun unrelated = 1";

fn lenses(it: &Fixture) -> Vec<String> {
    it.verdicts.statuses(&it.db, it.file).iter().map(ToString::to_string).collect()
}

const DECIDED: [&str; 3] = ["✓ proved", "✗ refuted by b = false", "? unknown"];

#[test]
fn verdicts_outlast_comments_and_moved_lines() {
    let mut it = Fixture::new(LIBRARY);
    assert_eq!(lenses(&it), ["… pending"; 3]);
    it.prove();
    it.replace("a", "theorem bad", "-- 注\n\ntheorem   bad");
    it.replace("b", "n + n", "n {- twice -} + n");
    it.replace("c", "1", "2");
    assert!(it.verdicts.plan(&it.db, it.file).is_none() && it.verdicts.is_settled(&it.db, it.file));
    assert_eq!(lenses(&it), DECIDED);
    let places = it
        .verdicts
        .diagnostics(&it.db, it.file)
        .into_iter()
        .map(|found| Location { file: it.file, span: found.span });
    assert_eq!(it.show(places), ["theorem   «bad» (b :: BOOL) : b", "theorem open : other ≡ 1 by «?»"]);
}

#[test]
fn only_what_rests_on_an_edit_is_searched_for_again() {
    let mut it = Fixture::new(LIBRARY);
    it.prove();
    it.replace("b", "n + n", "n + 1");
    assert_eq!(lenses(&it), ["… pending"; 3]);
    it.prove();
    let statuses = it.verdicts.statuses(&it.db, it.file);
    assert_eq!(statuses[0].state.to_string(), "refuted");
    assert_eq!(Vec::from_iter(statuses.iter().map(|status| status.is_recalled)), [false, true, true]);
}

#[test]
fn an_edit_stops_a_run_and_a_comment_does_not() {
    let mut it = Fixture::new(LIBRARY);
    let job = it.verdicts.plan(&it.db, it.file).unwrap();
    it.replace("b", "n + n", "n + 1");
    assert_eq!(lenses(&it), ["… pending"; 3]);
    job.run(None, &|| unreachable!("a cancelled run has no verdicts"));

    it.replace("b", "n + 1", "n + n");
    let job = it.verdicts.plan(&it.db, it.file).unwrap();
    it.replace("a", "import b", "import b -- for double");
    assert_eq!(lenses(&it), ["… pending"; 3]);
    job.run(None, &|| {});
    assert_eq!(lenses(&it), DECIDED);
}
