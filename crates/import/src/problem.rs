//! A problem with its names resolved and its sorts checked. Each part has a direct counterpart in FOPL.

use fopl_base::Span;

use crate::sort::{Sort, SortId};

pub type SymbolId = usize;
pub type LocalId = usize;

#[derive(Default)]
pub struct Problem {
    pub sorts: Vec<SortDecl>,
    pub symbols: Vec<Symbol>,
    pub locals: Vec<Local>,
    /// What comes before the statements, in order.
    pub items: Vec<Item>,
    pub assumptions: Vec<Statement>,
    pub goals: Vec<Statement>,
}

pub enum Item {
    Comment(Vec<String>),
    Sort(SortId),
    Symbol(SymbolId),
}

pub struct SortDecl {
    pub name: String,
    pub params: Vec<String>,
    /// Empty for an uninterpreted sort.
    pub constructors: Vec<SymbolId>,
}

pub struct Symbol {
    pub name: String,
    /// Whether the importer made it up, so that it gives way if a name is taken.
    pub is_helper: bool,
    pub sort_params: Vec<String>,
    pub params: Vec<Sort>,
    pub result: Sort,
    pub meaning: Meaning,
}

pub enum Meaning {
    Constructor { sort: SortId, fields: Vec<String> },
    Unknown,
    Defined { params: Vec<LocalId>, body: Term },
}

pub struct Local {
    pub name: String,
    pub sort: Sort,
    pub is_used: bool,
}

/// `hypotheses ⇒ conclusion`, for all values of the parameters.
pub struct Statement {
    pub comments: Vec<String>,
    pub name: String,
    pub sort_params: Vec<String>,
    pub params: Vec<LocalId>,
    pub hypotheses: Vec<Equation>,
    pub conclusion: Equation,
}

/// `left ≡ right`, or just `left`.
#[derive(Clone)]
pub struct Equation {
    pub left: Term,
    pub right: Option<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone)]
pub enum Term {
    Numeral(String),
    Truth(bool),
    Local(LocalId),
    Call {
        symbol: SymbolId,
        sorts: Vec<Sort>,
        args: Vec<Term>,
        span: Span,
    },
    /// A function value, and then its arguments.
    Apply(Vec<Term>),
    /// A field of a datatype that has one constructor.
    Field {
        record: Box<Term>,
        constructor: SymbolId,
        index: usize,
    },
    Not(Box<Term>),
    Negate(Box<Term>),
    Infix(Operator, Vec<Term>),
    Compare {
        is_equal: bool,
        sort: Sort,
        sides: Box<[Term; 2]>,
        span: Span,
    },
    /// The condition, and then the two branches.
    If(Box<[Term; 3]>),
    Let(Vec<(LocalId, Term)>, Box<Term>),
    Match(Box<Term>, Vec<(Pattern, Term)>),
    Lambda(Vec<LocalId>, Box<Term>),
}

#[derive(Clone)]
pub enum Pattern {
    Any(LocalId),
    Constructor(SymbolId, Vec<LocalId>),
}

impl Term {
    /// This term and all that it contains.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            match term {
                Term::Numeral(_) | Term::Truth(_) | Term::Local(_) => {}
                Term::Call { args: parts, .. } | Term::Apply(parts) | Term::Infix(_, parts) => {
                    pending.extend(parts)
                }
                Term::Field { record: part, .. }
                | Term::Not(part)
                | Term::Negate(part)
                | Term::Lambda(_, part) => pending.push(part),
                Term::Compare { sides, .. } => pending.extend(&sides[..]),
                Term::If(parts) => pending.extend(&parts[..]),
                Term::Let(bindings, body) => {
                    pending.extend(bindings.iter().map(|(_, value)| value).chain([&**body]))
                }
                Term::Match(subject, arms) => {
                    pending.extend(arms.iter().map(|(_, body)| body).chain([&**subject]))
                }
            }
            Some(term)
        })
    }

    pub fn locals(&self) -> impl Iterator<Item = LocalId> {
        self.subterms().filter_map(|term| match term {
            Term::Local(local) => Some(*local),
            _ => None,
        })
    }
}

impl Statement {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let equations = self.hypotheses.iter().chain([&self.conclusion]);
        equations.flat_map(|equation| std::iter::once(&equation.left).chain(&equation.right))
    }
}

impl Problem {
    fn field_sorts(&self, sort: SortId) -> impl Iterator<Item = &Sort> {
        self.sorts[sort].constructors.iter().flat_map(|&constructor| &self.symbols[constructor].params)
    }

    /// The sorts that are not datatypes among `sort`, its arguments and, at any depth, its fields.
    /// Parameters count only where they are arguments of `sort` itself.
    pub fn leaf_sorts<'a>(&'a self, sort: &'a Sort) -> Vec<&'a Sort> {
        let mut seen = std::collections::HashSet::new();
        let mut pending = vec![(sort, true)];
        let mut leaves = Vec::new();
        while let Some((sort, is_outer)) = pending.pop() {
            match sort {
                Sort::Named(id, args) if !self.sorts[*id].constructors.is_empty() => {
                    pending.extend(args.iter().map(|arg| (arg, is_outer)));
                    if seen.insert(*id) {
                        pending.extend(self.field_sorts(*id).map(|field| (field, false)));
                    }
                }
                Sort::Param(_) if !is_outer => {}
                _ => leaves.push(sort),
            }
        }
        leaves
    }

    pub fn holds_functions(&self, sort: &Sort) -> bool {
        self.leaf_sorts(sort).iter().any(|leaf| matches!(leaf, Sort::Function(_)))
    }
}
