//! Holds the files of tests/types to their comments, and the checker's core to the kernel.
//!
//! `-- error: CODE, CODE`, `-- warning: CODE` and `-- obligation` list all that is reported on their line.
//! `-- type: T` gives the type of the function that the line declares.

use std::collections::BTreeMap;

use fopl_base::{LineIndex, Severity};
use fopl_check::{Database, File, Judgment, StatementKind, show_type};
use fopl_core::{Atom, Prop, Symbol};
use fopl_kernel::{Kernel, Scope};

use crate::support::files_in;

fn reported(db: &Database, file: File) -> BTreeMap<usize, String> {
    let lines = LineIndex::new(db.source(file).text);
    let mut marks = BTreeMap::<usize, String>::new();
    for diagnostic in db.diagnostics(file) {
        let mark = marks.entry(lines.position(diagnostic.span.start).line).or_default();
        let severity = if diagnostic.severity == Severity::Error { "error: " } else { "warning: " };
        *mark = format!("{mark}{}{}", if mark.is_empty() { severity } else { ", " }, diagnostic.code);
    }
    for obligation in db.obligations(file) {
        marks
            .entry(lines.position(obligation.diagnostic.span.start).line)
            .or_default()
            .push_str("obligation");
    }
    marks
}

#[test]
fn files_give_what_their_comments_say() {
    let mut failures = Vec::new();
    for path in files_in("tests/types") {
        let db = Database::default();
        let file = db.open(&path).unwrap();
        let mut marks = reported(&db, file);
        for (number, line) in (1..).zip(db.source(file).text.lines()) {
            let comment = line.split_once(" -- ").map_or("", |(_, comment)| comment);
            let mut found = marks.remove(&number).unwrap_or_default();
            if comment.starts_with("type: ") && found.is_empty() {
                let scope = fopl_check::Scope { file: Some(file), ..Default::default() };
                let answer = db.expression(scope, line.split_whitespace().nth(1).unwrap());
                found = answer
                    .map_or_else(|_| "no type".to_owned(), |it| format!("type: {}", show_type(&it.body.ty)));
            }
            if found != comment {
                failures.push(format!(
                    "{}:{number}: got `{found}` for\n    {line}",
                    path.file_name().unwrap().display()
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Has the kernel type every term of a claim. False if the claim rests on a broken definition.
fn kernel_accepts(db: &Database, claim: &Prop) -> bool {
    let mut roots = Vec::new();
    claim.terms().for_each(|term| term.collect_symbols(&mut roots));
    let Ok(program) = db.program(roots) else { return false };
    let kernel = Kernel::new(program).unwrap();
    for atom in claim.atoms() {
        for term in atom.terms().skip(1) {
            Scope::new(&kernel)
                .check(term, atom.ty())
                .unwrap_or_else(|rejection| panic!("{claim:?}: {rejection:?}"));
        }
    }
    true
}

#[test]
fn the_kernel_accepts_all_that_is_handed_on() {
    let (mut definitions, mut claims) = (0, 0);
    for path in
        files_in("tests").into_iter().filter(|path| !path.components().any(|part| part.as_os_str() == "fuzz"))
    {
        let db = Database::default();
        let file = db.open(&path).unwrap();
        let analysis = db.analysis(file);
        let declared = analysis
            .names
            .iter()
            .filter(|name| name.is_declaration)
            .filter_map(|name| name.target.symbol.clone());
        for symbol in declared.filter(|symbol: &Symbol| symbol.owner().is_none()) {
            if let Ok(program) = db.program([symbol.clone()]) {
                assert!(Kernel::new(program).map_err(|rejection| panic!("{symbol}: {rejection:?}")).is_ok());
                definitions += 1;
            }
        }
        for statement in db.statements(file) {
            let claim = match statement.kind {
                StatementKind::Assumption(claim) | StatementKind::Theorem { claim, .. } => claim,
                StatementKind::Assert { judgment: Judgment::Prop(claim), .. } => claim,
                StatementKind::Main { term, ty }
                | StatementKind::Assert { judgment: Judgment::Typing { term, ty }, .. } => {
                    Atom::Total { ty, term }.into()
                }
                _ => continue,
            };
            claims += usize::from(kernel_accepts(&db, &claim));
        }
    }
    assert!(
        definitions > 200 && claims > 8,
        "only {definitions} definitions and {claims} claims were checked"
    );
}

#[test]
fn nothing_with_an_error_is_handed_on() {
    for path in files_in("tests/types") {
        let db = Database::default();
        let file = db.open(&path).unwrap();
        let text = db.source(file).text;
        let is_faulty = |line: &&str| {
            line.contains("-- error") && !line.contains("not-total") && line.starts_with("fun ")
        };
        for name in text.lines().filter(is_faulty).filter_map(|line| line.split_whitespace().nth(1)) {
            assert!(db.program(db.resolve(Some(file), name)).is_err(), "{name} in {}", path.display());
        }
    }
}
