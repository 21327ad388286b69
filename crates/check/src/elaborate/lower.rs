//! From drafts to core terms.

use fopl_base::Span;
use fopl_core::{Head, Num, Site, Term, grow_stack};

use super::{Elaborator, Node, NodeId};
use crate::types;

/// What a term keeps beyond its meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    /// The user's `Written` and `Ascribe` nodes.
    Written,
    /// For the totality analysis, which alone sees it: `Ascribe[e, S → T]` wherever an `S` is used as a `T` or
    /// passed at the kind `T`, and around the subject of each `Case`, with its type on both sides.
    Marked,
}

impl Elaborator<'_> {
    pub fn site(&mut self, span: Span) -> Site {
        self.sites.add(self.db.host(), span)
    }

    /// The core form of a node, once [`Self::conclude`] has run. Each node is lowered at most once.
    pub fn lower(&mut self, NodeId(index): NodeId, style: Style) -> Term {
        grow_stack(|| match std::mem::take(&mut self.nodes[index as usize]) {
            Node::Taken => types::error(),
            Node::Term(term) if matches!(term.head(), Head::Con(..)) => term,
            Node::Term(ty) => self.solver.resolve(&ty),
            Node::Variable(variable) => self.local(variable, false).term(),
            Node::Number(ty, value) => {
                self.number_type(&ty).map_or_else(types::error, |num| Term::number(num, value))
            }
            Node::Arith(ty, op) => {
                self.number_type(&ty).map_or_else(types::error, |num| Term::leaf(Head::Arith(num, op)))
            }
            Node::Build(Head::Written(_) | Head::Ascribe, children, _) if style != Style::Written => {
                self.lower(children[0], style)
            }
            Node::Build(head, children, span) => {
                let args = children.into_iter().map(|child| self.lower(child, style)).collect();
                Term::at(span.map(|span| self.site(span)).unwrap_or_default(), head, args)
            }
            node @ Node::Bind { .. } => self.lower_binders(node, style),
            Node::Generic(variable, body) => Term::lambda(&variable, &self.lower(body, style)),
            Node::Case(case) => self.lower_case(*case, style),
            Node::Coerce { inner, from, to, span } => {
                let (inner, from, to) =
                    (self.lower(inner, style), self.solver.resolve(&from), self.solver.resolve(&to));
                if from == to {
                    inner
                } else {
                    Term::at(self.site(span), Head::Ascribe, vec![inner, Term::arrow(from, to)])
                }
            }
        })
    }

    /// Closes a run of binders all at once. One at a time, each would rebuild all that is under it.
    fn lower_binders(&mut self, mut node: Node, style: Style) -> Term {
        let (mut locals, mut values, mut rest) = (Vec::new(), Vec::new(), NodeId(0));
        while let Node::Bind { variable, value, body } = node {
            values.push(value.map(|value| self.lower(value, style).close(&locals)));
            locals.push(self.local(variable, false));
            rest = body;
            let next = &mut self.nodes[body.0 as usize];
            node = if matches!(next, Node::Bind { .. }) { std::mem::take(next) } else { Node::Taken };
        }
        let body = self.lower(rest, style).close(&locals);
        locals.iter().zip(values).rfold(body, |body, (local, value)| match value {
            Some(value) => Term::binding(local, value, &body),
            None => Term::lambda(local, &body),
        })
    }

    fn number_type(&self, ty: &Term) -> Option<Num> {
        self.solver.shallow(ty).as_num()
    }
}
