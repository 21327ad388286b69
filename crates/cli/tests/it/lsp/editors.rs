//! Runs the scripts of tests/editors, each in its editor with the plugin from editors/.

use std::process::Command;

use crate::support::{Run, Sandbox, project_root};

fn drive(editor: &mut Command) {
    let sandbox = Sandbox::new();
    sandbox.write("sample.fopl", std::fs::read(project_root().join("tests/editors/sample.fopl")).unwrap());
    editor.current_dir(sandbox.path()).env("HOME", sandbox.path()).env("LC_ALL", "C.UTF-8");
    let run = Run::of(editor.env("FOPL", env!("CARGO_BIN_EXE_fopl")).env("FOPL_NO_CACHE", "1"), "");
    assert!(run.status == 0 && run.stdout == "passed\n", "{}{}", run.stdout, run.stderr);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim() {
    drive(
        Command::new("nvim")
            .env("PROJECT", project_root())
            .args([
                "--headless",
                "--clean",
                "-n",
                "--cmd",
                "let &runtimepath .= ',' . $PROJECT . '/editors/neovim'",
            ])
            .args(["-c", "lua dofile(vim.env.PROJECT .. '/tests/editors/neovim.lua')"]),
    );
}

#[test]
#[ignore = "needs Emacs and Eglot"]
fn emacs() {
    let (mode, script) =
        (project_root().join("editors/emacs"), project_root().join("tests/editors/emacs.el"));
    drive(Command::new("emacs").arg("--batch").arg("-L").arg(mode).arg("-l").arg(script));
}
