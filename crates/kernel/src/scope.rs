//! What is known at one point of a proof, and how terms and variables enter it.

use std::collections::BTreeSet;

use fopl_core::{Atom, Fresh, Head, Hint, Local, Program, Prop, Symbol, Term, count_work, work_done};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rejection::{Checked, reject, require};
use crate::{FactId, Kernel, Rejection, Theorem};

/// The most [work](work_done) for one proof, or one definition.
const WORK_LIMIT: u64 = 16_000_000;

/// The count of work at which a scope gives up.
#[derive(Clone, Copy)]
pub(crate) struct WorkLimit(u64);

impl WorkLimit {
    /// Counts work that is about to be done, beyond what terms count by themselves.
    pub fn allow(self, work: u64) -> Checked {
        count_work(work);
        if work_done() < self.0 { Ok(()) } else { Err(Rejection::TOO_LARGE.into()) }
    }
}

pub(crate) struct Hypothesis {
    pub id: FactId,
    pub claim: Prop,
    /// For an induction hypothesis: its own measure, and the measure that an instance must stay under.
    pub descent: Option<(Vec<Term>, Vec<Term>)>,
}

/// The variables and hypotheses in scope, and a record of what has been used.
pub struct Scope<'k> {
    pub(crate) kernel: &'k Kernel,
    pub(crate) locals: Vec<Local>,
    pub(crate) hypotheses: Vec<Hypothesis>,
    /// Terms that the hypotheses call total, each with its type.
    pub totals: Vec<(Term, Term)>,
    /// A local carries its type, so these two hold in every scope.
    pub(crate) types: FxHashMap<Term, Term>,
    pub(crate) always_total: FxHashSet<(Term, Term)>,
    pub(crate) effort: u32,
    pub(crate) used: Vec<Theorem>,
    pub(crate) rules: BTreeSet<&'static str>,
    /// The definitions that the proof names. Kept only if some `Val` or `Var` might have no value.
    pub(crate) mentioned: Vec<Symbol>,
    fresh: Fresh,
    pub(crate) work_limit: WorkLimit,
}

impl<'k> Scope<'k> {
    pub fn new(kernel: &'k Kernel) -> Self {
        Self {
            kernel,
            locals: Vec::new(),
            hypotheses: Vec::new(),
            totals: Vec::new(),
            types: FxHashMap::default(),
            always_total: FxHashSet::default(),
            effort: 0,
            used: Vec::new(),
            rules: BTreeSet::new(),
            mentioned: Vec::new(),
            fresh: Fresh(Fresh::RESERVED),
            work_limit: WorkLimit(u64::MAX),
        }
    }

    /// A scope for checking what comes from outside, which may be made to take for ever.
    pub(crate) fn limited(kernel: &'k Kernel) -> Self {
        Self { work_limit: WorkLimit(work_done() + WORK_LIMIT), ..Self::new(kernel) }
    }

