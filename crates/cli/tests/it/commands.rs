//! The command line of `check`, `equal`, `derive`, `type`, `eval`, `run` and `verify`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::cases::json;
use crate::support::{Run, Sandbox, command, fopl};

const LENGTHS: &str = "\
fun len (xs :: LIST INT) :: INT = case xs of | nil => 0 | cons _ r => 1 + len r end
fun rev (xs :: LIST INT) :: LIST INT = case xs of | nil => [] | cons x r => rev r ++ [x] end
theorem kept (xs :: LIST INT) : len (rev xs) ≡ len xs
";

#[test]
fn each_ending_has_its_status_and_its_words() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.fopl", "").write("notes/a.txt", "").write("wrong.fopl", "main 1 + true");
    sandbox
        .write("one.fopl", "import two")
        .write("two.fopl", "import one")
        .write("uses.fopl", "import wrong");
    sandbox
        .write("main.fopl", "Var v :: INT ← 20  main v + 1")
        .write("bottom.fopl", "fun f :: INT = 1 / 0  main f");
    let cases: &[(&[&str], i32, &str)] = &[
        (&["check", "empty.fopl"], 0, "checked 1 file: no errors"),
        (&["check", "emty.fopl"], 2, "did you mean empty.fopl?"),
        (&["check", "notes"], 2, "there is no FOPL in notes"),
        (&["check", "one.fopl"], 1, "[cycle]"),
        (&["check", "uses.fopl"], 1, "wrong.fopl:1:10"),
        (&["check", "--timeout", "0", "empty.fopl"], 2, "above 0"),
        (&["check", "--lib", "nowhere", "empty.fopl"], 2, "no such folder"),
        (&["check", "--certificate", "main.fopl", "empty.fopl"], 2, "named like a source file"),
        (&["equal", "-x + 1", "-(x - 1)"], 0, "proved\ntaking Val x :: INT\n"),
        (&["equal", "-1", "-2"], 1, "refuted\n"),
        (&["equal", "xs ++ []", "xs"], 0, "Val xs :: LIST"),
        (&["equal", "--rules", "paper", "a + b", "b + a"], 3, "unknown\n"),
        (&["equal", "--rules", "E20", "1", "1"], 2, "there is no rule `E20`"),
        (&["equal", "--fromat", "1"], 2, "no such option"),
        (&["equal", "1", "true"], 2, "[type-mismatch]"),
        (&["equal", "1", "1 +"], 2, "<right>:1:"),
        (&["equal", "--in", "wrong.fopl", "1", "1"], 2, "wrong.fopl:1:10"),
        (&["equal", "--with", "Val x :: NOTHING", "1", "1"], 2, "<with>:1:10"),
        (&["equal", "--with", "Val x :: INT", "--with", "assume h : x ≡ 1", "x", "1"], 0, "assuming h\n"),
        (&["equal", "--dot", "x = a; x", "a + 0"], 0, "digraph"),
        (&["derive", "1 :: BOOL"], 1, "refuted\n"),
        (&["derive", "x > 0 ==> x >= 1"], 0, "proved\n"),
        (&["type", "[1]"], 0, "LIST INT\n"),
        (&["type", "x"], 1, "[unknown-name]"),
        (&["eval", "-3 * 2"], 0, "-6\n"),
        (&["eval", "1 / 0"], 1, "division by zero"),
        (&["eval", "--with", "Val n :: INT", "n"], 2, "`n` has no value"),
        (
            &["eval", "--steps", "1000", "--with", "fun f (x :: INT) :: INT = y ← x + 1; f y", "f 0"],
            3,
            "out of fuel",
        ),
        (&["run", "main.fopl"], 0, "21\n"),
        (&["run", "bottom.fopl"], 1, "bottom.fopl:1:16"),
        (&["run", "wrong.fopl"], 1, "[type-mismatch]"),
        (&["run", "empty.fopl"], 2, "has no `main`"),
        (&["verify", "main.fopl"], 2, "not a fopl certificate"),
    ];
    for (args, status, words) in cases {
        let run = sandbox.fopl(args);
        assert!(
            run.status == *status && (run.stdout.clone() + &run.stderr).contains(words),
            "{args:?}: {run:?}"
        );
    }
}

#[test]
fn the_assumptions_of_a_file_hold_in_what_is_added_to_it() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", "Val a :: INT  assume one : a ≡ 1");
    let added = "Val b :: INT  assume two : b ≡ 2";
    let answer =
        json(&sandbox.fopl(&["equal", "--format", "json", "--in", "a.fopl", "--with", added, "a + b", "3"]));
    assert_eq!((&answer["verdict"], &answer["assumes"]), (&json!("proved"), &json!(["one", "two"])));
}

#[test]
fn json_is_one_object_whatever_happens() {
    let ask = |args: &[&str]| json(&fopl(&[args, &["--format", "json"]].concat()));
    assert_eq!(ask(&["equal", "1", "2"])["counterexample"], json!({}));
    assert_eq!(ask(&["equal", "x == 48213", "false"])["counterexample"], json!({"x": "48213"}));
    assert_eq!(ask(&["equal", "x + 0", "x"])["inferred"], json!({"x": "INT"}));
    assert_eq!(ask(&["equal", "1", "("])["diagnostics"][0]["code"], "syntax");
    assert_eq!(ask(&["type", "1"]), json!({"type": "INT"}));
    assert_eq!(ask(&["eval", "1 + 1"]), json!({"value": "2"}));
    assert_eq!(ask(&["eval", "1 / 0"])["diagnostics"][0]["code"], "bottom");
    assert!(ask(&["check", "missing.fopl"])["error"].as_str().unwrap().contains("missing.fopl"));
}

