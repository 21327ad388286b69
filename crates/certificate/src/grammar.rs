//! The form of each term, definition and proof. Stored files rest on these words and orders: only add to them.

use fopl_core::{
    Arith, Atom, Axiom, Class, Constructor, Definition, Function, Head, Notation, Num, Operation, Prop, Spec,
    Unknown, Variable,
};
use fopl_kernel::{Bound, Branch, Fact, Given, Instance, Law, Lemma, Proof, Rule, Step};

use crate::codec::{Code, choice, record};
use crate::reader::{Read, Reader};
use crate::writer::Writer;

record!(Variable { id, hint, ty, object, total });

choice!(Head, "the head of a term", {
    "fun" => Fun(name),
    "con" => Con(class, index),
    "local" => Local(local),
    "bound" => Bound(index),
    "val" => Val(name),
    "var" => Var(name),
    "number" => Number(num, value),
    "op" => Op(name),
    "arith" => Arith(num, op),
    "==" => Equal,
    "size" => Size,
    "apply" => Apply,
    "fn" => Lambda(hint),
    "let" => Let(hint),
    "assign" => Assign(hint),
    "cond" => Cond,
    "case" => Case(arms),
    "bottom" => Bottom,
    "ascribe" => Ascribe,
    "written" => Written(notation),
    "int" => Int,
    "class" => Class(name),
    "type" => Spec(name),
    "arrow" => Arrow,
    "forall" => Forall(hint),
    "kind" => Kind,
    "classes" => Classes,
});

choice!(Num, "`int` or `nat`", { "int" => Int, "nat" => Nat, });

choice!(Arith, "an operation on numbers", {
    "add" => Add, "sub" => Sub, "mul" => Mul, "div" => Div, "mod" => Mod, "neg" => Neg,
    "lt" => Lt, "le" => Le, "gt" => Gt, "ge" => Ge, "convert" => Convert,
});

choice!(Notation, "a notation", { "parens" => Parens, "new" => New, "send" => Send, });

choice!(Atom, "`equal` or `total`", { "equal" => Equal { ty, left, right }, "total" => Total { ty, term }, });

record!(Prop { params, premises, conclusion });

choice!(Definition, "a definition", {
    "function" => Function(function),
    "unknown" => Unknown(unknown),
    "class" => Class(class),
    "type" => Spec(spec),
});

record!(Function { params, result, body; decreases });
record!(Unknown { ty, object; initial });
record!(Class { params, constructors, implements, members, invariant });
record!(Constructor { name, fields });
record!(Spec { params, supers, operations, axioms });
record!(Operation { name, constructor, partial, params, result });
record!(Axiom { name, claim });

choice!(Proof, "a proof", {
    "evident" => Evident,
    "rewrite" => Rewrite { left, right, then },
    "use" => Use(instance),
    "have" => Have { lemmas, then },
    "induction" => Induction { lemmas, then },
    "cases" => Cases { subject, id, branches },
    "extension" => Extension { argument, proof },
    "absurd" => Absurd { equation, proof },
    "injective" => Injective { equation, field, proof },
    "arithmetic" => Arithmetic(bounds),
    "invariant" => Invariant(proof),
    "implements" => Implements(lemmas),
});

record!(Lemma { id, claim, premises, proof });
record!(Branch { fields, proof });
record!(Instance { fact, args, premises });

choice!(Fact, "a fact", {
    "hypothesis" => Hypothesis(id),
    "theorem" => Theorem(name),
    "axiom" => Axiom(spec, name),
    "invariant" => Invariant(class),
    "law" => Law(law),
});

choice!(Step, "a step", {
    "rule" => Rule(rule),
    "fact" => Fact { instance, reversed },
    "inside" => Inside { child, locals, given, steps },
    "to" => To { to, proof },
});

choice!(Given, "a local hypothesis", {
    "guard" => Guard { id, arm },
    "subject" => Subject { id },
    "binding" => Binding { id, equation, proof },
});

choice!(Rule, "a rule", {
    "unfold" => Unfold,
    "select" => Select,
    "unwrap" => Unwrap,
    "repeat" => Repeat,
    "swap" => Swap,
    "unused" => Unused,
    "argument" => Argument,
    "identity" => Identity,
    "substitute" => Substitute,
    "call" => Call(count),
    "retarget" => Retarget(ty),
    "resolve" => Resolve,
    "guard" => Guard,
    "same-arms" => SameArms,
    "inline" => Inline,
    "beta" => Beta,
    "compare" => Compare,
    "compute" => Compute,
    "size" => Size,
    "strict" => Strict,
    "retype" => Retype(ty),
    "ring" => Ring(to),
});

choice!(Bound, "a line of arithmetic", {
    "comparison" => Comparison(id),
    "equation" => Equation(id, factor),
    "apart" => Apart(id, line),
    "natural" => Natural(term),
    "square" => Square(term),
    "sum" => Sum(terms),
    "product" => Product(left, right),
    "round" => Round(line),
});

choice!(Law, "a law", {
    "reflexive" => Reflexive,
    "identical" => Identical,
    "symmetric" => Symmetric,
    "quotient-total" => QuotientTotal(num),
    "remainder-total" => RemainderTotal(num),
    "division" => Division(num),
    "remainder-sign" => RemainderSign,
    "remainder-below" => RemainderBelow(num),
    "remainder-below-negative" => RemainderBelowNegative,
    "difference" => Difference,
    "difference-stops" => DifferenceStops,
    "to-nat" => ToNat,
    "to-nat-stops" => ToNatStops,
});
