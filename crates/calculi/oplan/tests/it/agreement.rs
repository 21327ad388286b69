//! `run`, the while programs and Free Pascal give the same answers. The FOPL translation is held to the
//! same programs by the tests of the command line, which has the evaluator.

use std::process::Command;

use crate::examples::CALLS;
use crate::generate::programs;
use crate::support::{output, run};
use crate::while_programs::WhilePrograms;

#[test]
fn run_agrees_with_the_while_programs() {
    let mut answers = Vec::new();
    for (program, calls) in programs(400) {
        let transformed = WhilePrograms::parse(&output(&program, &["transform"]));
        for call in calls {
            let answer = transformed.answer(&call);
            assert_eq!(run(&program, &["run", &call]).1.trim_end(), answer, "{program}{call}");
            answers.push(answer);
        }
    }
    let count = |word: &str| answers.iter().filter(|answer| *answer == word).count();
    let (undefined, unknown) = (count("undefined"), count("unknown"));
    assert!(undefined >= 50 && unknown >= 20 && undefined + unknown <= 600, "{undefined} {unknown}");
}

#[test]
#[ignore = "needs Free Pascal"]
fn free_pascal_agrees_with_run() {
    let generated = programs(40).into_iter().map(|(program, calls)| (program, calls[2].clone()));
    let chosen = CALLS.iter().map(|&(program, call, _)| (program.to_owned(), call.to_owned()));
    let folder = tempfile::tempdir().unwrap();
    for (program, call) in chosen.chain([(String::new(), ["1"; 3_000].join("+"))]).chain(generated) {
        std::fs::write(folder.path().join("oplan.pas"), output(&program, &["pascal", &call])).unwrap();
        let compiler = Command::new("fpc").arg("oplan.pas").current_dir(&folder).output().unwrap();
        assert!(compiler.status.success(), "{program}{}", String::from_utf8_lossy(&compiler.stdout));
        let compiled = Command::new(folder.path().join("oplan")).output().unwrap();
        let (status, answer) = run(&program, &["run", &call]);
        let printed = (compiled.status.code(), String::from_utf8(compiled.stdout).unwrap());
        assert_eq!(printed, (Some(status.exit_code().into()), answer), "{program}{call}");
    }
}
