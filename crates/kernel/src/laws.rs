//! What the kernel takes as true of `==`, `/`, `%`, `toNat` and the `-` of `NAT`.

use fopl_core::{Arith, Atom, Fresh, Head, Num, Prop, Term};

/// A built-in fact. Like any other, it is used at total arguments only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// `(A) (a)`: `a == a`
    Reflexive,
    /// `(A) (a b)`: `a == b ≡ b == a`
    Symmetric,
    /// `(A) (a b)`: `a == b ⇒ a ≡ b`
    Identical,
    /// `(a b)`: `b == 0 ≡ false ⇒ total a / b`
    QuotientTotal(Num),
    /// `(a b)`: `b == 0 ≡ false ⇒ total a % b`
    RemainderTotal(Num),
    /// `(a b)`: `b == 0 ≡ false ⇒ a ≡ b * (a / b) + a % b`
    Division(Num),
    /// `(a b :: INT)`: `b == 0 ≡ false ⇒ 0 <= a % b`
    RemainderSign,
    /// `(a b)`: `0 < b ⇒ a % b < b`
    RemainderBelow(Num),
    /// `(a b :: INT)`: `b < 0 ⇒ a % b < -b`
    RemainderBelowNegative,
    /// `(a b :: NAT)`: `b <= a ⇒ a - b + b ≡ a`
    Difference,
    /// `(a b :: NAT)`: `a <= b ⇒ a - b ≡ 0`
    DifferenceStops,
    /// `(a :: INT)`: `0 <= a ⇒ a.toNat.toInt ≡ a`
    ToNat,
    /// `(a :: INT)`: `a <= 0 ⇒ a.toNat ≡ 0`
    ToNatStops,
}

impl Law {
    pub(crate) fn rule_name(self) -> &'static str {
        if matches!(self, Self::Reflexive | Self::Symmetric | Self::Identical) {
            "compare"
        } else {
            "arithmetic"
        }
    }

    pub fn statement(self) -> Prop {
        use Arith::{Add, Convert, Div, Le, Lt, Mod, Mul, Neg, Sub};
        let num = match self {
            Self::QuotientTotal(num)
            | Self::RemainderTotal(num)
            | Self::Division(num)
            | Self::RemainderBelow(num) => num,
            Self::Difference | Self::DifferenceStops => Num::Nat,
            _ => Num::Int,
        };
        let mut fresh = Fresh::default();
        let generic = matches!(self, Self::Reflexive | Self::Symmetric | Self::Identical)
            .then(|| fresh.total("A", Term::kind(vec![Term::eq_type()])));
        let ty = generic.as_ref().map_or(num.ty(), |param| param.term());
        let (first, second) = (fresh.total("a", ty.clone()), fresh.total("b", ty.clone()));
        let (a, b, zero) = (&first.term(), &second.term(), &Term::number(num, 0));
        let op = |op, left: &Term, right: &Term| Term::arith(num, op, left.clone(), right.clone());
        let unary = |num, op, operand: &Term| Term::new(Head::Arith(num, op), vec![operand.clone()]);
        let holds = |comparison, left: &Term, right: &Term| Atom::is(op(comparison, left, right), true);
        let test = |left: &Term, right: &Term, value| {
            Atom::is(Term::equal(ty.clone(), left.clone(), right.clone()), value)
        };
        let same = |left: &Term, right: &Term| Atom::equal(ty.clone(), left.clone(), right.clone());
        let total = |term| Atom::Total { ty: ty.clone(), term };
        let (premise, conclusion) = match self {
            Self::Reflexive => (None, test(a, a, true)),
            Self::Symmetric => {
                let [one, other] =
                    [(a, b), (b, a)].map(|(x, y)| Term::equal(ty.clone(), x.clone(), y.clone()));
                (None, Atom::equal(Term::bool_type(), one, other))
            }
            Self::Identical => (Some(test(a, b, true)), same(a, b)),
            Self::QuotientTotal(_) => (Some(test(b, zero, false)), total(op(Div, a, b))),
            Self::RemainderTotal(_) => (Some(test(b, zero, false)), total(op(Mod, a, b))),
            Self::Division(_) => {
                (Some(test(b, zero, false)), same(a, &op(Add, &op(Mul, b, &op(Div, a, b)), &op(Mod, a, b))))
            }
            Self::RemainderSign => (Some(test(b, zero, false)), holds(Le, zero, &op(Mod, a, b))),
            Self::RemainderBelow(_) => (Some(holds(Lt, zero, b)), holds(Lt, &op(Mod, a, b), b)),
            Self::RemainderBelowNegative => {
                (Some(holds(Lt, b, zero)), holds(Lt, &op(Mod, a, b), &unary(num, Neg, b)))
            }
            Self::Difference => (Some(holds(Le, b, a)), same(&op(Add, &op(Sub, a, b), b), a)),
            Self::DifferenceStops => (Some(holds(Le, a, b)), same(&op(Sub, a, b), zero)),
            Self::ToNat => {
                (Some(holds(Le, zero, a)), same(&unary(Num::Nat, Convert, &unary(num, Convert, a)), a))
            }
            Self::ToNatStops => (
                Some(holds(Le, a, zero)),
                Atom::equal(Term::nat_type(), unary(num, Convert, a), Term::number(Num::Nat, 0)),
            ),
        };
        let second = (!matches!(self, Self::Reflexive | Self::ToNat | Self::ToNatStops)).then_some(second);
        let params = [generic, Some(first), second].into_iter().flatten().collect();
        Prop { params, premises: premise.into_iter().collect(), conclusion }
    }
}
