//! Generates the text of well-typed expressions.

use proptest::prelude::*;

pub const WORLD: &str = "
type SHAPE method area :: INT end
class Square Typeof SHAPE
  constructor square (side :: INT)
  constructor dot
  method area :: INT = case self of | square s => s * s | dot => 0 end
  method grow (Var d :: INT) :: Self = Self$square (self.side + d)
end
fun first (A :: TYPE) (x y :: A) :: A = x
fun strict (Var x :: INT) (y :: INT) :: INT = y
fun len (A :: TYPE) (xs :: LIST A) :: NAT = case xs of | nil => 0 | cons _ r => 1 + len r end
fun map (A B :: TYPE) (f :: A → B) (xs :: LIST A) :: LIST B =
  case xs of | nil => [] | cons x r => cons (f x) (map f r) end
fun fold (xs :: LIST INT) (acc :: INT) :: INT = case xs of | nil => acc | cons x r => fold r (x - acc) end
Val x :: INT = 3
Val n :: NAT = 2
Val xs :: LIST INT = [4, -5]
Var v :: INT ← 7
";

/// For each sort, its forms. A capital after `#` is a part of that sort. Binders reuse the world's names, so
/// every name is always in scope and shadowing is common.
#[rustfmt::skip]
const FORMS: [(char, &[&str], &[&str]); 6] = [
    ('I', &["0", "1", "-2", "x", "v", "1152921504606846975"], &[
        "#I + #I", "#I - #I", "#I * #I", "#I / #I", "#I % #I", "-#I", "#N.toInt", "#L.head", "#F #I", "#S.area",
        "(#S :: SHAPE).area", "#S.side", "x = #I; #I", "v ← #I; #I", "xs = #L; #I", "#I, #B, #I, otherwise",
        "#I, #B, #I, #B", "first #I #I", "strict #I #I", "fold #L #I", "case #L of | nil => #I | cons x xs => #I end",
        "case #N of | zero => #I | succ n => #I end", "case #S of | square x => #I end",
    ]),
    ('N', &["n", "NAT$0", "NAT$5"], &["#N + #N", "#N - #N", "succ #N", "#N.pred", "#I.toNat", "len #L", "first #N #N"]),
    ('B', &["true", "false"], &[
        "#I < #I", "#I >= #I", "#I == #I", "#N != #N", "#L == #L", "#S == #S", "#B == #B", "not #B", "#B && #B",
        "#B || #B", "v ← #I; #B", "#B, #B, #B, otherwise",
    ]),
    ('L', &["xs", "[] :: LIST INT"], &["[#I, #I]", "cons #I #L", "#L ++ #L", "#L.tail", "map #F #L", "x = #I; #L", "first #L #L"]),
    ('S', &["dot"], &["square #I", "Square.new[#I]", "#S.grow[#I]", "Square$grow #S #I"]),
    ('F', &["INT$neg"], &["fn (x :: INT) => #I", "strict #I", "first #I", "INT$sub #I", "fold #L", "v ← #I; #F", "#F, #B"]),
];

fn expand(sort: char, depth: u32, choices: &mut impl Iterator<Item = usize>) -> String {
    let (_, leaves, forms) = FORMS.iter().find(|(name, ..)| *name == sort).unwrap();
    let choice = choices.next().unwrap_or(0);
    let forms = if depth == 0 || choice.is_multiple_of(5) { leaves } else { forms };
    let mut parts = forms[choice / 5 % forms.len()].split('#');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        text += &expand(part.chars().next().unwrap(), depth - 1, choices);
        text += &part[1..];
    }
    format!("({text})")
}

/// An expression whose value is a number, a truth value, a list or an object.
pub fn expression() -> impl Strategy<Value = String> {
    let choices = prop::collection::vec(0..10_000usize, 0..60);
    (prop::sample::select(vec!['I', 'I', 'I', 'N', 'B', 'L', 'S']), choices)
        .prop_map(|(sort, choices)| expand(sort, 4, &mut choices.into_iter()))
}
