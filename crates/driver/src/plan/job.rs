//! The units of work.

use fopl_base::{Diagnostic, Span};
use fopl_check::{BrokenKind, Conformance, File, Judgment, StatementKind};
use fopl_core::script::Script;
use fopl_core::{Local, Prop, Symbol};

use super::reach::{Mentions, Trigger, symbols};
use crate::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct JobId(pub usize);

pub(crate) enum Work {
    Assumption(Prop),
    Theorem {
        claim: Prop,
        script: Script,
    },
    Assert {
        expected: bool,
        judgment: Judgment,
    },
    Class(Conformance),
    /// Whether the function of the job's name is total, by what its own file knows. If it must be, this is the error.
    Totality(Option<Diagnostic>),
    Question {
        params: Vec<Local>,
        judgment: Judgment,
    },
    /// The checker has reported an error in the statement.
    Broken(Kind),
}

pub(crate) struct Job {
    /// Only a question may have none.
    pub file: Option<File>,
    /// Its turn within its file.
    pub rank: usize,
    pub name: Symbol,
    pub span: Span,
    pub work: Work,
    /// The definitions that the statement and its proof name.
    pub roots: Vec<Symbol>,
    /// When it is of use as a lemma.
    pub trigger: Trigger,
    /// Set once some target needs the job.
    pub needs: Option<Needs>,
}

/// What a job may draw on.
#[derive(Default)]
pub(crate) struct Needs {
    /// Assumptions, theorems and classes, oldest first.
    pub jobs: Vec<JobId>,
    /// Classes that the job does not reach, but whose objects a counterexample could use.
    pub witnesses: Vec<JobId>,
    /// The totality jobs of imported functions. They are done only if a glance is not enough.
    pub totality: Vec<JobId>,
    /// A definition with an error that it rests on.
    pub broken: Option<Symbol>,
}

impl Work {
    pub fn of(statement: StatementKind) -> Option<Self> {
        Some(match statement {
            StatementKind::Assumption(claim) => Self::Assumption(claim),
            StatementKind::Theorem { claim, proof } => Self::Theorem { claim, script: proof },
            StatementKind::Assert { expected, judgment } => Self::Assert { expected, judgment },
            StatementKind::Class(conformance) if conformance.types.is_empty() => return None,
            StatementKind::Class(conformance) => Self::Class(conformance),
            StatementKind::Main { .. } | StatementKind::Broken(BrokenKind::Main) => return None,
            StatementKind::Broken(BrokenKind::Assumption) => Self::Broken(Kind::Assumption),
            StatementKind::Broken(BrokenKind::Theorem) => Self::Broken(Kind::Theorem),
            StatementKind::Broken(BrokenKind::Assert) => Self::Broken(Kind::Assert),
            StatementKind::Broken(BrokenKind::Class) => Self::Broken(Kind::Class),
        })
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Assumption(_) => Kind::Assumption,
            Self::Theorem { .. } => Kind::Theorem,
            Self::Assert { .. } | Self::Question { .. } => Kind::Assert,
            Self::Class(_) => Kind::Class,
            Self::Totality(_) => Kind::Totality,
            Self::Broken(kind) => *kind,
        }
    }

    /// The claim of an assumption or a theorem.
    pub fn claim(&self) -> Option<&Prop> {
        match self {
            Self::Assumption(claim) | Self::Theorem { claim, .. } => Some(claim),
            _ => None,
        }
    }

    pub fn mentions(&self) -> Mentions<'_> {
        match self {
            Self::Theorem { script, .. } => Mentions::of([script]),
            Self::Class(class) => Mentions::of(class.proofs.iter().filter_map(|given| given.proof.as_ref())),
            _ => Mentions::default(),
        }
    }
}

impl Job {
    pub fn new(file: Option<File>, rank: usize, name: Symbol, span: Span, work: Work) -> Self {
        let stated = match &work {
            Work::Assumption(claim) | Work::Theorem { claim, .. } => symbols(claim.terms()),
            Work::Assert { judgment, .. } => judgment_symbols(judgment),
            Work::Question { params, judgment } => {
                [symbols(params.iter().map(|param| &param.ty)), judgment_symbols(judgment)].concat()
            }
            Work::Class(_) | Work::Totality(_) => vec![name.clone()],
            Work::Broken(_) => Vec::new(),
        };
        let roots = [stated, work.mentions().symbols()].concat();
        let trigger = work.claim().map(Trigger::of).unwrap_or_default();
        Self { file, rank, name, span, work, roots, trigger, needs: None }
    }

    pub fn kind(&self) -> Kind {
        self.work.kind()
    }

    /// Whether lemmas and totality could bear on it. They cannot on typing.
    pub fn needs_proof(&self) -> bool {
        match &self.work {
            Work::Assert { judgment, .. } | Work::Question { judgment, .. } => {
                matches!(judgment, Judgment::Pure { .. } | Judgment::Total { .. } | Judgment::Prop(_))
            }
            work => !matches!(work, Work::Broken(_)),
        }
    }
}

fn judgment_symbols(judgment: &Judgment) -> Vec<Symbol> {
    match judgment {
        Judgment::Typing { term, ty } | Judgment::Pure { term, ty } | Judgment::Total { term, ty } => {
            symbols([term, ty])
        }
        Judgment::Subtyping { sub, sup } => symbols([sub, sup]),
        Judgment::Underivable { .. } => Vec::new(),
        Judgment::Prop(claim) => symbols(claim.terms()),
    }
}
