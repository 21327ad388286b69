//! Tests, from salsa's event log, that an edit redoes no more than it must.

use std::path::Path;
use std::sync::{Arc, Mutex};

use salsa::plumbing::AsId;

use crate::database::lock;
use crate::diagnostics::definitions;
use crate::{Database, File};

const LIBRARY: &str = "
type SIZED method size :: INT end
class Box Typeof SIZED constructor box (width :: INT) method size :: INT = 2 method half :: INT = self.size / 2 end
class Crate inherit Box end
fun declared :: INT = 1
fun inferred = 1 + 1
total fun near :: INT = declared";

const CLIENT: &str = "import library fun far = inferred fun user (b :: Box) :: INT = b.size + declared";

/// The definitions on which `query` runs again when `old` in the library becomes `new`.
fn redone(query: &str, old: &str, new: &str) -> String {
    let log = Arc::new(Mutex::new(Vec::new()));
    let events = log.clone();
    let storage = salsa::Storage::new(Some(Box::new(move |event: salsa::Event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            lock(&events).push(database_key);
        }
    })));
    let mut db = Database::over(storage, Default::default(), Vec::new());
    let files = [("library.fopl", LIBRARY), ("client.fopl", CLIENT)]
        .map(|(name, text)| db.set_text(Path::new(name), text));
    let check = |db: &Database| assert!(files.iter().all(|&file: &File| db.diagnostics(file).is_empty()));
    check(&db);
    lock(&log).clear();
    assert!(LIBRARY.contains(old));
    db.set_text(Path::new("library.fopl"), &LIBRARY.replace(old, new));
    check(&db);
    let mut executed = lock(&log).clone();
    executed.retain(|key| salsa::Database::ingredient_debug_name(&db, key.ingredient_index()) == query);
    let defs = files.iter().flat_map(|&file| definitions(&db, file));
    let redone = defs.filter(|def| executed.iter().any(|key| key.key_index() == def.as_id()));
    redone.map(|def| def.symbol(&db).to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_comment_or_a_moved_line_retypes_nothing() {
    assert_eq!(redone("check", "\ntype", "-- A comment.\n\n\ntype"), "");
}

#[test]
fn an_edit_to_a_body_retypes_that_body_alone() {
    assert_eq!(redone("check", ":: INT = 1", ":: INT = 1 + 2"), "declared");
    assert_eq!(redone("check", "1 + 1", "1 + 2"), "inferred");
}

#[test]
fn an_edit_to_a_member_retypes_it_and_its_heirs_copies() {
    // The classes themselves are looked at again, but none of their other bodies.
    assert_eq!(redone("check", "= 2", "= 3"), "Box Box$size Crate Crate$size");
}

#[test]
fn a_new_inferred_type_retypes_its_users() {
    assert_eq!(redone("check", "1 + 1", "true"), "inferred far");
}

#[test]
fn totality_is_redone_from_the_summaries_of_the_other_bodies() {
    assert_eq!(redone("summary", ":: INT = 1", ":: INT = 1 + 2"), "declared");
}
