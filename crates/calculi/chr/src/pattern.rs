//! Terms of a rule, with its variables turned into numbered slots.

use fopl_base::limits::grow_stack;

use crate::terms::{Args, Supply, Symbol, Term, small_binary};

pub enum Pattern {
    Ground(Term),
    /// A variable where it is first met: matching fills its slot, and building makes a new variable.
    First(usize),
    /// A variable whose slot is already filled.
    Known(usize),
    Compound(Symbol, Vec<Pattern>),
    /// Elements and a tail.
    List(Vec<Pattern>, Box<Pattern>),
}

impl Pattern {
    /// One-way matching: it fills slots and never binds a variable of `term`.
    #[inline]
    pub fn matches(&self, term: &Term, slots: &mut [Term]) -> bool {
        match self {
            Self::First(slot) => {
                // Scans spend their time here, mostly putting one integer in place of another.
                match (&mut slots[*slot], term.resolve()) {
                    (Term::Int(old), Term::Int(new)) => *old = *new,
                    (old, new) => *old = new.clone(),
                }
                true
            }
            Self::Known(slot) => slots[*slot] == *term,
            Self::Ground(wanted) => wanted == term,
            Self::Compound(..) | Self::List(..) => grow_stack(|| self.matches_structure(term, slots)),
        }
    }

    #[inline(never)]
    fn matches_structure(&self, term: &Term, slots: &mut [Term]) -> bool {
        match (self, term.resolve()) {
            (Self::Compound(functor, patterns), Term::Compound(term)) => {
                *functor == term.functor
                    && patterns.len() == term.args.len()
                    && match_all(patterns, &term.args, slots)
            }
            (Self::List(elements, tail), mut rest) => {
                for element in elements {
                    let Term::Compound(cell) = rest else { return false };
                    match (cell.functor, &cell.args[..]) {
                        (Symbol::CONS, [head, tail]) if element.matches(head, slots) => rest = tail.resolve(),
                        _ => return false,
                    }
                }
                tail.matches(rest, slots)
            }
            _ => false,
        }
    }

    #[inline]
    pub fn build(&self, slots: &mut [Term], supply: &Supply) -> Term {
        match self {
            Self::Known(slot) => slots[*slot].resolve().clone(),
            Self::Ground(term) => term.clone(),
            _ => self.build_new(slots, supply),
        }
    }

    #[inline(never)]
    fn build_new(&self, slots: &mut [Term], supply: &Supply) -> Term {
        match self {
            Self::Known(_) | Self::Ground(_) => self.build(slots, supply),
            Self::First(slot) => {
                slots[*slot] = supply.variable();
                slots[*slot].clone()
            }
            Self::Compound(functor, args) => grow_stack(|| {
                Term::apply(*functor, args.iter().map(|arg| arg.build(slots, supply)).collect())
            }),
            Self::List(elements, tail) => grow_stack(|| {
                let elements = elements.iter().map(|element| element.build(slots, supply)).collect();
                Term::list(elements, tail.build(slots, supply))
            }),
        }
    }

    /// The value of a shallow expression in machine words, found without building it.
    #[inline]
    pub fn small_value(&self, slots: &[Term]) -> Option<i64> {
        self.small_value_within(slots, 16)
    }

    #[inline]
    fn small_value_within(&self, slots: &[Term], depth: u8) -> Option<i64> {
        let term = match self {
            Self::Known(slot) => slots[*slot].resolve(),
            Self::Ground(term) => term,
            Self::Compound(operator, args) => {
                return small_operation(*operator, args, slots, depth.checked_sub(1)?);
            }
            Self::First(_) | Self::List(..) => return None,
        };
        if let Term::Int(value) = term { Some(*value) } else { None }
    }
}

fn small_operation(operator: Symbol, args: &[Pattern], slots: &[Term], depth: u8) -> Option<i64> {
    match (operator, args) {
        (_, [left, right]) => small_binary(
            operator,
            left.small_value_within(slots, depth)?,
            right.small_value_within(slots, depth)?,
        ),
        (Symbol::MINUS, [only]) => only.small_value_within(slots, depth)?.checked_neg(),
        (Symbol::ABS, [only]) => only.small_value_within(slots, depth)?.checked_abs(),
        _ => None,
    }
}

#[inline]
pub fn match_all(patterns: &[Pattern], terms: &[Term], slots: &mut [Term]) -> bool {
    patterns.iter().zip(terms).all(|(pattern, term)| pattern.matches(term, slots))
}

#[inline]
pub fn build_all(patterns: &[Pattern], slots: &mut [Term], supply: &Supply) -> Args {
    let mut args = Args::new();
    for pattern in patterns {
        args.push(pattern.build(slots, supply));
    }
    args
}
