//! Each way to be refused, and the limits.

use fopl_certificate::{Refusal, seal, verify, write};

use crate::VERSION_1;

const NUMBERS: &str = "s0 \"m\" - \"claim\"\nt0 int\nt1 number int 0\nt2 number int 1\n";

fn sealed(lines: &str) -> String {
    seal(format!("fopl certificate 1\n{NUMBERS}{lines}\n"))
}

fn refusal(text: &str) -> String {
    let verify = || verify(text).err().expect("it is accepted").to_string();
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, verify).unwrap().join().unwrap()
    })
}

#[test]
fn every_truncation_is_called_one() {
    for end in (1..VERSION_1.len() - 1).step_by(97).chain([10, 19, VERSION_1.len() - 2]) {
        let cut = &VERSION_1[..VERSION_1.floor_char_boundary(end)];
        assert!(matches!(verify(cut), Err(Refusal::Truncated)), "{end}");
    }
}

#[test]
fn the_cause_is_named() {
    let proves = |claim: &str| format!("prove s0 [ ] [ ] {claim} [ ] evident\nstate 0");
    assert!(verify(&sealed(&proves("equal t0 t1 t1"))).is_ok());
    let cases = [
        (String::new(), "not a fopl certificate"),
        ("fun f = 1\n".to_owned(), "not a fopl certificate"),
        (VERSION_1.replacen("certificate 1", "certificate 2", 1), "version 2"),
        (VERSION_1.replacen("number int 1", "number int 2", 1), "altered"),
        (format!("{VERSION_1}state 0\n"), "altered"),
        (sealed(&proves("equal t0 t1 t2")), "the kernel rejects `claim`"),
        (sealed("t3 arrow t0 t3"), "line 6 is malformed: `t3` stands where an earlier term should be"),
        (sealed("prove s0 [ ] [ ] equal t0 t1 t2 [ 0 ] use theorem s0 [ ] [ ]"), "no earlier theorem"),
        (sealed("assume s0 [ ] [ ] equal t0 t1 t2\nstate 0"), "no earlier theorem"),
        (
            sealed("s1 \"<prelude>\" - \"BOOL\"\ndefine s1 class [ ] [ ] [ ] [ ] -"),
            "`BOOL` is defined already",
        ),
        (sealed("define s0 function [ ] t0 t0"), "the kernel rejects a definition"),
        (sealed("t3 fun s0 t1\nt4 apply t3 t1"), "not flat"),
    ];
    for (text, cause) in cases {
        let refusal = refusal(&text);
        assert!(refusal.contains(cause), "{refusal} should say: {cause}");
    }
}

#[test]
fn depth_has_a_limit() {
    let terms: Vec<String> = (3..100_010).map(|at| format!("t{at} arith int neg t{}", at - 1)).collect();
    assert!(refusal(&sealed(&terms.join("\n"))).contains("a term is nested too deeply"));
    let proof = format!("prove s0 [ ] [ ] equal t0 t1 t1 [ ] {}evident", "invariant ".repeat(100_010));
    assert!(refusal(&sealed(&proof)).contains("a proof is nested too deeply"));
}

#[test]
fn a_shared_term_is_written_once() {
    let doubling: String = (3..63).map(|at| format!("t{at} arith int add t{0} t{0}\n", at - 1)).collect();
    let verified =
        verify(&sealed(&format!("{doubling}prove s0 [ ] [ ] equal t0 t62 t62 [ ] evident\nstate 0")))
            .unwrap();
    assert!(write(verified.kernel.program(), &verified.theorems).lines().count() < 70);
}

#[test]
fn no_two_definitions_print_alike() {
    let lines =
        "s1 \"a\" - \"n\"\ns2 \"b\" - \"n\"\ndefine s1 function [ ] t0 t1\ndefine s2 function [ ] t0 t2";
    let verified = verify(&sealed(lines)).unwrap();
    let names: Vec<String> =
        verified.kernel.program().iter().skip(3).map(|(name, _)| name.to_string()).collect();
    assert_eq!(names, ["n", "b.n"]);
}
