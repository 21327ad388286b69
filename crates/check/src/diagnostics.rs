//! Gathers the problems of a file, and puts them at their places in its text.

use fopl_base::{Diagnostic, Span};
use fopl_core::Name;

use crate::database::{Db, STANDARD, parse, with_deep_stack};
use crate::declarations::{Def, Env, Home, inherit_clause, locate, name_span, outline, shape};
use crate::items::check;
use crate::{Database, File, Fix, Problem};

/// How many unknown names of one file are looked for in modules that it does not import.
const IMPORT_SUGGESTIONS: usize = 16;

/// The definitions of a file in the order of its text, each class followed by its members and inherited copies.
pub(crate) fn definitions<'db>(db: &'db dyn Db, file: File) -> impl Iterator<Item = Def<'db>> {
    let outline = outline(db, file);
    outline.defs.iter().flat_map(move |&(def, _)| {
        let has_members = def.kind(db).is_class() && !is_duplicate(db, def);
        std::iter::once(def).chain(if has_members { &shape(db, def).bodies[..] } else { &[] }.iter().copied())
    })
}

/// All but a second class or type of one name, whose text would be read as if it spoke of the first.
pub(crate) fn readable_definitions<'db>(db: &'db dyn Db, file: File) -> impl Iterator<Item = Def<'db>> {
    definitions(db, file).filter(move |def| !(def.kind(db).is_owner() && is_duplicate(db, *def)))
}

pub(crate) fn is_duplicate<'db>(db: &'db dyn Db, def: Def<'db>) -> bool {
    outline(db, def.file(db)).duplicates.contains_key(&def)
}

/// Where a definition's name is in its file.
pub(crate) fn place_of_name<'db>(db: &'db dyn Db, def: Def<'db>) -> Span {
    locate(db, def).map_or(0..0, |node| name_span(&node, def.symbol(db).name()))
}

/// Moves a span from the start of a definition to the start of its file.
pub(crate) fn shift<'db>(db: &'db dyn Db, def: Def<'db>) -> impl Fn(&Span) -> Span + use<> {
    let start = locate(db, def).map_or(0, |node| usize::from(node.text_range().start()));
    move |span| start + span.start..start + span.end
}

/// The problem of an heir's copy of the member `name`, as the heir's `inherit` at `via` reports it.
pub(crate) fn inherited_problem<'db>(
    db: &'db dyn Db,
    home: &Home<'db>,
    name: &Name,
    via: Span,
    problem: &Problem,
) -> Problem {
    let (heir, parent, name) = (home.owner.symbol(db), home.origin.symbol(db), name.replace('`', ""));
    let message = format!(
        "`{name}`, which `{heir}` inherits from `{parent}`, does not check there: {}",
        problem.diagnostic.message
    );
    let hint = format!(
        "an inherited member is checked again with `{heir}` for `Self`; give `{heir}` its own `{name}`"
    );
    Diagnostic::error(problem.diagnostic.code, via, message).with_hint(hint).into()
}

fn placed_problems<'db>(db: &'db dyn Db, def: Def<'db>) -> Vec<Problem> {
    let problems = check(db, def);
    match def.home(db) {
        _ if problems.is_empty() => Vec::new(),
        Some(home) if def.is_copy(db) => {
            let name = def.symbol(db).name();
            let original =
                Env::global(db).find(&home.origin.symbol(db).member(name.clone()), def.kind(db).namespace());
            let is_new = original.is_none_or(|original| !check(db, original).iter().any(Problem::is_error));
            let error = problems.iter().find(|problem| is_new && problem.is_error());
            error
                .zip(inherit_clause(db, def))
                .map(|(error, (_, via))| inherited_problem(db, home, name, via, error))
                .into_iter()
                .collect()
        }
        _ => {
            let (shift, mut problems) = (shift(db, def), problems.to_vec());
            for Problem { diagnostic, .. } in &mut problems {
                diagnostic.span = shift(&diagnostic.span);
                diagnostic.labels.iter_mut().for_each(|label| label.span = shift(&label.span));
            }
            problems
        }
    }
}

