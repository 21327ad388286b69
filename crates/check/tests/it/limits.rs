//! Input that is very deep, or whose types or patterns explode.

use std::path::Path;

use fopl_check::Database;

use crate::support::{codes, load};

fn check(text: &str) -> Vec<&'static str> {
    let (db, file) = load(&format!("class P (A B :: TYPE) constructor p (a :: A) (b :: B) end\n{text}"));
    codes(&db, file)
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|at| line(at, at - 1) + "\n").collect()
}

#[test]
fn a_type_that_doubles_on_each_line_meets_the_limit() {
    for text in [
        format!("fun f = x0 = 1;\n{} x60", lines(60, |n, m| format!("x{n} = p x{m} x{m};"))),
        format!("fun f = x0 = true;\n{} x60 == x60", lines(60, |n, m| format!("x{n} = p x{m} x{m};"))),
        format!("fun x0 = 1\n{}", lines(60, |n, m| format!("fun x{n} = p x{m} x{m}"))),
        format!(
            "fun f0 (A :: TYPE) (x :: A) = p x x\n{}",
            lines(60, |n, m| format!("fun f{n} (A :: TYPE) (x :: A) = f{m} (f{m} x)"))
        ),
        format!("fun f = T0 = INT;\n{} fn (x :: T60) => x", lines(60, |n, m| format!("T{n} = T{m} → T{m};"))),
        format!("Val T0 :: TYPE = INT\n{}", lines(60, |n, m| format!("Val T{n} :: TYPE = P T{m} T{m}"))),
        format!(
            "type T0 (A :: TYPE) end\n{}",
            lines(60, |n, m| format!("type T{n} (A :: TYPE) Super T{m} (P A A) end"))
        ),
        format!(
            "class C0 (A :: TYPE) constructor c (x :: A) end\n{}",
            lines(60, |n, m| format!("class C{n} (A :: TYPE) inherit C{m} (P A A) end"))
        ),
        format!(
            "class G (A :: TYPE) constructor g (x :: G (P A A)) end fun f (y :: G INT) = y{}",
            ".x".repeat(60)
        ),
        format!(
            "fun f = x0 = not;\n{} [x60, x60]",
            lines(60, |n, m| format!("x{n} = fn g => [g, fn y => [y, x{m}].head].head;"))
        ),
    ] {
        let found = check(&text);
        assert!(
            !found.is_empty() && found.iter().all(|code| *code == "limit"),
            "{found:?} for {}",
            &text[..80]
        );
    }
}

#[test]
fn patterns_that_overlap_in_too_many_ways_meet_the_limit() {
    let fields = lines(60, |n, _| format!("(f{n} :: BOOL)"));
    let arms =
        lines(30, |n, m| format!("| w {} true true {} => 1", "_ ".repeat(2 * m), "_ ".repeat(60 - 2 * n)));
    assert_eq!(
        check(&format!("class W constructor w {fields} end fun f (x :: W) = case x of {arms} end")),
        ["limit"]
    );
}

#[test]
fn deep_expressions_check() {
    assert!(check(&format!("total fun f = 1{}", " + 1".repeat(3_000))).is_empty());
    assert!(check(&format!("total fun f = [1{}]", ", 1".repeat(3_000))).is_empty());
    assert!(
        check(&format!(
            "total fun f = x0 = 1; {} x1000",
            lines(1_000, |n, m| format!("x{n} = x{m} + x{m};"))
        ))
        .is_empty()
    );
}

#[test]
fn a_large_recursive_group_is_seen_to_end() {
    let text = lines(500, |n, m| {
        format!("total fun f{m} (n :: NAT) :: INT = case n of | 0 => 0 | succ k => f{} k end", n % 500)
    });
    let (db, file) = load(&text);
    assert!(codes(&db, file).is_empty() && db.obligations(file).is_empty());
}

#[test]
fn a_long_chain_of_imports_and_inferred_types_survives_an_edit() {
    let (mut db, path) = (Database::default(), |n: usize| format!("/chain/m{n}.fopl"));
    db.set_text(Path::new(&path(0)), "fun f0 = 1");
    for n in 1..2_000 {
        db.set_text(Path::new(&path(n)), &format!("import m{0} fun f{n} = f{0}", n - 1));
    }
    let last = db.set_text(Path::new(&path(2_000)), "import m1999 total fun last :: INT = f1999");
    assert!(codes(&db, last).is_empty());
    db.set_text(Path::new(&path(0)), "fun f0 = true");
    assert_eq!(codes(&db, last), ["type-mismatch"]);
}
