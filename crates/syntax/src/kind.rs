//! The kinds of tokens and nodes, and the patterns that the lexer matches.

use logos::Logos;

macro_rules! syntax_kinds {
    ($($(#[$($attribute:tt)*])* $kind:ident,)*) => {
        /// The kind of a token or a node. A node's kind has the name of its type in [`crate::ast`].
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$($attribute)*])* $kind,)*
        }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
    };
}

// The patterns cover ASCII. The lexer extends names and spaces over Unicode, and finds the end of
// whatever is only opened here.
syntax_kinds! {
    #[regex(r"[ \t\r\n]+")] Whitespace,
    #[token("--")] LineComment,
    #[token("---")] DocComment,
    #[token("{-")] BlockComment,

    #[regex("[A-Za-z][A-Za-z0-9_']*|_[A-Za-z0-9_']+")] #[token("`")] Ident,
    #[token("_")] Underscore,
    #[regex("[0-9]+")] Numeral,
    #[token("'")] Char,
    #[token("\"")] Str,

    #[token("(")] LParen,
    #[token(")")] RParen,
    #[token("[")] LBracket,
    #[token("]")] RBracket,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("::")] ColonColon,
    #[token(".")] Dot,
    #[token("$")] Dollar,
    #[token("|")] Bar,
    #[token("?")] Question,
    #[token("=")] Eq,
    #[token("=>")] FatArrow,
    #[token("←")] #[token("<-")] LeftArrow,
    #[token("→")] #[token("->")] Arrow,
    #[token("≡")] #[token("===")] Equiv,
    #[token("⇒")] #[token("==>")] Implies,
    #[token("||")] OrOr,
    #[token("&&")] AndAnd,
    #[token("==")] EqEq,
    #[token("≠")] #[token("!=")] #[token("=\u{338}")] Ne,
    #[token("<")] Lt,
    #[token("≤")] #[token("<=")] Le,
    #[token(">")] Gt,
    #[token("≥")] #[token(">=")] Ge,
    #[token("++")] PlusPlus,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,

    #[token("import", priority = 10)] ImportKw,
    #[token("type", priority = 10)] TypeKw,
    #[token("class", priority = 10)] ClassKw,
    #[token("Super", priority = 10)] SuperKw,
    #[token("Typeof", priority = 10)] TypeofKw,
    #[token("inherit", priority = 10)] InheritKw,
    #[token("end", priority = 10)] EndKw,
    #[token("total", priority = 10)] TotalKw,
    #[token("fun", priority = 10)] FunKw,
    #[token("decreases", priority = 10)] DecreasesKw,
    #[token("Val", priority = 10)] ValKw,
    #[token("Var", priority = 10)] VarKw,
    #[token("assume", priority = 10)] AssumeKw,
    #[token("theorem", priority = 10)] TheoremKw,
    #[token("assert", priority = 10)] AssertKw,
    #[token("reject", priority = 10)] RejectKw,
    #[token("main", priority = 10)] MainKw,
    #[token("partial", priority = 10)] PartialKw,
    #[token("constructor", priority = 10)] ConstructorKw,
    #[token("selector", priority = 10)] SelectorKw,
    #[token("method", priority = 10)] MethodKw,
    #[token("axiom", priority = 10)] AxiomKw,
    #[token("private", priority = 10)] PrivateKw,
    #[token("prove", priority = 10)] ProveKw,
    #[token("by", priority = 10)] ByKw,
    #[token("pure", priority = 10)] PureKw,
    #[token("fn", priority = 10)] FnKw,
    #[token("case", priority = 10)] CaseKw,
    #[token("of", priority = 10)] OfKw,
    #[token("otherwise", priority = 10)] OtherwiseKw,
    #[token("self", priority = 10)] SelfKw,
    #[token("Self", priority = 10)] SelfTypeKw,
    #[token("TYPE", priority = 10)] UpperTypeKw,
    #[token("CLASS", priority = 10)] UpperClassKw,

    // Names that the parser turns into keywords where they count as such.
    AutoKw, UsingKw, InductionKw, CasesKw, WithKw, CalcKw, HaveKw, ThenKw, InvariantKw,

    /// Text that is no token.
    Unknown,
    /// Never in a tree.
    Eof,

    SourceFile, LoneExpr, LoneJudgment, ReplLine,
    Import, TypeDecl, ClassDecl, Fun, ValDecl, VarDecl, Assume, Theorem, Assert, Main,
    Constructor, Operation, Axiom, Prove, Invariant,
    Name, Param, Bounds, SuperClause, TypeofClause, InheritClause, Annotation, Decreases, Body,
    Judgment, Prop, Equation,
    AutoProof, UsingProof, HoleProof, InductionProof, CasesProof, CalcProof, HaveProof, ProofArm, CalcStep,
    BindExpr, AssignExpr, FnExpr, CondExpr, AscribeExpr, ArrowExpr, BinaryExpr, NegExpr, ApplyExpr,
    SendExpr, QualifiedExpr, NameExpr, Literal, SelfExpr, SelfType, UniverseType, ClassType,
    OtherwiseExpr, ParenExpr, ListExpr, CaseExpr, MissingExpr, ArgList, CaseArm,
    WildcardPattern, NamePattern, LiteralPattern, ListPattern, ParenPattern, MissingPattern,
    /// Skipped tokens, or (when empty) the place of a token that is missing.
    Error,
}

impl SyntaxKind {
    /// Spaces and comments.
    pub fn is_trivia(self) -> bool {
        self <= Self::BlockComment
    }

    pub fn is_comment(self) -> bool {
        self.is_trivia() && self != Self::Whitespace
    }

    /// Brackets, separators and operators.
    pub fn is_punctuation(self) -> bool {
        (Self::LParen..=Self::Percent).contains(&self)
    }

    /// Reserved and contextual keywords.
    pub fn is_keyword(self) -> bool {
        (Self::ImportKw..=Self::InvariantKw).contains(&self)
    }

    /// The nodes that a syntax error leaves in the tree.
    pub fn is_error(self) -> bool {
        matches!(self, Self::Error | Self::MissingExpr | Self::MissingPattern)
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    #[inline]
    fn from(raw: rowan::SyntaxKind) -> Self {
        KINDS[usize::from(raw.0)]
    }
}

/// FOPL, as rowan knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fopl {}

impl rowan::Language for Fopl {
    type Kind = SyntaxKind;

    #[inline]
    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    #[inline]
    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}
