//! Tests of `fopl chr`, through its command line.

mod bad_input;
mod corpus;
mod properties;
mod semantics;

use clap::Parser;
use fopl_base::{Failure, Reader, Status};

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: fopl_chr::Command,
}

/// The output, or for an error its code, the text that it points at, and its message.
fn chr(rules: &str, goal: &str, flags: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, rules).unwrap();
    let words =
        ["chr", "run", file.path().to_str().unwrap(), goal].into_iter().chain(flags.split_whitespace());
    let mut out = Vec::new();
    match fopl_chr::run(Arguments::parse_from(words).command, &Reader::default(), &mut out) {
        Ok(status) => {
            let out = String::from_utf8(out).unwrap();
            assert_eq!(status == Status::Unknown, out.ends_with("unknown\n"));
            assert_eq!(
                status == Status::No,
                out == "false\n" || (flags == "--trace" && out.ends_with("\nfalse\n"))
            );
            out.trim_end().to_owned()
        }
        Err(Failure::Located(source, errors)) => {
            format!("{} at `{}`: {}", errors[0].code, &source.text[errors[0].span.clone()], errors[0].message)
        }
        Err(other) => panic!("{other:?}"),
    }
}

/// Runs rules over `a/1`, `b/1`, `c/2` and `go/0`, and puts the answer on one line.
fn answer(rules: &str, goal: &str, flags: &str) -> String {
    chr(&format!(":- chr_constraint a/1, b(?list(int)), c(+int, -any), go.\n{rules}"), goal, flags)
        .replace('\n', "; ")
}
