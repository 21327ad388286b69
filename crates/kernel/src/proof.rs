//! The language of proofs. A proof is plain data, read from the goal backwards.

use fopl_core::{Atom, BigInt, Local, Name, Prop, Symbol, Term};

use crate::Law;

/// Names a hypothesis. The prover chooses the numbers; the latest hypothesis with a number is the one meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FactId(pub u32);

/// A proof of an [`Atom`]. Each local that it introduces must have a number that is not in scope.
#[derive(Clone, Debug, PartialEq)]
pub enum Proof {
    /// The two sides are the same term (E1), or the term is total by its form and the totality hypotheses.
    Evident,
    /// Rewrites each side. For a totality goal, `left` rewrites the term.
    Rewrite { left: Vec<Step>, right: Vec<Step>, then: Box<Proof> },
    /// The goal is the conclusion of a fact.
    Use(Instance),
    /// Proves each lemma in turn, and adds it to the hypotheses.
    Have { lemmas: Vec<Lemma>, then: Box<Proof> },
    /// Proves lemmas together by well-founded induction. Each has a measure: `NAT` terms over its parameters, as
    /// many for each, compared lexicographically. Each proof may use every lemma at a smaller measure.
    Induction { lemmas: Vec<(Lemma, Vec<Term>)>, then: Box<Proof> },
    /// One branch for each constructor, with the hypothesis `subject ≡ c fields`. `INT` has one branch, whose one
    /// field is the value. Unless the subject is total, a last branch has the hypothesis `subject ≡ ⊥`.
    Cases { subject: Term, id: FactId, branches: Vec<Branch> },
    /// Applies functions that are not ⊥ to a new argument: any value for an equation, a total one for totality.
    Extension { argument: Local, proof: Box<Proof> },
    /// Proves an equation between different constructors or numerals, or between ⊥ and a value.
    Absurd { equation: Atom, proof: Box<Proof> },
    /// Proves an equation between two uses of one constructor. The goal equates their n-th fields.
    Injective { equation: Atom, field: usize, proof: Box<Proof> },
    /// Derives inequalities `p ≥ 0`, each from earlier ones. The last `p` is a negative number.
    Arithmetic(Vec<Bound>),
    /// A constructor on total fields is total, given a proof that the class's invariant is true of it.
    Invariant(Box<Proof>),
    /// A class obeys a type: one lemma for each of its [`crate::duties`], in order.
    Implements(Vec<Lemma>),
}

/// A claim with its proof, in which the claim's parameters are in scope.
#[derive(Clone, Debug, PartialEq)]
pub struct Lemma {
    pub id: FactId,
    pub claim: Prop,
    /// The first premise's number in the proof. The others follow it.
    pub premises: FactId,
    pub proof: Proof,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    pub fields: Vec<Local>,
    pub proof: Proof,
}

/// Something that may be instantiated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    Hypothesis(FactId),
    /// A theorem or an assumption that the kernel has admitted.
    Theorem(Symbol),
    /// A type, and one of its own axioms.
    Axiom(Symbol, Name),
    /// For a class's arguments and an object: the invariant is true of it.
    Invariant(Symbol),
    Law(Law),
}

/// A fact at total arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub fact: Fact,
    pub args: Vec<Term>,
    /// One proof for each premise. An induction hypothesis takes k ≥ 1 more, which compare the instance's measure
    /// with the current one: `new <= old ≡ true` for the first k - 1 components, then `new < old ≡ true`.
    pub premises: Vec<Proof>,
}

/// Turns a term into an equal one.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Rule(Rule),
    /// Replaces one side of an equation by the other.
    Fact {
        instance: Instance,
        reversed: bool,
    },
    /// Rewrites a child (congruence, E12, E12′). `locals` open the binders above it; one may be `total` only if
    /// what it is bound to is.
    Inside {
        child: usize,
        locals: Vec<Local>,
        given: Vec<Given>,
        steps: Vec<Step>,
    },
    /// Moves to `to`, with a proof that the term equals it. This is how a rule runs backwards (E2).
    To {
        to: Term,
        proof: Box<Proof>,
    },
}

/// A hypothesis that holds only inside a child.
#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    /// In a conditional: this arm's own guard is true (E19), or an earlier arm's guard is false. Arms count from 0.
    Guard { id: FactId, arm: usize },
    /// In an arm of a `case`: the subject is the arm's constructor.
    Subject { id: FactId },
    /// In the body of `x = e` or `x ← e`: `g ≡ h`, with a proof of `x = e; g ≡ x = e; h` (E11, E11′).
    Binding { id: FactId, equation: Atom, proof: Proof },
}

/// A rule that rewrites the top of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// E4, E5, E15, E15′, E16, E16′: removes a [`fopl_core::Notation`] or an ascription.
    Unwrap,
    /// E6: `x ← e; e` to `e`.
    Repeat,
    /// E7: exchanges two assignments.
    Swap,
    /// E8, E8′: removes a binding that is not used.
    Unused,
    /// E9: `x = e2; e1 x` to `e1 e2`.
    Argument,
    /// E10, E10′: `x = e; x` to `e`.
    Identity,
    /// E13, E13′: substitutes a pure value.
    Substitute,
    /// E14: `y1 ← e1; …; yn ← en; e y1 … yn` to `e e1 … en`.
    Call(usize),
    /// E16: `T$f e …` to `S$f e …`, for another type `S` of `e`.
    Retarget(Term),
    /// E16: `C$f` to the member of the class `C`.
    Resolve,
    /// E17, E17′: the first guard is `true` or `false`.
    Guard,
    /// E18: all arms are the same.
    SameArms,
    /// Substitutes any value of `=`, or one of `←` that is not ⊥ or that the body evaluates anyway.
    Inline,
    Unfold,
    Beta,
    /// A `case` on a constructor.
    Select,
    /// `==` on constructors.
    Compare,
    /// A built-in operation on numerals.
    Compute,
    /// The size of a constructor.
    Size,
    /// A term that must evaluate ⊥ is ⊥.
    Strict,
    /// Changes the type that a binding, a conditional, a `case` or ⊥ is marked with.
    Retype(Term),
    /// To a term that is the same polynomial.
    Ring(Term),
}

/// One line of an arithmetic proof: a polynomial that is at least 0. A `usize` is the index of an earlier line.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    /// From the hypothesis that `<`, `<=`, `>` or `>=` is true, or false: `a < b` gives `b - a - 1`.
    Comparison(FactId),
    /// From `a ≡ b` between total numbers, or `a == b ≡ true`: `(a - b) * factor`, for a total factor.
    Equation(FactId, Term),
    /// From `a == b ≡ false` and a line that is `a - b` or `b - a`: that line less 1.
    Apart(FactId, usize),
    /// A total `NAT`.
    Natural(Term),
    /// The square of a total number.
    Square(Term),
    /// A sum with factors that are not negative.
    Sum(Vec<(BigInt, usize)>),
    Product(usize, usize),
    /// Divides by the common divisor of the coefficients, and rounds the constant down.
    Round(usize),
}
