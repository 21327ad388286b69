//! Names, types, purity and totality of FOPL, as incremental queries.

#[path = "editor/data.rs"]
mod editor;
mod problem;
#[path = "questions/data.rs"]
mod questions;
#[path = "statements/data.rs"]
mod statements;

use std::path::{Path, PathBuf};

use fopl_base::{Diagnostic, Failure, Reader, Source};
use fopl_core::{Program, Site, Symbol, Term};
use fopl_syntax::Parse;

pub use editor::*;
pub use problem::{Fix, Problem};
pub use questions::*;
pub use salsa::Cancelled;
pub use statements::*;

/// A file of a [`Database`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct File(u32);

/// A clone is a snapshot for another thread (`Send`, not `Sync`). A change cancels the clones, which unwind
/// (see [`Cancelled::catch`]), and waits until they are dropped.
#[derive(Clone, Default)]
pub struct Database(std::marker::PhantomData<std::cell::Cell<()>>);

/// A type or a kind as source text.
pub fn show_type(_ty: &Term) -> String {
    unimplemented!()
}

/// The modules of the standard library, such as `std.list`.
pub fn standard_modules() -> impl Iterator<Item = &'static str> {
    std::iter::empty()
}

#[allow(unused_variables)]
impl Database {
    pub fn new(reader: Reader, library_path: Vec<PathBuf>) -> Self {
        unimplemented!()
    }
    /// Fails only if the file cannot be opened: `encoding` and `limit` errors are among its diagnostics.
    pub fn open(&self, path: &Path) -> Result<File, Failure> {
        unimplemented!()
    }
    /// A module of the standard library, or the prelude for `Symbol::PRELUDE`.
    pub fn open_standard(&self, module: &str) -> Option<File> {
        unimplemented!()
    }
    /// Gives a path an unsaved text. The path need not exist.
    pub fn set_text(&mut self, path: &Path, text: &str) -> File {
        unimplemented!()
    }
    /// Takes a path's text from the disk again: it was closed, created, changed or deleted.
    pub fn reload(&mut self, path: &Path) {
        unimplemented!()
    }
    pub fn set_library_path(&mut self, library_path: Vec<PathBuf>) {
        unimplemented!()
    }
    /// A new file of declarations (`--with`, a prompt) that sees all that `base` sees, and imports it.
    pub fn extend(&self, base: Option<File>, declarations: Source) -> File {
        unimplemented!()
    }
    /// Every file that has been loaded and exists.
    pub fn files(&self) -> Vec<File> {
        unimplemented!()
    }
    pub fn source(&self, file: File) -> Source {
        unimplemented!()
    }
    /// The real path. `None` for the prelude, the standard library and `extend`.
    pub fn path(&self, file: File) -> Option<&Path> {
        unimplemented!()
    }
    pub fn parse(&self, file: File) -> &Parse {
        unimplemented!()
    }
    pub fn file_of(&self, symbol: &Symbol) -> Option<File> {
        unimplemented!()
    }
    /// The direct imports, without those that close a cycle.
    pub fn imports(&self, file: File) -> Vec<File> {
        unimplemented!()
    }
    /// The files and all that they import, each once and after its imports.
    pub fn with_imports(&self, files: &[File]) -> Vec<File> {
        unimplemented!()
    }
    /// Unwinds if a change is waiting for this snapshot.
    pub fn unwind_if_cancelled(&self) {
        unimplemented!()
    }

    /// Checks the files on all cores, so that later calls about them are quick.
    pub fn check_in_parallel(&self, files: &[File]) {
        unimplemented!()
    }
    /// Syntax, type, purity and plain totality errors of this file alone, in the order of the text.
    pub fn diagnostics(&self, file: File) -> Vec<Diagnostic> {
        unimplemented!()
    }
    /// The diagnostics, with their fixes.
    pub fn problems(&self, file: File) -> Vec<Problem> {
        unimplemented!()
    }
    /// The totality that is left to the prover. `--no-prove` needs only this and the diagnostics.
    pub fn obligations(&self, file: File) -> Vec<Obligation> {
        unimplemented!()
    }
    pub fn statements(&self, file: File) -> Vec<Statement> {
        unimplemented!()
    }
    pub fn place(&self, site: Site) -> Option<Place> {
        unimplemented!()
    }
    /// The definitions that the roots reach, through the initial values of `Var`s too.
    pub fn program(&self, roots: impl IntoIterator<Item = Symbol>) -> Result<Program, Broken> {
        unimplemented!()
    }
    /// Adds to a program. On failure it is left as it was.
    pub fn extend_program(
        &self,
        program: &mut Program,
        roots: impl IntoIterator<Item = Symbol>,
    ) -> Result<(), Broken> {
        unimplemented!()
    }
    /// The classes of the file and of its imports.
    pub fn classes_in_scope(&self, file: File) -> Vec<Symbol> {
        unimplemented!()
    }
    /// What a top-level name, or a constructor that only one class has, means in a scope.
    pub fn resolve(&self, file: Option<File>, name: &str) -> Option<Symbol> {
        unimplemented!()
    }

    pub fn expression(&self, scope: Scope, text: &str) -> Result<Question<Typed>, IllFormed> {
        unimplemented!()
    }
    pub fn pair(&self, scope: Scope, left: &str, right: &str) -> Result<Question<Pair>, IllFormed> {
        unimplemented!()
    }
    pub fn judgment(&self, scope: Scope, text: &str) -> Result<Question<Judgment>, IllFormed> {
        unimplemented!()
    }

    pub fn analysis(&self, file: File) -> std::sync::Arc<Analysis> {
        unimplemented!()
    }
    /// The names in scope, nearest first, without those that are hidden. Theorems and axioms are among them.
    pub fn names_at(&self, file: File, offset: usize) -> Vec<Candidate> {
        unimplemented!()
    }
    /// The operations of a type, constructors included, that are not private at that place.
    pub fn operations_at(&self, file: File, offset: usize, ty: &Term) -> Vec<Candidate> {
        unimplemented!()
    }
    /// What may follow the `.` or `$` that ends at `offset`, or that comes before the name at `offset`.
    pub fn operations_after(&self, file: File, offset: usize) -> Vec<Candidate> {
        unimplemented!()
    }
    /// Where a definition, a member (`owner.member(name)`) or else a theorem is declared.
    pub fn target(&self, symbol: &Symbol) -> Option<Target> {
        unimplemented!()
    }
    /// `None` for a local name or a module.
    pub fn describe(&self, target: &Target) -> Option<Description> {
        unimplemented!()
    }
    pub fn parents(&self, symbol: &Symbol) -> Parents {
        unimplemented!()
    }
    /// `None` unless the symbol is a function, a defined `Val` or a member of a class, with no error.
    pub fn totality(&self, symbol: &Symbol) -> Option<Totality> {
        unimplemented!()
    }
}
