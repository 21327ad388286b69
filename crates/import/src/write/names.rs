//! FOPL names for the names of SMT-LIB.
//!
//! SMT-LIB keeps sorts apart from functions, and its `let` binds in parallel. Here no name is ever shadowed,
//! so neither matters, and no variable in a pattern can be taken for a constructor.

use std::collections::HashSet;

use fopl_syntax::{RESERVED_WORDS, quote_name};
use unicode_normalization::UnicodeNormalization;

/// What the output takes from the prelude, and `new`, which cannot be a selector.
const NEEDED: &[&str] = &["INT", "BOOL", "EQ", "true", "false", "not", "new", "_"];

/// A file's own constructors may hide these, but in a pattern a variable cannot.
const PRELUDE_CONSTRUCTORS: &[&str] = &["nil", "cons", "zero", "succ"];

#[derive(Default)]
pub struct Names {
    taken: HashSet<String>,
    renamings: usize,
}

impl Names {
    /// Source text for a name that is like `wish` and that nothing else has.
    pub fn take(&mut self, wish: &str) -> String {
        let base = spelling(wish);
        let mut name = base.clone();
        let mut primes = ["'", "''"].into_iter();
        while RESERVED_WORDS.contains(&&*name)
            || NEEDED.contains(&&*name)
            || self.taken.contains(&*quote_name(&name))
        {
            name = primes.next().map(|primes| format!("{base}{primes}")).unwrap_or_else(|| {
                self.renamings += 1;
                format!("{base}_{}", self.renamings)
            });
        }
        let name = quote_name(&name).into_owned();
        self.taken.insert(name.clone());
        name
    }

    pub fn release(&mut self, name: &str) {
        self.taken.remove(name);
    }

    pub fn avoid_prelude_constructors(&mut self) {
        self.taken.extend(PRELUDE_CONSTRUCTORS.iter().map(|&name| name.to_owned()));
    }
}

/// `proj1-S` becomes `proj1_S`. A name such as `++` stays as it is, and will get backquotes.
fn spelling(name: &str) -> String {
    let name: String = name
        .nfc()
        .map(|character| if character == '`' || character.is_control() { '_' } else { character })
        .collect();
    let joined = name.trim_start_matches(['?', '$']).replace(['-', '.', ' ', '!'], "_");
    if joined.starts_with(char::is_alphabetic) && quote_name(&joined) == joined {
        joined
    } else if name.is_empty() {
        "unnamed".to_owned()
    } else {
        name
    }
}
