//! The examples give the answers in their comments, and so does SWI-Prolog.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::chr;

/// Prints what `fopl chr run` would for the goal in `Text`, but with the store unsorted.
const PEER: &str = "
    term_string(Goal, Text, [variable_names(Names)]),
    Options = [quoted(true), variable_names(Names)],
    (   call(Goal)
    ->  forall((member(Name = Value, Names), format(atom(Shown), '~W', [Value, Options]), Shown \\== Name),
               format('~w = ~w~n', [Name, Shown])),
        forall(current_chr_constraint(C), format('~W~n', [C, Options]))
    ;   writeln(false)
    )";

/// Goals whose answers show how terms are printed.
const PRINTING: [(&str, &str); 4] = [
    (
        "X = [1-(2-3), 1-2-3, (1+2)*3, 1 - -1, a= -b, (a=b)=c, a:b:c]",
        "X = [1-(2-3),1-2-3,(1+2)*3,1- -1,a= -b,(a=b)=c,a:b:c]",
    ),
    ("X = [-(1), -(-1), -a, - - a, -(1+2), -f(x)]", "X = [- 1,- -1,-a,- -a,- (1+2),-f(x)]"),
    (
        "X = [a mod b, (a+b) mod 2, 3 is (1+2)*3, 7 rem -2, f(mod)]",
        "X = [a mod b,(a+b)mod 2,3 is (1+2)*3,7 rem -2,f(mod)]",
    ),
    (
        "X = f('A b', 'it''s', 'a\\nb', 'abc', '', '+', ',', [a|b], [], '[]')",
        "X = f('A b','it\\'s','a\\nb',abc,'',+,',',[a|b],[],'[]')",
    ),
];

fn programs() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../corpus/chr");
    let programs: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(programs.len() >= 15);
    programs
}

/// Each `% ?- goal.` with the answer below it.
fn samples(rules: &str) -> Vec<(&str, String)> {
    let samples = rules.split("% ?- ").skip(1).map(|sample| sample.split_once('\n').unwrap());
    let samples: Vec<_> =
        samples.map(|(goal, answer)| (goal, answer.replace("%    ", "").trim_end().to_owned())).collect();
    assert!(!samples.is_empty());
    samples
}

fn swi_prolog(program: &Path, goal: &str) -> String {
    let script = format!("getenv('GOAL', Text), {PEER}");
    let load = format!("load_files({:?}, [encoding(utf8)])", program.display().to_string());
    // Compiled for its debugger, SWI-Prolog 9.0 tries the two `link` rules of union-find in the other order.
    let arguments =
        ["-q", "-g", "set_prolog_flag(generate_debug_info, false)", "-g", &load, "-g", &script, "-t", "halt"];
    let output = Command::new("swipl").args(arguments).env("GOAL", goal).output().unwrap();
    assert!(output.status.success(), "{goal}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn sorted(answer: &str) -> Vec<&str> {
    let mut lines: Vec<_> = answer.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn examples_give_their_answers() {
    for program in programs() {
        let rules = std::fs::read_to_string(program).unwrap();
        for (goal, wanted) in samples(&rules) {
            assert_eq!(chr(&rules, goal, ""), wanted, "{goal}");
        }
    }
    for (goal, wanted) in PRINTING {
        assert_eq!(chr("", goal, ""), wanted);
    }
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn swi_prolog_gives_the_same_answers() {
    for program in programs() {
        let rules = std::fs::read_to_string(&program).unwrap();
        let printing = PRINTING.into_iter().filter(|_| program.ends_with("gcd.chr")).map(|(goal, _)| goal);
        for goal in samples(&rules).into_iter().map(|(goal, _)| goal).chain(printing) {
            assert_eq!(sorted(&chr(&rules, goal, "")), sorted(&swi_prolog(&program, goal)), "{goal}");
        }
    }
}