    pub fn kernel(&self) -> &'k Kernel {
        self.kernel
    }

    pub fn program(&self) -> &'k Program {
        self.kernel.program()
    }

    /// A variable that no proof can name.
    pub(crate) fn private(&mut self, hint: &Hint, ty: &Term, object: bool, total: bool) -> Local {
        self.fresh.local(hint.0.clone(), ty.clone(), object, total)
    }

    /// Runs `check`, then forgets the variables and hypotheses that it added.
    pub(crate) fn nested<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let sizes = (self.locals.len(), self.hypotheses.len(), self.totals.len());
        let result = self.work_limit.allow(0).and_then(|()| fopl_core::grow_stack(|| check(self)));
        self.locals.truncate(sizes.0);
        self.hypotheses.truncate(sizes.1);
        self.totals.truncate(sizes.2);
        result
    }

    /// Takes in a term from outside, and gives its type.
    pub(crate) fn admit(&mut self, term: &Term) -> Checked<Term> {
        let stray = |part: &Term| part.as_local().is_some_and(|local| !self.locals.contains(local));
        require(!(term.has_locals() && term.any(&mut { stray })), "a variable is not in scope", term)?;
        self.mention(term);
        self.type_of(term)
    }

    pub(crate) fn admit_at(&mut self, term: &Term, ty: &Term) -> Checked {
        self.admit(term)?;
        self.check(term, ty)
    }

    /// Takes in a type that values can have.
    pub(crate) fn admit_type(&mut self, ty: &Term) -> Checked {
        self.admit(ty)?;
        self.check_type(ty)
    }

    pub(crate) fn mention(&mut self, term: &Term) {
        if self.kernel.has_doubtful_identifiers() {
            term.collect_symbols(&mut self.mentioned);
        }
    }

    pub(crate) fn declare(&mut self, local: &Local) -> Checked {
        let new = local.id < Fresh::RESERVED && self.locals.iter().all(|old| old.id != local.id);
        require(new, "a variable is not new", &local.term())?;
        require(self.admit(&local.ty)?.is_kind(), "a variable has no type", &local.ty)?;
        require(!(local.object && local.ty.is_kind()), "a type cannot be a Var", &local.ty)?;
        self.locals.push(local.clone());
        Ok(())
    }

    /// Declares a variable that must have the type `ty`, and may claim to be total only if `total`.
    pub(crate) fn declare_as(&mut self, local: &Local, ty: &Term, total: bool) -> Checked {
        require(local.ty == *ty, "a variable has the wrong type", &local.term())?;
        require(total || !local.total, "a variable is not known to be total", &local.term())?;
        self.declare(local)
    }

    pub(crate) fn declare_params(&mut self, params: &[Local]) -> Checked {
        params.iter().try_for_each(|param| {
            require(param.total, "a parameter must range over total values", &param.term())?;
            self.declare(param)
        })
    }

    pub(crate) fn admit_atom(&mut self, atom: &Atom) -> Checked {
        let ty = atom.ty();
        require(self.admit(ty)?.is_kind(), "a statement has no type", ty)?;
        require(atom.sides().is_none() || !ty.is_kind(), "types cannot be equated", ty)?;
        atom.terms().skip(1).try_for_each(|term| self.admit(term).map(drop))?;
        let ty = self.type_of_terms(atom)?;
        atom.terms().skip(1).try_for_each(|term| self.check(term, &ty))
    }

    /// The type that a statement's terms have. A term known only by a type may be called a total object of a class.
    pub(crate) fn type_of_terms(&mut self, atom: &Atom) -> Checked<Term> {
        if let Atom::Total { ty, term } = atom
            && matches!(ty.head(), Head::Class(_))
        {
            let own = self.type_of(term)?;
            if self.is_subtype(ty, &own) {
                return Ok(own);
            }
        }
        Ok(atom.ty().clone())
    }

    /// Declares a claim's parameters and checks that it is well formed.
    pub(crate) fn enter(&mut self, claim: &Prop) -> Checked {
        self.declare_params(&claim.params)?;
        claim.atoms().try_for_each(|atom| self.admit_atom(atom))
    }

    pub(crate) fn assume(&mut self, id: FactId, claim: impl Into<Prop>) {
        let claim = claim.into();
        if let ([], [], Atom::Total { ty, term }) = (&*claim.params, &*claim.premises, &claim.conclusion) {
            self.totals.push((term.clone(), ty.clone()));
        }
        self.hypotheses.push(Hypothesis { id, claim, descent: None });
    }

    pub(crate) fn hypothesis(&self, id: FactId) -> Checked<&Hypothesis> {
        self.hypotheses.iter().rfind(|h| h.id == id).ok_or("a hypothesis is not in scope".into())
    }

    /// The sides of a hypothesis that is a plain equation.
    pub(crate) fn equation(&self, id: FactId) -> Checked<(Term, Term)> {
        let Hypothesis { claim, descent, .. } = self.hypothesis(id)?;
        let plain = claim.params.is_empty() && claim.premises.is_empty() && descent.is_none();
        let sides = claim.conclusion.sides().filter(|_| plain);
        let (left, right) =
            sides.ok_or_else(|| reject("a hypothesis is no plain equation", claim.conclusion.ty()))?;
        Ok((left.clone(), right.clone()))
    }

    pub(crate) fn rest_on(&mut self, theorem: &Theorem) {
        if !self.used.contains(theorem) {
            self.used.push(theorem.clone());
        }
    }
}
