//! Propositions, judgments and proofs.

use super::{AstNode, BinaryOp, Expr, Name, Param, Pattern, children, has_child};
use crate::SyntaxKind;

nodes! {
    Judgment,
    /// `h1 ⇒ h2 ⇒ conclusion`
    Prop,
    /// `a ≡ b`, or a bare `a`, which means `a ≡ true`.
    Equation,
    /// `auto`
    AutoProof,
    /// `using a, b`
    UsingProof,
    /// `?`
    HoleProof,
    /// `induction x with | pattern => proof end`
    InductionProof,
    /// `cases e with | pattern => proof end`
    CasesProof,
    /// `calc e ≡ e by proof end`
    CalcProof,
    /// `have name (x :: T) : prop by proof then proof`
    HaveProof,
    /// `| pattern => proof`
    ProofArm,
    /// `≡ e by proof`
    CalcStep,
}

choice! {
    Proof {
        Auto(AutoProof),
        Using(UsingProof),
        Hole(HoleProof),
        Induction(InductionProof),
        Cases(CasesProof),
        Calc(CalcProof),
        Have(HaveProof),
    }
}

accessors! {
    Prop {
        /// The hypotheses, and last the conclusion.
        equations: all Equation,
    }
    Equation { lhs: one Expr, rhs: second Expr, }
    UsingProof { names: all Name, }
    InductionProof { name: one Name, has_arms: has WithKw, arms: all ProofArm, }
    CasesProof { scrutinee: one Expr, has_arms: has WithKw, arms: all ProofArm, }
    CalcProof { first: one Expr, steps: all CalcStep, }
    HaveProof { name: one Name, params: all Param, prop: one Prop, }
    ProofArm { pattern: one Pattern, proof: one Proof, }
    CalcStep { expr: one Expr, proof: one Proof, }
}

/// What a judgment claims.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JudgmentKind {
    Pure(Expr),
    Total(Expr),
    Typing {
        expr: Expr,
        ty: Expr,
    },
    /// Anything else. It is subtyping if [`Prop::as_at_most`] gives a type on the left.
    Prop(Prop),
}

impl Judgment {
    pub fn kind(&self) -> Option<JudgmentKind> {
        if has_child(&self.0, SyntaxKind::PureKw) {
            return children(&self.0).next().map(JudgmentKind::Pure);
        }
        if has_child(&self.0, SyntaxKind::TotalKw) {
            return children(&self.0).next().map(JudgmentKind::Total);
        }
        let prop: Prop = children(&self.0).next()?;
        Some(match prop.as_expr() {
            Some(Expr::Ascribe(typing)) => JudgmentKind::Typing { expr: typing.expr()?, ty: typing.ty()? },
            _ => JudgmentKind::Prop(prop),
        })
    }
}

impl Prop {
    /// The expression, if there is no `≡` and no `⇒`.
    pub fn as_expr(&self) -> Option<Expr> {
        let mut equations = self.equations();
        let only = equations.next().filter(|first| first.rhs().is_none() && equations.next().is_none())?;
        only.lhs()
    }

    /// The two sides, if the outermost operator is `≤`.
    pub fn as_at_most(&self) -> Option<(Expr, Expr)> {
        match self.as_expr()? {
            Expr::Binary(both) if both.op() == Some(BinaryOp::Le) => both.lhs().zip(both.rhs()),
            _ => None,
        }
    }
}

impl HaveProof {
    /// The proof of the lemma, after `by`.
    pub fn proof(&self) -> Option<Proof> {
        let before = self.0.children_with_tokens().take_while(|child| child.kind() != SyntaxKind::ThenKw);
        before.filter_map(|child| child.into_node()).find_map(Proof::cast)
    }

    /// The proof of the goal, after `then`.
    pub fn rest(&self) -> Option<Proof> {
        let after = self.0.children_with_tokens().skip_while(|child| child.kind() != SyntaxKind::ThenKw);
        after.filter_map(|child| child.into_node()).find_map(Proof::cast)
    }
}
