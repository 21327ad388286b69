//! The cache spares searches, and never changes a verdict.

use std::fs;
use std::path::{Path, PathBuf};

use fopl_driver::{Cache, Outcome};

use crate::{LISTS, options, run, told};

fn searched(outcomes: &[Outcome]) -> Vec<String> {
    outcomes.iter().filter(|it| !it.is_recalled).map(|it| it.subject.symbol.to_string()).collect()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let within = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    within(folder.join("proofs")).flat_map(within).collect()
}

#[test]
fn an_edit_redoes_only_what_rests_on_it() {
    let cases: [(&str, &str, &[&str]); 6] = [
        ("fun len", "-- A comment.\n\n\nfun   len", &[]),
        ("theorem kept", "fun unused :: INT = 1\ntheorem kept", &[]),
        ("n + n", "2 * n", &["doubled", "open"]),
        ("rev r ++ [x]", "cons x (rev r)", &["kept", "same"]),
        ("len xs + len ys", "len ys + len xs", &["lengths", "kept"]),
        ("by ?", "by auto", &["open"]),
    ];
    for (old, new, redone) in cases {
        let cached = options(&Cache::in_memory());
        assert_eq!(searched(&run(LISTS, &cached)).len(), 5);
        let edited = LISTS.replacen(old, new, 1);
        let outcomes = run(&edited, &cached);
        assert_eq!(searched(&outcomes), redone, "{new}");
        assert_eq!(told(&outcomes), told(&run(&edited, &options(&Cache::default()))), "{new}");
    }
}

#[test]
fn a_damaged_folder_costs_time_only() {
    let damages: [fn(&str, &str) -> String; 5] = [
        |_, _| String::new(),
        |text, _| text[..text.len() / 2].to_owned(),
        |_, other| other.to_owned(),
        |text, _| text.replace("unfold", "beta"),
        |text, _| fopl_certificate::seal(text[..text.rfind("sha256").unwrap()].replace("unfold", "beta")),
    ];
    let folder = tempfile::tempdir().unwrap();
    let cached = options(&Cache::in_folder(folder.path()));
    let fresh = told(&run(LISTS, &cached));
    for damage in damages {
        assert!(!searched(&run(LISTS, &cached)).contains(&"kept".to_owned()));
        let paths = entries(folder.path());
        let texts: Vec<String> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
        for (at, path) in paths.iter().enumerate() {
            fs::write(path, damage(&texts[at], &texts[(at + 1) % texts.len()])).unwrap();
        }
        let outcomes = run(LISTS, &cached);
        assert_eq!(searched(&outcomes).len(), 5);
        assert_eq!(told(&outcomes), fresh);
    }
}

#[test]
fn a_folder_that_cannot_be_written_costs_time_only() {
    let obstacle = tempfile::NamedTempFile::new().unwrap();
    let outcomes = run(LISTS, &options(&Cache::in_folder(obstacle.path().join("cache"))));
    assert_eq!(told(&outcomes), told(&run(LISTS, &options(&Cache::default()))));
}

#[test]
fn runs_may_share_a_folder_at_the_same_time() {
    let folder = tempfile::tempdir().unwrap();
    let check = || told(&run(LISTS, &options(&Cache::in_folder(folder.path()))));
    let fresh = told(&run(LISTS, &options(&Cache::default())));
    std::thread::scope(|scope| {
        for writer in [(); 4].map(|()| scope.spawn(check)) {
            assert_eq!(writer.join().unwrap(), fresh);
        }
    });
    assert_eq!(check(), fresh);
}
