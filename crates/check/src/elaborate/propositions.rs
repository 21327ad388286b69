//! Propositions and judgments.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Atom, Head, Local, Prop, Term};
use fopl_syntax::ast::{self, AstNode, Expr, JudgmentKind};

use super::{Elaborator, Leftover, Node, Style};
use crate::Judgment;
use crate::types::{self, has_error, show_type};

/// The errors that show a typing judgment to be false. Any other leaves it without a meaning.
const FAILED_PREMISES: [&str; 6] =
    ["type-mismatch", "not-a-function", "unknown-operation", "no-constructor", "binary-method", "private"];

impl Elaborator<'_> {
    /// `params : prop`. The parameters stay in scope. Types that it leaves open become its last parameters.
    pub fn claim(&mut self, mut params: Vec<Local>, prop: Option<ast::Prop>, style: Style) -> Prop {
        let mut drafts = Vec::new();
        for equation in prop.iter().flat_map(ast::Prop::equations) {
            drafts.push(match (equation.lhs(), equation.rhs()) {
                (Some(left), Some(right)) => self.alike(&[left, right], &equation.span()),
                (left, _) => {
                    let sides = vec![
                        self.check_part(left, &Term::bool_type()),
                        self.add(Node::Term(Term::truth(true))),
                    ];
                    (Term::bool_type(), sides)
                }
            });
        }
        params.extend(self.conclude(Leftover::Generalize, &prop.map_or(0..0, |prop| prop.span())));
        params.extend(self.undeclared_params());
        let mut premises: Vec<Atom> = drafts
            .into_iter()
            .map(|(ty, sides)| {
                Atom::equal(
                    self.solver.resolve(&ty),
                    self.lower(sides[0], style),
                    self.lower(sides[1], style),
                )
            })
            .collect();
        let conclusion = premises.pop().unwrap_or_else(|| Atom::is(types::error(), true));
        Prop { params, premises, conclusion }
    }

    /// A judgment, and the parameters that inference gave it. Those of a `Prop` are its own.
    pub fn judgment(
        &mut self,
        judgment: &ast::Judgment,
        leftover: Leftover,
    ) -> Option<(Vec<Local>, Judgment)> {
        let span = judgment.span();
        let judgment = match judgment.kind()? {
            JudgmentKind::Typing { expr, ty } => return Some(self.typing(&expr, &ty, leftover, &span)),
            kind @ (JudgmentKind::Pure(_) | JudgmentKind::Total(_)) => {
                let (JudgmentKind::Pure(expr) | JudgmentKind::Total(expr)) = &kind else { return None };
                let (params, term, ty) = self.lone_expression(expr, leftover);
                let is_pure = matches!(kind, JudgmentKind::Pure(_));
                return Some((
                    params,
                    if is_pure { Judgment::Pure { term, ty } } else { Judgment::Total { term, ty } },
                ));
            }
            JudgmentKind::Prop(prop) => match prop.as_at_most().filter(|(left, _)| self.is_type(left)) {
                Some((sub, sup)) => self.subtyping(&sub, &sup, &span),
                None => Judgment::Prop(self.claim(Vec::new(), Some(prop), Style::Written)),
            },
        };
        Some((Vec::new(), judgment))
    }

    /// An expression with no context: the parameters that inference gave it, its term and its least type.
    pub fn lone_expression(&mut self, expr: &Expr, leftover: Leftover) -> (Vec<Local>, Term, Term) {
        let draft = self.infer(expr, None);
        let params = [self.conclude(leftover, &expr.span()), self.undeclared_params()].concat();
        (params, self.lower(draft.node, Style::Written), self.solver.resolve(&draft.ty))
    }

    fn typing(
        &mut self,
        expr: &Expr,
        written: &Expr,
        leftover: Leftover,
        span: &Span,
    ) -> (Vec<Local>, Judgment) {
        let ty = self.type_or_kind(written);
        self.conclude(leftover, span);
        let was_faulty = !self.is_sound() || has_error(&ty);
        let node = self.check_at(expr, &ty);
        let params = [self.conclude(leftover, span), self.undeclared_params()].concat();
        let mut errors =
            self.problems.iter().filter(|problem| problem.is_error()).map(|problem| &problem.diagnostic);
        if !was_faulty
            && errors.clone().all(|error| FAILED_PREMISES.contains(&error.code))
            && let Some(Diagnostic { message, hint, span, .. }) = errors.next().cloned()
        {
            self.problems.clear();
            self.has_placeholders = false;
            let part = expr.syntax().covering_element(
                fopl_syntax::TextRange::new((span.start as u32).into(), (span.end as u32).into())
                    .intersect(expr.syntax().text_range())
                    .unwrap_or(expr.syntax().text_range()),
            );
            let premise = format!(
                "at `{}`: {message}",
                part.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
            );
            return (Vec::new(), Judgment::Underivable { premise, hint });
        }
        (params, Judgment::Typing { term: self.lower(node, Style::Written), ty })
    }

    fn subtyping(&mut self, sub: &Expr, sup: &Expr, span: &Span) -> Judgment {
        let (sub, sup) = (self.type_or_kind(sub), self.type_or_kind(sup));
        let holds = self.solver.subtype(&sub, &sup);
        self.conclude(Leftover::Default(None), span);
        if holds || has_error(&sub) || has_error(&sup) {
            return Judgment::Subtyping { sub, sup };
        }
        let (this, other) = (show_type(&sub), show_type(&sup));
        let hint = self
            .mismatch_hint(&sub, &sup)
            .filter(|_| sub.is_function_type() == sup.is_function_type() && sub.as_num().is_none());
        let premise = match sup.head() {
            Head::Class(_) | Head::Int if sub.head() != sup.head() => {
                format!("`{this}` is not `{other}`, and a class has no other subtype")
            }
            Head::Spec(_) if !sup.is_eq_type() => {
                format!("no chain of `Typeof` and `Super` leads from `{this}` to `{other}`")
            }
            _ => format!("`{this}` is no subtype of `{other}`"),
        };
        Judgment::Underivable { premise, hint }
    }
}
