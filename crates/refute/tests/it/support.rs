//! Elaborates FOPL text for the tests.

use fopl_base::{Reader, Source};
use fopl_check::{Database, File, Scope, StatementKind, Typed};
use fopl_core::{Head, Local, Program, Prop, Term};

pub struct Library {
    pub db: Database,
    pub file: File,
}

/// A theorem, with what is in scope for it.
pub struct Claim {
    pub name: String,
    pub prop: Prop,
    pub assumptions: Vec<Prop>,
    /// Each class before it whose name does not start with `Liar`, with each of its types.
    pub lawful: Vec<(Term, Term)>,
    pub program: Program,
}

impl Library {
    pub fn new(text: &str) -> Self {
        let db = Database::new(Reader::default(), Vec::new());
        let file = db.extend(None, Source::new("library", text));
        assert_eq!(db.diagnostics(file), [], "{text}");
        Self { db, file }
    }

    pub fn expression(&self, text: &str) -> Typed {
        let question = self.db.expression(Scope { file: Some(self.file), ..Scope::default() }, text);
        question.unwrap_or_else(|fault| panic!("{text}: {fault:?}")).body
    }

    pub fn program<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Program {
        let mut symbols = Vec::new();
        terms.into_iter().for_each(|term| term.collect_symbols(&mut symbols));
        self.db.program(symbols).unwrap()
    }

    pub fn claims(&self) -> Vec<Claim> {
        let (mut claims, mut assumptions, mut lawful) = (Vec::new(), Vec::<Prop>::new(), Vec::new());
        for statement in self.db.statements(self.file) {
            let name = statement.symbol.name().to_string();
            match statement.kind {
                StatementKind::Assumption(prop) => assumptions.push(prop),
                StatementKind::Class(class) if !name.starts_with("Liar") => {
                    let ty = Term::new(
                        Head::Class(statement.symbol),
                        class.params.iter().map(Local::term).collect(),
                    );
                    lawful.extend(class.types.into_iter().map(|(spec, _)| (ty.clone(), spec)));
                }
                StatementKind::Theorem { claim: prop, .. } => {
                    let stated = assumptions.iter().chain([&prop]).flat_map(Prop::terms);
                    let program = self.program(stated.chain(lawful.iter().map(|(class, _)| class)));
                    claims.push(Claim {
                        name,
                        prop,
                        assumptions: assumptions.clone(),
                        lawful: lawful.clone(),
                        program,
                    });
                }
                _ => {}
            }
        }
        claims
    }
}

/// The text after `-- ` on the line that declares a theorem.
pub fn remark<'t>(text: &'t str, theorem: &str) -> &'t str {
    let line = text.lines().find(|line| line.starts_with(&format!("theorem {theorem} ")));
    line.and_then(|line| line.split_once("-- ")).unwrap_or_else(|| panic!("{theorem} has no remark")).1
}
