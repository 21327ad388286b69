//! What could be typed at the cursor.

use std::path::Path;

use fopl_base::Span;
use fopl_check::{Candidate, Database, File, NameKind, show_type, standard_modules};
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::{SyntaxKind, SyntaxToken, quote_name};

use crate::cursor::{code_before, span_of, token_before};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub text: String,
    /// `None` for a keyword.
    pub kind: Option<NameKind>,
    pub ty: Option<String>,
}

const ITEMS: &str = "fun theorem class type import total Val Var assume assert reject main";
const MEMBERS: &str = "method constructor selector axiom theorem prove invariant partial private end";
const HEADER: &str = "Typeof Super inherit";
const PROOFS: &str = "auto using induction cases calc have";
const WITHIN_PROOFS: &str = "with then by end";
const EXPRESSIONS: &str = "case of end fn otherwise Self self TYPE CLASS by decreases pure";

/// The text that a completion replaces, and the completions, likeliest first. The editor filters them.
pub fn completions(db: &Database, file: File, offset: usize) -> (Span, Vec<Completion>) {
    let typed = token_before(db, file, offset);
    let is_word = |token: &&SyntaxToken| {
        matches!(token.kind(), SyntaxKind::Ident | SyntaxKind::Underscore) || token.kind().is_keyword()
    };
    let start = typed.as_ref().filter(is_word).map_or(offset, |word| word.text_range().start().into());
    if typed.as_ref().is_some_and(|token| is_inside_text(token, offset)) {
        return (offset..offset, Vec::new());
    }
    let Some(previous) = code_before(db, file, start) else {
        return (start..offset, keywords(ITEMS).collect());
    };
    let is_import = previous.parent().is_some_and(|parent| parent.kind() == SyntaxKind::Import);
    let found = match previous.kind() {
        SyntaxKind::ImportKw | SyntaxKind::Dot if is_import => modules(db, file, &previous),
        SyntaxKind::Dot | SyntaxKind::Dollar => db
            .operations_after(file, previous.text_range().end().into())
            .into_iter()
            .map(completion)
            .collect(),
        _ => words(db, file, offset, &previous),
    };
    (start..offset, found)
}

fn is_inside_text(token: &SyntaxToken, offset: usize) -> bool {
    match token.kind() {
        SyntaxKind::LineComment | SyntaxKind::DocComment | SyntaxKind::Numeral => true,
        SyntaxKind::BlockComment | SyntaxKind::Str | SyntaxKind::Char => {
            offset < token.text_range().end().into()
        }
        _ => false,
    }
}

fn keywords(words: &'static str) -> impl Iterator<Item = Completion> {
    words.split(' ').map(|word| Completion { text: word.to_owned(), kind: None, ty: None })
}

fn completion(candidate: Candidate) -> Completion {
    let (text, ty) = (quote_name(&candidate.name).into_owned(), candidate.ty.as_ref().map(show_type));
    Completion { text, kind: Some(candidate.kind), ty }
}

fn words(db: &Database, file: File, offset: usize, previous: &SyntaxToken) -> Vec<Completion> {
    use SyntaxKind::*;
    let names = |are_facts: bool| {
        let is_wanted =
            move |it: &Candidate| matches!(it.kind, NameKind::Theorem | NameKind::Axiom) == are_facts;
        db.names_at(file, offset).into_iter().filter(is_wanted).map(completion)
    };
    match (previous.kind(), previous.parent().map(|parent| parent.kind())) {
        (FunKw | TheoremKw | ClassKw | TypeKw | AssumeKw | AxiomKw | HaveKw | ValKw | VarKw, _)
        | (ConstructorKw | SelectorKw | MethodKw, _) => Vec::new(),
        (UsingKw | ProveKw, _) | (Comma, Some(UsingProof)) => names(true).collect(),
        (ByKw | ThenKw, _) | (FatArrow, Some(ProofArm)) => keywords(PROOFS).collect(),
        _ => {
            let is_closed = |node: &fopl_syntax::SyntaxNode| {
                previous.kind() == EndKw && previous.parent().as_ref() == Some(node)
            };
            let owner = previous
                .parent_ancestors()
                .find(|it| matches!(it.kind(), ClassDecl | TypeDecl) && !is_closed(it));
            let is_in_proof = previous.parent_ancestors().any(|node| ast::Proof::cast(node).is_some());
            let is_in_header = owner.as_ref().is_some_and(|owner| {
                owner.children().find_map(ast::Member::cast).is_none_or(|first| offset <= first.span().start)
            });
            let groups = [
                Some(if owner.is_some() { MEMBERS } else { ITEMS }),
                is_in_header.then_some(HEADER),
                is_in_proof.then_some(WITHIN_PROOFS),
                Some(EXPRESSIONS),
            ];
            let mut words: Vec<Completion> = Vec::new();
            for word in groups.into_iter().flatten().flat_map(keywords) {
                words.extend((!words.contains(&word)).then_some(word));
            }
            names(false).chain(words).collect()
        }
    }
}

/// The next part of an import's path, after the `import` or the `.` that is `previous`.
fn modules(db: &Database, file: File, previous: &SyntaxToken) -> Vec<Completion> {
    let parts = previous.parent().and_then(ast::Import::cast).into_iter().flat_map(|import| import.path());
    let typed = parts.take_while(|part| span_of(part.syntax()).end <= previous.text_range().start().into());
    let typed: Vec<String> = typed.map(|part| part.text().into_owned()).collect();
    let prefix: String = typed.iter().map(|part| format!("{part}.")).collect();
    let standard = standard_modules().filter_map(|module| module.strip_prefix(&prefix)?.split('.').next());
    let mut found: Vec<String> = standard.map(str::to_owned).collect();
    let own = db.path(file);
    for folder in
        own.and_then(Path::parent).into_iter().chain(db.library_path().iter().map(|it| it.as_path()))
    {
        let (folder, loaded) = (folder.join(typed.join("/")), db.files());
        let unsaved =
            loaded.iter().filter_map(|&other| db.path(other)).filter(|it| it.parent() == Some(&folder));
        let on_disk = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let paths = on_disk.chain(unsaved.map(Path::to_owned)).filter(|path| Some(path.as_path()) != own);
        found.extend(paths.filter_map(|path| module_name(&path)));
    }
    found.sort();
    found.dedup();
    let module = |name: String| Completion {
        text: quote_name(&name).into_owned(),
        kind: Some(NameKind::Module),
        ty: None,
    };
    found.into_iter().map(module).collect()
}

fn module_name(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str().filter(|name| !name.starts_with('.') && !name.contains('`'))?;
    name.strip_suffix(".fopl").or_else(|| path.is_dir().then_some(name)).map(str::to_owned)
}
