//! Expressions, types and patterns.

use std::borrow::Cow;

use super::{AstNode, LiteralValue, Name, Param, children, find_child_kind, leaf_text, name_text};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, literal};

nodes! {
    /// `x = value; body`
    BindExpr,
    /// `x ← value; body`
    AssignExpr,
    /// `fn x (y :: T) => body`
    FnExpr,
    /// `value, guard, value, guard`
    CondExpr,
    /// `e :: T`
    AscribeExpr,
    /// `T → U`
    ArrowExpr,
    BinaryExpr,
    /// `-e`
    NegExpr,
    /// `f a b`, with all its arguments.
    ApplyExpr,
    /// `e.f`, `e.f[a, b]`, `C.new` or `C.new[a, b]`
    SendExpr,
    /// `T$f` or `INT$3`
    QualifiedExpr,
    NameExpr,
    /// `3`, `'a'` or `"text"`
    Literal,
    /// `self`
    SelfExpr,
    /// `Self`
    SelfType,
    /// `TYPE`, `TYPE[A]` or `TYPE[A ≤ T, U]`
    UniverseType,
    /// `CLASS`
    ClassType,
    OtherwiseExpr,
    ParenExpr,
    ListExpr,
    /// `case e of | pattern => e end`
    CaseExpr,
    /// Stands where a syntax error has been reported.
    MissingExpr,
    /// `| pattern => e`
    CaseArm,
    /// `_`
    WildcardPattern,
    /// A variable, or a constructor with its arguments.
    NamePattern,
    LiteralPattern,
    ListPattern,
    ParenPattern,
    /// Stands where a syntax error has been reported.
    MissingPattern,
}

choice! {
    /// An expression or a type.
    Expr {
        Bind(BindExpr),
        Assign(AssignExpr),
        Fn(FnExpr),
        Cond(CondExpr),
        Ascribe(AscribeExpr),
        Arrow(ArrowExpr),
        Binary(BinaryExpr),
        Neg(NegExpr),
        Apply(ApplyExpr),
        Send(SendExpr),
        Qualified(QualifiedExpr),
        Name(NameExpr),
        Literal(Literal),
        SelfValue(SelfExpr),
        SelfType(SelfType),
        Universe(UniverseType),
        Class(ClassType),
        Otherwise(OtherwiseExpr),
        Paren(ParenExpr),
        List(ListExpr),
        Case(CaseExpr),
        Missing(MissingExpr),
    }
}

choice! {
    Pattern {
        Wildcard(WildcardPattern),
        Name(NamePattern),
        Literal(LiteralPattern),
        List(ListPattern),
        Paren(ParenPattern),
        Missing(MissingPattern),
    }
}

accessors! {
    BindExpr { name: one Name, value: one Expr, body: second Expr, }
    AssignExpr { name: one Name, value: one Expr, body: second Expr, }
    FnExpr { params: all Param, body: one Expr, }
    AscribeExpr { expr: one Expr, ty: second Expr, }
    ArrowExpr { from: one Expr, to: second Expr, }
    BinaryExpr { lhs: one Expr, rhs: second Expr, }
    NegExpr { operand: one Expr, }
    ApplyExpr { function: one Expr, }
    SendExpr { receiver: one Expr, name: one Name, has_args: has ArgList, args: all_in ArgList Expr, }
    QualifiedExpr { ty: one Expr, name: one Name, }
    UniverseType { name: one Name, bounds: all_in Bounds Expr, }
    ParenExpr { expr: one Expr, }
    ListExpr { elements: all Expr, }
    CaseExpr { scrutinee: one Expr, arms: all CaseArm, }
    CaseArm { pattern: one Pattern, body: one Expr, }
    NamePattern { name: one Name, args: all Pattern, }
    ListPattern { elements: all Pattern, }
    ParenPattern { pattern: one Pattern, }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Append,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

impl BinaryOp {
    fn of(token: SyntaxKind) -> Option<Self> {
        Some(match token {
            SyntaxKind::OrOr => Self::Or,
            SyntaxKind::AndAnd => Self::And,
            SyntaxKind::EqEq => Self::Eq,
            SyntaxKind::Ne => Self::Ne,
            SyntaxKind::Lt => Self::Lt,
            SyntaxKind::Le => Self::Le,
            SyntaxKind::Gt => Self::Gt,
            SyntaxKind::Ge => Self::Ge,
            SyntaxKind::PlusPlus => Self::Append,
            SyntaxKind::Plus => Self::Add,
            SyntaxKind::Minus => Self::Sub,
            SyntaxKind::Star => Self::Mul,
            SyntaxKind::Slash => Self::Div,
            SyntaxKind::Percent => Self::Mod,
            _ => return None,
        })
    }

    /// The message that the operator sends. `||`, `&&`, `==` and `≠` send none.
    pub fn method(self) -> Option<&'static str> {
        Some(match self {
            Self::Or | Self::And | Self::Eq | Self::Ne => return None,
            Self::Lt => "lt",
            Self::Le => "le",
            Self::Gt => "gt",
            Self::Ge => "ge",
            Self::Append => "append",
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Mul => "mul",
            Self::Div => "div",
            Self::Mod => "mod",
        })
    }
}

impl BinaryExpr {
    pub fn op(&self) -> Option<BinaryOp> {
        find_child_kind(&self.0, BinaryOp::of)
    }

    pub fn op_token(&self) -> Option<SyntaxToken> {
        self.0.first_child_or_token_by_kind(&|kind| BinaryOp::of(kind).is_some())?.into_token()
    }
}

impl CondExpr {
    /// Each value with its guard, in that order.
    pub fn arms(&self) -> impl Iterator<Item = (Expr, Expr)> + use<> {
        let mut parts = children(&self.0);
        std::iter::from_fn(move || parts.next().zip(parts.next()))
    }
}

impl ApplyExpr {
    pub fn args(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0).skip(1)
    }
}

impl SendExpr {
    /// Whether the message is `new`, not in backquotes.
    pub fn is_new(&self) -> bool {
        self.name().is_some_and(|name| leaf_text(name.syntax()) == "new")
    }
}

impl QualifiedExpr {
    /// The `3` of `INT$3`.
    pub fn numeral(&self) -> Option<Literal> {
        self.0.children().skip(1).find_map(Literal::cast)
    }
}

impl NameExpr {
    /// The name, without backquotes and in Unicode normal form C.
    pub fn text(&self) -> Cow<'_, str> {
        name_text(&self.0)
    }
}

impl Literal {
    /// `None` if the literal has been reported as malformed or too long.
    pub fn value(&self) -> Option<LiteralValue> {
        literal_value(&self.0)
    }
}

impl LiteralPattern {
    /// `None` if the literal has been reported as malformed or too long.
    pub fn value(&self) -> Option<LiteralValue> {
        literal_value(&self.0)
    }
}

fn literal_value(leaf: &SyntaxNode) -> Option<LiteralValue> {
    literal::value(find_child_kind(leaf, Some)?, &leaf_text(leaf), 0).ok()
}
