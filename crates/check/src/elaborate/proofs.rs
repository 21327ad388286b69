//! Proofs as users write them.

use fopl_base::{Diagnostic, Span};
use fopl_core::script::{self, Arm, Reference, Script, Tactic};
use fopl_core::{Head, Local, Name, Symbol, Term, grow_stack};
use fopl_syntax::ast::{self, AstNode, Proof};

use super::expressions::scope_after;
use super::tree::Pattern;
use super::{Binding, Elaborator, Leftover, Meaning, Referent, Style, with_near_name};
use crate::NameKind;
use crate::declarations::{DefKind, Namespace, shape, type_of};
use crate::types;

impl Elaborator<'_> {
    /// A proof of an equation at the type `goal`. With none written it is `auto`, at `span`.
    pub fn script(&mut self, proof: Option<Proof>, goal: &Term, span: Span) -> Script {
        let site = self.site(proof.as_ref().map_or(span, AstNode::span));
        let tactic = grow_stack(|| match proof {
            None | Some(Proof::Auto(_)) => Tactic::Auto,
            Some(Proof::Hole(_)) => Tactic::Hole,
            Some(Proof::Using(using)) => {
                Tactic::Using(using.names().flat_map(|name| self.references(&name)).collect())
            }
            Some(Proof::Induction(induction)) => self.induction(&induction, goal),
            Some(Proof::Cases(cases)) => self.cases(&cases, goal),
            Some(Proof::Calc(calc)) => self.calc(&calc, goal),
            Some(Proof::Have(have)) => self.have(&have, goal),
        });
        Script { site, tactic }
    }

    /// Brings the parameters of an axiom, which is stated elsewhere, into scope for its proof.
    pub fn bind_axiom_params(&mut self, axiom: &Symbol, params: &[Local]) {
        for param in params {
            let (kind, meaning) = if param.ty.is_kind() {
                (NameKind::TypeVariable, Meaning::Type(param.term()))
            } else {
                let variable = self.variable(param.name().clone(), param.ty.clone(), param.object);
                self.variables[variable.0 as usize].local = Some(param.clone());
                (NameKind::Parameter, Meaning::Value(variable))
            };
            self.scope.push(Binding {
                name: param.name().clone(),
                kind,
                referent: Referent::AxiomParam(axiom.clone(), param.name().clone()),
                meaning,
            });
        }
    }

    /// How many names are in scope, for [`Self::leave`].
    pub fn depth(&self) -> usize {
        self.scope.len()
    }

    fn induction(&mut self, induction: &ast::InductionProof, goal: &Term) -> Tactic {
        let (subject, ty) = induction
            .name()
            .and_then(|name| self.induction_subject(&name))
            .unwrap_or_else(|| (types::error(), types::error()));
        Tactic::Induction { subject, arms: self.arms(induction.arms(), &ty, goal) }
    }

    fn induction_subject(&mut self, written: &ast::Name) -> Option<(Term, Term)> {
        let (name, span) = (written.text(), written.span());
        if let Some(binding @ Binding { meaning: Meaning::Value(variable), .. }) =
            self.find_binding(&name).cloned()
        {
            self.note_binding(span, &binding);
            let local = self.local(variable, true);
            return Some((local.term(), local.ty.clone()));
        }
        let found = self.env().lookup(&name);
        let own = self.owner.as_ref().and_then(|(_, this)| self.env().operation(this, &name)?.member.body);
        let def = found.defs.first().copied().or(own);
        let head = match def.map(|def| (def.kind(self.db), def.symbol(self.db).clone())) {
            Some((DefKind::Var, symbol)) => Head::Var(symbol),
            Some((DefKind::UnknownVal, symbol)) => Head::Val(symbol),
            Some((kind, symbol)) if kind.is_function() => Head::Fun(symbol),
            None if found.classes.is_empty() && self.find_binding(&name).is_none() => {
                self.report_unknown(span, &name, false);
                return None;
            }
            _ => {
                let error =
                    Diagnostic::error("type-mismatch", span, format!("there is no induction on `{name}`"));
                self.report(error.with_hint(
                    "name a parameter, a `Val`, a `Var`, or a function whose recursion the proof follows",
                ));
                return None;
            }
        };
        let def = def?;
        let ty = if def.home(self.db).is_some() {
            Term::arrow(types::error(), types::error())
        } else {
            type_of(self.db, def)
        };
        self.note_def(span, def, None);
        Some((Term::leaf(head), ty))
    }

    fn cases(&mut self, cases: &ast::CasesProof, goal: &Term) -> Tactic {
        let draft = match cases.scrutinee() {
            Some(subject) => self.case_subject(&subject),
            None => self.placeholder(),
        };
        self.conclude(Leftover::Default(None), &cases.span());
        let (subject, ty) = (self.lower(draft.node, Style::Plain), self.solver.resolve(&draft.ty));
        Tactic::Cases { subject, arms: self.arms(cases.arms(), &ty, goal), ty }
    }

    fn arms(&mut self, arms: impl Iterator<Item = ast::ProofArm>, subject: &Term, goal: &Term) -> Vec<Arm> {
        let arm = |arm: ast::ProofArm| {
            let depth = self.scope.len();
            let pattern = self.whole_pattern(arm.pattern(), subject);
            self.conclude(Leftover::Default(None), &arm.span());
            let pattern = self.script_pattern(pattern);
            let proof = self.script(arm.proof(), goal, arm.span());
            self.leave(depth, || arm.span());
            Arm { pattern, proof }
        };
        arms.map(arm).collect()
    }

    fn script_pattern(&mut self, pattern: Pattern) -> script::Pattern {
        match pattern {
            Pattern::Any(variable) => {
                script::Pattern::Any(variable.map(|variable| self.local(variable, true)))
            }
            Pattern::Constructor(index, fields) => script::Pattern::Constructor(
                index,
                grow_stack(|| fields.into_iter().map(|field| self.script_pattern(field)).collect()),
            ),
            Pattern::Number(number) => script::Pattern::Number(number),
            Pattern::Faulty => script::Pattern::Any(None),
        }
    }

    fn calc(&mut self, calc: &ast::CalcProof, goal: &Term) -> Tactic {
        let exprs: Vec<ast::Expr> =
            calc.first().into_iter().chain(calc.steps().filter_map(|step| step.expr())).collect();
        let (ty, nodes) = self.alike(&exprs, &calc.span());
        // The chain is most often the goal's own equation.
        self.solver.equate(&ty, goal);
        self.conclude(Leftover::Default(None), &calc.span());
        let ty = self.solver.resolve(&ty);
        let mut terms =
            nodes.into_iter().map(|node| self.lower(node, Style::Plain)).collect::<Vec<_>>().into_iter();
        let first = terms.next().unwrap_or_else(types::error);
        let steps = terms
            .zip(calc.steps())
            .map(|(term, step)| (term, self.script(step.proof(), &ty, step.span())))
            .collect();
        Tactic::Calc { ty, first, steps }
    }

    fn have(&mut self, have: &ast::HaveProof, goal: &Term) -> Tactic {
        let depth = self.scope.len();
        let params = self.function_params(have.params());
        let claim = self.claim(params, have.prop(), Style::Plain);
        let span = have.name().map_or_else(|| have.span(), |name| name.span());
        let proof = Box::new(self.script(have.proof(), claim.conclusion.ty(), span));
        self.leave(depth, || {
            have.span().start..have.rest().map_or(have.span().end, |rest| rest.span().start - 1)
        });
        let name: Name = have.name().map_or_else(Name::default, |name| name.text().into());
        if let Some(written) = have.name() {
            self.bind(&written, name.clone(), NameKind::Theorem, Meaning::Lemma);
        }
        let then = Box::new(self.script(have.rest(), goal, have.span()));
        self.leave(depth, || scope_after(have.prop(), have.span()));
        Tactic::Have { name, claim, proof, then }
    }

    /// What a name after `using` means. Several types or classes may each have an axiom or theorem of that name.
    fn references(&mut self, written: &ast::Name) -> Vec<Reference> {
        let (name, span) = (Name::from(written.text()), written.span());
        if let Some(lemma) = self
            .scope
            .iter()
            .rev()
            .find(|it| it.name == name && matches!(it.meaning, Meaning::Lemma))
            .cloned()
        {
            self.note_binding(span, &lemma);
            return vec![Reference::Have(name)];
        }
        let found = self.global_references(&name);
        let symbol = |reference: &Reference| match reference {
            Reference::Theorem(symbol) => Some((symbol.clone(), Namespace::Statements)),
            Reference::Axiom(spec, name) => Some((spec.member(name.clone()), Namespace::Statements)),
            Reference::Function(symbol) => Some((symbol.clone(), Namespace::Definitions)),
            Reference::Have(_) => None,
        };
        match found.first().and_then(symbol) {
            Some((symbol, namespace)) => self.note_global(span, || symbol, namespace, None),
            None if self.env().is_complete => {
                let error = Diagnostic::error(
                    "unknown-name",
                    span,
                    format!("there is no theorem, axiom or assumption named `{name}`"),
                );
                let facts = self.facts_in_scope();
                self.report(with_near_name(error, &name, facts.iter().map(|(fact, _)| &**fact.name())));
            }
            None => self.has_placeholders = true,
        }
        found
    }

    fn global_references(&self, name: &Name) -> Vec<Reference> {
        let db = self.db;
        let own = self.owner.as_ref().and_then(|(owner, _)| {
            self.env().find(&owner.symbol(db).member(name.clone()), Namespace::Statements)
        });
        let top_level = || self.env().outlines().find_map(|outline| outline.statements.get(name).copied());
        if let Some(theorem) = own.or_else(top_level) {
            return vec![Reference::Theorem(theorem.symbol(db).clone())];
        }
        let members = self.facts_in_scope().into_iter().filter(|(symbol, _)| symbol.name() == name);
        let found: Vec<Reference> = members
            .filter_map(|(symbol, kind)| match kind {
                NameKind::Axiom => {
                    Some(Reference::Axiom(self.env().owner_of(&symbol)?.symbol(db).clone(), name.clone()))
                }
                _ => Some(Reference::Theorem(symbol)),
            })
            .collect();
        if !found.is_empty() {
            return found;
        }
        let methods = self.env().owners().filter_map(|owner| shape(db, owner).member(name)?.body);
        let mut functions =
            self.env().lookup(name).defs.into_iter().filter(|def| def.kind(db).is_function()).chain(methods);
        functions.next().map(|def| Reference::Function(def.symbol(db).clone())).into_iter().collect()
    }

    /// The theorems, assumptions and axioms that `using` can name, with those of supertypes that are not imported.
    pub fn facts_in_scope(&self) -> Vec<(Symbol, NameKind)> {
        let db = self.db;
        let mut owners: indexmap::IndexSet<_, rustc_hash::FxBuildHasher> = self.env().owners().collect();
        for owner in owners.clone() {
            owners.extend(
                crate::declarations::ancestry(db, owner).types.iter().filter_map(|ty| self.env().owner(ty)),
            );
        }
        let items = self.env().outlines().flat_map(|outline| &outline.defs).map(|(def, _)| *def);
        let theorems = items.chain(owners.iter().flat_map(|owner| shape(db, *owner).bodies.iter().copied()));
        let theorems = theorems.filter(|def| matches!(def.kind(db), DefKind::Theorem | DefKind::Assume));
        let axioms = owners.iter().flat_map(|owner| {
            shape(db, *owner).axioms.iter().map(|(name, _)| owner.symbol(db).member(name.clone()))
        });
        theorems
            .map(|def| (def.symbol(db).clone(), NameKind::Theorem))
            .chain(axioms.map(|axiom| (axiom, NameKind::Axiom)))
            .collect()
    }
}
