//! What `Kernel::new` demands of definitions, and typing of the terms in them.

use crate::library::{Item, class, extended, fun, spec, unknown};
use crate::twins::{Twins, twins, verify};

/// Two programs that share `common` and differ in one definition.
#[track_caller]
fn programs(reason: &str, common: &[Item], both: [Item; 2]) -> Twins {
    twins(reason, both.map(|item| extended(&[common, &[item]].concat()).map(drop)))
}

#[test]
#[rustfmt::skip]
fn typing() {
    let common = [
        spec("THING T", "", &["constructor unit :: T", "method join t! u :: T", "method copy t! :: T"]),
        spec("EATS A E", "", &[]),
        class("Diner", "(EATS INT)", &[""], ""),
        class("Bounded S", "", &[], ""),
        fun("any_thing T", "INT", "0"),
        fun("any_class C:CLASS", "INT", "0"),
    ];
    let (wrong, malformed, outside) = ("a term has the wrong type", "a term is malformed", "a type is outside its bound");
    let table = [
        (wrong, "INT", "1", "1n"),
        (wrong, "INT", "inc 1", "inc true"),
        (wrong, "INT", "if INT 1 true", "if INT 1 1"),
        (wrong, "INT", "let i 1 i", "let i true i"),
        (wrong, "INT", "case INT true (0) (1)", "case INT true (0) (true)"),
        (wrong, "SHAPE", ":: Square.0 SHAPE", ":: (:: Square.0 SHAPE) Square"),
        (wrong, "-> Square SHAPE", "fn x:SHAPE x:SHAPE", "fn x:Liar x:Liar"),
        (wrong, "List SHAPE", "List.0 SHAPE", "List.0 Square"),
        (wrong, "all S INT", "fn A 0", "fn T 0"),
        (malformed, "NAT", "1n", "-1n"),
        (malformed, "INT", "'number", "'v"),
        (malformed, "INT", "let i 0 #0", "let i 0 #1"),
        (malformed, "INT", "if INT 1 true", "if INT 1"),
        (malformed, "INT", "case INT 0n (0) (n 0)", "case INT 0 (0) (n 0)"),
        (malformed, "List INT", "⊥ (List INT)", "⊥ List"),
        ("the arms do not match the class", "INT", "case INT 0n (0) (n 0)", "case INT 0n (0) (0)"),
        ("a variable is not in scope", "INT", "let i 0 i", "let i 0 j"),
        ("no such constant", "INT", "~ 1", "~n 1n"),
        ("no such constant", "Square", "Square.0", "Square.1"),
        ("too many arguments", "INT", "inc 1", "inc 1 1"),
        ("a type is needed", "INT", "⊥ INT", "⊥ 1"),
        ("a type is needed", "List INT", "List.0 INT", "List.0 TYPE"),
        ("a type is needed", "-> INT INT", "fn x:INT 0", "fn x:1 0"),
        ("a value is needed", "INT", "let i 0 0", "let i 0 INT"),
        ("a bound must be a type", "INT", "(fn X:≤SHAPE 0) Square", "(fn X:≤Square 0) Square"),
        (outside, "INT", "measure Square Square.0", "measure INT 0"),
        (outside, "INT", "any_class INT", "any_class SHAPE"),
        (outside, "all T INT", "fn T (any_thing T)", "fn T (any_thing THING)"),
        (outside, "BOOL", "== (List INT) (List.0 INT) (List.0 INT)", "== (List SHAPE) (List.0 SHAPE) (List.0 SHAPE)"),
        (outside, "BOOL", "== INT 0 0", "== EQ 0 true"),
        (outside, "BOOL", "== Empty (⊥ Empty) (⊥ Empty)", "== Knot (⊥ Knot) (⊥ Knot)"),
        (outside, "Bounded Square", "⊥ (Bounded Square)", "⊥ (Bounded INT)"),
        ("no such operation", "INT", "$area Square Square.0", "$volume Square Square.0"),
        ("the operation needs a class", "all T T", "fn T ($unit T)", "fn T ($unit THING)"),
        ("the operation needs a class", "-> THING THING", "$copy THING", "$join THING (⊥ THING)"),
        ("a definition reads a Var or a size", "INT", "'number", "^v"),
        ("a definition reads a Var or a size", "NAT", "0n", "size INT 0"),
    ];
    verify(table.map(|(reason, ty, valid, forged)| programs(reason, &common, [valid, forged].map(|body| fun("it", ty, body)))));
    verify([programs(wrong, &common, ["EATS INT", "EATS NAT"].map(|ty| fun("it", ty, "Diner.0")))]);
}

