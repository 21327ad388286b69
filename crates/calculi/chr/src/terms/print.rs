//! Terms and answers as text, in the manner of Prolog's `writeq`.

use std::fmt::Write;

use fopl_base::limits::grow_stack;
use rustc_hash::FxHashMap;

use super::{Symbol, Symbols, Term};
use crate::stop::Limit;
use crate::syntax::{ANY_PRIORITY, NEGATION, infix, is_name, is_symbolic, is_word_char};
use fopl_base::natural_key;

pub const MAX_TEXT_BYTES: usize = 256 << 20;

const EXCERPT_BYTES: usize = 200;

pub struct Printer<'a> {
    symbols: &'a Symbols,
    goal_variables: &'a [(&'a str, Term)],
    /// For each unbound variable, the first goal variable equal to it.
    names: FxHashMap<u64, &'a str>,
}

impl<'a> Printer<'a> {
    pub fn new(symbols: &'a Symbols, goal_variables: &'a [(&'a str, Term)]) -> Self {
        let mut names = FxHashMap::default();
        for (name, value) in goal_variables {
            if let Term::Var(variable) = value.resolve() {
                names.entry(variable.id).or_insert(*name);
            }
        }
        Self { symbols, goal_variables, names }
    }

    /// A constraint or a built-in.
    pub fn call(&self, functor: Symbol, args: &[Term]) -> Result<String, Limit> {
        let mut writer = self.writer(MAX_TEXT_BYTES);
        writer.application(functor, args, ANY_PRIORITY)?;
        Ok(writer.text)
    }

    /// The start of a term, for a message.
    pub fn excerpt(&self, term: &Term) -> String {
        let mut writer = self.writer(EXCERPT_BYTES);
        if writer.term(term, ANY_PRIORITY).is_err() {
            writer.text.truncate(writer.text.floor_char_boundary(EXCERPT_BYTES));
            writer.text.push('…');
        }
        writer.text
    }

    /// The bound goal variables, then the constraints, sorted. `separator` follows each part.
    pub fn answer<'t>(
        &self,
        store: impl Iterator<Item = (Symbol, &'t [Term])>,
        separator: &str,
    ) -> Result<String, Limit> {
        let mut writer = self.writer(MAX_TEXT_BYTES);
        for (name, value) in self.goal_variables {
            if !matches!(value.resolve(), Term::Var(variable) if self.names[&variable.id] == *name) {
                writer.text.extend([name, " = "]);
                writer.term(value, ANY_PRIORITY)?;
                writer.text.push_str(separator);
            }
        }
        let mut answer = writer.text.clone();
        let mut parts = Vec::new();
        for (functor, args) in store {
            let start = writer.text.len();
            writer.application(functor, args, ANY_PRIORITY)?;
            parts.push((natural_key(&writer.text[start..]), start, writer.text.len()));
            writer.text.push('\n');
        }
        parts.sort_unstable();
        answer.extend(parts.iter().flat_map(|(_, start, end)| [&writer.text[*start..*end], separator]));
        Ok(answer)
    }

    fn writer(&self, room: usize) -> Writer<'_> {
        Writer { printer: self, text: String::new(), room }
    }
}

struct Writer<'a> {
    printer: &'a Printer<'a>,
    text: String,
    room: usize,
}

