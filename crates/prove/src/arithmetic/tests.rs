//! Each proof that is found must pass the kernel.

use fopl_base::Budget;
use fopl_core::{Arith, Atom, Fresh, Head, Local, Num, Program, Prop, Symbol, Term};
use fopl_kernel::{FactId, Kernel, Rule};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{normalize, prove};
use crate::context::Context;

/// Reads prefix notation. `x y z w` are `INT`s, `a b c` are `NAT`s, and `p` and `q` are an `INT` and a `NAT` that
/// may be ⊥. `3` is an `INT` and `3n` a `NAT`.
struct Reader {
    locals: Vec<Local>,
}

impl Reader {
    fn new() -> Self {
        let mut fresh = Fresh::default();
        let mut locals = Vec::from(["x", "y", "z", "w"].map(|name| fresh.total(name, Term::int_type())));
        locals.extend(["a", "b", "c"].map(|name| fresh.total(name, Term::nat_type())));
        locals.push(fresh.total("test", Term::bool_type()));
        Self { locals }
    }

    fn term<'w>(&self, words: &mut impl Iterator<Item = &'w str>) -> (Term, Num) {
        let word = words.next().expect("an operand");
        let local = |name| self.locals.iter().find(|local| &**local.name() == name).map(Local::term);
        let partial = |num: Num| {
            (Term::new(Head::Cond, vec![num.ty(), Term::number(num, 1), local("test").unwrap()]), num)
        };
        let op = match word {
            "+" => Arith::Add,
            "-" => Arith::Sub,
            "*" => Arith::Mul,
            "/" => Arith::Div,
            "%" => Arith::Mod,
            "<" => Arith::Lt,
            "<=" | "==" => Arith::Le,
            ">" => Arith::Gt,
            ">=" => Arith::Ge,
            "neg" => Arith::Neg,
            "to" => Arith::Convert,
            "succ" => return (Term::succ(self.term(words).0), Num::Nat),
            "true" | "false" => return (Term::truth(word == "true"), Num::Int),
            "p" => return partial(Num::Int),
            "q" => return partial(Num::Nat),
            "x" | "y" | "z" | "w" => return (local(word).unwrap(), Num::Int),
            "a" | "b" | "c" => return (local(word).unwrap(), Num::Nat),
            _ => {
                let num = if word.ends_with('n') { Num::Nat } else { Num::Int };
                let value: fopl_core::BigInt = word.trim_end_matches('n').parse().expect("a numeral");
                return (Term::number(num, value), num);
            }
        };
        let (operands, types): (Vec<Term>, Vec<Num>) = (0..op.arity()).map(|_| self.term(words)).unzip();
        let num = types[0];
        match word {
            "==" => (Term::new(Head::Equal, [vec![num.ty()], operands].concat()), num),
            _ => (Term::new(Head::Arith(num, op), operands), if word == "to" { num.other() } else { num }),
        }
    }

    /// `total t`, `t` for a test that is true, or `t u` for an equation.
    fn atom(&self, text: &str, cx: &mut Context<'_>) -> Atom {
        let words = &mut text.split_whitespace().peekable();
        let total = words.next_if_eq(&"total").is_some();
        let term = self.term(words).0;
        let ty = cx.scope.type_of(&term).expect("a well-typed term");
        match words.peek() {
            _ if total => Atom::Total { ty, term },
            None => Atom::is(term, true),
            Some(_) => Atom::equal(ty, term, self.term(words).0),
        }
    }
}

