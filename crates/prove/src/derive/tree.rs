//! Derivation trees, and how they print.

use std::fmt;

use fopl_core::{Fresh, Term, grow_stack};
use fopl_kernel::{Kernel, Scope};
use fopl_print::Printer;

/// The judgments after this many are counted, and not shown.
const MOST_LINES: usize = 200;

/// The bytes of one expression, past which it ends in `…`.
pub(super) const LONGEST_TERM: usize = 200;

/// Rule names line up after judgments no wider than this.
const WIDEST_COLUMN: usize = 64;

/// What is said of one judgment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    By(&'static str),
    /// The rule that would give it, if its premises held.
    Needs(&'static str),
    /// The premise at fault, and why.
    Fails(String),
}

impl Outcome {
    pub fn of(rule: &'static str, holds: bool) -> Self {
        if holds { Self::By(rule) } else { Self::Needs(rule) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Line {
    depth: usize,
    judgment: String,
    outcome: Outcome,
    /// Text that stands beneath it, such as the proof of an equation.
    note: String,
}

/// Judgments, each with its rule and that rule's premises. It prints as a tree, conclusion first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    /// In preorder.
    lines: Vec<Line>,
    omitted: usize,
}

impl Derivation {
    /// Whether the premise at `depth` that leads to a line has a later sibling.
    fn continues(&self, line: usize, depth: usize) -> bool {
        self.lines[line + 1..]
            .iter()
            .find(|later| later.depth <= depth)
            .is_some_and(|later| later.depth == depth)
    }

    fn margin(&self, line: usize, own: [&'static str; 2]) -> String {
        let depth = self.lines[line].depth;
        let piece = |level| {
            (if level == depth { own } else { ["   ", "│  "] })[usize::from(self.continues(line, level))]
        };
        (1..=depth).map(piece).collect()
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts =
            self.lines.iter().enumerate().map(|(at, line)| self.margin(at, ["└─ ", "├─ "]) + &line.judgment);
        let texts: Vec<String> = texts.collect();
        let widths = texts.iter().map(|text| text.chars().count());
        let column = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
        for (at, (line, text)) in self.lines.iter().zip(&texts).enumerate() {
            match &line.outcome {
                Outcome::By(rule) => writeln!(f, "{text:column$}   by {rule}")?,
                Outcome::Needs(rule) => writeln!(f, "{text:column$}   not by {rule}")?,
                Outcome::Fails(reason) => writeln!(f, "{text:column$}   fails: {reason}")?,
            }
            let margin = self.margin(at, ["   ", "│  "]);
            line.note.lines().try_for_each(|note| writeln!(f, "{margin}  {note}"))?;
        }
        match self.omitted {
            0 => Ok(()),
            count => writeln!(f, "… and {count} more"),
        }
    }
}

/// Writes a derivation from the top down.
pub(super) struct Builder<'k> {
    pub scope: Scope<'k>,
    pub fresh: Fresh,
    pub printer: Printer<'k>,
    /// In a tree that fails, the premises that hold are not taken apart.
    pub is_failing: bool,
    depth: usize,
    derivation: Derivation,
    rules: Vec<&'static str>,
}

impl<'k> Builder<'k> {
    pub fn new(kernel: &'k Kernel, fresh: Fresh) -> Self {
        let printer = Printer::new(kernel.program()).literal().limited_to(LONGEST_TERM);
        let (derivation, rules) = Default::default();
        Self { scope: Scope::new(kernel), fresh, printer, is_failing: false, depth: 0, derivation, rules }
    }

    /// Adds a judgment, and beneath it what `premises` adds. The terms take the places of `{}` in `form`.
    pub fn judgment(
        &mut self,
        form: &str,
        terms: &[&Term],
        outcome: Outcome,
        premises: impl FnOnce(&mut Self),
    ) {
        let (holds, count) = (matches!(outcome, Outcome::By(_)), self.derivation.lines.len());
        if let Outcome::By(rule) = outcome {
            self.name_rules(&[rule]);
        }
        self.is_failing |= !holds;
        let is_aside = self.is_failing && holds;
        let is_fault = matches!(outcome, Outcome::Fails(_)) && count < MOST_LINES + MOST_LINES / 10;
        if count < MOST_LINES || is_fault {
            let shown = terms.iter().map(|term| self.printer.checked(term)).chain([String::new()]);
            let judgment = form.split("{}").zip(shown).map(|(text, term)| format!("{text}{term}")).collect();
            let depth = self.depth.min(self.derivation.lines.last().map_or(0, |line| line.depth + 1));
            self.derivation.lines.push(Line { depth, judgment, outcome, note: String::new() });
        } else {
            self.derivation.omitted += 1;
        }
        if !is_aside {
            self.depth += 1;
            grow_stack(|| premises(self));
            self.depth -= 1;
        }
    }

    /// Puts text beneath the last judgment.
    pub fn note(&mut self, text: String) {
        if let Some(line) = self.derivation.lines.last_mut().filter(|_| self.derivation.omitted == 0) {
            line.note = text;
        }
    }

    pub fn name_rules(&mut self, rules: &[&'static str]) {
        for rule in rules {
            self.rules.extend((!self.rules.contains(rule)).then_some(rule));
        }
    }

    /// The tree, and the names of its rules in the order in which they first appear.
    pub fn finish(self) -> (Derivation, Vec<&'static str>) {
        (self.derivation, self.rules)
    }
}