impl Writer<'_> {
    /// Appends a token, with a space if it would otherwise fuse with the last one.
    fn token(&mut self, token: &str) {
        self.space_before(token);
        self.text.push_str(token);
    }

    fn space_before(&mut self, token: &str) -> bool {
        let fuses = |class: fn(char) -> bool| self.text.ends_with(class) && token.starts_with(class);
        let needed = fuses(is_symbolic) || fuses(is_word_char);
        if needed {
            self.text.push(' ');
        }
        needed
    }

    fn integer(&mut self, negative: bool, magnitude: impl std::fmt::Display) {
        if negative {
            self.token("-");
        } else {
            self.space_before("0");
        }
        let _infallible = write!(self.text, "{magnitude}");
    }

    fn term(&mut self, term: &Term, highest: u16) -> Result<(), Limit> {
        match term.resolve() {
            Term::Int(value) => self.integer(*value < 0, value.unsigned_abs()),
            Term::Big(value) => self.integer(**value < 0.into(), value.magnitude()),
            Term::Var(variable) => self.token(self.printer.names.get(&variable.id).unwrap_or(&"_")),
            Term::Atom(symbol) => self.application(*symbol, &[], highest)?,
            Term::Compound(term) => grow_stack(|| self.application(term.functor, &term.args, highest))?,
        }
        if self.text.len() > self.room { Err(Limit::Text) } else { Ok(()) }
    }

    fn bracketed(
        &mut self,
        needed: bool,
        inside: impl FnOnce(&mut Self) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        self.text.push_str(if needed { "(" } else { "" });
        inside(self)?;
        self.text.push_str(if needed { ")" } else { "" });
        Ok(())
    }

    fn application(&mut self, functor: Symbol, args: &[Term], highest: u16) -> Result<(), Limit> {
        let name = self.printer.symbols.name(functor);
        match (functor, args, infix(name)) {
            (Symbol::NIL, ..) => self.token("[]"),
            (Symbol::CONS, [head, tail], _) => self.list(head, tail)?,
            (_, [], Some(_)) if highest < ANY_PRIORITY => self.text.extend(["(", name, ")"]),
            (_, [], _) => self.atom(name),
            (Symbol::MINUS, [operand], _) => {
                self.bracketed(NEGATION > highest, |writer| writer.negation(operand))?
            }
            (_, [left, right], Some(operator)) => self.bracketed(operator.priority > highest, |writer| {
                writer.term(left, operator.left)?;
                let spaced = writer.space_before(name);
                writer.text.extend([name, if spaced { " " } else { "" }]);
                writer.term(right, operator.right)
            })?,
            _ => {
                self.atom(name);
                for (place, arg) in args.iter().enumerate() {
                    self.text.push(if place == 0 { '(' } else { ',' });
                    self.term(arg, ANY_PRIORITY)?;
                }
                self.text.push(')');
            }
        }
        Ok(())
    }

    fn negation(&mut self, operand: &Term) -> Result<(), Limit> {
        self.token("-");
        let start = self.text.len();
        self.term(operand, NEGATION)?;
        // Without the space, the sign would become part of a numeral, or a functor.
        if self.text[start..].starts_with(|c: char| c.is_ascii_digit() || c == '(') {
            self.text.insert(start, ' ');
        }
        Ok(())
    }

    fn list(&mut self, head: &Term, tail: &Term) -> Result<(), Limit> {
        self.text.push('[');
        self.term(head, ANY_PRIORITY)?;
        let mut tail = tail.resolve();
        while let Term::Compound(cell) = tail
            && let (Symbol::CONS, [head, rest]) = (cell.functor, &cell.args[..])
        {
            self.text.push(',');
            self.term(head, ANY_PRIORITY)?;
            tail = rest.resolve();
        }
        if *tail != Term::NIL {
            self.text.push('|');
            self.term(tail, ANY_PRIORITY)?;
        }
        self.text.push(']');
        Ok(())
    }

    fn atom(&mut self, name: &str) {
        let operator =
            || name.chars().all(is_symbolic) && !matches!(name, "" | ".") && !name.starts_with("/*");
        if is_name(name) || operator() || matches!(name, "!" | ";" | "{}") {
            return self.token(name);
        }
        self.text.push('\'');
        for c in name.chars() {
            match c {
                '\'' | '\\' => self.text.extend(['\\', c]),
                '\x07'..='\r' => self.text.extend(['\\', char::from(b"abtnvfr"[c as usize - 7])]),
                _ if c.is_control() => self.text.push_str(&format!("\\x{:X}\\", u32::from(c))),
                _ => self.text.push(c),
            }
        }
        self.text.push('\'');
    }
}
