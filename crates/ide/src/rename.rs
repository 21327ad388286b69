//! Renaming. It is tried in a scratch database, and refused unless every name then means what it did.

use fopl_base::{LineIndex, Severity, Span};
use fopl_check::{Database, File, NameKind, Occurrence, Target};
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::{SyntaxKind, parse_expr, quote_name};
use rustc_hash::FxHashMap;

use crate::cursor::{is_same, nodes_at, occurrence_at};
use crate::hierarchy::{family, members_named, owners};
use crate::navigation::occurrences;
use crate::{Edit, apply};

/// The name that a span spells, if it is one name.
fn name_in(db: &Database, file: File, span: &Span) -> Option<String> {
    plain_name(db.source(file).text.get(span.clone())?)
}

fn plain_name(text: &str) -> Option<String> {
    let parse = parse_expr(text);
    match parse.tree().expr()? {
        ast::Expr::Name(name) if parse.errors().is_empty() && name.span().len() == text.len() => {
            Some(name.text().into_owned())
        }
        _ => None,
    }
}

fn subject(db: &Database, file: File, offset: usize) -> Result<(Occurrence, String), String> {
    let name = occurrence_at(db, file, offset).ok_or("there is no name here")?;
    if name.target.kind == NameKind::Module {
        return Err("a module has the name of its file; rename that".to_owned());
    }
    let old = name_in(db, name.target.file, &name.target.span);
    let old = old
        .filter(|old| name_in(db, file, &name.span).as_ref() == Some(old))
        .ok_or("there is no name here")?;
    if db.path(name.target.file).is_none() {
        return Err(format!("`{old}` belongs to the standard library"));
    }
    Ok((name, old))
}

/// The span of the name at `offset`, or why it cannot be renamed.
pub fn renamable(db: &Database, file: File, offset: usize) -> Result<Span, String> {
    subject(db, file, offset).map(|(name, _)| name.span)
}

/// The edits to each file that rename what is at `offset`, or why that would change the program.
pub fn rename(db: &Database, file: File, offset: usize, new: &str) -> Result<Vec<(File, Vec<Edit>)>, String> {
    let (name, old) = subject(db, file, offset)?;
    let written = new.trim();
    let new =
        plain_name(written).ok_or_else(|| format!("“{written}” is not a name; put it in backquotes"))?;
    if new == old {
        return Ok(Vec::new());
    }
    let family = family(db, &name.target);
    if family.iter().any(|target| db.path(target.file).is_none()) {
        return Err(format!("`{old}` implements an operation of the standard library"));
    }
    refuse_member_clash(db, &family, &old, &new)?;

    let uses = occurrences(db, file, &family).into_iter().map(|(file, name)| (file, name.span));
    let mut places: Vec<(File, Span)> =
        uses.chain(family.iter().flat_map(|it| twin_fields(db, it))).collect();
    let mut touched: Vec<File> = places.iter().map(|(file, _)| *file).collect();
    // `C.new` and operators mention a member without spelling it.
    places.retain(|(file, span)| name_in(db, *file, span).as_ref() == Some(&old));
    let mut edits = Edits::default();
    for (file, span) in places {
        edits.0.entry(file).or_default().push(Edit { span, text: quote_name(&new).into_owned() });
    }
    for edits in edits.0.values_mut() {
        edits.sort_by_key(|edit| edit.span.start);
        edits.dedup();
    }

    let is_global = name.target.symbol.is_some();
    let mentions =
        |file: &File| [&old, &new].iter().any(|name| db.source(*file).text.contains(name.as_str()));
    touched.extend(db.files().iter().filter(|file| is_global && mentions(file)));
    let files: Vec<File> = db.files().into_iter().filter(|file| touched.contains(file)).collect();
    edits.try_out(db, &files).map_err(|harm| format!("cannot rename `{old}` to `{new}`: {harm}"))?;
    Ok(files.into_iter().filter_map(|file| edits.0.remove_entry(&file)).collect())
}

