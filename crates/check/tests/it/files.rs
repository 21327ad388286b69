//! Imports, files that change, and the places of sites.

use std::fs;
use std::path::Path;

use fopl_base::{Reader, Source};
use fopl_check::{Broken, BrokenKind, Database, Fix, Place, Scope, StatementKind};
use fopl_core::Head;

use crate::support::{codes, load};

fn library(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// The codes of the first file's diagnostics.
fn check(files: &[(&str, &str)]) -> Vec<&'static str> {
    let folder = library(files);
    let db = Database::new(Reader::default(), vec![folder.path().join("lib")]);
    codes(&db, db.open(&folder.path().join(files[0].0)).unwrap())
}

#[test]
fn an_import_brings_a_files_own_names() {
    let (b, c) = (("b.fopl", "import sub.c fun two = one + one"), ("sub/c.fopl", "fun one = 1"));
    assert!(check(&[("a.fopl", "import b fun f :: INT = two"), b, c]).is_empty());
    assert_eq!(check(&[("a.fopl", "import b fun f :: INT = one"), b, c]), ["unknown-name"]);
    assert!(check(&[("a.fopl", "import b fun two = true fun f :: BOOL = two"), b, c]).is_empty());
}

#[test]
fn a_file_beside_comes_before_the_library_path() {
    let (main, far) = (("a.fopl", "import b fun f :: BOOL = x"), ("lib/b.fopl", "Val x :: BOOL"));
    assert!(check(&[main, far]).is_empty());
    assert_eq!(check(&[main, far, ("b.fopl", "Val x :: INT")]), ["type-mismatch"]);
}

#[test]
fn two_imports_of_one_name_clash_only_where_it_is_used() {
    let (b, c) = (("b.fopl", "Val x :: INT"), ("c.fopl", "Val x :: INT"));
    assert!(check(&[("a.fopl", "import b import c import b"), b, c]).is_empty());
    assert_eq!(check(&[("a.fopl", "import b import c fun f = x"), b, c]), ["ambiguous"]);
}

#[test]
fn a_missing_import_is_one_error() {
    assert_eq!(check(&[("a.fopl", "import gone fun f (x :: T) = g x")]), ["unknown-name"]);
}

#[test]
fn an_heir_reads_its_parents_text_in_the_parents_file() {
    let parent = ("b.fopl", "import c class P constructor p method m :: INT = one end");
    assert!(
        check(&[
            ("a.fopl", "import b fun one = true class H inherit P end"),
            parent,
            ("c.fopl", "fun one = 1")
        ])
        .is_empty()
    );
}

#[test]
fn an_import_cycle_is_an_error_and_proves_nothing() {
    let folder =
        library(&[("a.fopl", "import b fun f = g theorem t : 1 ≡ 1"), ("b.fopl", "import a fun g = f")]);
    let db = Database::default();
    let file = db.open(&folder.path().join("a.fopl")).unwrap();
    assert_eq!(codes(&db, file), ["cycle", "cycle"]);
    assert_eq!((db.imports(file).len(), db.with_imports(&[file]).len()), (0, 2));
    assert_eq!(db.statements(file)[0].kind, StatementKind::Broken(BrokenKind::Theorem));
}

#[test]
fn recursion_through_a_message_is_seen_across_files() {
    let folder = library(&[
        ("a.fopl", "import b class Spin Typeof SIZED constructor spin method size :: INT = sizeOf self end"),
        ("b.fopl", "type SIZED method size :: INT end total fun sizeOf (x :: SIZED) :: INT = x.size"),
    ]);
    let db = Database::default();
    let obligations = |name| db.obligations(db.open(&folder.path().join(name)).unwrap()).len();
    assert_eq!((obligations("a.fopl"), obligations("b.fopl")), (1, 0));
}

#[test]
fn files_that_are_created_edited_and_deleted_are_noticed() {
    let folder = library(&[("a.fopl", "import b fun f :: INT = x")]);
    let (mut db, other) = (Database::default(), folder.path().join("b.fopl"));
    let file = db.open(&folder.path().join("a.fopl")).unwrap();
    assert_eq!(codes(&db, file), ["unknown-name"]);
    fs::write(&other, "Val x :: INT").unwrap();
    db.reload(&other);
    assert!(codes(&db, file).is_empty());
    db.set_text(&other, "Val x :: BOOL");
    assert_eq!(codes(&db, file), ["type-mismatch"]);
    fs::remove_file(&other).unwrap();
    db.reload(&other);
    assert_eq!(codes(&db, file), ["unknown-name"]);
}

#[test]
fn an_unknown_name_offers_the_file_that_declares_it() {
    let folder = library(&[("a.fopl", "fun f = helper"), ("sub/b.fopl", "fun helper = 1")]);
    let db = Database::default();
    db.open(&folder.path().join("sub/b.fopl")).unwrap();
    let problems = db.problems(db.open(&folder.path().join("a.fopl")).unwrap());
    assert_eq!(problems[0].fixes, [Fix::Import("sub.b".to_owned())]);
}

#[test]
fn declarations_extend_a_file() {
    let (db, file) = load("Val x :: INT fun y = true");
    let more = db.extend(Some(file), Source::new("--with", "fun y = x + 1"));
    let typed = db.expression(Scope { file: Some(more), ..Scope::default() }, "y * x").unwrap().body;
    assert_eq!((typed.ty, db.imports(more)), (fopl_core::Term::int_type(), vec![file]));
}

#[test]
fn a_program_names_the_definition_that_breaks_it() {
    let (db, file) = load("fun good = 1 fun bad :: INT = true fun user = good + bad");
    let symbol = |name| db.resolve(Some(file), name).unwrap();
    assert!(db.program([symbol("good")]).is_ok());
    assert_eq!(db.program([symbol("user")]).err(), Some(Broken(symbol("bad"))));
}

#[test]
fn statements_stay_equal_when_they_move_and_their_sites_follow() {
    let text = "fun f (n :: INT) = 1 / n\ntheorem t : f 1 ≡ 1 by auto";
    let (mut db, file) = load(text);
    let (before, f) = (db.statements(file), db.resolve(Some(file), "f").unwrap());
    let division = db.program([f.clone()]).unwrap().function(&f).unwrap().body.clone();
    assert!(matches!(division.head(), Head::Arith(..)));
    let moved = format!("-- a comment\n{}", text.replace(" : ", "  :\n  "));
    db.set_text(Path::new("test.fopl"), &moved);
    assert_eq!(db.statements(file), before);
    let StatementKind::Theorem { proof, .. } = &before[0].kind else { panic!() };
    let text_at = |site| match db.place(site) {
        Some(Place::File(_, span)) => &moved[span],
        other => panic!("{other:?}"),
    };
    assert_eq!([before[0].site, proof.site, division.site()].map(text_at), ["t", "auto", "1 / n"]);
}
