//! Numerals, lists, characters and strings.

use std::fmt::Write as _;

use fopl_core::{BigInt, Head, Num, Term};

use crate::writer::{Context, Level, Writer};

/// `text` between two `quote`s, with escapes.
pub fn quote_text(text: &str, quote: char) -> String {
    let mut quoted = String::from(quote);
    for character in text.chars() {
        match character {
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            _ if character == quote || character == '\\' => quoted.extend(['\\', character]),
            '\'' | '"' => quoted.push(character),
            _ if character.escape_debug().len() > 1 => {
                let _ = write!(quoted, "\\u{{{:x}}}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted.push(quote);
    quoted
}

pub(crate) fn as_character(term: &Term) -> Option<char> {
    match term.parts() {
        (Head::Con(class, _), [code]) if class.is_prelude("CHAR") => {
            char::from_u32(code.as_number()?.try_into().ok()?)
        }
        _ => None,
    }
}

/// The element type and the elements of a list that ends in `nil`.
pub(crate) fn as_list(term: &Term) -> Option<(&Term, Vec<&Term>)> {
    let (mut elements, mut rest) = (Vec::new(), term);
    loop {
        match rest.parts() {
            (Head::Con(class, 0), [ty]) if class.is_prelude("LIST") => return Some((ty, elements)),
            (Head::Con(class, 1), [_, head, tail]) if class.is_prelude("LIST") => {
                elements.push(head);
                rest = tail;
            }
            _ => return None,
        }
    }
}

impl Writer<'_> {
    pub fn number(&mut self, num: Num, value: &BigInt, level: Level, context: Context) {
        let class = if num == Num::Nat && context == Context::None { "NAT$" } else { "" };
        let own = if *value < BigInt::ZERO { Level::Prefix } else { Level::Atom };
        // A digit holds less than four bits.
        if value.bits() / 4 > self.printer.limit as u64 {
            return self.text("…");
        }
        self.group(level > own, |writer| writer.text(&format!("{class}{value}")));
    }

    pub fn list(&mut self, term: &Term, elements: &[&Term], context: Context) {
        let text: Option<String> = elements.iter().map(|element| as_character(element)).collect();
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            return self.text(&quote_text(&text, '"'));
        }
        if context == Context::None && self.needs_context(term) {
            let ty = term
                .head()
                .symbol()
                .map(|list| Term::new(Head::Class(list.clone()), term.args()[..1].to_vec()));
            return self.ascribed(term, &ty.unwrap_or_else(|| term.clone()));
        }
        self.group(self.would_open_arguments(), |writer| writer.brackets(elements.iter().copied()));
    }

    /// `[a, b]`
    pub fn brackets<'t>(&mut self, elements: impl IntoIterator<Item = &'t Term>) {
        self.text("[");
        for (position, element) in elements.into_iter().enumerate() {
            self.text(if position == 0 { "" } else { ", " });
            self.term(element, Level::Element, Context::Typed);
        }
        self.text("]");
    }
}
