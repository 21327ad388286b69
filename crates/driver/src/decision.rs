//! How one goal ended, put into words.

use std::fmt::{self, Write};

use fopl_core::{Program, Site, Term};
use fopl_kernel::{Rejection, Theorem};
use fopl_print::Printer;
use fopl_prove::{Derived, Reason, Stuck};
use fopl_refute::Counterexample;

/// The three answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// The kernel accepted a proof.
    Proved,
    /// The evaluator confirmed a counterexample, or a typing judgment has no derivation.
    Refuted,
    #[default]
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Unknown => "unknown",
        })
    }
}

/// A verdict with its grounds.
#[derive(Clone, Debug, Default)]
pub struct Decision {
    pub verdict: Verdict,
    /// Typing, subtyping and plain purity are proved without one.
    pub theorem: Option<Theorem>,
    /// The names of the rules in the proof.
    pub rules: Vec<&'static str>,
    /// Each identifier of a counterexample with its value, as FOPL.
    pub counterexample: Vec<(String, String)>,
    /// Why it is refuted, as lines.
    pub refutation: String,
    /// Where an `unknown` stopped.
    pub open: Vec<OpenStep>,
    /// The tree of a judgment that is no proposition, as lines.
    pub derivation: String,
    /// It came from the cache, with no search.
    pub is_recalled: bool,
}

/// A step of a proof that is not done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OpenStep {
    pub(crate) site: Site,
    /// A clause, such as "the budget ran out".
    pub reason: String,
    /// The goal that is left, with its hypotheses and all that is known of why it is stuck, as lines.
    pub details: String,
    pub hint: Option<&'static str>,
    /// The search failed, and has not said whether it lacked totality.
    pub(crate) may_need_totality: bool,
}

/// A term of an open goal is cut short after this.
const TERM_BYTES: usize = 4_000;

const OUR_FAULT: &str =
    "this is a bug in fopl, not a fault in your program; please report it with this input";

impl Decision {
    /// The names of the assumptions that the verdict rests on.
    pub fn assumes(&self) -> Vec<String> {
        assumption_names(&self.theorem)
    }

    pub(crate) fn proved(theorem: Theorem) -> Self {
        let rules = theorem.rules().to_vec();
        Self { verdict: Verdict::Proved, theorem: Some(theorem), rules, ..Self::default() }
    }

    pub(crate) fn refuted(refutation: String) -> Self {
        Self { verdict: Verdict::Refuted, refutation, ..Self::default() }
    }

    fn refuted_by(counterexample: &Counterexample) -> Self {
        Self { counterexample: counterexample.bindings.clone(), ..Self::refuted(show(counterexample)) }
    }

    pub(crate) fn unknown(reason: impl Into<String>) -> Self {
        Self { open: vec![OpenStep { reason: reason.into(), ..OpenStep::default() }], ..Self::default() }
    }

    /// An `unknown` that a bug of ours has caused.
    pub(crate) fn fault(reason: String) -> Self {
        let step = OpenStep { reason, hint: Some(OUR_FAULT), ..OpenStep::default() };
        Self { open: vec![step], ..Self::default() }
    }

    /// An `unknown` because the kernel did not accept `what`.
    pub(crate) fn refused(what: &str, rejection: &Rejection) -> Self {
        let (reason, hint) = refusal(what, rejection);
        Self { open: vec![OpenStep { reason, hint, ..OpenStep::default() }], ..Self::default() }
    }

    fn stuck(program: &Program, steps: &[Stuck]) -> Self {
        match steps {
            [] => Self::unknown("no method applies"),
            _ => Self { open: steps.iter().map(|step| describe(program, step)).collect(), ..Self::default() },
        }
    }

    pub(crate) fn of_search(program: &Program, verdict: fopl_prove::Verdict) -> Self {
        match verdict {
            fopl_prove::Verdict::Proved(theorem) => Self::proved(theorem),
            fopl_prove::Verdict::Refuted(counterexample) => Self::refuted_by(&counterexample),
            fopl_prove::Verdict::Unknown(steps) => Self::stuck(program, &steps),
        }
    }

    pub(crate) fn of_derivation(program: &Program, derived: Derived) -> Self {
        let (derivation, decision) = match derived {
            Derived::Proved { derivation, rules, theorem } => {
                (derivation, Self { verdict: Verdict::Proved, theorem, rules, ..Self::default() })
            }
            Derived::Underivable { derivation } => (derivation, Self::refuted(String::new())),
            Derived::Impure { derivation, states } => {
                let (first, second) = (indent(&show(&states.first)), indent(&show(&states.second)));
                let refutation = format!("in one state:\n{first}in another:\n{second}");
                (derivation, Self { refutation, ..Self::refuted_by(&states.first) })
            }
            Derived::Partial { derivation, counterexample } => {
                (derivation, Self::refuted_by(&counterexample))
            }
            Derived::Unknown { derivation, stuck } => (derivation, Self::stuck(program, &stuck)),
        };
        Self { derivation: lines(&derivation), ..decision }
    }
}

