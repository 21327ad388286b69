//! Checked definitions, and the theorems that have been proved about them.

use std::sync::Arc;

use fopl_core::{Atom, Definition, Head, Local, Program, Prop, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definitions::check_hierarchy;
use crate::dispatch::Differences;
use crate::knots::Knots;
use crate::rejection::{Checked, require};
use crate::totality::is_inhabited;
use crate::{FactId, Proof, Scope, conformance_claim, totality_claim};

struct Definitions {
    program: Program,
    signatures: FxHashMap<Head, Term>,
    knots: Knots,
    differences: Differences,
    /// The `Val`s and `Var`s whose types might have no total value.
    doubtful: FxHashSet<Symbol>,
}

/// A program, with the theorems that proofs may use. Clones share the program, and accept each other's theorems.
#[derive(Clone)]
pub struct Kernel {
    definitions: Arc<Definitions>,
    theorems: FxHashMap<Symbol, Theorem>,
    total: FxHashMap<Symbol, Theorem>,
    conforming: FxHashMap<Symbol, Vec<(usize, Theorem)>>,
}

/// A claim that follows from the assumptions that it lists.
#[derive(Clone)]
pub struct Theorem(Arc<Record>);

struct Record {
    definitions: Arc<Definitions>,
    name: Symbol,
    claim: Prop,
    proof: Option<Proof>,
    uses: Vec<Theorem>,
    assumes: Vec<Theorem>,
    rules: Vec<&'static str>,
}

impl Theorem {
    pub fn name(&self) -> &Symbol {
        &self.0.name
    }

    pub fn claim(&self) -> &Prop {
        &self.0.claim
    }

    /// The proof that was checked. An assumption has none.
    pub fn proof(&self) -> Option<&Proof> {
        self.0.proof.as_ref()
    }

    pub fn is_assumption(&self) -> bool {
        self.0.proof.is_none()
    }

    /// What a kernel must have admitted to accept the proof again.
    pub fn uses(&self) -> &[Theorem] {
        &self.0.uses
    }

    /// Every assumption that it rests on, however indirectly. An assumption rests on itself.
    pub fn assumes(&self) -> &[Theorem] {
        if self.is_assumption() { std::slice::from_ref(self) } else { &self.0.assumes }
    }

    /// The names of the rules in its own proof.
    pub fn rules(&self) -> &[&'static str] {
        &self.0.rules
    }
}

impl PartialEq for Theorem {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Theorem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {:?}", self.name(), self.claim())
    }
}

/// The judgments that are not propositions.
#[derive(Clone, Debug)]
pub enum Judgment {
    Typing {
        term: Term,
        ty: Term,
    },
    Subtype {
        sub: Term,
        sup: Term,
    },
    /// The term reads no `Var` (P2), or the theorem equates it, on the left, with one that reads none (P3).
    Pure {
        term: Term,
        by: Option<Theorem>,
    },
}

/// A judgment that holds.
#[derive(Clone, Debug)]
pub struct Judged(Judgment);

impl Judged {
    pub fn judgment(&self) -> &Judgment {
        &self.0
    }
}

fn signatures(program: &Program) -> FxHashMap<Head, Term> {
    let mut signatures = FxHashMap::default();
    for (name, definition) in program.iter() {
        if let Definition::Function(function) = definition {
            signatures
                .insert(Head::Fun(name.clone()), Term::signature(&function.params, function.result.clone()));
        }
        if let Definition::Class(class) = definition {
            let this = Term::new(Head::Class(name.clone()), class.params.iter().map(Local::term).collect());
            for (index, constructor) in class.constructors.iter().enumerate() {
                let ty = constructor
                    .fields
                    .iter()
                    .rfold(this.clone(), |rest, (_, field)| Term::arrow(field.clone(), rest));
                signatures.insert(Head::Con(name.clone(), index as u32), Term::signature(&class.params, ty));
            }
        }
    }
    signatures
}

impl Kernel {
    /// Checks every definition of `program`.
    pub fn new(program: Program) -> Checked<Self> {
        check_hierarchy(&program)?;
        let is_doubtful = |name: &&Symbol| {
            program.unknown(name).is_some_and(|unknown| !is_inhabited(&program, &unknown.ty, 6))
        };
        let doubtful = program.iter().map(|(name, _)| name).filter(is_doubtful).cloned().collect();
        let definitions = Definitions {
            signatures: signatures(&program),
            knots: Knots::find(&program),
            differences: Differences::find(&program),
            doubtful,
            program,
        };
        let kernel = Self {
            definitions: Arc::new(definitions),
            theorems: FxHashMap::default(),
            total: FxHashMap::default(),
            conforming: FxHashMap::default(),
        };
        for (name, definition) in kernel.program().iter() {
            Scope::limited(&kernel).check_definition(name, definition)?;
        }
        Ok(kernel)
    }

    pub fn program(&self) -> &Program {
        &self.definitions.program
    }

