//! Edits that repair an error, or complete a `case`.

use fopl_base::Span;
use fopl_check::{Database, File, Fix, Problem};
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::{SyntaxKind, SyntaxNode};

use super::Action;
use crate::Edit;
use crate::cursor::{code_before, indent_at, nodes_at, span_of};

/// Stands for code that is still to be written. It is a `syntax` error, so it cannot be forgotten.
const PLACEHOLDER: &str = "?";

fn overlap(one: &Span, other: &Span) -> bool {
    one.start <= other.end && other.start <= one.end
}

pub fn at(db: &Database, file: File, selection: &Span) -> Vec<Action> {
    let mut found: Vec<Action> = Vec::new();
    for Problem { diagnostic, fixes } in db.problems(file) {
        let place = diagnostic.span.clone();
        let case = diagnostic.labels.last().map_or(&place, |label| &label.span);
        for fix in fixes.iter().filter(|_| overlap(&place, selection)) {
            let action = match fix {
                Fix::Rename(name) => Some(Action::new(
                    format!("Change to `{name}`"),
                    Edit { span: place.clone(), text: name.clone() },
                )),
                Fix::Import(module) => Some(import(db, file, module)),
                Fix::AddArms(patterns) => add_arms(db, file, case, patterns),
                Fix::AddMembers(members) => add_members(db, file, &place, members),
            };
            found.extend(action.map(|action| Action { repairs: Some(diagnostic.clone()), ..action }));
        }
    }
    // A `case` that lacks arms is legal, and no error, unless it must be total.
    let analysis = db.analysis_at(file, selection.start);
    let around = analysis.missing_arms.iter().filter(|(case, _)| overlap(case, selection));
    let arms = around
        .min_by_key(|(case, _)| case.len())
        .and_then(|(case, patterns)| add_arms(db, file, case, patterns));
    found.extend(arms.filter(|arms| found.iter().all(|action| action.edit != arms.edit)));
    found
}

/// After the last import, or else after any comment that opens the file and stands apart from the first item.
fn import(db: &Database, file: File, module: &str) -> Action {
    let root = db.parse(file).syntax();
    let edit = match root.children().filter(|item| item.kind() == SyntaxKind::Import).last() {
        Some(last) => {
            let (text, end) = (db.source(file).text, span_of(&last).end);
            let rest =
                text[end..].split(['\n', '\r']).next().filter(|rest| rest.trim_start().starts_with("--"));
            Edit::insert(end + rest.map_or(0, str::len), format!("\nimport {module}"))
        }
        None => {
            let opening = root.children_with_tokens().map_while(|element| element.into_token());
            let mut gaps = opening
                .filter(|it| it.kind() == SyntaxKind::Whitespace && it.text().matches('\n').count() > 1);
            Edit::insert(
                gaps.next().map_or(0, |gap| gap.text_range().end().into()),
                format!("import {module}\n\n"),
            )
        }
    };
    Action::new(format!("Import `{module}`"), edit)
}

fn add_arms(db: &Database, file: File, place: &Span, patterns: &[String]) -> Option<Action> {
    let case = nodes_at(db, file, place.start)
        .filter_map(ast::CaseExpr::cast)
        .find(|it| it.span().end >= place.end)?;
    let arms = patterns.iter().map(|pattern| format!("| {pattern} => {PLACEHOLDER}"));
    let edit = before_end(db, file, case.syntax(), case.arms().last().map(|arm| arm.span()), arms)?;
    Some(Action::new("Add the missing arms", edit))
}

fn add_members(db: &Database, file: File, place: &Span, members: &[String]) -> Option<Action> {
    let class = nodes_at(db, file, place.start).find_map(ast::ClassDecl::cast)?;
    let with_body = |member: &String| match member.starts_with("constructor") {
        true => member.clone(),
        false => format!("{member} = {PLACEHOLDER}"),
    };
    let last = class.members().last().map(|member| member.span());
    let edit = before_end(db, file, class.syntax(), last, members.iter().map(with_body))?;
    Some(Action::new("Add the missing operations", edit))
}

/// Adds parts to a block that closes with `end`, laid out as its last part is.
fn before_end(
    db: &Database,
    file: File,
    block: &SyntaxNode,
    last: Option<Span>,
    parts: impl Iterator<Item = String>,
) -> Option<Edit> {
    let text = db.source(file).text;
    let end =
        usize::from(block.last_token().filter(|it| it.kind() == SyntaxKind::EndKw)?.text_range().start());
    let is_multiline = |span: Span| text[span].contains(['\n', '\r']);
    let start = span_of(block).start;
    let separator = match last {
        Some(last) if is_multiline(start..last.start) => format!("\n{}", indent_at(&text, last.start)),
        _ if is_multiline(start..end) => format!("\n{}  ", indent_at(&text, start)),
        _ => " ".to_owned(),
    };
    let code_end = usize::from(code_before(db, file, end)?.text_range().end());
    // A comment at the end of the last part's line stays with that part.
    let offset = if is_multiline(code_end..end) { text[..end].trim_end().len() } else { code_end };
    Some(Edit::insert(offset, parts.map(|part| format!("{separator}{part}")).collect()))
}
