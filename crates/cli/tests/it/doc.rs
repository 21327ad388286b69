//! `fopl doc`

use std::fs;

use crate::support::Sandbox;

const SHAPES: &str = "-- Plane figures.

--- Has an `area`.
type SHAPE selector area :: INT end
class Square Typeof SHAPE
  constructor square (side :: INT)
  selector area :: INT = self.side * self.side
  private selector secret :: INT = 1
  theorem same (s :: Self) : s.side ≡ s.side
end
class Tile inherit Square end
fun double (n :: INT) = n + n
theorem right (n :: INT) : double n ≡ 2 * n
theorem wrong (b :: BOOL) : b
theorem open (n :: INT) : double n ≡ n + n by ?
Val k :: INT
assume three : k ≡ 3
theorem six : double k ≡ 6
";

fn documented(text: &str, flags: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let run = sandbox.write("a.fopl", text).fopl(&[&["doc", "--steps", "20000"], flags].concat());
    assert_eq!(run.status, 0, "{run:?}");
    sandbox
}

fn page(sandbox: &Sandbox, name: &str) -> String {
    fs::read_to_string(sandbox.path().join("fopl-doc").join(name)).unwrap()
}

fn without_tags(html: &str) -> String {
    html.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)).collect()
}

#[test]
fn a_page_has_signatures_comments_and_verdicts() {
    let html = page(&documented(SHAPES, &[]), "a.html");
    let text = without_tags(&html);
    for expected in [
        "Plane figures.",
        "type SHAPEHas an area.",
        "class Square Typeof SHAPE proved",
        "class Tile inherit Square same: proved",
        "fun double (n :: INT) :: INT",
        "double n ≡ 2 * n proved",
        ": b refutedCounterexample: b = false",
        "double n ≡ n + n unknown",
        "k ≡ 3 assumed",
        "double k ≡ 6 proved, assuming three",
    ] {
        assert!(text.contains(expected), "no {expected:?} in {text}");
    }
    assert!(
        html.contains(r#"<a href="a.html#fun.double">double</a>"#) && html.contains(r#"id="fun.double""#)
    );
    assert!(!html.contains("selector.Square.secret"));
}

#[test]
fn nothing_is_called_proved_without_a_proof() {
    let text = without_tags(&page(&documented(SHAPES, &["--no-prove"]), "a.html"));
    assert!(text.contains("2 * n not checked") && !text.contains("proved"), "{text}");
}

#[test]
fn the_hierarchies_are_separate() {
    let html = page(&documented(SHAPES, &["--no-prove"]), "hierarchies.html");
    let (subtyping, inheritance) = html.split_once(r#"id="Inheritance""#).unwrap();
    assert!(subtyping.contains("Square is a subtype of SHAPE") && !subtyping.contains("Tile"));
    assert!(inheritance.contains("Tile inherits from Square") && !inheritance.contains("SHAPE"));
}

#[test]
fn markup_in_names_and_comments_stays_text() {
    let text =
        "-- <u>\n\n--- <u> `<u>`\ntype `<u>\"` end\nclass C Typeof `<u>\"` end\nfun f = \"<u>\" -- <u>\n";
    let sandbox = documented(text, &[]);
    for name in ["index.html", "hierarchies.html", "a.html"] {
        let html = page(&sandbox, name);
        assert!(html.contains("&lt;u&gt;") && !html.contains("<u>"), "{html}");
    }
    assert!(page(&sandbox, "names.js").contains(r#"["<u>\"","type","a","a.html#type._u__","#));
}

#[test]
fn a_module_may_be_called_index() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", "import index\nfun two = one + one");
    assert_eq!(sandbox.write("index.fopl", "fun one = 1").fopl(&["doc"]).status, 0);
    assert!(page(&sandbox, "a.html").contains("index-2.html#fun.one"));
    assert!(page(&sandbox, "index.html").contains(r#"href="index-2.html""#));
}

#[test]
fn only_its_own_pages_are_replaced() {
    let sandbox = documented("fun one = 1", &[]);
    assert_eq!(sandbox.fopl(&["doc"]).status, 0);
    let run = sandbox.write("fopl-doc/style.css", "mine").fopl(&["doc"]);
    assert!(run.status == 2 && run.stderr.contains("style.css"), "{run:?}");
    assert_eq!(page(&sandbox, "style.css"), "mine");
}

#[test]
fn a_type_error_leaves_no_pages() {
    let sandbox = Sandbox::new();
    let run = sandbox.write("a.fopl", "fun one :: INT = true").fopl(&["doc"]);
    assert!(run.status == 1 && run.stdout.contains("type-mismatch"), "{run:?}");
    assert!(!sandbox.path().join("fopl-doc").exists());
}
