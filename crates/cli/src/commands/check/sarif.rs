//! Diagnostics in SARIF 2.1.0, which CI services turn into annotations.

use std::collections::BTreeSet;
use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Value, json};

use crate::json::Problem;

pub fn log(problems: &[Problem]) -> Value {
    let codes: BTreeSet<&str> = problems.iter().map(|problem| problem.code).collect();
    let rules: Vec<Value> = codes
        .iter()
        .map(|code| json!({"id": code, "help": {"text": format!("Run `fopl explain {code}`.")}}))
        .collect();
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "fopl", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "columnKind": "unicodeCodePoints",
            "results": problems.iter().map(result).collect::<Vec<_>>(),
        }],
    })
}

fn result(problem: &Problem) -> Value {
    let hint = problem.hint.as_ref().map(|hint| format!("\nhelp: {hint}")).unwrap_or_default();
    // In a SARIF message, brackets may make a link and braces a placeholder.
    let text = (problem.message.clone() + &hint).replace("](", "\\](").replace('{', "{{").replace('}', "}}");
    json!({
        "ruleId": problem.code,
        "level": problem.severity,
        "message": {"text": text},
        "locations": [{"physicalLocation": {
            "artifactLocation": {"uri": uri(&problem.file)},
            "region": {
                "startLine": problem.line,
                "startColumn": problem.column,
                "endLine": problem.end_line,
                "endColumn": problem.end_column,
            },
        }}],
    })
}

/// Relative to the working folder where it can be, as that is how a CI service finds the file.
fn uri(file: &str) -> String {
    let (path, folder) = (Path::new(file), std::env::current_dir().unwrap_or_default());
    let path = path.strip_prefix(folder).or_else(|_| path.strip_prefix(".")).unwrap_or(path);
    let mut uri = String::from(if path.has_root() { "file://" } else { "" });
    for byte in path.to_string_lossy().replace(MAIN_SEPARATOR, "/").bytes() {
        match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => uri.push(char::from(byte)),
            false => uri += &format!("%{byte:02X}"),
        }
    }
    uri
}
