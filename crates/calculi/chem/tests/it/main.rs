//! Tests of `fopl chem`, through its command line.

mod gamma;
mod generated;
mod l;

use std::path::Path;

use clap::Parser;
use fopl_base::{Failure, Reader, Status};

#[derive(Parser)]
enum Arguments {
    #[command(subcommand)]
    Chem(fopl_chem::Command),
}

/// Runs a command such as `run x.l --seed 1` on a file with this text. An error gives its code and its place.
fn chem(command: &str, text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut words: Vec<String> =
        ["fopl", "chem"].into_iter().chain(command.split(' ')).map(String::from).collect();
    words[3] = folder.path().join(&words[3]).display().to_string();
    std::fs::write(&words[3], text).unwrap();
    let Arguments::Chem(command) = Arguments::parse_from(words);
    let mut printed = Vec::new();
    let result = fopl_chem::run(command, &Reader::default(), &mut printed);
    let printed = String::from_utf8(printed).unwrap().trim_end().to_owned();
    let wanted = match printed.lines().last() {
        Some("unknown") => Status::Unknown,
        Some("stuck") => Status::No,
        _ => Status::Yes,
    };
    match result {
        Ok(status) if status == wanted => printed,
        Err(Failure::Located(source, errors)) => {
            format!("{} at `{}`", errors[0].code, &source.text[errors[0].span.clone()])
        }
        other => panic!("{other:?} after {printed}"),
    }
}

#[test]
fn examples_give_the_results_in_their_comments() {
    let mut examples = 0;
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../corpus/chem").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let (name, text) = (path.file_name().unwrap().display(), std::fs::read_to_string(&path).unwrap());
        let wanted = text.split_once("// Result:\n").unwrap().1.replace("//   ", "");
        assert_eq!(chem(&format!("run {name}"), &text), wanted.trim_end(), "{name}");
        if path.extension().unwrap() == "l" {
            assert_eq!(chem(&format!("agree {name}"), &text), "agree", "{name}");
        }
        examples += 1;
    }
    assert!(examples > 0);
}
