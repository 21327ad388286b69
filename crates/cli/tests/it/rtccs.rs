//! `fopl rtccs`: the recorded cases.

use serde::Deserialize;

use crate::support::{Run, command, project_root};

#[derive(Deserialize)]
struct Case {
    name: String,
    args: Vec<String>,
    exit: i32,
    stdout: Option<String>,
    first_line: Option<String>,
}

/// Runs each case that a file in `tests/calculi` lists.
pub fn replay_cases(file: &str) {
    let folder = project_root().join("tests/calculi");
    let cases: Vec<Case> = serde_json::from_slice(&std::fs::read(folder.join(file)).unwrap()).unwrap();
    assert!(!cases.is_empty());
    for Case { name, args, exit, stdout, first_line } in cases {
        let run = Run::of(command(&folder).args(args), "");
        assert_eq!(run.status, exit, "{name}: {run:?}");
        match stdout {
            Some(expected) => assert_eq!(run.stdout, expected, "{name}"),
            None => assert_eq!(run.stdout.lines().next(), first_line.as_deref(), "{name}"),
        }
    }
}

#[test]
fn recorded_cases() {
    replay_cases("rtccs.json");
}
