//! Asks questions in the declarations of `tests/cases/world.fopl`.

use fopl_base::{Budget, Reader, Source};
use fopl_check::{Database, Judgment as Checked, Pair, Scope};
use fopl_core::{Atom, Prop, Symbol, Term};
use fopl_kernel::Kernel;
use fopl_prove::{Derived, Inquiry, Judgment, PaperRules, Task, Verdict, decide, derive, establish_totality};

const WORLD: &str = include_str!("../../../../../tests/cases/world.fopl");

/// Far below the default, since a question that stays open uses all of it.
const STEPS: u64 = 40_000;

const MORE: &str = "
fun first (x y :: INT) :: INT = x
fun strictFirst (Var x :: INT) (y :: INT) :: INT = y
fun strictSecond (x :: INT) (Var y :: INT) :: INT = x
Val cube :: Cube
Val xs :: LIST INT
Val `say \"<b>\" &amp; \\n` :: INT
Var list :: LIST INT
";

pub struct World {
    db: Database,
    scope: Scope,
}

/// An equation, with a kernel for what it mentions.
pub struct Equation {
    pub kernel: Kernel,
    pub claim: Prop,
}

/// The rows of a table, without its comments.
pub fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect())
}

pub fn fits(verdict: &str, wanted: &str) -> bool {
    if wanted == "not-proved" { verdict != "proved" } else { verdict == wanted }
}

pub fn word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Proved(_) => "proved",
        Verdict::Refuted(_) => "refuted",
        Verdict::Unknown(_) => "unknown",
    }
}

fn question() -> Symbol {
    Symbol::new("test", None, "question")
}

impl World {
    pub fn new() -> Self {
        let db = Database::new(Reader::default(), Vec::new());
        let file = db.extend(None, Source::new("world.fopl", [WORLD, MORE].concat()));
        assert_eq!(db.diagnostics(file), []);
        Self { db, scope: Scope { file: Some(file), ..Scope::default() } }
    }

    fn kernel<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Kernel {
        let mut roots = Vec::new();
        terms.into_iter().for_each(|term| term.collect_symbols(&mut roots));
        let mut kernel = Kernel::new(self.db.program(roots.clone()).unwrap()).unwrap();
        establish_totality(&mut kernel, &roots, &[], &mut Budget::steps(STEPS / 8));
        kernel
    }

    pub fn equation(&self, left: &str, right: &str) -> Equation {
        let pair = self
            .db
            .pair(self.scope, left, right)
            .unwrap_or_else(|fault| panic!("{left} ≡ {right}: {fault:?}"));
        let Pair { ty, left, right } = pair.body;
        let claim = Prop::from(Atom::equal(ty, left, right));
        Equation { kernel: self.kernel(claim.terms()), claim }
    }

    /// `None` if the checker itself finds that there is no derivation.
    pub fn derive(&self, text: &str) -> Option<Derived> {
        let checked = self.db.judgment(self.scope, text).unwrap_or_else(|fault| panic!("{text}: {fault:?}"));
        let (terms, judgment) = match checked.body {
            Checked::Typing { term, ty } => ([term.clone(), ty.clone()], Judgment::Typing { term, ty }),
            Checked::Subtyping { sub, sup } => ([sub.clone(), sup.clone()], Judgment::Subtyping { sub, sup }),
            Checked::Pure { term, ty } => ([term.clone(), ty.clone()], Judgment::Pure { term, ty }),
            Checked::Total { term, ty } => ([term.clone(), ty.clone()], Judgment::Total { term, ty }),
            Checked::Underivable { .. } => return None,
            Checked::Prop(_) => panic!("{text} is a proposition"),
        };
        Some(self.derive_core(&terms, &judgment))
    }

    /// Asks `sub ≤ sup` without the checker's say.
    pub fn derive_subtyping(&self, sub: &str, sup: &str) -> Derived {
        let [sub, sup] = [sub, sup].map(|text| self.db.expression(self.scope, text).unwrap().body.term);
        self.derive_core(&[sub.clone(), sup.clone()], &Judgment::Subtyping { sub, sup })
    }

    fn derive_core(&self, terms: &[Term], judgment: &Judgment) -> Derived {
        let inquiry = Inquiry { name: question(), params: &[], judgment, lemmas: &[], lawful: &[] };
        derive(&self.kernel(terms), &inquiry, &mut Budget::steps(STEPS))
    }
}

impl Equation {
    pub fn task<'a>(&'a self, rules: Option<&'a PaperRules>) -> Task<'a> {
        Task { name: question(), claim: &self.claim, script: None, lemmas: &[], lawful: &[], rules }
    }

    /// With only the rules named, or else with every method.
    pub fn decide(&self, rules: Option<&str>) -> Verdict {
        self.decide_within(rules, &mut Budget::steps(STEPS))
    }

    pub fn decide_within(&self, rules: Option<&str>, budget: &mut Budget) -> Verdict {
        let rules: Option<PaperRules> = rules.map(|names| names.parse().unwrap());
        let verdict = decide(&self.kernel, &self.task(rules.as_ref()), budget);
        match (&verdict, &rules) {
            (Verdict::Proved(theorem), Some(rules)) => {
                assert!(theorem.rules().iter().all(|rule| rules.allows(rule)), "{:?}", theorem.rules());
            }
            (Verdict::Unknown(open), _) => {
                let is_rejected =
                    open.iter().any(|step| matches!(step.reason, fopl_prove::Reason::Rejected(_)));
                assert!(!is_rejected, "the kernel refused the proof of {:?}: {open:?}", self.claim);
            }
            _ => {}
        }
        verdict
    }
}