fn duplicate_error<'db>(db: &'db dyn Db, duplicate: Def<'db>, first: Def<'db>) -> Problem {
    let name = duplicate.symbol(db).name().replace('`', "");
    Diagnostic::error(
        "duplicate-name",
        place_of_name(db, duplicate),
        format!("`{name}` is declared twice in this file"),
    )
    .with_label(place_of_name(db, first), "the first is here")
    .with_hint("rename or remove one of the two")
    .into()
}

/// All that can be said of a file without walking the import graph or the call graph.
#[salsa::tracked(returns(deref))]
fn local_problems(db: &dyn Db, file: File) -> Vec<Problem> {
    let notice = file.content(db).as_ref().and_then(|content| content.notice.as_deref());
    let mut problems: Vec<Problem> =
        notice.into_iter().chain(parse(db, file).errors()).cloned().map(Problem::from).collect();
    problems.extend(
        outline(db, file).duplicates.iter().map(|(&duplicate, &first)| duplicate_error(db, duplicate, first)),
    );
    problems.extend(readable_definitions(db, file).flat_map(|def| placed_problems(db, def)));
    problems
}

impl Database {
    /// Checks the files on all cores, so that later calls about them are quick.
    pub fn check_in_parallel(&self, files: &[File]) {
        self.for_each_in_parallel(files, |db, file| {
            local_problems(db, file);
            db.totality_claims(file);
        });
    }

    /// Syntax, type, purity and plain totality errors of this file alone, in the order of the text.
    pub fn diagnostics(&self, file: File) -> Vec<Diagnostic> {
        self.problems(file).into_iter().map(|problem| problem.diagnostic).collect()
    }

    /// The diagnostics, with their fixes.
    pub fn problems(&self, file: File) -> Vec<Problem> {
        with_deep_stack(|| {
            let mut problems = [self.import_problems(file), local_problems(self, file).to_vec()].concat();
            problems.extend(
                self.totality_claims(file)
                    .into_iter()
                    .filter(|claim| claim.is_refuted)
                    .map(|claim| claim.problem),
            );
            problems.sort_by_key(|problem| problem.diagnostic.span.start);
            problems.dedup();
            let text = self.source(file).text;
            for problem in problems
                .iter_mut()
                .filter(|problem| problem.diagnostic.code == "unknown-name")
                .take(IMPORT_SUGGESTIONS)
            {
                self.suggest_imports(Some(file), &text, problem);
            }
            problems
        })
    }

    /// Offers the modules that declare the name at an `unknown-name` error: loaded ones beside the file, and standard ones.
    pub(crate) fn suggest_imports(&self, file: Option<File>, text: &str, problem: &mut Problem) {
        let Some(name) = text.get(problem.diagnostic.span.clone()).map(|name| name.trim_matches('`')) else {
            return;
        };
        let declares = |other: File| {
            let outline = outline(self, other);
            outline.names.contains_key(name)
                || outline.constructors.contains_key(name)
                || outline.statements.contains_key(name)
        };
        let imported = file.map(|file| self.imports(file)).unwrap_or_default();
        let is_new = |other: &File| Some(*other) != file && !imported.contains(other);
        let standard = STANDARD.iter().filter(|(_, source)| source.contains(name));
        let standard =
            standard.filter(|(module, _)| self.open_standard(module).filter(is_new).is_some_and(declares));
        let modules: Vec<String> = standard.map(|(module, _)| (*module).to_owned()).collect();
        if let (Some(module), true) = (modules.first(), problem.fixes.is_empty()) {
            problem.diagnostic.hint = Some(format!("`import {module}` brings it"));
        }
        // Which files are loaded depends on what ran before, so they give fixes but no hint.
        let folder = file.and_then(|file| self.path(file)?.parent());
        let beside = self.files().into_iter().filter(is_new).filter_map(|other| {
            let relative =
                self.path(other)?.strip_prefix(folder?).ok().filter(|_| declares(other))?.with_extension("");
            Some(
                relative
                    .iter()
                    .map(|part| fopl_syntax::quote_name(&part.to_string_lossy()).into_owned())
                    .collect::<Vec<_>>()
                    .join("."),
            )
        });
        problem.fixes.extend(beside.chain(modules).map(Fix::Import));
    }
}