fn with_context<R>(run: impl FnOnce(&Reader, &mut Context<'_>) -> R) -> R {
    let kernel = Kernel::new(Program::default()).unwrap();
    run(&Reader::new(), &mut Context::new(&kernel, Fresh(100), Budget::steps(1_000_000)))
}

/// Whether the last of the statements is proved from the others.
fn proves(text: &str) -> bool {
    with_context(|reader, cx| {
        let mut premises: Vec<Atom> = text.split(',').map(|atom| reader.atom(atom, cx)).collect();
        let conclusion = premises.pop().unwrap();
        let sides = premises.iter().filter_map(Atom::sides).zip(0..);
        let facts: Vec<_> =
            sides.map(|((left, right), id)| (FactId(id), left.clone(), right.clone())).collect();
        let Some(proof) = prove(cx, &facts, Some(&conclusion)) else { return false };
        let claim = Prop { params: reader.locals.clone(), premises, conclusion };
        let checked = cx.scope.kernel().prove(Symbol::prelude("goal"), claim, proof);
        assert!(checked.is_ok(), "{text}: {checked:?}");
        true
    })
}

#[test]
fn true_statements_are_proved() {
    let statements = [
        "< x y, < y z, < + x 1 z",
        "<= x y, <= y x, x y",
        "<= x y, == x y false, < x y",
        "< x y, < y x, true false",
        "< x y > y x",
        "== x y == y x",
        "< a succ a",
        "== a 0n false, <= 1n a",
        "a succ b, < b a",
        "== * 2 x + * 2 y 1 false",
        "+ * 6 x * 10 y + * 15 z 1, + * 6 x * 10 y * 5 w, == + * 3 z 0 w false",
        "<= 27 + * 11 x * 13 y, <= + * 11 x * 13 y 45, <= -10 - * 7 x * 9 y, <= - * 7 x * 9 y 4, false",
        "< x 100000000000000000000000000000000000000000, < * 2 x 200000000000000000000000000000000000000000",
        "<= - a b a",
        "- - a b c - a + b c",
        "- + a b b a",
        "< 0n a, < - a 1n a",
        "+ a - b a + b - a b",
        "< x y, < to - y + x 1 to - y x",
        "< 0n a, < / a 2n a",
        "% + x 2 2 % x 2",
        "% % x 6 3 % x 3",
        "/ / x 2 3 / x 6",
        "< % x -3 3",
        "< 0 y, < % x y y",
        "< 0n b, <= / a b a",
        "< y 0, total / x y",
        "== y 0 false, x + * y / x y % x y",
        "== x 0 false, / x x 1",
        "== x 0 false, % * x y x 0",
        "< 0n b, % + a b b % a b",
        "< / x y 3, == y 0 false",
        "< p 3, < p 4",
        "< q 1n, q 0n",
        "+ p 1 x, < p x",
        "+ p x + x p",
        "<= 0 * x x",
        "<= x * x x",
        "<= * 2 * x y + * x x * y y",
        "< 0 x, < 0 y, < 0 * x y",
        "<= a b, <= * a c * b c",
        "x + y 1, * x z + * y z z",
        "* x y * x z, < 0 x, y z",
    ];
    let failed: Vec<_> = statements.iter().filter(|text| !proves(text)).collect();
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn false_statements_are_not_proved() {
    let statements = [
        "< x y",
        "<= x y, x y",
        "+ - a b b a",
        "to to x x",
        "- p p 0",
        "<= p p",
        "<= 0n q",
        "+ p 1 p, false",
        "/ x x 1",
        "total / x y",
        "< % a b b",
        "<= x * x y",
    ];
    let proved: Vec<_> = statements.iter().filter(|text| proves(text)).collect();
    assert!(proved.is_empty(), "{proved:#?}");
}

fn normal_form(text: &str) -> Term {
    with_context(|reader, cx| {
        let term = reader.term(&mut text.split_whitespace()).0;
        let Some(normal) = normalize(cx, &term) else { return term };
        assert!(cx.scope.apply(&Rule::Ring(normal.clone()), &term).is_ok(), "{text}");
        assert_eq!(normalize(cx, &normal), None, "{text}");
        normal
    })
}

#[test]
fn normal_forms_keep_what_may_be_bottom() {
    let forms = [
        ("succ succ a", "+ a 2n"),
        ("- x x", "0"),
        ("- p p", "* 0 p"),
        ("+ 1n * q 0n", "+ * 0n q 1n"),
        ("- 2 + x 3", "- neg x 1"),
        ("to + a a", "* 2 to a"),
        ("* + x 1 - x 1", "- * x x 1"),
    ];
    for (text, form) in forms {
        assert_eq!(normal_form(text), Reader::new().term(&mut form.split_whitespace()).0);
    }
    assert_eq!(normal_form("* + x y - x y"), normal_form("- * x x * y y"));
}

fn number(leaves: &'static [&'static str], operators: &'static [&'static str]) -> BoxedStrategy<String> {
    let leaf = prop::sample::select(leaves).prop_map(String::from);
    let node = move |inner: BoxedStrategy<String>| {
        (prop::sample::select(operators), inner.clone(), inner).prop_map(|(op, a, b)| format!("{op} {a} {b}"))
    };
    leaf.prop_recursive(2, 6, 2, node).boxed()
}

fn statement() -> impl Strategy<Value = String> {
    const OPERATORS: &[&str] = &["+", "+", "-", "-", "*", "/", "%"];
    let int = number(&["x", "y", "x", "y", "p", "to a", "0", "2", "-3"], OPERATORS);
    let nat = number(&["a", "b", "a", "b", "q", "to x", "0n", "1n", "3n"], OPERATORS);
    let form = prop::sample::select(&["< @", "<= @", "> @ false", "== @", "== @ false", "@"][..]);
    (form, prop_oneof![(int.clone(), int), (nat.clone(), nat)])
        .prop_map(|(form, (a, b))| form.replace('@', &format!("{a} {b}")))
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_kernel_accepts_whatever_is_found(statements in prop::collection::vec(statement(), 1..5)) {
        proves(&statements.join(","));
    }

    #[test]
    fn sums_and_products_commute(a in number(&["x", "p", "to a", "2", "-1"], &["+", "-", "*", "/"]), b in number(&["y", "x", "0"], &["+", "-", "*"])) {
        for op in ["+", "*"] {
            prop_assert_eq!(normal_form(&format!("{op} {a} {b}")), normal_form(&format!("{op} {b} {a}")));
        }
    }
}
