//! Laws that hold for all texts.

use fopl_syntax::ast::AstNode;
use fopl_syntax::{SyntaxKind, SyntaxNode, format, parse_expr, parse_file, parse_judgment, parse_repl_line};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::TOUR;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn tour_tokens() -> Vec<String> {
    let tokens = parse_file(TOUR).syntax().descendants_with_tokens().filter_map(|part| part.into_token());
    tokens.filter(|token| !token.kind().is_trivia()).map(|token| token.to_string()).collect()
}

fn any_text() -> impl Strategy<Value = String> {
    let odd = select(
        &["`", "'", "\"", "\\", "{-", "-}", "--", "\n", "\r", "（", "：", "“", "’", "—", "１", "\u{301}"][..],
    );
    let piece = prop_oneof![
        8 => select(tour_tokens()).prop_map(|token| token + " "),
        1 => odd.prop_map(str::to_owned),
        1 => any::<char>().prop_map(String::from),
    ];
    prop::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat())
}

/// The tour, with other white space and comments between its tokens.
fn scattered_tour() -> impl Strategy<Value = String> {
    let tokens = tour_tokens();
    let wide = format!(" {{- {} -}} ", "长".repeat(30));
    let trivia = [
        "\n",
        "\r\n\n\n",
        "\t",
        " -- a \n",
        "   --- b\r",
        "\n-- c\n",
        " {- d -}",
        "\n{- e\r\n-} ",
        " {- f -}\n",
        &wide,
    ];
    let gap = prop_oneof![12 => Just(" ".to_owned()), 1 => select(trivia.map(str::to_owned).to_vec())];
    prop::collection::vec(gap, tokens.len()).prop_map(move |gaps| {
        gaps.iter().zip(&tokens).flat_map(|(gap, token)| [gap.as_str(), token]).collect()
    })
}

/// Expressions that are often too wide for a line.
fn expression() -> impl Strategy<Value = String> {
    let forms = [
        "(A + B)",
        "A ++ B",
        "(f (A) (B))",
        "(A).m[(B)]",
        "[(A), (B)]",
        "-(A) * (B)",
        "(A, B, A, otherwise)",
        "(x = A; y ← 1; B)",
        "(fn x => A)",
        "case A of | nil => B | cons x r => A end",
        "(A -- note\n|| B)",
    ];
    select(&["x", "1000000", "a_name_of_some_length"][..]).prop_map(str::to_owned).prop_recursive(
        5,
        40,
        2,
        move |inner| {
            (select(forms.to_vec()), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        },
    )
}

/// The tree without white space: each node and token, with its depth.
fn outline(root: &SyntaxNode) -> Vec<(usize, SyntaxKind, String)> {
    let parts = root.descendants_with_tokens().filter(|part| part.kind() != SyntaxKind::Whitespace);
    let text = |token: &fopl_syntax::SyntaxToken| token.text().trim_end().replace('\r', "");
    parts
        .map(|part| (part.ancestors().count(), part.kind(), part.as_token().map(text).unwrap_or_default()))
        .collect()
}

fn check_formatter(text: &str) -> Result<(), TestCaseError> {
    let formatted = format(text).unwrap();
    prop_assert_eq!(outline(&parse_file(&formatted).syntax()), outline(&parse_file(text).syntax()));
    prop_assert_eq!(format(&formatted).unwrap(), formatted);
    Ok(())
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn any_text_prints_back(text in any_text()) {
        let file = parse_file(&text);
        for root in [file.syntax(), parse_expr(&text).syntax(), parse_judgment(&text).syntax(), parse_repl_line(&text).syntax()] {
            prop_assert_eq!(root.to_string(), text.as_str());
        }
        prop_assert!(file.errors().iter().all(|error| text.get(error.span.clone()).is_some()));
        prop_assert!(!file.tree().has_errors() || !file.errors().is_empty(), "a silent error");
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn formatting_keeps_the_tree_and_is_idempotent_for_any_layout(text in scattered_tour()) {
        check_formatter(&text)?;
    }

    #[test]
    fn formatting_keeps_the_tree_and_is_idempotent_for_any_expression(body in expression()) {
        check_formatter(&format!("fun f = {body} theorem t : {body} ≡ {body}"))?;
    }
}
