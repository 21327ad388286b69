//! `fopl fmt`, and through it how files are read and errors shown.

use std::fs;

use expect_test::expect;

use crate::support::{Run, Sandbox, command};

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for (before, after) in [
        (utf16("\u{feff}Val  长::INT\r\nmain 1"), utf16("\u{feff}Val 长 :: INT\r\nmain 1\r\n")),
        (b"assert a\xa1\xd4a\r".to_vec(), b"assert a \xa1\xd4 a\r".to_vec()),
        (b"Val caf\xe9\xa0::INT".to_vec(), b"Val caf\xe9 :: INT\n".to_vec()),
    ] {
        let sandbox = Sandbox::new();
        assert_eq!(sandbox.write("my 库/a.fopl", before).fopl(&["fmt", "."]).status, 0);
        assert_eq!(fs::read(sandbox.path().join("my 库/a.fopl")).unwrap(), after);
    }
}

#[test]
fn a_broken_file_is_left_alone_and_the_others_are_formatted() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", "main  (").write("b.fopl", "main  1");
    let contents = || ["a.fopl", "b.fopl"].map(|name| fs::read_to_string(sandbox.path().join(name)).unwrap());
    assert_eq!(sandbox.fopl(&["fmt", "--check", "b.fopl"]).status, 1);
    assert_eq!(contents(), ["main  (", "main  1"]);
    assert_eq!(sandbox.fopl(&["fmt", "."]).status, 1);
    assert_eq!(contents(), ["main  (", "main 1\n"]);
    assert_eq!(sandbox.fopl(&["fmt", "--check", "b.fopl"]).status, 0);
    assert_eq!(sandbox.fopl(&["fmt", "c.fopl"]).status, 2);
}

fn format_input(options: &[&str], text: &str) -> Run {
    Run::of(command(Sandbox::new().path()).arg("fmt").args(options), text)
}

#[test]
fn standard_input_goes_to_standard_output() {
    assert_eq!(format_input(&[], "main  1").stdout, "main 1\n");
    assert_eq!(format_input(&["-"], "main 1\n").stdout, "main 1\n");
}

#[test]
fn errors_show_only_their_own_lines() {
    let text = "fun f = (1\n;)\nfun g = case x of\n\n\n\n\n\n\n\t| 长 => 1 fun h = 2 \u{1b}[2J\n";
    expect![[r#"
        error: expected `)`, found `;` [syntax]
           ╭─[<stdin>:2:1]
         1 │ fun f = (1
           ·         ┬
           ·         ╰── opened here
         2 │ ;)
           · ─
           ╰────
          help: `;` only follows a binding, as in `x = 1; x + x`

        error: expected `|` or `end`, found `fun` [syntax]
           ╭─[<stdin>:3:9]
         3 │ fun g = case x of
           ·         ──┬─
           ·           ╰── this has no `end`
           ╰────
            ╭─[<stdin>:10:11]
         10 │     | 长 => 1 fun h = 2 �[2J
            ·               ───
            ╰────

        error: the character (U+001B) has no meaning in FOPL [syntax]
            ╭─[<stdin>:10:21]
         10 │     | 长 => 1 fun h = 2 �[2J
            ·                         ─
            ╰────
          help: remove it, or put the whole name in backquotes

    "#]]
    .assert_eq(&format_input(&[], text).stderr);
}

#[test]
fn a_long_line_is_clipped_around_its_error() {
    let text = format!("main {}) {}", "长".repeat(70_000), "a".repeat(1_000));
    let shown = format_input(&[], &text).stderr;
    assert!(shown.contains("<stdin>:1:70006") && shown.contains("长) a") && shown.len() < 1_000, "{shown}");
}

#[test]
fn colour_must_be_asked_for_in_a_pipe() {
    assert!(!format_input(&[], "main").stderr.contains('\u{1b}'));
    assert!(format_input(&["--color", "always"], "main").stderr.contains('\u{1b}'));
}
