//! The examples and the standard library check with nothing left open, and the library assumes nothing.

use crate::support::fopl;

fn assert_all_proved(folder: &str) {
    let run = fopl(&["check", "--format", "json", "--steps", "200000", folder]);
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(report["diagnostics"], serde_json::json!([]));
    let theorems = report["theorems"].as_array().unwrap();
    assert!(theorems.len() > 100 && run.status == 0);
    assert!(theorems.iter().all(|theorem| theorem["verdict"] == "proved"));
    assert!(folder == "corpus" || theorems.iter().all(|theorem| theorem["assumes"] == serde_json::json!([])));
}

#[test]
fn the_corpus_is_proved() {
    assert_all_proved("corpus");
}

#[test]
fn the_standard_library_is_proved() {
    assert_all_proved("crates/check/std");
}
