//! What syntax errors say, and how far they reach.

use expect_test::expect;
use fopl_syntax::ast::AstNode;
use fopl_syntax::{SyntaxKind, parse_file};

use crate::TOUR;

const MISTAKES: &[&str] = &[
    "fun f = (1 + 2",
    "fun f = [1 2; 3]",
    "fun f = 1, p, 2",
    "fun f = a < b < c",
    "fun f x = x",
    "fun f (x : INT) = x",
    "fun main = 1",
    "fun f (end :: INT) = 1",
    "fun f = g fn x => x",
    "fun f = fn x -> x",
    "fun f = 1.5",
    "fun f = a & b",
    "fun f = a\u{200b}b",
    "fun f = \"open",
    "fun f = '\\q'",
    "fun f = case x of | a => 1 fun g = 2",
    "fun f = csae x of | a => 1 | b => 2 end",
    "fun f = 1 {- open",
    "fnu f = 1",
    "fun f = 1\ntheorme t : p",
    "theorem t : a = b",
    "theorem t : f a = b",
    "theorem t : (a ≡ b) ⇒ c",
    "theorem t : p by magic",
    "Var v :: INT = 1",
    "type T method m :: INT = 1 end",
    "type T theorem t : p end",
    "type T method m :: INT theorem t : p",
    "class C Super T end",
    "class C axiom a : p end",
    "class C method m = 1 end method n = 2 end",
    "fun f = g [1，2]",
    "fun f ：： INT = 1",
    "fun f = “text”",
    "fun f = ‘c’",
    "fun f = x’",
    "fun f = 1 — a remark",
];

