//! What L programs do, directly and translated.

use crate::chem;

const CLASSES: &str = "
    class A { int n; A next; A(int n) { this.n := n } int get() { return this.n } void none() { skip } }
    class B extends A { bool b; B() { super(7) } int get() { return 0 - this.n } }
    class Orphan extends A { Orphan() { skip } }";

#[test]
fn both_semantics_give_the_wanted_result() {
    for (main, wanted) in [
        ("", ""),
        ("int x10; bool x9; A a;", "a = null; x9 = false; x10 = 0"),
        ("int x; x := 3; x := x * x - -x", "x = 12"),
        ("int x; x := 4294967296 * 4294967296", "x = 18446744073709551616"),
        ("bool b; b := not 1 = true and (null = null or 1 >= 2)", "b = true"),
        ("int undef; int ref; undef := 1; ref := undef", "ref = 1; undef = 1"),
        ("Object o; o := new Object(); o := new Object()", "o = #2; #1 = Object{}; #2 = Object{}"),
        ("A a; int x; a := new B(); x := a.get()", "a = #1; x = -7; #1 = B{b=false, n=7, next=null}"),
        (
            "A a; a := new A(1); a.next := a; a.next.next.n := 2; a := a.none()",
            "a = null; #1 = A{n=2, next=#1}",
        ),
        ("if true then { int x } else { int y; bool x }", "x = 0"),
        ("int i; while i < 2 do { int x; x := x + 1; i := i + 1 }", "i = 2; x = 1"),
        ("if false then { int x } else { skip }; x := 1", "stuck"),
        ("bool b; while false do { int x }; b := x = x", "stuck"),
        ("A a; a.n := 1", "stuck"),
        ("A a; a.get()", "stuck"),
        ("int x; x := null.n", "stuck"),
        ("A a; a := new A(1); a.b := true", "stuck"),
        ("A a; a := new A(1); a.missing()", "stuck"),
        ("A a; a := new A(1); a.get(1)", "stuck"),
        ("A a; a := new A()", "stuck"),
        ("A a; a := new Orphan()", "stuck"),
        ("bool b; b := true or 1", "stuck"),
        ("if 1 then { skip } else { skip }", "stuck"),
    ] {
        let program = format!("{CLASSES} {{ {main} }}");
        assert_eq!(chem("run x.l", &program).replace('\n', "; "), wanted, "{main}");
        assert_eq!(chem("agree x.l", &program), "agree", "{main}");
    }
}

#[test]
fn a_translation_runs_as_a_solution() {
    let translation = chem("translate x.l", "{ int x; x := 6 * 7 }");
    assert!(translation.starts_with("// translated from L\n"));
    assert!(chem("run x.gamma", &translation).lines().any(|line| line == "frame:0:{done, slot:x:42}"));
}

#[test]
fn recursion_needs_no_stack_and_ends_at_the_limit() {
    let program = "class A { A() { skip } void again() { this.again() } } { A a; a := new A(); a.again() }";
    assert_eq!(chem("run x.l --limit 100000", program), "unknown");
    assert_eq!(chem("agree x.l --limit 100", program), "unknown");
}

#[test]
fn wide_frames_agree() {
    let locals: String = (0..80).map(|number| format!("int v{number}; ")).collect();
    let class = format!(
        "class A {{ A() {{ skip }} int f(int n) {{ {locals} if n > 0 then {{ v1 := this.f(n - 1) }} else {{ skip }}; return v1 + n }} }}"
    );
    assert_eq!(chem("agree x.l", &format!("{class} {{ A a; int x; a := new A(); x := a.f(3) }}")), "agree");
}

#[test]
fn bad_input() {
    for (program, wanted) in [
        ("{ Missing m }", "unknown-name at `Missing`"),
        ("{ int x; x := new Missing() }", "unknown-name at `Missing`"),
        ("class A extends B { A() {} } class B { B() {} } {}", "unknown-name at `B`"),
        ("class A extends A { A() {} } {}", "unknown-name at `A`"),
        ("{ x := 1; int x }", "unknown-name at `x`"),
        ("{ this.f := 1 }", "unknown-name at `this`"),
        ("class A { int f; A() { f := 1 } } {}", "unknown-name at `f`"),
        ("class A { A() {} } class A { A() {} } {}", "duplicate-name at `A`"),
        ("class Object { Object() {} } {}", "duplicate-name at `Object`"),
        ("class A { int f; A() {} } class B extends A { int f; B() {} } {}", "duplicate-name at `f`"),
        ("class A { A() {} void m() {} int m(int x) {} } {}", "duplicate-name at `m`"),
        ("class A { A(int x, int x) {} } {}", "duplicate-name at `x`"),
        ("{ int x; int x }", "duplicate-name at `x`"),
        ("class A { B() {} } {}", "syntax at `B`"),
        ("class A { A() { return 1 } } {}", "syntax at `return`"),
        ("class A { A() {} }", "syntax at ``"),
        ("{ int x; x = 1 }", "syntax at `=`"),
        ("{ int x; x := 1 + x.m() }", "syntax at `.`"),
        ("{ if true then { skip } }", "syntax at `}`"),
        ("{} {}", "syntax at `{`"),
        (&format!("{{ int x; x := {}", "(".repeat(5_000)), "limit at `(`"),
    ] {
        assert_eq!(chem("run x.l", program), wanted, "{program}");
    }
}
