//! From a name to its declaration, and back to its uses.

use fopl_check::{Database, File, NameKind, Occurrence, Target};
use fopl_core::{Head, Symbol, Term};
use fopl_syntax::SyntaxKind;

use crate::Location;
use crate::cursor::{is_same, nodes_at, occurrence_at, span_of, type_of};
use crate::hierarchy::family;

pub fn definition(db: &Database, file: File, offset: usize) -> Option<Location> {
    occurrence_at(db, file, offset).map(|name| name.target.into())
}

/// The class or type of the name or expression at `offset`; for a function, of its result.
pub fn type_definition(db: &Database, file: File, offset: usize) -> Option<Location> {
    let name = occurrence_at(db, file, offset);
    if let Some(name) = name.as_ref().filter(|it| matches!(it.target.kind, NameKind::Class | NameKind::Type))
    {
        return Some(name.target.clone().into());
    }
    let analysis = db.analysis_at(file, offset);
    let of_expression =
        || nodes_at(db, file, offset).find_map(|node| type_of(&analysis, &span_of(&node)).cloned());
    let ty = name.and_then(|name| name.ty).or_else(of_expression)?;
    db.target(&named_by(&ty)?).map(Location::from)
}

fn named_by(mut ty: &Term) -> Option<Symbol> {
    loop {
        ty = match ty.head() {
            Head::Int => return Some(Symbol::prelude("INT")),
            Head::Arrow | Head::Forall(_) => ty.args().last()?,
            // A type variable leads to its first bound.
            Head::Local(variable) => variable.ty.args().first()?,
            head => return head.symbol().cloned(),
        };
    }
}

/// The occurrences in this file of the name at `offset`.
pub fn highlights(db: &Database, file: File, offset: usize) -> Vec<Occurrence> {
    let Some(name) = occurrence_at(db, file, offset) else { return Vec::new() };
    db.analysis(file).names.iter().filter(|other| is_same(&other.target, &name.target)).cloned().collect()
}

/// The occurrences in all loaded files. An operation counts as one with those that implement or restate it.
pub fn references(db: &Database, file: File, offset: usize, with_declarations: bool) -> Vec<Location> {
    let Some(name) = occurrence_at(db, file, offset) else { return Vec::new() };
    let found = occurrences(db, file, &family(db, &name.target)).into_iter();
    found
        .filter(|(_, name)| with_declarations || !name.is_declaration)
        .map(|(file, name)| Location { file, span: name.span })
        .collect()
}

/// Each occurrence of the targets, which share one name and were found from `origin`.
pub(crate) fn occurrences(db: &Database, origin: File, targets: &[Target]) -> Vec<(File, Occurrence)> {
    let mut found = Vec::new();
    for file in
        db.files().into_iter().filter(|&file| targets.iter().any(|it| may_mention(db, file, origin, it)))
    {
        let analysis = db.analysis(file);
        let names = analysis.names.iter().filter(|name| targets.iter().any(|it| is_same(it, &name.target)));
        found.extend(names.map(|name| (file, name.clone())));
    }
    found
}

/// The messages that operators send.
const OPERATORS: &[&str] = &["append", "add", "sub", "mul", "div", "mod", "neg", "lt", "le", "gt", "ge"];

/// A quick test that spares analysing most files.
fn may_mention(db: &Database, file: File, origin: File, target: &Target) -> bool {
    if file == origin || file == target.file {
        return true;
    }
    let (text, declared) = (db.source(file).text, db.source(target.file).text);
    let name = declared[target.span.clone()].trim_matches('`');
    let is_in_axiom =
        || nodes_at(db, target.file, target.span.start).any(|node| node.kind() == SyntaxKind::Axiom);
    match target.kind {
        NameKind::Module => db.imports(file).contains(&target.file),
        // Of the local names, only an axiom's parameters are seen elsewhere: in the proofs of that axiom.
        _ if target.symbol.is_none() && !is_in_axiom() => false,
        NameKind::Method | NameKind::Selector if OPERATORS.contains(&name) => true,
        NameKind::Constructor if text.contains("new") => true,
        // An accented name has several spellings.
        _ => text.contains(name) || (!name.is_ascii() && !text.is_ascii()),
    }
}
