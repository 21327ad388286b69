//! Edits that write a proof, or a step of one.

use fopl_check::{Candidate, Database, File, NameKind};
use fopl_core::{Head, Name};
use fopl_syntax::ast::{self, AstNode, Proof};
use fopl_syntax::{SyntaxKind, SyntaxNode, quote_name};

use super::Action;
use crate::cursor::{indent_at, nodes_at, span_of};
use crate::{Edit, Verdicts};

/// Puts `proof` in place of `old`, or after the statement of a theorem that has none.
fn write(db: &Database, file: File, theorem: &SyntaxNode, old: Option<&Proof>, proof: &str) -> Edit {
    let text = db.source(file).text;
    let (span, by) = match old {
        Some(old) => (old.span(), ""),
        None => (span_of(theorem).end..span_of(theorem).end, "\n  by "),
    };
    let line = indent_at(&text, old.map_or(span_of(theorem).start, |old| old.span().start));
    let deeper = if old.is_none() { proof.replace('\n', "\n  ") } else { proof.to_owned() };
    Edit { span, text: format!("{by}{deeper}").replace('\n', &format!("\n{line}")) }
}

/// Writes down the lemmas and the induction that `auto` had to search for.
pub fn insert_found(db: &Database, verdicts: &Verdicts, file: File, offset: usize) -> Option<Action> {
    let theorem = nodes_at(db, file, offset).find_map(ast::Theorem::cast)?;
    let (name, old) = (theorem.name()?.span(), theorem.proof());
    if !matches!(old, None | Some(Proof::Auto(_))) {
        return None;
    }
    let found = verdicts.statuses(db, file).into_iter().find(|status| status.span == name)?.proof?;
    let edit = write(db, file, theorem.syntax(), old.as_ref(), &found);
    (found != "auto").then(|| Action::new("Insert the proof that was found", edit))
}

/// One action for each variable whose constructors could split the step at the cursor.
pub fn split(db: &Database, file: File, offset: usize) -> Vec<Action> {
    let is_statement = |node: &SyntaxNode| matches!(node.kind(), SyntaxKind::Theorem | SyntaxKind::Prove);
    let Some(theorem) = nodes_at(db, file, offset)
        .find(is_statement)
        .filter(|node| ast::Theorem::cast(node.clone()).is_none_or(|theorem| !theorem.has_errors()))
    else {
        return Vec::new();
    };
    let step =
        nodes_at(db, file, offset).find_map(Proof::cast).or_else(|| theorem.children().find_map(Proof::cast));
    let only = match &step {
        None if theorem.kind() == SyntaxKind::Theorem => None,
        Some(Proof::Hole(_) | Proof::Auto(_)) => None,
        Some(Proof::Induction(induction)) if !induction.has_arms() => induction.name(),
        _ => return Vec::new(),
    };
    let at = step.as_ref().map_or(span_of(&theorem).end, |step| step.span().end);
    let enclosing = step.iter().flat_map(|step| step.syntax().ancestors().skip(1));
    let spent: Vec<String> = enclosing
        .filter_map(|node| Some(ast::InductionProof::cast(node)?.name()?.text().into_owned()))
        .collect();
    let names = db.names_at(file, at);
    let is_subject = |variable: &&Candidate| {
        matches!(variable.kind, NameKind::Parameter | NameKind::Local | NameKind::LocalVar)
            && only.as_ref().is_none_or(|name| name.text() == *variable.name)
            && !spent.iter().any(|name| *name == *variable.name)
    };
    let action = |variable: &Candidate| {
        let (name, patterns) = (quote_name(&variable.name), patterns(db, file, at, variable, &names)?);
        let arms: String = patterns.iter().map(|pattern| format!("\n  | {pattern} => ?")).collect();
        let edit = write(db, file, &theorem, step.as_ref(), &format!("induction {name} with{arms}\nend"));
        Some(Action::new(format!("Split into the cases of an induction on `{}`", variable.name), edit))
    };
    names.iter().filter(is_subject).rev().filter_map(action).collect()
}

/// A pattern for each constructor of a variable's class. Its fields get names that hide nothing.
fn patterns(
    db: &Database,
    file: File,
    at: usize,
    variable: &Candidate,
    scope: &[Candidate],
) -> Option<Vec<String>> {
    let ty = variable.ty.as_ref()?;
    let Head::Class(class) = ty.head() else { return None };
    let (program, visible) = (db.program([class.clone()]).ok()?, db.operations_at(file, at, ty));
    let constructors = &program.class(class).filter(|class| !class.constructors.is_empty())?.constructors;
    let pattern = |constructor: &fopl_core::Constructor| {
        let mut words: Vec<Name> = vec![visible.iter().find(|it| it.name == constructor.name)?.name.clone()];
        for (field, _) in &constructor.fields {
            let mut spellings = (0..).map(|primes| Name::from(format!("{field}{}", "'".repeat(primes))));
            words.push(
                spellings.find(|name| !words.contains(name) && scope.iter().all(|it| it.name != *name))?,
            );
        }
        Some(words.iter().map(|word| quote_name(word)).collect::<Vec<_>>().join(" "))
    };
    constructors.iter().map(pattern).collect()
}
