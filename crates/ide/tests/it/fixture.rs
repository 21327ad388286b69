//! Files from one text. A line `//- NAME` starts another file, `¦` is the cursor, and `«` `»` are a selection.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use fopl_base::Span;
use fopl_check::{Database, File};
use fopl_driver::{Limit, Options};
use fopl_ide::{Edit, Location, Verdicts, apply};

pub struct Fixture {
    pub db: Database,
    pub verdicts: Verdicts,
    pub files: Vec<File>,
    /// The file with the cursor, or else the first.
    pub file: File,
    pub selection: Span,
    pub offset: usize,
}

pub fn options() -> Options {
    Options { limit: Limit::Steps(30_000), ..Options::default() }
}

pub fn path(name: &str) -> PathBuf {
    PathBuf::from(format!("/fixture/{name}.fopl"))
}

impl Fixture {
    pub fn new(text: &str) -> Self {
        let (mut db, mut files, mut cursor) = (Database::default(), Vec::new(), None);
        for part in format!("a\n{text}").split("\n//- ") {
            let (name, text) = part.split_once('\n').unwrap();
            let text = text.replace('¦', "«»");
            let file = db.set_text(&path(name), &text.replace(['«', '»'], ""));
            cursor = text
                .find('«')
                .zip(text.find('»'))
                .map(|(start, end)| (file, start..end - '«'.len_utf8()))
                .or(cursor);
            files.push(file);
        }
        let (file, selection) = cursor.unwrap_or((files[0], 0..0));
        Self { db, verdicts: Verdicts::new(options()), files, file, offset: selection.start, selection }
    }

    pub fn prove(&self) {
        for job in self.files.iter().filter_map(|&file| self.verdicts.plan(&self.db, file)) {
            job.run(Some(NonZeroUsize::MIN), &|| {});
        }
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let text = self.db.source(self.db.open(&path(name)).unwrap()).text;
        assert!(text.contains(old), "{old}");
        self.db.set_text(&path(name), &text.replacen(old, new, 1));
    }

    pub fn edited(&self, file: File, edits: &[Edit]) -> String {
        apply(&self.db.source(file).text, edits)
    }

    /// Each place as its line, with the place marked.
    pub fn show(&self, places: impl IntoIterator<Item = Location>) -> Vec<String> {
        let show = |Location { file, span }| {
            let text = self.db.source(file).text;
            let (before, after) =
                (text[..span.start].rsplit('\n').next(), text[span.end..].split('\n').next());
            format!("{}«{}»{}", before.unwrap(), &text[span], after.unwrap()).trim().to_owned()
        };
        places.into_iter().map(show).collect()
    }
}

/// Checks every case, and reports all that fail.
#[track_caller]
pub fn check(cases: &[(&str, &str)], feature: impl Fn(Fixture) -> String) {
    let fail = |(text, expected): &(&str, &str)| {
        let found = feature(Fixture::new(text));
        (found != *expected).then(|| format!("{text}\n--- gives\n{found}\n--- and not\n{expected}\n"))
    };
    let failures: Vec<String> = cases.iter().filter_map(fail).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
