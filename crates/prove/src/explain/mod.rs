//! A checked proof as text: chains of expressions, one rule a line, in nested blocks.

mod blocks;
mod chain;
mod layout;

use fopl_core::{Atom, Head, Local, Notation, Prop, Term};
use fopl_kernel::{Fact, FactId, Kernel, Scope, Theorem};
use fopl_print::Printer;

use layout::Lines;

/// A longer proof is cut off here.
const MOST_LINES: usize = 300;

/// The bytes of one expression, past which it ends in `…`.
const LONGEST_TERM: usize = 400;

/// The proof of a theorem that `kernel` has checked, as lines that each end in a newline.
pub fn explain(kernel: &Kernel, theorem: &Theorem) -> String {
    let Some(proof) = theorem.proof() else { return "by assumption\n".into() };
    let by_paper = theorem.rules().iter().all(|rule| rule.starts_with('E'));
    let printer = Printer::new(kernel.program()).limited_to(LONGEST_TERM);
    let mut narrator = Narrator {
        scope: Scope::new(kernel),
        printer: if by_paper && is_about_notation(theorem) { printer.literal() } else { printer },
        by_paper,
        locals: Vec::new(),
        hypotheses: Vec::new(),
        labels: 0,
        lines_left: MOST_LINES,
    };
    narrator.claim(theorem.claim(), FactId(0), proof).finish(MOST_LINES)
}

/// Whether the proof would lose its point if `e.f` and `T$f e`, or `C.new` and `C$c`, were printed alike.
fn is_about_notation(theorem: &Theorem) -> bool {
    let Some((left, right)) = theorem.claim().conclusion.sides() else { return false };
    let mut is_message = |term: &Term| match term.parts() {
        (Head::Written(Notation::New | Notation::Send), [call]) => {
            !matches!(call.head(), Head::Arith(..) | Head::Equal)
        }
        (head, _) => matches!(head, Head::Op(_)),
    };
    let rewrites_messages =
        theorem.rules().iter().any(|rule| rule.starts_with("E15") || rule.starts_with("E16"));
    left.plain() == right.plain()
        || (rewrites_messages && (left.any(&mut is_message) || right.any(&mut is_message)))
}

struct Hypothesis {
    id: FactId,
    claim: Prop,
    /// What a step that uses it says after `by`.
    label: String,
}

/// Replays a proof, and keeps what is in scope.
struct Narrator<'k> {
    scope: Scope<'k>,
    printer: Printer<'k>,
    /// The proof has only the paper's rules, so each of them gets its own line.
    by_paper: bool,
    locals: Vec<Local>,
    hypotheses: Vec<Hypothesis>,
    labels: usize,
    lines_left: usize,
}

impl Narrator<'_> {
    /// Runs `tell` with more variables, then forgets them and the hypotheses that it added.
    fn nested<R>(&mut self, locals: &[Local], tell: impl FnOnce(&mut Self) -> R) -> R {
        let sizes = (self.locals.len(), self.hypotheses.len(), self.scope.totals.len());
        self.locals.extend_from_slice(locals);
        self.rename(!locals.is_empty());
        let result = fopl_core::grow_stack(|| tell(self));
        self.locals.truncate(sizes.0);
        self.rename(!locals.is_empty());
        self.hypotheses.truncate(sizes.1);
        self.scope.totals.truncate(sizes.2);
        result
    }

    /// Runs `tell` with the names of a claim's parameters taken from the outer variables that it does not mention.
    fn shadowing<R>(&mut self, claim: &Prop, tell: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.locals.clone();
        self.locals.retain(|local| {
            claim.params.iter().all(|param| param.name() != local.name())
                || claim.terms().any(|term| term.mentions(local))
        });
        let changed = self.locals.len() < outer.len();
        self.rename(changed);
        let result = tell(self);
        self.locals = outer;
        self.rename(changed);
        result
    }

    fn rename(&mut self, changed: bool) {
        if changed {
            let printer = std::mem::replace(&mut self.printer, Printer::new(self.scope.program()));
            self.printer = printer.with_locals(&self.locals);
        }
    }

    fn assume(&mut self, id: FactId, claim: impl Into<Prop>, label: String) {
        let claim = claim.into();
        if let ([], [], Atom::Total { ty, term }) = (&*claim.params, &*claim.premises, &claim.conclusion) {
            self.scope.totals.push((term.clone(), ty.clone()));
        }
        self.hypotheses.push(Hypothesis { id, claim, label });
    }

    /// `(1)`, `(2)` and so on.
    fn new_label(&mut self) -> String {
        self.labels += 1;
        format!("({})", self.labels)
    }

    /// What a fact states, and what to call it.
    fn fact(&self, fact: &Fact) -> Option<(Prop, String)> {
        let label = match fact {
            Fact::Hypothesis(id) => {
                let found = self.hypotheses.iter().rfind(|hypothesis| hypothesis.id == *id)?;
                return Some((found.claim.clone(), found.label.clone()));
            }
            Fact::Theorem(name) => name.to_string(),
            Fact::Axiom(_, name) => format!("axiom {name}"),
            Fact::Invariant(class) => format!("the invariant of {class}"),
            Fact::Law(law) => format!("the law {}", self.printer.statement(&law.statement())),
        };
        Some((self.scope.statement(fact)?, label))
    }

    fn line(&mut self, text: String) -> Lines {
        self.lines_left = self.lines_left.saturating_sub(1);
        Lines::one(text)
    }
}
