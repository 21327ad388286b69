//! Questions that are asked from outside a file: `equal` and `derive`.

use fopl_base::{Failure, Source};
use fopl_check::{Database, File, IllFormed, Judgment, Pair, Question, Scope, show_type};
use fopl_core::{Atom, Local, Prop, Term, Variable};
use fopl_prove::{PaperRules, Task};

use crate::plan::{Plan, Planner, Work};
use crate::run::Run;
use crate::{Decision, Options, Setting};

/// A question, ready to be decided. It holds no part of the database.
pub struct Query {
    plan: Plan,
    /// Each undeclared identifier, with the type that it was taken to have.
    pub inferred: Vec<(String, String)>,
}

/// The decision on a [`Query`].
pub struct Answer {
    pub decision: Decision,
    /// What the question could use. `None` if it could not even be tried.
    pub setting: Option<Setting>,
}

impl Answer {
    /// A certificate for a proved proposition or totality.
    pub fn certificate(&self) -> Option<String> {
        let (setting, theorem) = (self.setting.as_ref()?, self.decision.theorem.as_ref()?);
        Some(fopl_certificate::write(setting.kernel.program(), std::slice::from_ref(theorem)))
    }

    /// The proof, the derivation, the counterexample or the goal that is left, as lines.
    pub fn grounds(&self) -> String {
        let Decision { theorem, derivation, refutation, open, .. } = &self.decision;
        let mut text = [&**derivation, refutation].concat();
        if let (Some(setting), Some(theorem), "") = (&self.setting, theorem, &**derivation) {
            text += &fopl_prove::explain(&setting.kernel, theorem);
        }
        for step in open {
            text += &format!("{}\n{}", step.reason, step.details);
        }
        text
    }
}

/// The least type of an expression, as FOPL.
pub fn type_of(db: &Database, scope: Scope, text: &str) -> Result<String, Failure> {
    let question =
        db.expression(scope, text).map_err(|fault| ill_formed(&[("<expression>", text)], fault))?;
    Ok(show_type(&question.body.ty))
}

/// Points diagnostics at the text that they are about. Each text comes with the name that messages call it by.
pub(crate) fn ill_formed(texts: &[(&str, &str)], fault: IllFormed) -> Failure {
    let (name, text) = texts[fault.text.min(texts.len() - 1)];
    Failure::Located(Source::new(name, text), fault.diagnostics)
}

impl Query {
    /// Asks whether `left ≡ right`. `session` is as for [`Plan::continuing`], and may be empty.
    pub fn equal(
        db: &Database,
        scope: Scope,
        session: &[File],
        left: &str,
        right: &str,
    ) -> Result<Self, Failure> {
        let question = db.pair(scope, left, right);
        let Question { params, assumed, body: Pair { ty, left, right } } =
            question.map_err(|fault| ill_formed(&[("<left>", left), ("<right>", right)], fault))?;
        let body = Judgment::Prop(Atom::equal(ty, left, right).into());
        Ok(Self::new(db, scope, session, Question { params, assumed, body }))
    }

    /// Asks whatever may follow `assert`.
    pub fn judgment(db: &Database, scope: Scope, session: &[File], text: &str) -> Result<Self, Failure> {
        let question =
            db.judgment(scope, text).map_err(|fault| ill_formed(&[("<judgment>", text)], fault))?;
        Ok(Self::new(db, scope, session, question))
    }

    /// Asks a question that is already in core terms.
    pub fn new(db: &Database, scope: Scope, session: &[File], question: Question<Judgment>) -> Self {
        let inferred = question.assumed.iter().map(|it| (it.name().to_string(), show_type(&it.ty))).collect();
        let (params, judgment) = close(&question.params, question.body);
        let mut planner = Planner::new(db, session);
        planner.add_question(scope, params, judgment);
        Self { plan: planner.finish(), inferred }
    }

    fn question(&self) -> (&[Local], &Judgment) {
        match &self.plan.job(self.plan.targets[0]).work {
            Work::Question { params, judgment } => (params, judgment),
            _ => unreachable!("the one target of a query is its question"),
        }
    }

    /// Decides the question; a proposition with only `rules` of the paper, if they are given.
    pub fn answer(&self, options: &Options, rules: Option<&PaperRules>) -> Answer {
        let (run, (params, judgment)) = (Run::new(&self.plan, options), self.question());
        match run.question_setting() {
            Ok(setting) => {
                Answer { decision: run.answer(&setting, params, judgment, rules), setting: Some(setting) }
            }
            Err(decision) => Answer { decision: *decision, setting: None },
        }
    }

    /// The e-graph of an equation in Graphviz's DOT language.
    pub fn draw(&self, answer: &Answer, options: &Options, rules: Option<&PaperRules>) -> Option<String> {
        let (Some(setting), Judgment::Prop(claim)) = (&answer.setting, self.question().1) else {
            return None;
        };
        let task = Task { rules, ..setting.task(&self.plan.job(self.plan.targets[0]).name, claim) };
        Some(fopl_prove::draw_egraph(&setting.kernel, &task, &mut options.budget()))
    }
}

/// Makes a judgment one about total parameters only, which a proposition then lists.
///
/// A local that may be ⊥ becomes the parameter of a `fn` around both sides of an equation, as functions are
/// equal only if they agree on ⊥. Anywhere else it is taken to be total.
fn close(locals: &[Local], judgment: Judgment) -> (Vec<Local>, Judgment) {
    let is_equation =
        matches!(&judgment, Judgment::Prop(it) if it.premises.is_empty() && it.conclusion.sides().is_some());
    let (mut params, mut lazy, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for local in locals {
        let is_lazy = is_equation && !local.total && !local.ty.is_kind();
        let (ty, object) = (local.ty.subst(locals, &values), local.object && !is_lazy);
        let renewed = Local::new(Variable { ty, total: !is_lazy, object, ..(**local).clone() });
        values.push(renewed.term());
        if is_lazy { &mut lazy } else { &mut params }.push(renewed);
    }
    let renew = |term: Term| term.subst(locals, &values);
    let judgment = match judgment {
        Judgment::Typing { term, ty } => Judgment::Typing { term: renew(term), ty: renew(ty) },
        Judgment::Subtyping { sub, sup } => Judgment::Subtyping { sub: renew(sub), sup: renew(sup) },
        Judgment::Pure { term, ty } => Judgment::Pure { term: renew(term), ty: renew(ty) },
        Judgment::Total { term, ty } => Judgment::Total { term: renew(term), ty: renew(ty) },
        Judgment::Underivable { .. } => judgment,
        Judgment::Prop(claim) => {
            let abstracted = |term: Term| lazy.iter().rfold(term, |body, param| Term::lambda(param, &body));
            let conclusion = match claim.conclusion.subst(locals, &values) {
                Atom::Equal { ty, left, right } => {
                    Atom::equal(Term::signature(&lazy, ty), abstracted(left), abstracted(right))
                }
                total @ Atom::Total { .. } => total,
            };
            let own = claim.params.iter().filter(|param| !locals.contains(param)).cloned();
            let premises = claim.premises.iter().map(|premise| premise.subst(locals, &values)).collect();
            Judgment::Prop(Prop { params: params.iter().cloned().chain(own).collect(), premises, conclusion })
        }
    };
    (params, judgment)
}
