//! Roots, items, members and parameters.

use super::{Expr, Judgment, JudgmentKind, Name, Proof, Prop};

nodes! {
    SourceFile,
    /// The root that [`crate::parse_expr`] makes.
    LoneExpr,
    /// The root that [`crate::parse_judgment`] makes.
    LoneJudgment,
    /// The root that [`crate::parse_repl_line`] makes: items, or else one judgment.
    ReplLine,
    /// `import a.b`
    Import,
    /// `type T (A :: TYPE) Super U inherit V … end`
    TypeDecl,
    /// `class C (A :: TYPE) Typeof T inherit D … end`
    ClassDecl,
    /// `total fun f (x :: T) :: U decreases x = e`
    Fun,
    /// `Val a b :: T = e`
    ValDecl,
    /// `Var a b :: T ← e`
    VarDecl,
    /// `assume name (x :: T) : prop`
    Assume,
    /// `theorem name (x :: T) : prop by proof`, as an item or in a class.
    Theorem,
    /// `assert judgment` or `reject judgment`
    Assert,
    /// `main e`
    Main,
    /// `constructor c (x :: T)`, with `= e` when it is derived.
    Constructor,
    /// A `selector` or a `method`. It has a body in a class, and none in a type.
    Operation,
    /// `axiom name (x :: T) : prop`
    Axiom,
    /// `prove name by proof`
    Prove,
    /// `invariant = e`
    Invariant,
    /// `(Var x y :: T)`, `(A :: TYPE ≤ T, U)`, or a bare name after `fn`. A name may be `_`.
    Param,
}

choice! {
    Item {
        Import(Import),
        Type(TypeDecl),
        Class(ClassDecl),
        Fun(Fun),
        Val(ValDecl),
        Var(VarDecl),
        Assume(Assume),
        Theorem(Theorem),
        Assert(Assert),
        Main(Main),
    }
}

choice! {
    /// A part of a type (only the first three) or of a class (all but axioms).
    Member {
        Constructor(Constructor),
        Operation(Operation),
        Axiom(Axiom),
        Theorem(Theorem),
        Prove(Prove),
        Invariant(Invariant),
    }
}

accessors! {
    SourceFile { items: all Item, }
    LoneExpr { expr: one Expr, }
    LoneJudgment { judgment: one Judgment, }
    ReplLine { items: all Item, judgment: one Judgment, }
    Import { path: all Name, }
    TypeDecl {
        name: one Name,
        params: all Param,
        supertypes: all_in SuperClause Expr,
        inherits: all_in InheritClause Expr,
        members: all Member,
    }
    ClassDecl {
        name: one Name,
        params: all Param,
        /// The types after `Typeof`.
        supertypes: all_in TypeofClause Expr,
        inherits: all_in InheritClause Expr,
        members: all Member,
    }
    Fun {
        is_total: has TotalKw,
        name: one Name,
        params: all Param,
        result: one_in Annotation Expr,
        decreases: all_in Decreases Expr,
        body: one_in Body Expr,
    }
    ValDecl { names: all Name, ty: one_in Annotation Expr, value: one_in Body Expr, }
    VarDecl { names: all Name, ty: one_in Annotation Expr, value: one_in Body Expr, }
    Assume { name: one Name, params: all Param, prop: one Prop, }
    Theorem { name: one Name, params: all Param, prop: one Prop, proof: one Proof, }
    Assert { is_reject: has RejectKw, judgment: one Judgment, }
    Main { expr: one Expr, }
    Constructor {
        is_partial: has PartialKw,
        is_private: has PrivateKw,
        name: one Name,
        params: all Param,
        body: one_in Body Expr,
    }
    Operation {
        is_partial: has PartialKw,
        is_private: has PrivateKw,
        is_selector: has SelectorKw,
        name: one Name,
        params: all Param,
        result: one_in Annotation Expr,
        decreases: all_in Decreases Expr,
        body: one_in Body Expr,
    }
    Axiom { name: one Name, params: all Param, prop: one Prop, }
    Prove { name: one Name, proof: one Proof, }
    Invariant { body: one_in Body Expr, }
    Param {
        is_var: has VarKw,
        names: all Name,
        ty: one Expr,
        /// The types after `TYPE ≤`.
        bounds: all_in Bounds Expr,
    }
}

impl Param {
    /// Whether the names stand for types: `(A B :: TYPE)`, with or without bounds.
    pub fn is_type_param(&self) -> bool {
        matches!(self.ty(), Some(Expr::Universe(universe)) if universe.name().is_none())
    }
}

impl ReplLine {
    /// The line as an expression, if it is one and nothing more.
    pub fn expr(&self) -> Option<Expr> {
        match self.judgment()?.kind()? {
            JudgmentKind::Prop(prop) => prop.as_expr(),
            _ => None,
        }
    }
}