#[test]
#[rustfmt::skip]
fn classes_and_types() {
    let thing = |member| spec("THING T", "", &[member]);
    let heir = |member| spec("THING T", "SHAPE", &[member]);
    let own = |members| class("Own", "THING", &[""], members);
    let (marks, wrong) = ("an operation has other Var marks", "a term has the wrong type");
    let sender = [thing("method send t! i! :: INT"), fun("strict x:Own! i!", "INT", "0"), fun("idle x:Own! i", "INT", "0"), fun("other x:Own! i!", "NAT", "0n")];
    let getter = [thing("method get t! :: INT"), fun("strict x:Own!", "INT", "0"), fun("idle x:Own", "INT", "0")];
    verify([
        programs("only a type can be a supertype", &[], ["EQ", "Square"].map(|parent| class("Own", parent, &[], ""))),
        programs("a type is its own supertype", &[], ["SHAPE", "THING"].map(|parent| spec("THING T", parent, &[]))),
        programs("a variable has no type", &[], ["INT", "0"].map(|ty| unknown("'it", ty))),
        programs("a variable has no type", &[], ["'it", "^it"].map(|name| unknown(name, "TYPE"))),
        programs("a parameter must be a type", &[], ["Own A", "Own i"].map(|name| class(name, "", &[], ""))),
        programs("the class has no ==", &[], ["INT", "SHAPE"].map(|field| class("Own", "EQ", &[field], ""))),
        programs(wrong, &[fun("test x:Own", "BOOL", "true")], ["invariant=test", "invariant=inc"].map(|test| class("Own", "", &[], test))),
        programs("no such operation", &sender, ["send=strict", "get=strict"].map(own)),
        programs("no such operation", &sender, ["send=strict", "send=$send"].map(own)),
        programs(wrong, &sender, ["send=strict", "send=other"].map(own)),
        programs(marks, &sender, ["send=strict", "send=idle"].map(own)),
        programs(marks, &getter, ["get=strict", "get=idle"].map(own)),
        programs(wrong, &[], ["method area t! :: INT", "method area t! :: NAT"].map(heir)),
        programs(marks, &[], ["method area t! :: INT", "constructor area t! :: INT"].map(heir)),
        programs("a type has no Self", &[], ["THING T", "THING"].map(|name| spec(name, "", &[]))),
        programs("Self must be bounded by its type", &[], ["THING T", "THING S"].map(|name| spec(name, "", &[]))),
        programs("a supertype mentions Self", &[spec("EATS A E", "", &[])], ["(EATS INT)", "(EATS T)"].map(|parent| spec("THING T", parent, &[]))),
        programs("an operation has no receiver", &[], ["method get t! :: INT", "method get t :: INT"].map(thing)),
        programs("an axiom lacks its type's parameters", &[], ["axiom law T | true", "axiom law | true"].map(thing)),
        programs("an axiom must be an equation", &[], ["axiom law T | true", "axiom law T | total INT loop"].map(thing)),
        programs("two axioms have one name", &[], ["axiom other T | true", "axiom law T | true"].map(|second| spec("THING T", "", &["axiom law T | true", second]))),
    ]);
}
