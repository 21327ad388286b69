//! The lexicographic path order (Kamin and Lévy), which decides the direction of an equation.

use std::cmp::Ordering;

use fopl_core::{Head, Local, Term};

use super::is_type;
use super::signature::Signature;

/// Larger terms are compared by size alone.
const LARGE: u32 = 400;

fn precedence(signature: &Signature, term: &Term) -> (u32, u64) {
    let identity = || Term::leaf(term.head().clone()).fingerprint();
    match term.head() {
        _ if is_type(term) => (0, identity()),
        Head::Number(..) | Head::Bottom => (1, identity()),
        Head::Con(..) if term.args().iter().all(is_type) => (1, identity()),
        Head::Val(_) | Head::Var(_) => (2, identity()),
        Head::Local(local) => (3, local.id.into()),
        Head::Con(..) => (4, identity()),
        Head::Arith(_, op) => (5, *op as u64),
        Head::Equal => (6, 0),
        Head::Size => (7, 0),
        // An operation that observes or changes one object moves inward, past functions. One that builds or
        // combines objects, as `mul` does, ranks with the constructors.
        head if signature.is_known_by_axioms(head) => (5 << 24, identity()),
        Head::Fun(name) => (signature.functions.get(name).map_or(3 << 24, |info| info.rank), identity()),
        _ => (8, identity()),
    }
}

/// Whether `a` is above `b` whatever `variables` stand for.
pub fn is_greater(signature: &Signature, variables: &[Local], a: &Term, b: &Term) -> bool {
    if a.size() > LARGE || b.size() > LARGE {
        return a.size() > b.size() && variables.is_empty();
    }
    let variable = |term: &Term| {
        term.as_local().filter(|local| variables.contains(local) && !local.ty.is_kind()).cloned()
    };
    if variable(a).is_some() || a == b {
        return false;
    }
    if let Some(local) = variable(b) {
        return a.mentions(&local);
    }
    let greater = |a: &Term, b: &Term| is_greater(signature, variables, a, b);
    let above_all = |rest: &[Term]| rest.iter().all(|arg| is_type(arg) || greater(a, arg));
    let has_above = |args: &[Term]| args.iter().any(|arg| !is_type(arg) && (arg == b || greater(arg, b)));
    match precedence(signature, a).cmp(&precedence(signature, b)) {
        Ordering::Greater => above_all(b.args()),
        Ordering::Less => has_above(a.args()),
        Ordering::Equal => match a.args().iter().zip(b.args()).position(|(x, y)| x != y && !is_type(x)) {
            Some(first) if greater(&a.args()[first], &b.args()[first]) => above_all(&b.args()[first + 1..]),
            Some(first) => has_above(&a.args()[first + 1..]),
            None => a.args().len() > b.args().len(),
        },
    }
}
