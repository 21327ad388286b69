//! `fopl oplan`: the recorded cases, and the FOPL translation against `run`.

#[path = "../../../calculi/oplan/tests/it/generate.rs"]
mod generate;

use crate::rtccs::replay_cases;
use crate::support::{Sandbox, project_root};

#[test]
fn recorded_cases() {
    replay_cases("oplan.json");
}

/// A sandbox that holds `program.op`, and its translation, which must check, as `library.fopl`.
fn translated(program: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let library = sandbox.write("program.op", program).fopl(&["oplan", "to-fopl", "program.op"]).stdout;
    let check = sandbox.write("library.fopl", &library).fopl(&["check", "library.fopl"]);
    assert_eq!(check.status, 0, "{program}\n{library}\n{check:?}");
    sandbox
}

/// Holds the FOPL evaluator to `run` on a call such as `f(1-2,3)`, and returns the status of `run`.
fn agree(sandbox: &Sandbox, call: &str) -> i32 {
    let run = sandbox.fopl(&["oplan", "run", "program.op", call]);
    let (function, arguments) = call.strip_suffix(')').unwrap().split_once('(').unwrap();
    let arguments: String = arguments.split_terminator(',').map(|term| format!(" ({term})")).collect();
    // An overflow has no counterpart in FOPL's unbounded integers.
    if run.status != 3 {
        let eval = sandbox.fopl(&["eval", "--in", "library.fopl", &format!("`{function}`{arguments}")]);
        let program = std::fs::read_to_string(sandbox.path().join("program.op")).unwrap();
        assert_eq!(eval.status, run.status, "{program}{call}\n{eval:?}");
        assert!(run.status == 1 || eval.stdout == run.stdout, "{program}{call}\n{eval:?}\n{run:?}");
    }
    run.status
}

#[test]
fn generated_programs_mean_the_same_in_fopl() {
    let mut statuses = Vec::new();
    for (program, calls) in generate::programs(30) {
        let sandbox = translated(&program);
        statuses.extend(calls.iter().map(|call| agree(&sandbox, call)));
    }
    let count = |wanted| statuses.iter().filter(|status| **status == wanted).count();
    assert!(count(0) >= 30 && count(1) >= 5, "{statuses:?}");
}

#[test]
fn calls_stay_by_value_and_division_truncates() {
    let sandbox = translated(
        "first(a,b) = a; unused() = first(1, div(1,0)); q(a,b) = div(a,b); r(a,b) = mod(a,b);
         slot(n) = \\0+1\\ first(1, div(1,n)) from i=0 until i=0;
         lost(n) = \\s(mod(i,2))\\ div(n,0) from i=0 until i=1;",
    );
    for call in ["unused()", "q(1,0)", "r(1,0)", "slot(0)", "lost(1)"] {
        assert_eq!(agree(&sandbox, call), 1);
    }
    for call in ["q(0-7,2)", "q(7,0-2)", "q(0-7,0-2)", "r(0-7,2)", "r(7,0-2)", "r(0-7,0-2)", "slot(1)"] {
        assert_eq!(agree(&sandbox, call), 0);
    }
}

#[test]
fn names_that_mean_something_in_fopl_are_kept() {
    let prelude =
        ["true", "false", "BOOL", "NAT", "LIST", "nil", "zero", "succ", "lt", "new", "with", "auto"];
    let names = [fopl_syntax::RESERVED_WORDS, &prelude].concat();
    let definition = |name: &&str| format!("{name}({name}) = not {name} < 1 -> {name}({name} - 1) + 2; 0;\n");
    let sum: Vec<_> = names.iter().map(|name| format!("{name}(div)")).collect();
    let program = names.iter().map(definition).collect::<String>()
        + &format!("INT(INT) = INT; all(div) = div(div, 1) + INT(1) + {};", sum.join(" + "));
    assert_eq!(agree(&translated(&program), "all(2)"), 0);
    let parameters = fopl_syntax::RESERVED_WORDS.join(",");
    translated(&format!("f({parameters}) = {};", parameters.replace(',', "+")));
}

#[test]
fn the_corpus_means_the_same_in_fopl() {
    for (file, calls) in [
        ("ackermann.op", &["ack(2,3)", "ack2(2,3)"][..]),
        ("fibonacci.op", &["fib(90)", "fib_mod(100,97)"]),
        (
            "numbers.op",
            &["fact(20)", "triangle(9)", "power(0-3,5)", "root(99)", "gcd(0-12,18)", "collatz(27)"],
        ),
    ] {
        let sandbox =
            translated(&std::fs::read_to_string(project_root().join("corpus/oplan").join(file)).unwrap());
        calls.iter().for_each(|call| assert_eq!(agree(&sandbox, call), 0));
    }
}

#[test]
fn bad_input_is_located_on_standard_error() {
    let run = Sandbox::new().write("a.op", "f(x) =\n  g(x);").fopl(&["oplan", "run", "a.op", "f(1)"]);
    assert_eq!((run.status, run.stdout.as_str()), (2, ""));
    assert!(run.stderr.starts_with("a.op:2:3: ") && run.stderr.contains("unknown function `g`"), "{run:?}");
}
