//! `equal` and `lts` on chosen processes.

use std::io::Write;
use std::process::{Command, Stdio};

use fopl_base::Status;

use crate::support::{corpus, output, run};

fn assert_strongly_equal(file: &str, pairs: &[(&str, &str)]) {
    for (p, q) in pairs {
        assert_eq!(output(file, &["equal", p, q, "--strong", "--limit", "100"]), "equivalent\n");
    }
}

#[test]
fn values_and_scopes() {
    assert_strongly_equal(
        "values 0, #1; X = x.0; Clock(t) = <0, Clock(t)>_t;",
        &[
            ("('a(7).0 | a(x).'b(x).0) \\ {a}", "tau.'b(7).0"),
            ("('a(7).0 | a.'b.0) \\ {a}", "0"),
            ("('a@1.0 | a@#1.'b.0) \\ {a}", "0"),
            ("'a@next(#0)(next(4)).'b(next(true)).0", "'a@#1(5).'b(error).0"),
            ("<a.0, b.0>_true", "0"),
            ("if 1 then a.0 else b.0", "b.0"),
            ("a(x).a(x).'b(x).0", "a(y).a(z).'b(z).0"),
            ("a(x).rec Y: ('b(x).Y + c(x).Y)", "a(x).rec Y: ('b(x).Y + c(z).Y)"),
            ("(rec X: a.X) | X", "(rec Y: a.Y) | x.0"),
            ("a.b.0 \\ {a}", "a.b.0"),
            ("(a.0 | 'b.0)[b/a] \\ {b}", "0"),
            ("(a(x).'c(x).0 + b(x).0)[a/b, b/a]", "b(x).'c(x).0 + a(x).0"),
            ("Clock(3)", "0"),
        ],
    );
}

#[test]
fn loops_leave_no_litter() {
    assert_strongly_equal(
        "Cell = get.Cell;",
        &[
            ("rec X: a.(0 | X)", "rec X: a.X"),
            ("rec X: a.(X \\ {b})", "rec X: a.X"),
            ("rec X: a.(X[a/b, b/a])", "rec X: a.b.X"),
            ("rec X: a.(Cell | 'get.X) \\ {get}", "rec X: a.tau.X"),
            ("rec X: a.(b.'c.0 | c.'b.0 | X) \\ {b, c}", "rec X: a.X"),
            ("(rec X: a.(b.0 | X)) \\ {b}", "rec X: a.X"),
            ("((Cell | rec X: 'get.(b.0 | X)) \\ {get} | c.0) \\ {b}", "(rec X: tau.X) | c.0"),
        ],
    );
}

#[test]
fn a_part_that_will_have_a_partner_is_kept() {
    assert_strongly_equal(
        "",
        &[
            ("(b.'c.0 | c.'ok.0 | <0, 'b.0>_2) \\ {b, c}", "<0, tau.tau.'ok.0>_2"),
            ("((b.'ok.0 + 'b.0) | (b.'ok.0 + 'b.0)) \\ {b}", "tau.'ok.0"),
            ("((a.'d.0)[b/d] | b.'ok.0) \\ {b}", "a.tau.'ok.0"),
        ],
    );
}

#[test]
fn the_corpus_meets_its_specifications() {
    assert_eq!(output(&corpus("queue.ccs"), &["equal", "Chain", "Queue"]), "equivalent\n");
    assert_eq!(output(&corpus("processors.ccs"), &["equal", "OnTwo", "TwoThenOne"]), "equivalent\n");
    assert_eq!(output(&corpus("watchdog.ccs"), &["equal", "Watched(1)", "0"]), "equivalent\n");
}

#[test]
fn listings_sort_digits_by_value() {
    let listing = |flags: &[&str]| output("values 10, 9;", &[&["lts", "a(x).'b@x.0"], flags].concat());
    let text = "states 4 transitions 8\n0 a(9) 1\n0 a(10) 2\n0 tick 0\n1 'b@9 3\n1 tick 1\n2 'b@10 3\n2 tick 2\n3 tick 3\n";
    assert_eq!(listing(&[]), text);
    assert!(listing(&["--aut"]).starts_with("des (0,8,4)\n(0,\"a(9)\",1)\n"));
    assert!(listing(&["--dot"]).starts_with("digraph lts {\n  0 -> 1 [label=\"a(9)\"];\n"));
    assert!(listing(&["--dot"]).ends_with("];\n}\n"));
}

#[test]
fn the_limit_counts_states() {
    let unknown = (Status::Unknown, "unknown\n".to_owned());
    assert!(output("", &["lts", "a.b.0", "--limit", "3"]).starts_with("states 3 "));
    assert_eq!(run("", &["lts", "a.b.0", "--limit", "2"]), unknown);
    assert_eq!(run("", &["equal", "rec X: a.(X | b.0)", "0", "--limit", "1000"]), unknown);
    let doubling: String = (0..40).map(|n| format!("P{} = P{n} | P{n};", n + 1)).collect();
    assert_eq!(run(&format!("P0 = a.0; {doubling}"), &["lts", "P40"]), unknown);
}

#[test]
fn long_chains_need_no_deep_stack() {
    let (status, out) = run("", &["equal", "<0, a.0>_20000", "<0, a.0>_20001"]);
    assert_eq!((status, out), (Status::No, format!("different\n{}<<a>>true\n", "<<tick>>".repeat(20_000))));
    let aliases: String = (0..10_000).map(|n| format!("P{n} = P{};", n + 1)).collect();
    let file = format!("{aliases} P10000 = {}0;", "a.".repeat(10_000));
    assert!(output(&file, &["lts", "P0"]).starts_with("states 10001 "));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_edge() {
    let file = corpus("queue.ccs") + "Odd = 'ret@#0(true).größe.0;";
    let dot = output(&file, &["lts", "Chain + Odd", "--dot"]);
    let mut graphviz =
        Command::new("dot").arg("-Tplain").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    graphviz.stdin.take().unwrap().write_all(dot.as_bytes()).unwrap();
    let drawn = graphviz.wait_with_output().unwrap();
    let plain = String::from_utf8(drawn.stdout).unwrap();
    assert!(drawn.status.success() && plain.contains("'ret@#0(true)") && plain.contains("größe"));
    assert_eq!(plain.lines().filter(|line| line.starts_with("edge ")).count(), dot.matches("->").count());
}
