//! Any text is checked without a panic, and each diagnostic lies within it.
#![no_main]

use std::path::Path;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut database = fopl_check::Database::default();
    let file = database.set_text(Path::new("input.fopl"), text);
    let checked = database.source(file).text;
    for diagnostic in database.diagnostics(file) {
        assert!(checked.get(diagnostic.span.clone()).is_some(), "{diagnostic:?}");
    }
    database.obligations(file);
    database.statements(file);
});