/// A member of an heir silently replaces its parent's, so no error would show this clash.
fn refuse_member_clash(db: &Database, family: &[Target], old: &str, new: &str) -> Result<(), String> {
    if family.iter().all(|target| target.symbol.as_ref().is_none_or(|symbol| symbol.owner().is_none())) {
        return Ok(());
    }
    let has_old =
        |owner| members_named(db, owner, old).iter().any(|it| family.iter().any(|own| is_same(it, own)));
    match owners(db).iter().find(|owner| has_old(owner) && !members_named(db, owner, new).is_empty()) {
        Some(owner) => Err(format!("cannot rename `{old}` to `{new}`: `{owner}` already has `{new}`")),
        None => Ok(()),
    }
}

/// The fields of one name in several constructors give one selector.
fn twin_fields(db: &Database, target: &Target) -> Vec<(File, Span)> {
    let name = name_in(db, target.file, &target.span).filter(|_| target.kind == NameKind::Field);
    let class =
        nodes_at(db, target.file, target.span.start).find(|node| node.kind() == SyntaxKind::ClassDecl);
    let constructors =
        class.into_iter().flat_map(|class| class.children().filter_map(ast::Constructor::cast));
    let fields =
        constructors.filter(|it| it.body().is_none()).flat_map(|it| it.params()).flat_map(|it| it.names());
    fields
        .filter(|field| Some(&*field.text()) == name.as_deref())
        .map(|field| (target.file, field.span()))
        .collect()
}

#[derive(Default)]
struct Edits(FxHashMap<File, Vec<Edit>>);

impl Edits {
    /// Where the text that starts at `offset` ends up.
    fn moved(&self, file: File, offset: usize) -> usize {
        let earlier = self.0.get(&file).into_iter().flatten().take_while(|edit| edit.span.end <= offset);
        earlier.fold(offset, |offset, edit| offset + edit.text.len() - edit.span.len())
    }

    /// Says what the edits would break in `files`.
    fn try_out(&self, db: &Database, files: &[File]) -> Result<(), String> {
        let mut scratch = db.scratch();
        for (file, edits) in &self.0 {
            let path = db.path(*file).ok_or("the standard library uses it")?;
            scratch.set_text(path, &apply(&db.source(*file).text, edits));
        }
        for &file in files {
            db.unwind_if_cancelled();
            if let Some(copy) = db.path(file).and_then(|path| scratch.open(path).ok()) {
                self.compare((db, file), (&scratch, copy))?;
            }
        }
        Ok(())
    }

    fn compare(
        &self,
        (db, file): (&Database, File),
        (scratch, copy): (&Database, File),
    ) -> Result<(), String> {
        let place = |text, offset| {
            let name = db.path(file).and_then(|path| path.file_name()).unwrap_or_default();
            format!("line {} of {}", LineIndex::new(text).position(offset).line, name.display())
        };
        let is_error = |diagnostic: &fopl_base::Diagnostic| diagnostic.severity == Severity::Error;
        let before = db.diagnostics(file).into_iter().filter(is_error);
        let before: Vec<_> = before.map(|error| (error.code, self.moved(file, error.span.start))).collect();
        let mut errors = scratch.diagnostics(copy).into_iter().filter(is_error);
        if let Some(error) = errors.find(|error| !before.contains(&(error.code, error.span.start))) {
            return Err(format!(
                "on {}, {}",
                place(scratch.source(copy).text, error.span.start),
                error.message
            ));
        }
        let after = scratch.analysis(copy);
        for name in &db.analysis(file).names {
            let found =
                after.names.binary_search_by_key(&self.moved(file, name.span.start), |it| it.span.start);
            let is_kept = found.is_ok_and(|at| {
                let (old, new) = (&name.target, &after.names[at].target);
                db.source(old.file).name == scratch.source(new.file).name
                    && self.moved(old.file, old.span.start) == new.span.start
            });
            if !is_kept {
                let text = db.source(file).text;
                let (captured, place) = (&text[name.span.clone()], place(text.clone(), name.span.start));
                return Err(format!(
                    "the `{captured}` on {place} would be captured, and mean something else"
                ));
            }
        }
        Ok(())
    }
}
