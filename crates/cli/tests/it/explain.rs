//! Runs the example of every entry of `fopl explain`.

use std::path::Path;
use std::process::Command;

use crate::support::{Run, Sandbox, fopl};

/// These make up the shape of a proof, and are not listed among its rules.
const UNNAMED: [&str; 5] = ["E1", "E2", "E3", "E12", "E12'"];

fn topics(heading: &str) -> Vec<String> {
    let listing = fopl(&["explain"]).stdout;
    let section =
        listing.lines().skip_while(|line| *line != heading).skip(1).take_while(|line| line.starts_with(' '));
    section.map(|line| line.split_whitespace().next().unwrap().to_owned()).collect()
}

/// Runs an example that is a command, or checks one that is a file.
fn run_example(topic: &str, flags: &str) -> Run {
    let text = fopl(&["explain", topic]).stdout;
    let example = text.lines().filter_map(|line| line.strip_prefix("    ")).collect::<Vec<_>>().join("\n");
    let sandbox = Sandbox::new();
    let line = example.strip_prefix("$ ").unwrap_or("fopl check example.fopl");
    sandbox.write("example.fopl", &example);
    let folder = Path::new(env!("CARGO_BIN_EXE_fopl")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{line} {flags}")]).current_dir(sandbox.path());
    Run::of(shell.env("PATH", path).env("FOPL_NO_CACHE", "1"), "")
}

#[test]
#[cfg(unix)]
fn each_error_example_gives_its_code() {
    let codes = topics("Error codes");
    assert!(codes.len() > 20);
    for code in codes {
        let run = run_example(&code, "");
        assert!(format!("{}{}", run.stdout, run.stderr).contains(&format!("[{code}]")), "{code}: {run:?}");
    }
}

#[test]
#[cfg(unix)]
fn each_rule_example_is_proved_by_its_rule() {
    let rules = topics("Rules");
    for (family, first, last) in [("P", 0, 12), ("T", 1, 17), ("E", 1, 19)] {
        (first..=last).for_each(|number| assert!(rules.contains(&format!("{family}{number}"))));
    }
    for rule in rules {
        let run = run_example(&rule, "--format json");
        assert_eq!(run.status, 0, "{rule}: {run:?}");
        assert!(UNNAMED.contains(&&*rule) || run.stdout.contains(&format!("\"{rule}\"")), "{rule}: {run:?}");
    }
}

#[test]
fn a_topic_may_be_spelled_loosely() {
    assert!(fopl(&["explain", "e13′"]).stdout.starts_with("E13': "));
    let run = fopl(&["explain", "not-totl"]);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("did you mean `not-total`?"), "{run:?}");
}
