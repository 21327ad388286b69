//! Assumptions, theorems, asserts, `main`, and the proofs of a class's axioms.

use fopl_base::Diagnostic;
use fopl_core::script::{Arm, Pattern, Script, Tactic};
use fopl_core::{Definition, Local, Prop, Term, grow_stack};
use fopl_syntax::ast::{self, AstNode, Item};

use super::{Product, Run, core};
use crate::declarations::{Namespace, header, shape};
use crate::elaborate::{Leftover, Style, with_near_name};
use crate::{AxiomProof, Judgment, StatementKind, types};

impl Run<'_> {
    pub(super) fn statement(&mut self) -> Option<StatementKind> {
        Some(match Item::cast(self.node.clone())? {
            Item::Assume(assume) => StatementKind::Assumption(self.claim(assume.params(), assume.prop())),
            Item::Theorem(theorem) => {
                let (claim, span) = (self.claim(theorem.params(), theorem.prop()), self.name_span());
                StatementKind::Theorem {
                    proof: self.elaborator.script(theorem.proof(), claim.conclusion.ty(), span),
                    claim,
                }
            }
            Item::Assert(assert) => {
                let (_, judgment) = self.elaborator.judgment(&assert.judgment()?, Leftover::Default(None))?;
                StatementKind::Assert { expected: !assert.is_reject(), judgment }
            }
            Item::Main(main) => {
                let (draft, span) = (self.elaborator.infer_value(main.expr(), None), self.span());
                self.elaborator.conclude(Leftover::Default(None), &span);
                StatementKind::Main {
                    term: self.elaborator.lower(draft.node, Style::Plain),
                    ty: self.elaborator.solver.resolve(&draft.ty),
                }
            }
            _ => return None,
        })
    }

    fn class_params(&self) -> Vec<Local> {
        self.def
            .home(self.db())
            .as_ref()
            .map(|home| header(self.db(), home.owner).params.clone())
            .unwrap_or_default()
    }

    fn claim(&mut self, params: impl Iterator<Item = ast::Param>, prop: Option<ast::Prop>) -> Prop {
        let params = [self.class_params(), self.elaborator.function_params(params)].concat();
        self.elaborator.claim(params, prop, Style::Written)
    }

    pub(super) fn axiom_proofs(&mut self) -> Option<Vec<AxiomProof>> {
        let (db, prove) = (self.db(), ast::Prove::cast(self.node.clone())?);
        let (written, class) = (prove.name()?, self.def.home(db).as_ref()?.owner);
        let (env, this) = (self.elaborator.env().clone(), &header(db, class).this);
        let specs: Vec<_> = env.ancestors(this).into_iter().skip(1).map(|ty| (env.owner(&ty), ty)).collect();
        let axioms = || {
            specs
                .iter()
                .filter_map(|(spec, _)| *spec)
                .flat_map(|spec| &shape(db, spec).axioms)
                .map(|(name, _)| &**name)
        };
        let name = written.text();
        // An heir that drops the `Typeof` has no use for the proof.
        if !axioms().any(|axiom| axiom == name)
            && !self.def.is_copy(db)
            && specs.iter().all(|(spec, _)| spec.is_some())
        {
            let message =
                format!("no type that `{}` implements has an axiom named `{name}`", class.symbol(db));
            let error = Diagnostic::error("unknown-name", written.span(), message)
                .with_hint("a claim of the class's own is a `theorem`");
            self.elaborator.report(with_near_name(error, &name, axioms()));
        }
        let mut proofs = Vec::new();
        for (spec, ty) in &specs {
            let Some((spec, Some(Product::Definition(Definition::Spec(definition))))) =
                spec.map(|spec| (spec, &core(db, spec).product))
            else {
                continue;
            };
            let Some(axiom) = definition.axioms.iter().find(|axiom| *axiom.name == *name) else { continue };
            let (symbol, depth) = (spec.symbol(db).member(axiom.name.clone()), self.elaborator.depth());
            self.elaborator.note_global(written.span(), || symbol.clone(), Namespace::Statements, None);
            let mut claim = axiom
                .claim
                .specialize(&[ty.args(), std::slice::from_ref(this)].concat(), &mut self.elaborator.fresh);
            self.elaborator.bind_axiom_params(&symbol, &claim.params);
            let proof = Some(self.elaborator.script(prove.proof(), claim.conclusion.ty(), written.span()));
            self.elaborator.leave(depth, || prove.span());
            claim.params.splice(0..0, self.class_params());
            proofs.push(AxiomProof {
                ty: ty.clone(),
                name: axiom.name.clone(),
                site: self.site,
                claim,
                proof,
            });
        }
        Some(proofs)
    }
}

pub(super) fn has_error(statement: &StatementKind) -> bool {
    match statement {
        StatementKind::Assumption(claim) => claim.terms().any(types::has_error),
        StatementKind::Theorem { claim, proof } => {
            claim.terms().any(types::has_error) || script_has_error(proof)
        }
        StatementKind::Assert { judgment, .. } => judgment.terms().into_iter().any(types::has_error),
        StatementKind::Main { term, ty } => types::has_error(term) || types::has_error(ty),
        StatementKind::Class(_) | StatementKind::Broken(_) => false,
    }
}

impl Judgment {
    /// Every term and type in it.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Typing { term, ty } | Self::Pure { term, ty } | Self::Total { term, ty } => vec![term, ty],
            Self::Subtyping { sub, sup } => vec![sub, sup],
            Self::Underivable { .. } => Vec::new(),
            Self::Prop(prop) => prop.terms().collect(),
        }
    }
}

pub(super) fn script_has_error(script: &Script) -> bool {
    fn is_faulty(pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Any(variable) => {
                variable.as_ref().is_some_and(|variable| types::has_error(&variable.ty))
            }
            Pattern::Constructor(_, fields) => grow_stack(|| fields.iter().any(is_faulty)),
            Pattern::Number(_) => false,
        }
    }
    let in_arm = |arm: &Arm| is_faulty(&arm.pattern) || script_has_error(&arm.proof);
    grow_stack(|| match &script.tactic {
        Tactic::Auto | Tactic::Hole | Tactic::Using(_) => false,
        Tactic::Induction { subject, arms } | Tactic::Cases { subject, arms, .. } => {
            types::has_error(subject) || arms.iter().any(in_arm)
        }
        Tactic::Calc { ty, first, steps } => {
            types::has_error(ty)
                || types::has_error(first)
                || steps.iter().any(|(term, proof)| types::has_error(term) || script_has_error(proof))
        }
        Tactic::Have { claim, proof, then, .. } => {
            claim.terms().any(types::has_error) || script_has_error(proof) || script_has_error(then)
        }
    })
}
