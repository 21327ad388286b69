//! The signature of the call that is being typed, and which of its parameters comes next.

use fopl_base::Span;
use fopl_check::{Database, Description, File, NameKind};
use fopl_syntax::ast::{self, AstNode, Expr};
use fopl_syntax::{SyntaxKind, SyntaxNode};

use crate::cursor::{code_before, name_of, occurrence_at, span_of, type_of};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub text: String,
    /// Where each parameter is in `text`.
    pub params: Vec<Span>,
    /// An index into `params`.
    pub active: Option<usize>,
    pub docs: Option<String>,
}

/// A call, as far as the cursor.
struct Call {
    /// The name of what is called.
    callee: Span,
    first_argument: Option<Span>,
    /// How many arguments come before the one at the cursor.
    position: usize,
    /// In `T$f e a`, a method takes its receiver first.
    has_receiver: bool,
}

pub fn signature(db: &Database, file: File, offset: usize) -> Option<Signature> {
    let previous = code_before(db, file, offset)?;
    let calls = previous.parent_ancestors().filter_map(|node| call(&node, offset));
    let mut signatures = calls.filter_map(|call| describe(db, file, &call));
    let innermost = signatures.next()?;
    // A call that has all its arguments gives way to the one around it.
    Some(innermost.active.is_none().then(|| signatures.next()).flatten().unwrap_or(innermost))
}

fn call(node: &SyntaxNode, offset: usize) -> Option<Call> {
    if node.kind() == SyntaxKind::ArgList {
        let marks = || node.children_with_tokens().filter(|it| usize::from(it.text_range().end()) <= offset);
        return marks().all(|mark| mark.kind() != SyntaxKind::RBracket).then_some(Call {
            callee: name_of(&node.parent()?)?.span(),
            first_argument: node.children().next().as_ref().map(span_of),
            position: marks().filter(|mark| mark.kind() == SyntaxKind::Comma).count(),
            has_receiver: false,
        });
    }
    let (function, arguments): (Expr, Vec<Span>) = match Expr::cast(node.clone())? {
        Expr::Apply(apply) => (apply.function()?, apply.args().map(|argument| argument.span()).collect()),
        _ if node.parent().and_then(ast::ApplyExpr::cast).is_some() => return None,
        alone => (alone, Vec::new()),
    };
    let (callee, has_receiver) = match &function {
        Expr::Name(name) => (name.span(), false),
        Expr::Qualified(qualified) => (qualified.name()?.span(), true),
        _ => return None,
    };
    let position = arguments.iter().filter(|argument| argument.end < offset).count();
    (callee.end < offset).then(|| Call {
        callee,
        first_argument: arguments.first().cloned(),
        position,
        has_receiver,
    })
}

fn describe(db: &Database, file: File, call: &Call) -> Option<Signature> {
    let target = occurrence_at(db, file, call.callee.start)?.target;
    let Description { signature, params, docs } = db.describe(&target).filter(|it| !it.params.is_empty())?;
    let analysis = db.analysis_at(file, call.callee.start);
    let passes_types = matches!(target.kind, NameKind::Class | NameKind::Type)
        || call.first_argument.as_ref().is_some_and(|first| {
            let is_type = |kind| matches!(kind, NameKind::Class | NameKind::Type | NameKind::TypeVariable);
            match type_of(&analysis, first) {
                Some(ty) => ty.is_kind() || *ty.head() == fopl_core::Head::Classes,
                None => analysis.names.iter().any(|name| name.span == *first && is_type(name.target.kind)),
            }
        });
    let receivers =
        usize::from(call.has_receiver && matches!(target.kind, NameKind::Method | NameKind::Selector));
    let mut written = (0..params.len()).filter(|&index| passes_types || !params[index].1);
    let active = call.position.checked_sub(receivers).and_then(|position| written.nth(position));
    Some(Signature {
        text: signature,
        params: params.into_iter().map(|(span, _)| span).collect(),
        active,
        docs,
    })
}