pub(crate) fn assumption_names<'t>(theorems: impl IntoIterator<Item = &'t Theorem>) -> Vec<String> {
    let assumptions = theorems.into_iter().flat_map(Theorem::assumes);
    let mut names: Vec<String> = assumptions.map(|assumption| assumption.name().to_string()).collect();
    names.sort();
    names.dedup();
    names
}

/// Text in which every line, the last too, ends in a newline.
fn lines(text: &impl fmt::Display) -> String {
    text.to_string().lines().flat_map(|line| [line, "\n"]).collect()
}

/// Without saying twice what an identifier is.
fn show(counterexample: &Counterexample) -> String {
    let mut shown = counterexample.clone();
    shown.observations.retain(|seen| !counterexample.bindings.contains(seen));
    lines(&shown)
}

fn indent(text: &str) -> String {
    text.lines().flat_map(|line| ["  ", line, "\n"]).collect()
}

fn refusal(what: &str, rejection: &Rejection) -> (String, Option<&'static str>) {
    match rejection.is_limit() {
        true => (format!("{what} is too large to check"), Some("split it into smaller functions and lemmas")),
        false => (format!("the kernel refused {what} ({rejection})"), Some(OUR_FAULT)),
    }
}

fn describe(program: &Program, stuck: &Stuck) -> OpenStep {
    let (reason, hint) = match &stuck.reason {
        Reason::Hole => ("the proof has a hole".to_owned(), None),
        Reason::NoMethod => (
            "the search has nothing left to try".to_owned(),
            Some("prove a lemma first, or guide the proof with `induction`, `cases`, `calc` or `have`"),
        ),
        Reason::OutOfBudget => (
            "the budget ran out".to_owned(),
            Some("prove a lemma first, guide the proof with `by`, or allow more time with `--timeout`"),
        ),
        Reason::FalseStep(_) => ("a step of the proof is false".to_owned(), None),
        Reason::Misfit(why) => (why.clone(), None),
        Reason::Rejected(rejection) => refusal("the proof that was found", rejection),
    };
    let printer = Printer::new(program).with_locals(&stuck.goal.locals).limited_to(TERM_BYTES);
    let mut details = String::new();
    // Writing to a string cannot fail.
    let _ = write_details(&mut details, &printer, stuck);
    // FOPL has no word for ⊥, so the printer writes an expression that has that value.
    let details = details.replace("(case true of end)", "⊥").replace("case true of end", "⊥");
    let may_need_totality =
        matches!(stuck.reason, Reason::NoMethod | Reason::OutOfBudget) && stuck.not_total.is_empty();
    OpenStep { site: stuck.site, reason, details, hint, may_need_totality }
}

fn write_details(out: &mut String, printer: &Printer<'_>, stuck: &Stuck) -> fmt::Result {
    let goal = &stuck.goal;
    let groups = goal.locals.chunk_by(|one, other| one.ty == other.ty).map(|group| {
        let names: Vec<String> = group.iter().map(|local| printer.term(&local.term())).collect();
        format!("({} :: {})", names.join(" "), printer.term(&group[0].ty))
    });
    if !goal.locals.is_empty() {
        writeln!(out, "for    {}", groups.collect::<Vec<_>>().join(" "))?;
    }
    for hypothesis in &goal.hypotheses {
        let text = if hypothesis.params.is_empty() {
            printer.statement(hypothesis)
        } else {
            printer.prop(hypothesis)
        };
        writeln!(out, "given  {text}")?;
    }
    writeln!(out, "goal   {}", printer.atom(&goal.target))?;
    // Where the sides differ all over, the goal says it better than a list would.
    let is_child = |side: &Term, part: &Term| {
        side == part || (stuck.differences.len() > 1 && side.args().contains(part))
    };
    let is_plain = |(left, right): &(Term, Term)| {
        goal.target.sides().is_some_and(|sides| {
            is_child(&sides.0.plain(), &left.plain()) && is_child(&sides.1.plain(), &right.plain())
        })
    };
    if !stuck.differences.iter().any(is_plain) {
        for (left, right) in &stuck.differences {
            writeln!(out, "the sides differ in `{}` and `{}`", printer.term(left), printer.term(right))?;
        }
    }
    for term in &stuck.not_total {
        writeln!(out, "a rule would apply if `{}` were known to be total", printer.term(term))?;
    }
    if let Some(name) = &stuck.looping {
        writeln!(out, "`{name}` kept rewriting without end")?;
    }
    if let Reason::FalseStep(counterexample) = &stuck.reason {
        write!(out, "counterexample:\n{}", indent(&show(counterexample)))?;
    }
    Ok(())
}
