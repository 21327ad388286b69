//! Core terms in prefix notation, unchecked, so that a test can write what no front end would.
//!
//! `SHAPE` is a type, `List` a class, `List.1` its second constructor, `$area` an operation, `'v` a `Val`, `^v` a
//! `Var`, `#0` an index and `≤SHAPE` a kind. `3n` and `+n` are on `NAT`. A variable is one of [`VARIABLES`], or
//! `x:Type`; a final `!` makes it an object identifier and `?` possibly ⊥. Any other word is a function.

use fopl_core::{Arith, Atom, Head, Hint, Local, Notation, Num, Prop, Symbol, Term, Variable};

const VARIABLES: &[(&str, &str)] = &[
    ("i j k", "INT"),
    ("m n", "NAT"),
    ("p q", "BOOL"),
    ("f g", "(-> INT INT)"),
    ("xs ys", "(List INT)"),
    ("untie", "(-> Knot INT)"),
    ("on_bool", "(-> BOOL INT)"),
    ("on_nat", "(-> NAT INT)"),
    ("A B", "TYPE"),
    ("a", "A"),
    ("S", "≤SHAPE"),
    ("s", "S"),
    ("T", "≤THING"),
    ("t u", "T"),
    ("E", "(TYPE (EATS A))"),
    ("O", "(TYPE OTHER THING)"),
];

enum Tree<'t> {
    Word(&'t str),
    List(Vec<Tree<'t>>),
}

fn trees(text: &str) -> Vec<Tree<'_>> {
    let mut open = vec![Vec::new()];
    for piece in text.split_inclusive(['(', ')', ' ']) {
        let word = piece.trim_end_matches(['(', ')', ' ']);
        open.last_mut().unwrap().extend((!word.is_empty()).then_some(Tree::Word(word)));
        if piece.ends_with('(') {
            open.push(Vec::new());
        } else if piece.ends_with(')') {
            let list = Tree::List(open.pop().unwrap());
            open.last_mut().unwrap().push(list);
        }
    }
    assert_eq!(open.len(), 1, "a parenthesis is open in {text}");
    open.remove(0)
}

/// The outermost parentheses may be left out.
fn tree(text: &str) -> Tree<'_> {
    let mut items = trees(text);
    if items.len() == 1 { items.remove(0) } else { Tree::List(items) }
}

pub fn symbol(name: &str) -> Symbol {
    match name {
        "BOOL" | "NAT" | "EQ" => Symbol::prelude(name),
        _ => Symbol::new("test", None, name),
    }
}

fn variable(word: &str) -> Option<Local> {
    let bare = word.trim_end_matches(['!', '?']);
    let known = || VARIABLES.iter().find(|(names, _)| names.split(' ').any(|name| name == bare));
    let (_, ty) = bare.split_once(':').filter(|(name, _)| !name.is_empty()).or_else(|| known().copied())?;
    let id = word.bytes().fold(0, |id, byte| (id * 131 + u32::from(byte)) % 16_777_213);
    let (object, total) = (word.contains('!'), !word.contains('?'));
    Some(Local::new(Variable { id, hint: Hint(bare.into()), ty: term(ty), object, total }))
}

fn arithmetic(word: &str) -> Option<Head> {
    use Arith::{Add, Convert, Div, Ge, Gt, Le, Lt, Mod, Mul, Neg, Sub};
    let (bare, num) = word.strip_suffix('n').map_or((word, Num::Int), |bare| (bare, Num::Nat));
    let mut operations =
        "+ - * / % ~ < <= > >= cast".split(' ').zip([Add, Sub, Mul, Div, Mod, Neg, Lt, Le, Gt, Ge, Convert]);
    let number = bare.parse().ok().map(|value| Head::Number(num, value));
    number.or_else(|| Some(Head::Arith(num, operations.find(|(name, _)| *name == bare)?.1)))
}

