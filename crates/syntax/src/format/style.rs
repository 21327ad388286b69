//! The house style: what goes between two neighbouring parts of a node.

use crate::SyntaxKind::{self, *};

/// A gap that can break carries the indent of the parts after it, up to the next such gap.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    Nothing,
    Space,
    /// A space that never breaks, before a part whose own lines are indented.
    Hug(usize),
    /// Breaks if the parts after it do not fit.
    Fill(usize),
    /// Breaks, with all the others of its node, if the node does not fit.
    Stack(usize),
    /// Always breaks.
    Line(usize),
}

pub(super) struct Neighbours {
    pub parent: SyntaxKind,
    pub before: SyntaxKind,
    pub after: SyntaxKind,
    /// How many parts come before the gap.
    pub index: usize,
}

pub(super) fn gap(neighbours: &Neighbours) -> Gap {
    let &Neighbours { parent, before, after, index } = neighbours;
    match (parent, before, after) {
        (SourceFile, ..) => Gap::Line(0),
        // Two minus signs would start a comment.
        (NegExpr, _, NegExpr) => Gap::Space,
        (_, LParen | LBracket | Dot | Dollar, _) | (NegExpr, ..) => Gap::Nothing,
        (_, _, RParen | RBracket | LBracket | Dot | Dollar | Comma | Semicolon | ArgList) => Gap::Nothing,

        (_, _, EndKw | CaseArm | ProofArm | ThenKw) | (_, Semicolon | Implies, _) => Gap::Stack(0),
        (TypeDecl | ClassDecl, _, Constructor | Operation | Axiom | Theorem | Prove | Invariant) => {
            Gap::Stack(2)
        }
        (_, _, CalcStep) | (Equation, _, Equiv) => Gap::Stack(2),
        (CondExpr, Comma, _) if index.is_multiple_of(4) => Gap::Stack(0),

        (CaseArm | ProofArm, FatArrow, CaseExpr | InductionProof | CasesProof | CalcProof) => Gap::Hug(2),
        (CaseArm | ProofArm, FatArrow, _) => Gap::Fill(4),
        (ListExpr | ListPattern, Comma, _) => Gap::Fill(0),
        (_, Comma | Colon | Eq | LeftArrow | FatArrow | MainKw, _) | (_, _, ByKw) => Gap::Fill(2),
        (ApplyExpr | NamePattern, ..) => Gap::Fill(2),
        (BinaryExpr | ArrowExpr | AscribeExpr, ..) if after.is_punctuation() => Gap::Fill(2),
        (FnExpr, FnKw, _) => Gap::Space,
        (ValDecl | VarDecl | Param, Name, Name) => Gap::Fill(4),
        (_, _, Param | Annotation | Decreases | SuperClause | TypeofClause | InheritClause) => Gap::Fill(4),
        _ => Gap::Space,
    }
}

/// Whether the last part of a node is laid out as more parts of that node, so that a chain stays level.
pub(super) fn continues(parent: SyntaxKind, last: SyntaxKind) -> bool {
    matches!(
        (parent, last),
        (_, Body)
            | (BindExpr | AssignExpr, BindExpr | AssignExpr)
            | (ArrowExpr, ArrowExpr)
            | (HaveProof, HaveProof)
    )
}

/// How far the lines inside a node stand in from its start.
pub(super) fn inner_indent(node: SyntaxKind) -> usize {
    usize::from(matches!(node, ParenExpr | ListExpr | ParenPattern | ListPattern))
}
