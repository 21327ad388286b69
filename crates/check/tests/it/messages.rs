//! The wording of diagnostics, their labels, hints and fixes.

use std::fmt::Write;

use expect_test::{Expect, expect};

use crate::support::load;

fn check(text: &str, expected: Expect) {
    let (db, file) = load(text);
    let mut shown = String::new();
    let obligations = db.obligations(file).into_iter().map(|obligation| obligation.diagnostic.into());
    for fopl_check::Problem { diagnostic, fixes } in db.problems(file).into_iter().chain(obligations) {
        writeln!(shown, "{} at «{}»: {}", diagnostic.code, &text[diagnostic.span], diagnostic.message)
            .unwrap();
        diagnostic
            .labels
            .into_iter()
            .for_each(|label| writeln!(shown, "  «{}»: {}", &text[label.span], label.text).unwrap());
        diagnostic.hint.iter().for_each(|hint| writeln!(shown, "  hint: {hint}").unwrap());
        fixes.iter().for_each(|fix| writeln!(shown, "  fix: {fix:?}").unwrap());
    }
    expected.assert_eq(&shown);
}

#[test]
fn names() {
    check(
        "fun length' = 1 fun a = lenght' fun b (x :: BOL) = 1 fun a = 2
         class C constructor c (width :: INT) method m = width method n = self.widht end",
        expect![[r#"
            unknown-name at «lenght'»: the name `lenght'` is not declared
              hint: did you mean `length'`?
              fix: Rename("length'")
            unknown-name at «BOL»: the type `BOL` is not declared
              hint: did you mean `BOOL`?
              fix: Rename("BOOL")
            duplicate-name at «a»: `a` is declared twice in this file
              «a»: the first is here
              hint: rename or remove one of the two
            unknown-name at «width»: the name `width` is not declared
              hint: did you mean `self.width`?
              fix: Rename("self.width")
            unknown-operation at «widht»: `C` has no operation `widht`
              hint: did you mean `width`?
              fix: Rename("width")
        "#]],
    );
}

#[test]
fn mismatches() {
    check(
        "type T method f :: INT end class A Typeof T constructor a method f = 1 end class B inherit A end
         fun m1 (n :: NAT) :: INT = n
         fun m2 :: T = B.new
         fun m3 (xs :: LIST A) :: LIST T = xs
         fun m4 (h :: A → INT) :: T → INT = h
         fun m5 :: BOOL = not
         fun m6 = not true false
         fun m7 (X :: TYPE) (x :: X) = x == x
         fun m8 = A.new[1]",
        expect![[r#"
            type-mismatch at «n»: expected `INT`, but this is `NAT`
              «n»: this is `NAT`
              hint: convert it with `.toInt`
            type-mismatch at «B.new»: expected `T`, but this is `B`
              «B.new»: this is `B`
              hint: `B` does not declare `Typeof T`
            type-mismatch at «xs»: expected `LIST T`, but this is `LIST A`
              «xs»: this is `LIST A`
              hint: type arguments must be the same, not just subtypes
            type-mismatch at «h»: expected `T → INT`, but this is `A → INT`
              «h»: this is `A → INT`
              hint: it must accept every `T`, but it accepts only `A`
            type-mismatch at «not»: expected `BOOL`, but this is `BOOL → BOOL`
              «not»: this is `BOOL → BOOL`
              hint: it is a function: an argument may be missing
            not-a-function at «not true false»: this takes 1 argument and gives `BOOL`, but it has more
              «false»: nothing takes this argument
              hint: an argument that is itself an application needs parentheses
            type-mismatch at «x == x»: `==` cannot compare values of type `X`
              hint: bound the type: `(X :: TYPE ≤ EQ)`
            no-constructor at «A.new[1]»: no constructor of `A` takes 1 argument
              hint: it has `a`
        "#]],
    );
}

#[test]
fn classes() {
    check(
        "type T (A :: TYPE) constructor empty method push (x :: A) :: Self method join (other :: Self) :: Self end
         class Bare Typeof T INT method push (x :: BOOL) :: Self = self end
         class P constructor p method twin :: P = self private method secret = 1 end
         class Q constructor q method twin = 1 end
         class H inherit P end
         class Both inherit Q, Bare, P end
         fun f (t :: T INT) = t.join[t]
         fun g = P.new.secret",
        expect![[r#"
            missing-operation at «T INT»: `Bare` lacks `empty` and `join`, which `T INT` requires
              hint: add `constructor empty` and `method join (other :: Self) :: Self`
              fix: AddMembers(["constructor empty", "method join (other :: Self) :: Self"])
            bad-subtype at «push»: `Bare` is no subtype of `T INT`: `push` has the type `BOOL → Bare`, which is no subtype of `INT → Bare`
              «T INT»: the claim is made here
              hint: `T` has `method push (x :: INT) :: Self`
            type-mismatch at «P»: `twin`, which `H` inherits from `P`, does not check there: expected `P`, but this is `H`
              hint: an inherited member is checked again with `H` for `Self`; give `H` its own `twin`
            inherit-conflict at «P»: `Both` inherits two different members named `twin`
              «Q»: `twin` as `Q` has it
              «P»: `twin` as `P` has it
              hint: give `Both` its own `twin`, which replaces both
            binary-method at «join»: `join` is a binary method, so it cannot be sent to an object that is known only as `T INT`
              hint: its signature needs the receiver's own class; use a parameter `(M :: TYPE ≤ T INT)`
            private at «secret»: `secret` is private to the class `P`
              hint: only `P` and its heirs can use it
        "#]],
    );
}

#[test]
fn state() {
    check(
        "Var v :: INT fun f = v fun g (k :: INT) = k ← 1; k fun h = v = 1; 2",
        expect![[r#"
        impure at «v»: a function cannot read the top-level `Var` `v`
          «v»: this reads the state
          hint: its value would depend on the state; pass `v` as an argument, or declare it with `Val`
        assign-to-value at «k»: `k` is a value, so `←` cannot change it
          «k»: it is bound here
          hint: declare it with `Var`, or write `k = …` to bind a new value
        bind-to-object at «v»: `v` is a `Var`, so `=` cannot bind it
          hint: write `v ← …` to change it, or choose another name
    "#]],
    );
}

#[test]
fn totality() {
    check(
        "total fun a (xs :: LIST BOOL) :: INT = case xs of | cons true [] => 1 end
         total fun b (xs :: LIST INT) :: INT = xs.head
         total fun c (n :: INT) :: INT = c (n - 1)
         total fun d :: INT = b [1]
         type SIZED method size :: INT end
         class Spin Typeof SIZED constructor spin method size :: INT = SIZED$size self end",
        expect![[r#"
            not-total at «a»: `a` is not total: its `case` has no arm for `nil`, `cons true (cons _ _)` or `cons false _`
              «case xs of | cons true [] => 1 end»: this does not cover its subject
              hint: add the missing arms, or a last arm `| _ => …`
              fix: AddArms(["nil", "cons true (cons _ _)", "cons false _"])
            not-total at «b»: `b` is not total: an object that was made by `nil` has no field `head`
              «head»: this field may be missing
              hint: use a `case` with an arm for each constructor
            not-total at «c»: `c` is not shown to be total: no argument is shown to shrink in its recursive call of `c`
              «c (n - 1)»: this call may not end
              hint: recurse on a field of a parameter, or give a measure with `decreases`
            not-total at «d»: `d` is not shown to be total: it uses `b`, and there an object that was made by `nil` has no field `head`
              «b [1]»: this may not be total
              hint: make `b` total first
            not-total at «size»: `Spin$size` is not shown to be total: it uses an object through a type, so a message can lead to `Spin$size` and back without end
              «SIZED»: `SIZED` does not say `partial`, so it needs `size` total
              «self»: messages to this object may recurse
              hint: send the message to the object at its own class, and recurse on a field
        "#]],
    );
}
