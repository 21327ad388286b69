//! Runs every example in README.md, corpus/ and docs/. Set `DOC=name` to run only pages whose path holds `name`.
//!
//! - A `fopl` block must pass `fopl check`, or must fail it if it is marked `fails`.
//! - A block of any language that is marked `file=NAME` is saved for the rest of its page.
//! - A `console` block holds `$ fopl …` lines, each followed by its output, in which a line `…` matches any
//!   lines. A command may end in `> FILE`. It runs in a copy of the project's root.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::support::{Sandbox, command, project_root};

#[test]
fn examples_hold() {
    let root = project_root();
    let wanted = std::env::var("DOC").unwrap_or_default();
    let mut pages = ["README.md", "corpus", "docs"].map(|path| files_under(&root, path)).concat();
    pages.retain(|page| {
        page.extension().is_some_and(|end| end == "md") && page.to_string_lossy().contains(&wanted)
    });
    let complaints: Vec<String> = pages.iter().flat_map(|page| run_page(&root, page)).collect();
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n\n"));
}

#[test]
fn an_ellipsis_matches_any_lines() {
    assert!(matches(&["a", "…", "d"], &["a", "b", "c", "d"]));
    assert!(matches(&["a", "…"], &["a"]));
    assert!(!matches(&["a", "…", "c"], &["a", "c", "d"]));
    assert!(!matches(&["a"], &["a", "b"]));
}

/// The files at or under `path`, relative to `root`, without build products.
fn files_under(root: &Path, path: impl AsRef<Path>) -> Vec<PathBuf> {
    let path = path.as_ref();
    let Ok(entries) = fs::read_dir(root.join(path)) else {
        return root.join(path).is_file().then(|| path.to_owned()).into_iter().collect();
    };
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
    names.retain(|name| name != "target" && name != "node_modules");
    names.sort();
    names.iter().flat_map(|name| files_under(root, path.join(name))).collect()
}

struct Block<'page> {
    line: usize,
    /// The language, and then any marks.
    words: Vec<&'page str>,
    lines: Vec<&'page str>,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut lines = (1..).zip(page.lines());
    let mut blocks = Vec::new();
    while let Some((line, opener)) = lines.find(|(_, text)| text.trim_start().starts_with("```")) {
        let (indent, rest) = opener.split_at(opener.len() - opener.trim_start().len());
        let (fence, words) = rest.split_at(rest.len() - rest.trim_start_matches('`').len());
        if !words.contains('`') {
            let inside = lines.by_ref().map(|(_, text)| text).take_while(|text| text.trim() != fence);
            let lines = inside.map(|text| text.strip_prefix(indent).unwrap_or(text)).collect();
            blocks.push(Block { line, words: words.split_whitespace().collect(), lines });
        }
    }
    blocks
}

fn run_page(root: &Path, page: &Path) -> Vec<String> {
    let text = fs::read_to_string(root.join(page)).unwrap();
    let blocks = blocks(&text);
    let sandbox = Sandbox::new();
    for folder in ["corpus", "crates", "docs", "editors", "tests"] {
        if blocks
            .iter()
            .flat_map(|block| &block.lines)
            .any(|line| line.starts_with('$') && line.contains(folder))
        {
            for file in files_under(root, folder) {
                sandbox.write(&file, fs::read(root.join(&file)).unwrap());
            }
        }
    }
    let complain = |block: &Block| {
        Some(format!("{}:{}: {}", page.display(), block.line, run_block(&sandbox, block).err()?))
    };
    blocks.iter().filter_map(complain).collect()
}

fn run_block(sandbox: &Sandbox, block: &Block) -> Result<(), String> {
    let contents = block.lines.join("\n") + "\n";
    let file = block.words.iter().find_map(|word| word.strip_prefix("file="));
    if let Some(file) = file {
        sandbox.write(file, &contents);
    }
    match block.words.first() {
        Some(&"fopl") => {
            let name = file.unwrap_or("unnamed-example.fopl");
            let run = sandbox.write(name, &contents).fopl(&["check", name]);
            if file.is_none() {
                fs::remove_file(sandbox.path().join(name)).unwrap();
            }
            let wanted = i32::from(block.words.contains(&"fails"));
            let complaint = || {
                format!("`fopl check` exits with {}, not {wanted}\n{}{}", run.status, run.stdout, run.stderr)
            };
            (run.status == wanted).then_some(()).ok_or_else(complaint)
        }
        Some(&"console") => block
            .lines
            .chunk_by(|_, next| !next.starts_with("$ "))
            .try_for_each(|exchange| run_exchange(sandbox, exchange[0], &exchange[1..].join("\n"))),
        _ => Ok(()),
    }
}

fn run_exchange(sandbox: &Sandbox, prompt: &str, expected: &str) -> Result<(), String> {
    let words = prompt.strip_prefix("$ fopl").and_then(shlex::split);
    let words = words.ok_or_else(|| format!("`{prompt}` is not a fopl command; put it in an `sh` block"))?;
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut fopl = command(sandbox.path());
    match words.as_slice() {
        [args @ .., arrow, file] if arrow == ">" => {
            fopl.args(args).stdout(fs::File::create(sandbox.path().join(file)).unwrap())
        }
        args => fopl.args(args).stdout(writer.try_clone().unwrap()),
    };
    let mut child = fopl.stderr(writer).spawn().unwrap();
    // The command holds the pipe's other end, and reading stops only when that is closed.
    drop(fopl);
    let mut output = String::new();
    reader.read_to_string(&mut output).unwrap();
    child.wait().unwrap();
    let complaint = || format!("{prompt}\n--- the page says\n{expected}\n--- fopl prints\n{output}");
    matches(&trimmed_lines(expected), &trimmed_lines(&output)).then_some(()).ok_or_else(complaint)
}

fn trimmed_lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((line, rest)) if line.trim() == "…" => {
            (0..=actual.len()).any(|skip| matches(rest, &actual[skip..]))
        }
        Some((line, rest)) => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}
