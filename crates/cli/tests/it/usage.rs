//! What every subcommand shares.

use std::process::Stdio;

use crate::support::{command, fopl, project_root};

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = fopl(&["completions", shell]);
        assert!(run.status == 0 && run.stdout.contains("encoding"), "{shell}: {run:?}");
    }
}

#[test]
fn an_unknown_encoding_is_unusable_input() {
    let run = fopl(&["--encoding", "klingon", "completions", "bash"]);
    assert!(run.status == 2 && run.stderr.contains("gb18030"), "{run:?}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut fopl = command(&project_root());
    let output = fopl.args(["completions", "bash"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(141), &b""[..]));
}