    /// Checks a proof. In it, the claim's premises are the hypotheses 0, 1 and so on.
    pub fn prove(&self, name: Symbol, claim: Prop, proof: Proof) -> Checked<Theorem> {
        let mut scope = Scope::limited(self);
        scope.prove_claim(&claim, FactId(0), &proof)?;
        let mut assumes: Vec<Theorem> = Vec::new();
        for assumption in scope.used.iter().flat_map(Theorem::assumes) {
            assumes.extend((!assumes.contains(assumption)).then(|| assumption.clone()));
        }
        let stated = assumes.iter().map(Theorem::claim).chain([&claim]);
        let allowed = self.doubtful_identifiers(stated, Vec::new());
        let needed = self.doubtful_identifiers(scope.used.iter().map(Theorem::claim), scope.mentioned);
        require(
            needed.is_subset(&allowed),
            "the proof uses an identifier that may have no value",
            claim.conclusion.ty(),
        )?;
        let (definitions, rules) = (self.definitions.clone(), scope.rules.into_iter().collect());
        Ok(Theorem(Arc::new(Record {
            definitions,
            name,
            claim,
            proof: Some(proof),
            uses: scope.used,
            assumes,
            rules,
        })))
    }

    /// Checks that an assumption is well formed. Whatever uses it will list it.
    pub fn assume(&self, name: Symbol, claim: Prop) -> Checked<Theorem> {
        Scope::limited(self).enter(&claim)?;
        let (definitions, (uses, assumes, rules)) = (self.definitions.clone(), Default::default());
        Ok(Theorem(Arc::new(Record { definitions, name, claim, proof: None, uses, assumes, rules })))
    }

    /// Lets later proofs use a theorem or an assumption, under its name.
    pub fn admit(&mut self, theorem: Theorem) -> Checked {
        let (claim, program) = (theorem.claim(), &self.definitions.program);
        require(
            Arc::ptr_eq(&self.definitions, &theorem.0.definitions),
            "the theorem is about another program",
            claim.conclusion.ty(),
        )?;
        let taken = self.theorem(theorem.name()).is_some_and(|old| old.claim() != claim);
        require(!taken, "two theorems have one name", claim.conclusion.ty())?;
        if let Atom::Total { term, .. } = &claim.conclusion
            && let Some(name) = term.head().symbol()
        {
            if totality_claim(program, name).as_ref() == Some(claim) {
                self.total.entry(name.clone()).or_insert_with(|| theorem.clone());
            }
            let mut claims = (0..).map_while(|index| conformance_claim(program, name, index));
            if let Some(index) = claims.position(|known| known == *claim) {
                self.conforming.entry(name.clone()).or_default().push((index, theorem.clone()));
            }
        }
        self.theorems.entry(theorem.name().clone()).or_insert(theorem);
        Ok(())
    }

    /// Checks a judgment about terms that may mention `params`.
    pub fn judge(&self, params: &[Local], judgment: Judgment) -> Checked<Judged> {
        let mut scope = Scope::limited(self);
        scope.declare_params(params)?;
        match &judgment {
            Judgment::Typing { term, ty } => {
                require(scope.admit(ty)?.is_kind(), "a type is needed", ty)?;
                if scope.admit(term)? != *ty {
                    scope.check(term, ty)?;
                }
            }
            Judgment::Subtype { sub, sup } => {
                let types = scope.admit(sub)?.is_kind() && scope.admit(sup)?.is_kind();
                require(types && scope.is_subtype(sub, sup), "the type is no subtype", sub)?;
            }
            Judgment::Pure { term, by } => {
                scope.admit(term)?;
                let equal =
                    by.iter().filter(|by| Arc::ptr_eq(&self.definitions, &by.0.definitions)).find_map(|by| {
                        let Prop { params: own, premises, conclusion } = by.claim();
                        conclusion
                            .sides()
                            .filter(|(left, _)| *left == term && own == params && premises.is_empty())
                    });
                require(
                    equal.map_or(term, |(_, right)| right).is_evidently_pure(),
                    "a term is not pure",
                    term,
                )?;
            }
        }
        Ok(Judged(judgment))
    }

    pub fn theorem(&self, name: &Symbol) -> Option<&Theorem> {
        self.theorems.get(name)
    }

    /// The admitted theorem that a function is total.
    pub fn totality(&self, function: &Symbol) -> Option<&Theorem> {
        self.total.get(function)
    }

    /// The admitted theorems that a class obeys a type, each with the type's position after `Typeof`.
    pub fn conformances(&self, class: &Symbol) -> &[(usize, Theorem)] {
        self.conforming.get(class).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn signature(&self, head: &Head) -> Option<&Term> {
        self.definitions.signatures.get(head)
    }

    pub(crate) fn knots(&self) -> &Knots {
        &self.definitions.knots
    }

    pub(crate) fn differences(&self) -> &Differences {
        &self.definitions.differences
    }

    pub(crate) fn has_doubtful_identifiers(&self) -> bool {
        !self.definitions.doubtful.is_empty()
    }

    /// The doubtful identifiers among `pending` and in `claims`, or in the functions that these reach.
    fn doubtful_identifiers<'c>(
        &self,
        claims: impl Iterator<Item = &'c Prop>,
        mut pending: Vec<Symbol>,
    ) -> FxHashSet<Symbol> {
        let mut seen = FxHashSet::default();
        if self.has_doubtful_identifiers() {
            claims.flat_map(Prop::terms).for_each(|term| term.collect_symbols(&mut pending));
        }
        while let Some(name) = pending.pop() {
            let definition = self.program().get(&name).filter(|_| seen.insert(name.clone()));
            if let Some(definition @ (Definition::Function(_) | Definition::Unknown(_))) = definition {
                pending.extend(definition.references());
            }
        }
        &seen & &self.definitions.doubtful
    }
}
