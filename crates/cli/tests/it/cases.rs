//! The cases under `tests/`, which are data.
//!
//! In a `.fopl` file, a comment marks what its line must give: `-- error: CODE`, `-- warning: CODE`,
//! `-- expect: VERDICT` and `-- assumes: NAME, …`. A mark may list alternatives with `|`. An error needs a mark,
//! unless it is on the line of a statement that is expected not to be proved. `-- steps: N` sets the
//! budget of a file.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Run, Sandbox, fopl, project_root};

/// A goal that stays unknown spends its whole budget, so it gets a small one.
const HURRY: [&str; 2] = ["--steps", "4000"];

const WORLD: &str = "tests/cases/world.fopl";

pub fn json(run: &Run) -> Value {
    serde_json::from_str(&run.stdout).unwrap_or_else(|error| panic!("{error}: {run:?}"))
}

fn fits(verdict: &Value, wanted: &str) -> bool {
    wanted.replace("not-proved", "refuted|unknown").split('|').any(|allowed| verdict == allowed)
}

fn mark<'l>(line: &'l str, name: &str) -> Option<&'l str> {
    Some(line.split_once(&format!("-- {name}:"))?.1.split("--").next()?.trim())
}

/// How a file differs from its marks.
fn departures(path: &Path, flags: &[&str]) -> Vec<String> {
    let name = path.to_str().unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    let budget = text.lines().find_map(|line| mark(line, "steps")).map(|steps| vec!["--steps", steps]);
    let run = fopl(&[&["check", "--format", "json", name], flags, &budget.unwrap_or_default()].concat());
    let report = json(&run);
    let mut found = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let here = |list: &str| {
            let entries = report[list].as_array().unwrap().iter();
            entries.filter(|entry| entry["line"] == index + 1 && entry["file"] == name).collect::<Vec<_>>()
        };
        let (diagnostics, verdicts) = (here("diagnostics"), here("theorems"));
        let mut require = |holds: bool| {
            found.extend(
                (!holds).then(|| format!("{name}:{}: {line}\n{verdicts:?}\n{diagnostics:?}", index + 1)),
            );
        };
        let expected = mark(line, "expect");
        for severity in ["error", "warning"] {
            let is_excused = |it: &Value| it["code"] == "unproved" && line.ends_with("-- may be open");
            let mut given = diagnostics.iter().filter(|it| it["severity"] == severity && !is_excused(it));
            match mark(line, severity) {
                Some(codes) => require(given.any(|it| codes.split('|').any(|code| it["code"] == code))),
                None if severity == "error" && expected.is_none_or(|it| it == "proved") => {
                    require(given.count() == 0)
                }
                None => require(given.all(|it| it["code"] != "contradiction")),
            }
        }
        if let Some(wanted) = expected {
            require(verdicts.first().is_some_and(|it| fits(&it["verdict"], wanted)));
        }
        if let Some(names) = mark(line, "assumes") {
            let names: Value = names.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
            require(verdicts.first().is_some_and(|it| it["assumes"] == names));
        }
    }
    let has_errors = report["diagnostics"].as_array().unwrap().iter().any(|it| it["severity"] == "error");
    let is_sound = run.status == i32::from(has_errors) && !run.stdout.contains("a bug in fopl");
    found.extend((!is_sound).then(|| format!("{name}: {run:?}")));
    found
}

fn files(folder: &str) -> Vec<PathBuf> {
    fopl_base::find_fopl_files(&[project_root().join(folder).canonicalize().unwrap()]).unwrap()
}

fn check_files(paths: &[PathBuf], flags: &[&str]) {
    let found: Vec<String> = paths.iter().flat_map(|path| departures(path, flags)).collect();
    assert!(found.is_empty(), "{}", found.join("\n\n"));
}

#[test]
fn types() {
    check_files(&files("tests/cases/types"), &[&HURRY[..], &["--no-prove"]].concat());
}

#[test]
fn proofs() {
    let is_open = |line: &str| mark(line, "expect").is_some_and(|it| it == "not-proved" || it == "unknown");
    let sandbox = Sandbox::new();
    for path in files("tests/cases/proofs") {
        let text = std::fs::read_to_string(&path).unwrap();
        let decided: Vec<&str> = text.lines().map(|line| if is_open(line) { "" } else { line }).collect();
        let hurried = text
            .replace("expect: proved", "expect: proved|unknown")
            .replace("expect: refuted", "expect: not-proved");
        // In a hurry, any step of any proof may be left open.
        let hurried = hurried.replace('\n', " -- may be open\n");
        for (text, flags) in [(decided.join("\n"), &[][..]), (hurried, &HURRY)] {
            let name = path.file_name().unwrap();
            check_files(&[sandbox.write(name, text).path().join(name)], flags);
        }
    }
}

#[test]
fn scopes_classes_and_asserts() {
    check_files(&files("tests/verdicts"), &[]);
}

#[test]
fn faults_that_other_provers_have_shipped() {
    check_files(&files("tests/faults"), &HURRY);
}

/// Fails with every row of a table that `holds` does not accept.
fn check_table(name: &str, holds: impl Fn(&[&str]) -> bool) {
    let text = std::fs::read_to_string(project_root().join("tests/cases").join(name)).unwrap();
    let rows = text.lines().filter(|line| !line.starts_with('#'));
    let failed: Vec<&str> = rows.filter(|row| !holds(&row.split('\t').collect::<Vec<_>>())).collect();
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}

/// The answer to a question, once its exit status is seen to match its verdict.
fn ask(args: &[&str], wanted: &str) -> Value {
    let budget = if matches!(wanted, "proved" | "refuted") { &[][..] } else { &HURRY };
    let run = fopl(&[args, &["--in", WORLD, "--format", "json"], budget].concat());
    let answer = json(&run);
    let statuses = [("proved", 0), ("refuted", 1), ("unknown", 3)];
    assert!(
        statuses.iter().any(|&(verdict, status)| answer["verdict"] == verdict && run.status == status),
        "{run:?}"
    );
    answer
}

fn uses(answer: &Value, rule: &str) -> bool {
    answer["rules"].as_array().unwrap().contains(&rule.into())
}

#[test]
fn values() {
    check_table("eval.tsv", |row| {
        let run = fopl(&["eval", "--in", WORLD, row[0]]);
        match row[1] {
            "⊥" => run.status == 1 && run.stderr.contains("⊥"),
            value => (run.status, run.stdout.trim_end()) == (0, value),
        }
    });
}

#[test]
fn judgments() {
    check_table("judgments.tsv", |row| {
        let answer = ask(&["derive", row[0]], row[1]);
        fits(&answer["verdict"], row[1])
            && row[2..].iter().flat_map(|it| it.split(',')).all(|it| uses(&answer, it))
    });
}

#[test]
fn rules() {
    check_table("rules.tsv", |row| {
        let with = |rules, wanted| ask(&["equal", "--rules", rules, row[1], row[2]], wanted);
        let answer = with(row[0], row[3]);
        let needs_rule = || {
            uses(&answer, row[0].split(',').next().unwrap()) && with("E4", "unknown")["verdict"] == "unknown"
        };
        fits(&answer["verdict"], row[3]) && (matches!(row[0], "paper" | "E4") || needs_rule())
    });
}