pub fn head(word: &str) -> Head {
    match word {
        "true" | "false" => Head::Con(symbol("BOOL"), u32::from(word == "false")),
        "succ" => Head::Con(symbol("NAT"), 1),
        "BOOL" | "NAT" => Head::Class(symbol(word)),
        "INT" => Head::Int,
        "TYPE" => Head::Kind,
        "CLASS" => Head::Classes,
        "->" => Head::Arrow,
        "if" => Head::Cond,
        "⊥" => Head::Bottom,
        "==" => Head::Equal,
        "::" => Head::Ascribe,
        "size" => Head::Size,
        "send" => Head::Written(Notation::Send),
        "parens" => Head::Written(Notation::Parens),
        _ => variable(word).map(Head::Local).or_else(|| arithmetic(word)).unwrap_or_else(|| global(word)),
    }
}

fn global(word: &str) -> Head {
    match (word.split_at(1), word.split_once('.')) {
        (("$", name), _) => Head::Op(name.into()),
        (("'", name), _) => Head::Val(symbol(name)),
        (("^", name), _) => Head::Var(symbol(name)),
        (("#", index), _) => Head::Bound(index.parse().unwrap()),
        (_, Some((class, index))) => Head::Con(symbol(class), index.parse().unwrap()),
        _ if word.chars().all(char::is_uppercase) => Head::Spec(symbol(word)),
        _ if word.starts_with(char::is_uppercase) => Head::Class(symbol(word)),
        _ => Head::Fun(symbol(word)),
    }
}

impl Tree<'_> {
    fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    fn local(&self) -> Local {
        self.term().as_local().expect("a variable").clone()
    }

    /// `(fields… body)`
    fn arm(&self) -> (Vec<Local>, Term) {
        let (body, fields) = self.items().split_last().unwrap();
        (fields.iter().map(Self::local).collect(), body.term())
    }

    fn term(&self) -> Term {
        match self.items() {
            [Self::Word("fn"), param, body] => Term::lambda(&param.local(), &body.term()),
            [Self::Word("all"), param, body] => Term::signature(&[param.local()], body.term()),
            [Self::Word("let"), local, value, body] => {
                Term::binding(&local.local(), value.term(), &body.term())
            }
            [Self::Word("case"), ty, subject, arms @ ..] => {
                Term::case(ty.term(), subject.term(), &arms.iter().map(Self::arm).collect::<Vec<_>>())
            }
            [Self::Word(word)] if word.starts_with('≤') => Term::kind(vec![term(&word['≤'.len_utf8()..])]),
            [Self::Word(word), args @ ..] if variable(word).is_none() => {
                Term::new(head(word), args.iter().map(Self::term).collect())
            }
            [Self::Word(word)] => Term::leaf(head(word)),
            items => Term::new(Head::Apply, items.iter().map(Self::term).collect()),
        }
    }

    fn atom(&self) -> Atom {
        match self.items() {
            [Self::Word("≡"), ty, left, right] => Atom::equal(ty.term(), left.term(), right.term()),
            [Self::Word("total"), ty, term] => Atom::Total { ty: ty.term(), term: term.term() },
            _ => Atom::is(self.term(), true),
        }
    }
}

pub fn term(text: &str) -> Term {
    tree(text).term()
}

/// `≡ T a b`, `total T e`, or a test that is true.
pub fn atom(text: &str) -> Atom {
    tree(text).atom()
}

pub fn terms(text: &str) -> Vec<Term> {
    trees(text).iter().map(Tree::term).collect()
}

pub fn locals(text: &str) -> Vec<Local> {
    trees(text).iter().map(Tree::local).collect()
}

/// `params | premise ⇒ … ⇒ conclusion`. With no `|`, every free variable is a parameter.
pub fn claim(text: &str) -> Prop {
    let (params, atoms) = text.split_once('|').map_or((None, text), |(params, atoms)| (Some(params), atoms));
    let mut premises: Vec<Atom> = atoms.split('⇒').map(atom).collect();
    let mut free = Vec::new();
    premises.iter().flat_map(Atom::terms).for_each(|term| term.collect_locals(&mut free));
    Prop { params: params.map_or(free, locals), conclusion: premises.pop().unwrap(), premises }
}
