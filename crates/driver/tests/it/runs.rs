//! Threads, progress, cancellation and libraries.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use fopl_base::Reader;
use fopl_check::{Database, Scope};
use fopl_driver::{Cache, Depth, Options, Plan, Query, Verdict};

use crate::{LISTS, options, plan, run, told};

#[test]
fn any_number_of_threads_gives_the_same_proofs() {
    let text = [LISTS, include_str!("../../../../tests/verdicts/classes.fopl")].concat();
    let [one, many] = [1, 8].map(|count| {
        let outcomes =
            run(&text, &Options { threads: NonZeroUsize::new(count), ..options(&Cache::default()) });
        (told(&outcomes), fopl_driver::certificate(&outcomes))
    });
    assert_eq!(one, many);
}

#[test]
fn a_subject_alone_gets_the_verdict_that_it_gets_among_the_others() {
    let options = options(&Cache::default());
    for (index, together) in told(&run(LISTS, &options)).into_iter().enumerate() {
        let mut plan = plan(LISTS);
        let wanted = plan.subjects().swap_remove(index);
        plan.retain(|subject| *subject == wanted);
        assert_eq!(told(&plan.run(&options, &|_, _| {}).unwrap()), [together]);
    }
}

#[test]
fn progress_hears_of_each_subject_once() {
    let (plan, heard) = (plan(LISTS), Mutex::new(Vec::new()));
    plan.run(&options(&Cache::default()), &|index, it| {
        heard.lock().unwrap().push((index, it.subject.clone()))
    });
    let mut heard = heard.into_inner().unwrap();
    heard.sort_by_key(|(index, _)| *index);
    assert_eq!(heard, plan.subjects().into_iter().enumerate().collect::<Vec<_>>());
}

#[test]
fn a_cancelled_run_has_no_result_and_leaves_nothing_wrong_in_the_cache() {
    let cache = Cache::in_memory();
    let cancelled = options(&cache);
    assert!(plan(LISTS).run(&cancelled, &|_, _| cancelled.cancel.store(true, Ordering::Relaxed)).is_none());
    assert_eq!(told(&run(LISTS, &options(&cache))), told(&run(LISTS, &options(&Cache::default()))));
}

#[test]
fn a_question_pays_only_for_the_theorems_that_concern_it() {
    let mut db = Database::new(Reader::default(), Vec::new());
    db.set_text(Path::new("/nowhere/lists.fopl"), LISTS);
    let file = Some(db.set_text(Path::new("/nowhere/user.fopl"), "import lists"));
    let lemmas = |left, right| {
        let query = Query::equal(&db, Scope { file, offset: None, infer_undeclared: true }, &[], left, right);
        let answer = query.unwrap().answer(&options(&Cache::default()), None);
        assert_eq!(answer.decision.verdict, Verdict::Proved);
        answer.setting.unwrap().lemmas.iter().map(|lemma| lemma.name().to_string()).collect::<Vec<_>>()
    };
    assert_eq!(lemmas("x + y", "y + x"), [""; 0]);
    assert_eq!(lemmas("double 1", "2"), ["doubled"]);
    assert_eq!(lemmas("len (rev (rev xs))", "len xs"), ["lengths", "kept"]);
}

#[test]
fn a_file_with_no_obligation_has_no_work_short_of_its_theorems() {
    let mut db = Database::new(Reader::default(), Vec::new());
    let file = db.set_text(Path::new("/nowhere/lists.fopl"), LISTS);
    assert_eq!(Plan::new(&db, &[(file, Depth::Obligations)]).subjects(), []);
}

#[test]
fn a_question_at_a_place_knows_that_a_parameter_may_be_undefined() {
    let text = "fun f (x :: INT) :: INT = x  theorem t (x :: INT) : x ≡ x";
    let mut db = Database::new(Reader::default(), Vec::new());
    let file = Some(db.set_text(Path::new("/nowhere/test.fopl"), text));
    let verdict = |offset, left, right| {
        let query = Query::equal(&db, Scope { file, offset, infer_undeclared: false }, &[], left, right);
        query.unwrap().answer(&options(&Cache::default()), None).decision.verdict
    };
    assert_ne!(verdict(text.find("x  "), "x - x", "0"), Verdict::Proved);
    assert_eq!(verdict(text.find("x  "), "x + 1", "1 + x"), Verdict::Proved);
    assert_eq!(verdict(text.find("x ≡"), "x - x", "0"), Verdict::Proved);
}