#[test]
fn no_prove_skips_theorems_but_not_totality() {
    let sandbox = Sandbox::new();
    let safe = "total fun safe (a b :: INT) :: INT = a / b, b > 0, 0, otherwise  theorem wrong : 0 ≡ 1";
    sandbox.write("safe.fopl", safe).write("unsafe.fopl", safe.replace("b > 0", "b >= 0"));
    assert_eq!(sandbox.fopl(&["check", "--no-prove", "safe.fopl"]).stdout, "checked 1 file: no errors\n");
    assert!(sandbox.fopl(&["check", "--no-prove", "unsafe.fopl"]).stdout.contains("[not-total]"));
}

#[test]
fn imports_are_found_by_lib_and_then_by_the_environment() {
    let sandbox = Sandbox::new();
    sandbox
        .write("first/n.fopl", "fun n = 1")
        .write("second/n.fopl", "fun n = 2")
        .write("a.fopl", "import n  main n");
    let run =
        |args: &[&str]| Run::of(command(sandbox.path()).env("FOPL_PATH", "second").args(args), "").stdout;
    assert_eq!(run(&["run", "a.fopl"]), "2\n");
    assert_eq!(run(&["run", "--lib", "first", "a.fopl"]), "1\n");
}

#[test]
fn sarif_gives_each_diagnostic_its_place() {
    let sandbox = Sandbox::new();
    let run = sandbox.write("my 库/a.fopl", "\ntheorem t : 0 ≡ 1").fopl(&["check", "--format", "sarif"]);
    let result = &json(&run)["runs"][0]["results"][0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!((run.status, &result["ruleId"], &result["level"]), (1, &json!("refuted"), &json!("error")));
    assert_eq!(place["artifactLocation"]["uri"], "my%20%E5%BA%93/a.fopl");
    assert_eq!(place["region"], json!({"startLine": 2, "startColumn": 9, "endLine": 2, "endColumn": 10}));
}

#[test]
fn a_closed_pipe_ends_the_check_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", "assert 0 ≡ 1\n".repeat(20));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(sandbox.path()).arg("check").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(141), Vec::new()));
}

#[test]
fn the_cache_is_used_unless_it_is_turned_off() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", LENGTHS);
    let is_cached = |no_cache: &str, flags: &[&str]| {
        let mut check = command(sandbox.path());
        check
            .env("FOPL_NO_CACHE", no_cache)
            .env("FOPL_CACHE_DIR", "cache")
            .args(["check", "--format", "json"]);
        json(&Run::of(check.args(flags), ""))["theorems"][0]["cached"] == true
    };
    assert!(
        !is_cached("1", &[]) && !is_cached("", &["--no-cache"]) && !sandbox.path().join("cache").exists()
    );
    assert!(!is_cached("", &[]) && is_cached("", &[]));
    assert!(!is_cached("1", &[]) && !is_cached("", &["--no-cache"]));
}

#[test]
fn a_certificate_is_verified_without_its_sources() {
    let (sources, elsewhere) = (Sandbox::new(), Sandbox::new());
    sources.write("lists.fopl", LENGTHS).write("a.fopl", "import lists  assert len (rev (rev [1])) ≡ 1");
    assert_eq!(sources.fopl(&["check", "--certificate", "a.cert", "."]).status, 0);
    let text = std::fs::read_to_string(sources.path().join("a.cert")).unwrap();
    assert!(!text.contains(sources.path().to_str().unwrap()));
    let run = elsewhere
        .write("a.cert", format!("\u{feff}{}", text.replace('\n', " \r\n")))
        .fopl(&["verify", "a.cert"]);
    assert!(
        run.status == 0 && run.stdout.contains("theorem kept (xs :: LIST INT) : len (rev xs) ≡ len xs"),
        "{run:?}"
    );

    let forged = text[..text.rfind("sha256").unwrap()].replace("arith int add", "arith int sub");
    let run = elsewhere
        .write("a.cert", fopl_certificate::seal(forged.replace("unfold", "beta")))
        .fopl(&["verify", "a.cert"]);
    assert!(run.status == 1 && run.stderr.contains("the kernel rejects"), "{run:?}");
}

#[test]
fn watch_checks_again_when_an_import_appears_or_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", "import b  assert n ≡ 1");
    let mut watch = command(sandbox.path());
    let mut child = watch
        .args(["check", "--watch", "a.fopl"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    std::thread::spawn(move || {
        lines.filter(|line| line.starts_with("checked")).try_for_each(|line| sender.send(line))
    });
    let comes = |words: &str| {
        std::iter::from_fn(|| receiver.recv_timeout(std::time::Duration::from_secs(60)).ok())
            .any(|it| it.contains(words))
    };
    let mut seen = vec![comes("checked 1 file")];
    for (text, words) in [("fun n = 1", "1 proved"), ("fun n = 22", "1 refuted")] {
        sandbox.write("b.fopl", text);
        seen.push(comes(words));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(seen, [true; 3]);
}
