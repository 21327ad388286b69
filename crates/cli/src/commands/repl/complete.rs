//! What Tab offers.

use std::cell::RefCell;

use fopl_base::Source;
use fopl_syntax::ast::Item;
use fopl_syntax::{RESERVED_WORDS, parse_repl_line, quote_name};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;

use super::state::{COMMANDS, State};

pub struct Completion<'s, 'c>(pub &'s RefCell<State<'c>>);

impl Completion<'_, '_> {
    /// The names that could stand at the end of `line`, whose last word starts at `start`.
    fn names(&self, line: &str, start: usize) -> Vec<String> {
        let session = &self.0.borrow().session;
        let before = &line[..start];
        if before.trim_end() == "import" {
            return fopl_check::standard_modules().map(str::to_owned).collect();
        }
        // The checker completes in files, so the line is made into one.
        let code =
            if line.starts_with(':') { line.split_once(' ').map_or("", |(_, code)| code) } else { line };
        let is_item = parse_repl_line(code).tree().items().any(|item: Item| !matches!(item, Item::Import(_)));
        let text = if is_item { code.to_owned() } else { format!("assert {code}") };
        let file = session.db.extend(session.files.last().copied(), Source::new("<prompt>", text.as_str()));
        let (candidates, keywords) = match before.ends_with(['.', '$']) {
            true => (session.db.operations_after(file, text.len() - (line.len() - start)), &[][..]),
            false => (session.db.names_at(file, text.len()), RESERVED_WORDS),
        };
        let names = candidates.iter().map(|candidate| quote_name(&candidate.name).to_string());
        names.chain(keywords.iter().map(|keyword| (*keyword).to_owned())).collect()
    }
}

impl Completer for Completion<'_, '_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line[..at].split_once(' ').is_some_and(|(word, _)| word.len() > 1 && ":load".starts_with(word)) {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let line = &line[..at];
        let is_import = line.starts_with("import ");
        let in_name = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'') || (is_import && it == '.');
        let (start, mut names) = match line.trim_end_matches(in_name).len() {
            1 if line.starts_with(':') => (0, COMMANDS.map(str::to_owned).to_vec()),
            start => (start, self.names(line, start)),
        };
        names.retain(|name| name.starts_with(&line[start..]));
        names.sort();
        names.dedup();
        Ok((start, names.into_iter().map(|name| Pair { display: name.clone(), replacement: name }).collect()))
    }
}

impl Hinter for Completion<'_, '_> {
    type Hint = String;
}

impl Highlighter for Completion<'_, '_> {}

impl Validator for Completion<'_, '_> {}

impl rustyline::Helper for Completion<'_, '_> {}
