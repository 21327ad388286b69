//! Types as source text.

use fopl_core::{Head, Local, Term};
use fopl_syntax::quote_name;

use crate::declarations::{Member, MemberKind};

/// A longer type is cut short.
const MAX_BYTES: usize = 600;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Whole,
    BeforeArrow,
    Argument,
}

#[derive(Default)]
struct Writer {
    text: String,
    binders: Vec<String>,
}

/// A type or a kind as source text. A part that is unknown or has an error is `_`.
pub fn show_type(ty: &Term) -> String {
    let mut writer = Writer::default();
    writer.ty(ty, Position::Whole);
    writer.text
}

/// `(Var x :: T)` or `(A :: TYPE ≤ T)`.
fn show_param(param: &Local) -> String {
    let name = show_name(param.name());
    let mut writer = Writer {
        text: format!("({}{name} :: ", if param.object { "Var " } else { "" }),
        binders: vec![name],
    };
    if let (Head::Kind, bounds) = param.ty.parts() {
        writer.text.push_str("TYPE");
        writer.bounds(bounds);
    } else {
        writer.ty(&param.ty, Position::Whole);
    }
    writer.text + ")"
}

/// A member without its body, with `Self` for `this`.
pub(crate) fn show_member(member: &Member, result: &Term, this: &Term) -> String {
    let own = fopl_core::Fresh::default().total("Self", Term::kind(Vec::new())).term();
    let keyword = match member.kind {
        MemberKind::Constructor(_) | MemberKind::Maker => "constructor",
        MemberKind::Field | MemberKind::Selector => "selector",
        MemberKind::Method => "method",
    };
    let mut text = format!("{keyword} {}", quote_name(&member.name));
    for param in &member.params {
        let param = Local::new(fopl_core::Variable { ty: param.ty.replace(this, &own), ..(**param).clone() });
        text = format!("{text} {}", show_param(&param));
    }
    if member.is_constructor() {
        text
    } else {
        format!("{text} :: {}", show_type(&result.replace(this, &own)))
    }
}

fn show_name(name: &str) -> String {
    if matches!(name, "Self" | "_") { name.to_owned() } else { quote_name(name).into_owned() }
}

impl Writer {
    fn ty(&mut self, ty: &Term, position: Position) {
        if self.text.len() > MAX_BYTES || self.binders.len() > MAX_BYTES {
            return self.text.extend((!self.text.ends_with('…')).then_some('…'));
        }
        let is_compound = match ty.head() {
            Head::Arrow | Head::Forall(_) => position >= Position::BeforeArrow,
            Head::Class(_) | Head::Spec(_) => position == Position::Argument && !ty.args().is_empty(),
            _ => false,
        };
        self.text.extend(is_compound.then_some('('));
        self.parts(ty);
        self.text.extend(is_compound.then_some(')'));
    }

    fn parts(&mut self, ty: &Term) {
        match ty.parts() {
            (Head::Int, _) => self.text.push_str("INT"),
            (Head::Classes, _) => self.text.push_str("CLASS"),
            (Head::Kind, []) => self.text.push_str("TYPE"),
            (Head::Kind, _) => self.binder("T", ty, None),
            (Head::Forall(hint), [kind, body]) => self.binder(&hint.0, kind, Some(body)),
            (Head::Local(local), _) => self.text.push_str(&show_name(local.name())),
            (Head::Bound(index), _) => {
                self.text
                    .push_str(self.binders.iter().rev().nth(*index as usize).map_or("_", String::as_str));
            }
            (Head::Class(symbol) | Head::Spec(symbol) | Head::Val(symbol), args) => {
                self.text.push_str(&quote_name(symbol.name()));
                for arg in args {
                    self.text.push(' ');
                    self.ty(arg, Position::Argument);
                }
            }
            (Head::Arrow, [from, to]) => {
                self.ty(from, Position::BeforeArrow);
                self.text.push_str(" → ");
                self.ty(to, Position::Whole);
            }
            _ => self.text.push('_'),
        }
    }

    fn binder(&mut self, hint: &str, kind: &Term, body: Option<&Term>) {
        let mut name = if hint == "_" { "T".to_owned() } else { show_name(hint) };
        let names = |part: &Term, name: &str| {
            part.as_local()
                .map(Local::name)
                .or(part.head().symbol().map(|symbol| symbol.name()))
                .is_some_and(|it| &**it == name)
        };
        while self.binders.contains(&name)
            || body.into_iter().chain([kind]).any(|ty| ty.any(&mut |part| names(part, &name)))
        {
            name.push('\'');
        }
        self.binders.push(name.clone());
        if *kind.head() == Head::Classes {
            self.text.push_str(&if body.is_some_and(|body| body.loose() > 0) {
                format!("({name} :: CLASS)")
            } else {
                "CLASS".to_owned()
            });
        } else {
            self.text.push_str(&format!("TYPE[{name}"));
            self.bounds(kind.args());
            self.text.push(']');
        }
        if let Some(body) = body {
            self.text.push_str(" → ");
            self.ty(body, Position::Whole);
        }
        self.binders.pop();
    }

    fn bounds(&mut self, bounds: &[Term]) {
        for (at, bound) in bounds.iter().enumerate() {
            self.text.push_str(if at == 0 { " ≤ " } else { ", " });
            self.ty(bound, Position::Whole);
        }
    }
}
