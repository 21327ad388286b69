//! Writes lines of tokens, and gives each symbol, variable and term a line of its own, once.

use std::fmt::{Display, Write};

use fopl_core::{Local, Name, Symbol, Term, grow_stack};
use rustc_hash::FxHashMap;

use crate::codec::Code;

/// The lines of one kind that have been written.
struct Table {
    letter: char,
    numbers: FxHashMap<String, usize>,
}

pub(crate) struct Writer {
    text: String,
    line: String,
    tables: [Table; 3],
    /// The terms are held so that their addresses stay theirs.
    terms: FxHashMap<usize, (Term, usize)>,
    symbols: FxHashMap<Symbol, usize>,
    /// Every symbol that has been written, in order.
    pub mentioned: Vec<Symbol>,
    /// The name that each module is given, if its own is not to be used.
    short_modules: Option<FxHashMap<Name, String>>,
}

const SYMBOLS: usize = 0;
const VARIABLES: usize = 1;
const TERMS: usize = 2;

impl Default for Writer {
    fn default() -> Self {
        Self {
            text: String::new(),
            line: String::new(),
            tables: ['s', 'v', 't'].map(|letter| Table { letter, numbers: FxHashMap::default() }),
            terms: FxHashMap::default(),
            symbols: FxHashMap::default(),
            mentioned: Vec::new(),
            short_modules: None,
        }
    }
}

impl Writer {
    /// A writer whose text says nothing of the folders that the files were in.
    pub fn portable() -> Self {
        Self { short_modules: Some(FxHashMap::default()), ..Self::default() }
    }

    pub fn word(&mut self, word: impl Display) {
        let space = if self.line.is_empty() { "" } else { " " };
        // Writing to a string cannot fail.
        let _ = write!(self.line, "{space}{word}");
    }

    pub fn string(&mut self, text: &str) {
        self.word(serde_json::Value::from(text));
    }

    pub fn list<'i, T: Code + 'i>(&mut self, items: impl IntoIterator<Item = &'i T>) {
        self.word("[");
        items.into_iter().for_each(|item| item.write(self));
        self.word("]");
    }

    pub fn end_line(&mut self) {
        self.text.push_str(&self.line);
        self.text.push('\n');
        self.line.clear();
    }

    pub fn finish(self) -> String {
        self.text
    }

    /// The number of the line that `write` makes, which is written out unless it has been before.
    fn define(&mut self, table: usize, write: impl FnOnce(&mut Self)) -> usize {
        let outer = std::mem::take(&mut self.line);
        grow_stack(|| write(self));
        let line = std::mem::replace(&mut self.line, outer);
        let Table { letter, numbers } = &mut self.tables[table];
        let next = numbers.len();
        *numbers.entry(line).or_insert_with_key(|line| {
            let _ = writeln!(self.text, "{letter}{next} {line}");
            next
        })
    }

    fn module(&mut self, module: &Name) -> String {
        let Some(given) = &mut self.short_modules else { return module.to_string() };
        if !given.contains_key(module) {
            let last = module.rsplit(['/', '\\']).next().unwrap_or_default();
            let mut short = last.strip_suffix(".fopl").unwrap_or(last).to_owned();
            let is_prelude = |name: &str| name == Symbol::PRELUDE;
            while given.values().any(|other| *other == short) || is_prelude(&short) != is_prelude(module) {
                short.push('\'');
            }
            given.insert(module.clone(), short);
        }
        given[module].clone()
    }

    pub fn symbol(&mut self, symbol: &Symbol) {
        if !self.symbols.contains_key(symbol) {
            let module = self.module(symbol.module());
            let number = self.define(SYMBOLS, |writer| {
                writer.string(&module);
                symbol.owner().cloned().write(writer);
                writer.string(symbol.name());
            });
            self.symbols.insert(symbol.clone(), number);
            self.mentioned.push(symbol.clone());
        }
        let number = self.symbols[symbol];
        self.word(format_args!("s{number}"));
    }

    pub fn variable(&mut self, local: &Local) {
        let number = self.define(VARIABLES, |writer| (**local).write(writer));
        self.word(format_args!("v{number}"));
    }

    pub fn term(&mut self, term: &Term) {
        if !self.terms.contains_key(&term.address()) {
            let number = self.define(TERMS, |writer| {
                term.head().write(writer);
                term.args().iter().for_each(|arg| writer.term(arg));
            });
            self.terms.insert(term.address(), (term.clone(), number));
        }
        let number = self.terms[&term.address()].1;
        self.word(format_args!("t{number}"));
    }
}
