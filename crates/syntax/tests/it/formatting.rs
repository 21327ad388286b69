//! The house style.

use expect_test::{Expect, expect};
use fopl_syntax::format;

fn check(text: &str, expected: Expect) {
    let formatted = format(text).unwrap();
    expected.assert_eq(&formatted);
    assert_eq!(format(&formatted).unwrap(), formatted);
}

#[test]
fn the_tour_is_already_formatted() {
    assert_eq!(format(crate::TOUR).unwrap(), crate::TOUR);
}

#[test]
fn spaces_are_made_regular() {
    check(
        "  import a . b\tfun f(x::INT)::INT=- -x+T $ g[ 1,2 ] . h [x]\r\n\r\n\r\n\r\nVal a::TYPE [ A ]->A",
        expect![[r#"
            import a.b
            fun f (x :: INT) :: INT = - -x + T$g [1, 2].h[x]

            Val a :: TYPE[A] -> A
        "#]],
    );
}

#[test]
fn one_break_in_a_node_brings_its_others() {
    check(
        "class C constructor c\nmethod m = case x of | a => 1\n| b => x = 1;\ny = 2; x, p, y, q end end",
        expect![[r#"
            class C
              constructor c
              method m =
                case x of
                | a => 1
                | b =>
                    x = 1;
                    y = 2;
                    x, p, y, q
                end
            end
        "#]],
    );
}

#[test]
fn long_lines_are_broken() {
    let long = "a_rather_long_name";
    check(
        &format!(
            "fun f ({long} :: INT) ({long} :: BOOL) ({long} :: NAT) :: LIST {long} = {long} {long}, {long} > 0, \
             {long} ({long} + {long}) [{long}, {long}, {long}, {long}, {long}, {long}], otherwise \
             theorem t : {long} {long} ⇒ {long} {long} {long} ≡ {long} ++ {long} ++ {long} by auto"
        ),
        expect![[r#"
            fun f (a_rather_long_name :: INT) (a_rather_long_name :: BOOL) (a_rather_long_name :: NAT)
                :: LIST a_rather_long_name =
              a_rather_long_name a_rather_long_name, a_rather_long_name > 0,
              a_rather_long_name (a_rather_long_name + a_rather_long_name)
                [a_rather_long_name, a_rather_long_name, a_rather_long_name, a_rather_long_name, a_rather_long_name,
                 a_rather_long_name], otherwise
            theorem t :
              a_rather_long_name a_rather_long_name ⇒
              a_rather_long_name a_rather_long_name a_rather_long_name
                ≡ a_rather_long_name ++ a_rather_long_name ++ a_rather_long_name by auto
        "#]],
    );
}

#[test]
fn comments_keep_their_places() {
    check(
        "{- Head. -} class C -- Beside.  \n--- Above.\nconstructor c        -- Aligned.\n\n\n-- Last.\nend\n\
         fun f = 1 + -- Inside.\n2 {- Between. -}+(\n-- Alone.\n3)\n-- Foot.",
        expect![[r#"
            {- Head. -} class C -- Beside.
              --- Above.
              constructor c      -- Aligned.

              -- Last.
            end
            fun f =
              1 + -- Inside.
                2 {- Between. -}
                + (
                   -- Alone.
                   3)
            -- Foot.
        "#]],
    );
}

#[test]
fn nothing_stays_nothing() {
    assert_eq!(format(" \n\n").unwrap(), "");
}

#[test]
fn a_syntax_error_stops_the_formatter() {
    assert_eq!(format("fun f = (").unwrap_err()[0].code, "syntax");
}