#[test]
fn each_mistake_gets_one_plain_message() {
    let mut report = String::new();
    for text in MISTAKES {
        let parse = parse_file(text);
        let [error] = parse.errors() else { panic!("{text}: {:#?}", parse.errors()) };
        let (before, rest) = text.split_at(error.span.start);
        let (place, after) = rest.split_at(error.span.len());
        report += &format!("{before}«{place}»{after}\n  {}\n", error.message).replace('\u{200b}', "");
        report.extend(error.hint.iter().map(|hint| format!("  hint: {hint}\n")));
    }
    expect![[r#"
        fun f = (1 + «2»
          expected `)`, found the end of the text
        fun f = [1 2«;» 3]
          expected `,` or `]`, found `;`
          hint: `;` only follows a binding, as in `x = 1; x + x`
        fun f = 1, p, «2»
          the last value of this conditional has no guard
          hint: a conditional is `value, guard, value, guard`; add `, otherwise`
        fun f = a < b «<» c
          comparisons do not chain
          hint: join them with `&&`, as in `a < b && b < c`
        fun f «x» = x
          expected `=`, found `x`
          hint: a parameter is written with its type: `(x :: INT)`
        fun f (x «:» INT) = x
          expected `::`, found `:`
          hint: replace `:` with `::`
        fun «main» = 1
          `main` is reserved, so it cannot be a name
          hint: choose another name, or write it in backquotes: `` `main` ``
        fun f («end» :: INT) = 1
          `end` is reserved, so it cannot be a name
          hint: choose another name, or write it in backquotes: `` `end` ``
        fun f = g «fn» x => x
          expected the end of the declaration, found `fn`
          hint: put the function in parentheses
        fun f = fn x «->» x
          expected `=>`, found `->`
          hint: replace `->` with `=>`
        fun f = 1.«5»
          expected a name, found `5`
          hint: numerals are whole numbers
        fun f = a «&» b
          the character `&` (U+0026) has no meaning in FOPL
          hint: write `&&` for "and"
        fun f = a«»b
          the character (U+200B) has no meaning in FOPL
          hint: remove it, or put the whole name in backquotes
        fun f = «"open»
          this " is not closed on its line
          hint: add a closing "
        fun f = '«\q»'
          this is not an escape
          hint: the escapes are \n \r \t \0 \\ \' \" and \u{3bb}
        fun f = case x of | a => 1 «fun» g = 2
          expected `|` or `end`, found `fun`
        fun f = csae x «of» | a => 1 | b => 2 end
          expected the end of the declaration, found `of`
        fun f = 1 «{-» open
          this comment is never closed
          hint: close it with `-}`; comments nest, so each `{-` needs its own
        «fnu» f = 1
          expected a declaration, found `fnu`
          hint: did you mean `fun`?
        fun f = 1
        theorme t «:» p
          expected the end of the declaration, found `:`
          hint: did you mean `theorem`?
        theorem t : a = «b»
          expected `;`, found the end of the text
          hint: a binding is `x = value; body`. To compare, write `==`; to state an equation, `≡`
        theorem t : f a «=» b
          expected the end of the declaration, found `=`
          hint: `=` defines a name; compare with `==`, or state an equation with `≡`
        theorem t : (a «≡» b) ⇒ c
          expected `)`, found `≡`
          hint: `≡` and `⇒` join whole sides of a statement; inside an expression, use `==` and `&&`
        theorem t : p by «magic»
          expected a proof, found `magic`
          hint: a proof is `auto`, `using`, `induction`, `cases`, `calc`, `have` or `?`
        Var v :: INT «=» 1
          expected `←`, found `=`
          hint: replace `=` with `←`
        type T method m :: INT «=» 1 end
          an operation of a type has no body
          hint: define it in a class, or describe it with an `axiom`
        type T «theorem» t : p end
          `theorem` belongs in a class, not in a type
          hint: a type states operations and axioms; a class implements and proves them
        type T method m :: INT «theorem» t : p
          expected a member or `end`, found `theorem`
        class C «Super» T end
          expected `Typeof`, found `Super`
          hint: replace `Super` with `Typeof`
        class C «axiom» a : p end
          `axiom` belongs in a type, not in a class
          hint: a type states operations and axioms; a class implements and proves them
        class C method m = 1 «end» method n = 2 end
          this `end` comes too early
          hint: remove it
        fun f = g [1«，»2]
          `，` (U+FF0C) is full-width punctuation: write `,`
          hint: replace `，` with `,`
        fun f «：：» INT = 1
          `：：` (U+FF1A) is full-width punctuation: write `::`
          hint: replace `：：` with `::`
        fun f = «“»text”
          `“` (U+201C) is a curly quote: write `"`
          hint: replace `“` with `"`
        fun f = «‘»c’
          `‘` (U+2018) is a curly quote: write `'`
          hint: replace `‘` with `'`
        fun f = x«’»
          `’` (U+2019) is a curly quote: write `'`
          hint: replace `’` with `'`
        fun f = 1 «—» a remark
          `—` (U+2014) is an em dash: write `--`
          hint: replace `—` with `--`
    "#]]
    .assert_eq(&report);
}

#[test]
fn what_is_missing_is_reported_on_its_own_line() {
    let text = "fun f = 1 +\n\nfun g = 2";
    assert_eq!(&text[parse_file(text).errors()[0].span.clone()], "+");
}

#[test]
fn errors_in_different_items_members_and_arms_are_all_reported() {
    let text = "fun f = * class C method a = ) method b = case x of | p => + | q => , end end fun g = ]";
    let places: Vec<&str> = parse_file(text).errors().iter().map(|error| &text[error.span.clone()]).collect();
    assert_eq!(places, ["*", ")", "+", ",", "]"]);
}

/// Drops, doubles or spoils each token of the tour in turn.
#[test]
fn one_typo_gives_one_error_and_spares_the_other_items() {
    let tree = parse_file(TOUR).tree();
    let items = tree.items().count();
    let mut complaints = Vec::new();
    for token in tree.syntax().descendants_with_tokens().filter_map(|part| part.into_token()) {
        if token.kind() == SyntaxKind::Whitespace || token.kind().is_comment() {
            continue;
        }
        let (span, text) = (std::ops::Range::<usize>::from(token.text_range()), token.text());
        for typo in [" ".to_owned(), format!("{text} {text}"), format!("{text} @ "), format!(" x{text} ")] {
            let spoiled = format!("{}{typo}{}", &TOUR[..span.start], &TOUR[span.end..]);
            let parse = parse_file(&spoiled);
            let sound = parse.tree().items().filter(|item| !item.has_errors()).count();
            if parse.errors().len() > 1 || sound + 2 < items {
                let line = TOUR[..span.start].matches('\n').count() + 1;
                let messages: Vec<_> = parse.errors().iter().map(|error| &error.message).collect();
                complaints.push(format!("line {line}: `{text}` as `{typo}`: {messages:?}"));
            }
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}
