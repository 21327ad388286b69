//! Whatever is typed, the answers are those of a fresh check, and nothing panics.

use std::path::{Path, PathBuf};

use fopl_base::{Span, find_fopl_files};
use fopl_check::{Database, File};
use fopl_ide::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::fixture::{Fixture, options, path};

fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

const NAMES: [&str; 2] = ["a", "b"];
const LIBRARY: &str = "import b
class Box Typeof SIZED constructor box ( n :: INT ) method size :: INT = 1 end
theorem twice ( n :: INT ) : double n ≡ 2 * n
theorem wrong ( n :: INT ) : double n ≡ n
theorem open ( b :: BOOL ) : b || true by cases b with | true => ? end
assert double 1 ≡ 2
//- b
type SIZED method size :: INT axiom small ( s :: Self ) : s.size < 2 end
total fun double ( n :: INT ) = n + n
theorem unit : double 0 ≡ 0";

const WORDS: &[&str] = &[
    "",
    "",
    "\n",
    "\r\n",
    "{- 𝔸 -}",
    "-- 注\n",
    "0",
    "1",
    "2",
    "n",
    "m",
    "+",
    "/",
    "true",
    "(",
    "end",
    "double",
    "import a",
    "assume lie : double 1 ≡ 1",
    "fun double = 1",
];

fn texts(it: &Fixture) -> Vec<String> {
    it.files.iter().map(|&file| it.db.source(file).text.to_string()).collect()
}

fn findings(it: &Fixture) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    let lenses = |file| {
        Vec::from_iter(it.verdicts.statuses(&it.db, file).iter().map(|it| (it.span.clone(), it.to_string())))
    };
    it.files.iter().map(|&file| (it.verdicts.diagnostics(&it.db, file), lenses(file))).collect()
}

fn corpus() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    find_fopl_files(&[root.join("corpus"), root.join("crates"), root.join("tests")]).unwrap()
}

fn ask_about_the_file(db: &Database, verdicts: &Verdicts, file: File) -> Vec<Span> {
    let mut spans: Vec<Span> = tokens(db, file).into_iter().map(|it| it.span).collect();
    for name in db.analysis(file).names.iter().rev().take(20) {
        assert_eq!(definition(db, file, name.span.start), Some(name.target.clone().into()));
    }
    spans.extend(hints(db, file, &(0..usize::MAX)).iter().map(|it| it.offset..it.offset));
    spans.extend(folds(db, file).into_iter().map(|(span, _)| span));
    spans.extend(outline(db, file).into_iter().flat_map(|it| [it.span, it.name_span]));
    spans.extend(format(db, file).into_iter().map(|it| it.span));
    spans.extend(verdicts.statuses(db, file).into_iter().map(|it| it.span));
    spans.extend(search(db, "a").into_iter().filter(|it| it.0 == file).map(|it| it.2.span));
    spans
}

/// Makes every request at an offset, and gives the spans of this file that come back.
fn ask_at(db: &Database, verdicts: &Verdicts, file: File, offset: usize) -> Vec<Span> {
    let mut places = [references(db, file, offset, true), implementations(db, file, offset)].concat();
    places.extend(definition(db, file, offset).into_iter().chain(type_definition(db, file, offset)));
    let relatives = type_at(db, file, offset).map(|it| [supertypes(db, &it), subtypes(db, &it)].concat());
    places.extend(relatives.into_iter().flatten().map(Location::from));
    let mut spans = selections(db, file, offset);
    let selection = spans.get(offset % 3).cloned().unwrap_or(offset..offset);
    spans.extend(places.into_iter().filter(|it| it.file == file).map(|it| it.span));
    spans.extend(hover(db, verdicts, file, offset).map(|it| it.span));
    spans.extend(goals(db, file, offset).map(|it| it.step));
    spans.extend(highlights(db, file, offset).into_iter().map(|it| it.span));
    spans.push(completions(db, file, offset).0);
    spans.extend(actions(db, verdicts, file, &selection).into_iter().map(|it| it.edit.span));
    if let Some(signature) = signature(db, file, offset) {
        assert!(signature.params.into_iter().all(|param| signature.text.get(param).is_some()));
    }
    // What is slow gives the same all along a token.
    if spans.first().is_some_and(|token| token.start == offset) {
        let renamed = rename(db, file, offset, "x").unwrap_or_default().into_iter().filter(|it| it.0 == file);
        spans.extend(renamed.flat_map(|it| it.1).map(|it| it.span));
        spans.extend(
            Simplification::new(db, file, &selection)
                .and_then(|it| it.search(&options()))
                .map(|it| it.edit.span),
        );
        for (_, question) in questions_about(db, file, &selection) {
            let reply = Inquiry::new(db, file, offset, &question).map(|it| it.answer(&options()).text);
            assert_ne!(reply.unwrap_or_else(|refusal| refusal), "");
        }
    }
    spans
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn edits_give_what_a_fresh_check_gives(edits in prop::collection::vec((0..2usize, any::<Index>(), select(WORDS), 0..4), 1..6)) {
        let mut it = Fixture::new(LIBRARY);
        it.prove();
        let mut history = Vec::new();
        for (file, at, word, how) in edits {
            let text = texts(&it).swap_remove(file);
            let mut words: Vec<&str> = text.split(' ').collect();
            let at = at.index(words.len());
            words.splice(at..at + usize::from(how == 0), [word]);
            // One edit in four is an undo.
            let (file, new) = history.pop_if(|_| how == 3).unwrap_or((file, words.join(" ")));
            history.push((file, texts(&it).swap_remove(file)));
            it.db.set_text(&path(NAMES[file]), &new);
            it.prove();
            let fresh = Fixture::new(&texts(&it).join("\n//- b\n"));
            fresh.prove();
            prop_assert_eq!(findings(&it), findings(&fresh), "{:?}", texts(&it));
        }
    }
}

/// Cuts a file short within its first `bytes`, and makes every request at each of the last `reach` offsets.
fn ask_in_part_of(path: &Path, cut: Index, bytes: usize, reach: usize) {
    let whole = std::fs::read_to_string(path).unwrap_or_default();
    let text = &whole[..whole.floor_char_boundary(cut.index(whole.len().min(bytes) + 1))];
    let (mut db, verdicts) = (Database::default(), Verdicts::new(options()));
    let file = db.set_text(path, text);
    let mut spans = ask_about_the_file(&db, &verdicts, file);
    for offset in
        (text.len().saturating_sub(reach)..=text.len()).filter(|&offset| text.is_char_boundary(offset))
    {
        spans.extend(ask_at(&db, &verdicts, file, offset));
    }
    assert!(spans.into_iter().all(|span| text.get(span).is_some()));
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config(3) })]

    #[test]
    fn every_request_answers_at_every_offset(path in select(corpus()), cut in any::<Index>()) {
        ask_in_part_of(&path, cut, 1000, usize::MAX);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config(30) })]

    #[test]
    fn every_request_answers_where_the_text_breaks_off(path in select(corpus()), cut in any::<Index>()) {
        ask_in_part_of(&path, cut, 4000, 6);
    }
}
