//! The pages: an index, the hierarchies, and one for each module.

use fopl_driver::{Kind, Outcome, Verdict};
use fopl_syntax::SyntaxKind;
use serde_json::{Value, json};

use crate::MARK;
use crate::code::Code;
use crate::hierarchy::{self, Relation};
use crate::html::{escape, inline, prose, summary};
use crate::library::{Entry, Library, Module};

const SECTIONS: [(&str, &[SyntaxKind]); 7] = [
    ("Types", &[SyntaxKind::TypeDecl]),
    ("Classes", &[SyntaxKind::ClassDecl]),
    ("Functions", &[SyntaxKind::Fun]),
    ("Identifiers", &[SyntaxKind::ValDecl, SyntaxKind::VarDecl]),
    ("Assumptions", &[SyntaxKind::Assume]),
    ("Theorems", &[SyntaxKind::Theorem]),
    ("Asserts", &[SyntaxKind::Assert]),
];

pub fn index(library: &Library) -> String {
    let row = |module: &Module| {
        let (name, docs) = (escape(&module.name), inline(summary(&module.docs)));
        format!("<tr><td><a href=\"{}\">{name}</a><td>{docs}<td>{}\n", module.page, tally(module))
    };
    let rows: String = library.modules.iter().map(row).collect();
    frame("Modules", "", &format!("<table>\n{rows}</table>"))
}

pub fn hierarchies(library: &Library) -> String {
    let graphs = graphs(library, &library.modules);
    let content = if graphs.is_empty() {
        "<p>No type or class here has a supertype or a parent.</p>".to_owned()
    } else {
        format!("<p>Types are round and classes are square. Each arrow points to a parent.</p>{graphs}")
    };
    frame("Hierarchies", "", &content)
}

pub fn module(library: &Library, module: &Module) -> String {
    let mut content = format!("{}<p>{}</p>", prose(&module.docs), tally(module));
    content += &graphs(library, std::slice::from_ref(module));
    let mut contents = String::new();
    for (heading, kinds) in SECTIONS {
        let entries: Vec<&Entry> =
            module.entries.iter().filter(|it| kinds.contains(&it.node.kind())).collect();
        if entries.is_empty() {
            continue;
        }
        content += &format!("<h2 id=\"{heading}\">{heading}</h2>\n");
        contents += &format!("<a class=\"heading\" href=\"#{heading}\">{heading}</a>");
        for entry in entries {
            content += &declaration(Code { library, module }, entry);
            if !entry.names.is_empty() {
                contents += &format!("<a href=\"#{}\">{}</a>", entry.anchor, escape(&entry.name()));
            }
        }
    }
    frame(&module.name, &contents, &content)
}

/// A script, since a page that is opened from a disk may not fetch JSON.
pub fn search_index(library: &Library) -> String {
    let mut rows = Vec::new();
    for module in &library.modules {
        rows.push(json!([module.name, "module", "", module.page, summary(&module.docs)]));
        for (owner, entry) in module.all_entries().filter(|(_, entry)| !entry.names.is_empty()) {
            let name = owner.map_or_else(|| entry.name(), |it| format!("{}${}", it.name(), entry.name()));
            rows.push(json!([name, entry.keyword(), module.name, module.link(entry), summary(&entry.docs)]));
        }
    }
    format!("const NAMES = {};\n", Value::Array(rows))
}

fn graphs(library: &Library, modules: &[Module]) -> String {
    let relations = [
        (
            Relation::Subtyping,
            "Subtyping",
            "By `Super` and `Typeof`: the child has the parent's operations and axioms.",
        ),
        (
            Relation::Inheritance,
            "Inheritance",
            "By `inherit`: the child shares the parent's text. This makes no subtype.",
        ),
    ];
    let section = |(relation, heading, meaning)| {
        let figures = hierarchy::figures(library, modules, relation);
        let meaning = prose(meaning);
        (!figures.is_empty()).then(|| format!("<h2 id=\"{heading}\">{heading}</h2>{meaning}\n{figures}"))
    };
    relations.into_iter().filter_map(section).collect()
}

fn declaration(code: Code, entry: &Entry) -> String {
    let source =
        code.source(entry).map(|it| format!("<details><summary>source</summary><pre>{it}</pre></details>"));
    let members: String = entry.members.iter().map(|member| declaration(code, member)).collect();
    format!(
        "<section id=\"{}\"><div class=\"signature\"><code>{}</code>{}</div>{}{}{}{members}</section>\n",
        entry.anchor,
        code.signature(entry),
        verdicts(entry),
        prose(&entry.docs),
        entry.outcomes.iter().copied().map(counterexample).collect::<String>(),
        source.unwrap_or_default(),
    )
}

fn verdicts(entry: &Entry) -> String {
    let mut badges: String = entry.outcomes.iter().map(|outcome| verdict(entry, outcome)).collect();
    if entry.node.kind() == SyntaxKind::Assume {
        badges += &badge("assumed", "assumed");
    } else if entry.claim().is_some_and(|kind| entry.outcomes.iter().all(|it| it.subject.kind != kind)) {
        badges += &badge("unchecked", "not checked");
    }
    badges
}

fn verdict(entry: &Entry, Outcome { subject, verdict, assumes, .. }: &Outcome) -> String {
    let mut text = match subject.kind {
        Kind::Totality => format!("total {}: {verdict}", subject.symbol.name()),
        // An heir proves its parent's theorems again.
        Kind::Theorem if entry.claim() != Some(Kind::Theorem) => {
            format!("{}: {verdict}", subject.symbol.name())
        }
        _ => verdict.to_string(),
    };
    if !assumes.is_empty() {
        text += &format!(", assuming {}", assumes.join(", "));
    }
    let is_conditional = *verdict == Verdict::Proved && !assumes.is_empty();
    badge(&if is_conditional { "assumed".to_owned() } else { verdict.to_string() }, &text)
}

fn counterexample(outcome: &Outcome) -> String {
    if outcome.verdict != Verdict::Refuted || outcome.counterexample.is_empty() {
        return String::new();
    }
    let binding =
        |(name, value): &(String, String)| format!("<code>{} = {}</code>", escape(name), escape(value));
    format!(
        "<p>Counterexample: {}</p>",
        outcome.counterexample.iter().map(binding).collect::<Vec<_>>().join(", ")
    )
}

fn tally(module: &Module) -> String {
    let counts =
        [Verdict::Proved, Verdict::Refuted, Verdict::Unknown].map(|it| (it.to_string(), module.count(it)));
    let assumed = module.entries.iter().filter(|entry| entry.node.kind() == SyntaxKind::Assume).count();
    let counts = counts.into_iter().chain([("assumed".to_owned(), assumed)]).filter(|(_, count)| *count > 0);
    counts.map(|(word, count)| badge(&word, &format!("{count} {word}"))).collect()
}

fn badge(class: &str, text: &str) -> String {
    format!(r#" <span class="badge {class}">{}</span>"#, escape(text))
}

fn frame(title: &str, contents: &str, content: &str) -> String {
    let title = escape(title);
    format!(
        r#"<!DOCTYPE html>
<!-- {MARK} -->
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="stylesheet" href="style.css">
<script defer src="names.js"></script>
<script defer src="search.js"></script>
<header>
<a href="index.html">Modules</a> <a href="hierarchies.html">Hierarchies</a>
<input id="search" type="search" placeholder="Search (press /)" aria-label="Search" autocomplete="off">
</header>
<nav>{contents}</nav>
<div id="results" aria-live="polite" hidden></div>
<main>
<h1>{title}</h1>
{content}
</main>
</html>
"#
    )
}
