//! `case` and its patterns.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Term, grow_stack};
use fopl_syntax::ast::{self, AstNode, LiteralValue};

use super::expressions::{character_type, list_type, numeral};
use super::tree::{Case, Pattern};
use super::{Draft, Elaborator, Node, count, listing, with_near_name};
use crate::NameKind;
use crate::declarations::{MemberKind, shape};
use crate::types::{self, as_unknown, is_error};

impl Elaborator<'_> {
    pub(super) fn case(&mut self, case: &ast::CaseExpr, want: Option<&Term>) -> Draft {
        let Some(subject) = case.scrutinee().map(|subject| self.case_subject(&subject)) else {
            return self.placeholder();
        };
        let (ty, mut arms) = (self.arm_type(want, case.span()), Vec::new());
        let mut catch_all: Option<Span> = None;
        let mut later = Vec::new();
        for arm in case.arms() {
            let depth = self.scope.len();
            let pattern = self.whole_pattern(arm.pattern(), &subject.ty);
            if let Some(earlier) = catch_all.take() {
                let warning = Diagnostic::warning("unreachable", arm.span(), "this arm is never reached");
                self.report(
                    warning
                        .with_label(earlier, "this matches everything")
                        .with_hint("a name that is no constructor is a variable"),
                );
            } else if matches!(pattern, Pattern::Any(_)) && !self.has_placeholders {
                catch_all = arm.pattern().map(|pattern| pattern.span());
            }
            let is_open = as_unknown(&self.solver.peek(&ty)).is_some();
            if is_open && arm.body().is_some_and(|body| self.needs_context(&body)) {
                later.push((arms.len(), arm, self.scope.split_off(depth)));
                arms.push((pattern, super::NodeId(0)));
            } else {
                arms.push((pattern, self.check_part(arm.body(), &ty)));
                self.leave(depth, || arm.span());
            }
        }
        for (at, arm, bindings) in later {
            let depth = self.scope.len();
            self.scope.extend(bindings);
            arms[at].1 = self.check_part(arm.body(), &ty);
            self.leave(depth, || arm.span());
        }
        Draft {
            node: self.add(Node::Case(Box::new(Case { span: case.span(), ty: ty.clone(), subject, arms }))),
            ty,
        }
    }

    pub(super) fn case_subject(&mut self, expr: &ast::Expr) -> Draft {
        let subject = self.subject(expr);
        if !subject.ty.is_kind() {
            return subject;
        }
        self.fail(Diagnostic::error(
            "type-mismatch",
            expr.span(),
            "this is a type, and only values can be matched",
        ))
    }

    /// Checks a pattern against `ty`, and brings its variables into scope.
    pub(super) fn whole_pattern(&mut self, pattern: Option<ast::Pattern>, ty: &Term) -> Pattern {
        let checked = self.pattern(pattern, ty, self.scope.len(), true);
        let is_flat = |field: &Pattern| matches!(field, Pattern::Any(_));
        self.has_nested_patterns |=
            matches!(&checked, Pattern::Constructor(_, fields) if !fields.iter().all(is_flat));
        checked
    }

    /// `depth` is the number of names that were in scope before the whole pattern.
    fn pattern(&mut self, pattern: Option<ast::Pattern>, ty: &Term, depth: usize, is_whole: bool) -> Pattern {
        let Some(pattern) = pattern else { return self.faulty_pattern([], depth) };
        let span = pattern.span();
        self.note_type(|| span.clone(), ty);
        grow_stack(|| match &pattern {
            ast::Pattern::Wildcard(_) => Pattern::Any(None),
            ast::Pattern::Paren(paren) => self.pattern(paren.pattern(), ty, depth, is_whole),
            ast::Pattern::Name(named) => self.name_pattern(named, ty, depth, is_whole),
            ast::Pattern::Missing(_) => self.faulty_pattern([], depth),
            ast::Pattern::List(list) => {
                let item = self.solver.unknown(span.clone());
                if !self.matches_type(&list_type(item.clone()), ty, span) {
                    return self.faulty_pattern(list.elements(), depth);
                }
                list_pattern(
                    list.elements().map(|element| self.pattern(Some(element), &item, depth, false)).collect(),
                )
            }
            ast::Pattern::Literal(literal) => {
                let character = |character: char| {
                    Pattern::Constructor(0, vec![Pattern::Number(u32::from(character).into())])
                };
                let (own, pattern) = match literal.value() {
                    Some(LiteralValue::Numeral(digits)) => {
                        (self.solver.numeric(span.clone()), Pattern::Number(numeral(&digits)))
                    }
                    Some(LiteralValue::Char(only)) => (character_type(), character(only)),
                    Some(LiteralValue::Str(text)) if text.len() <= fopl_base::limits::DEPTH => {
                        (list_type(character_type()), list_pattern(text.chars().map(character).collect()))
                    }
                    Some(LiteralValue::Str(_)) => {
                        let message =
                            format!("this pattern is longer than {} bytes", fopl_base::limits::DEPTH);
                        self.report(
                            Diagnostic::error("limit", span, message)
                                .with_hint("compare with `==` in a conditional"),
                        );
                        return self.faulty_pattern([], depth);
                    }
                    None => return self.faulty_pattern([], depth),
                };
                if self.matches_type(&own, ty, span) { pattern } else { self.faulty_pattern([], depth) }
            }
        })
    }

    /// Binds the variables inside a pattern that has been reported.
    fn faulty_pattern(&mut self, parts: impl IntoIterator<Item = ast::Pattern>, depth: usize) -> Pattern {
        self.has_placeholders = true;
        for part in parts {
            self.pattern(Some(part), &types::error(), depth, false);
        }
        Pattern::Faulty
    }

    fn matches_type(&mut self, own: &Term, subject: &Term, span: Span) -> bool {
        self.solver.equate(own, subject) || {
            let own = if self.solver.is_numeric(own) {
                "a number".to_owned()
            } else {
                format!("`{}`", self.solver.show(own))
            };
            let message =
                format!("this pattern matches {own}, but the subject is `{}`", self.solver.show(subject));
            let is_abstract = matches!(self.solver.shallow(subject).head(), Head::Spec(_) | Head::Local(_));
            let hint = is_abstract.then(|| {
                "only a class has patterns; ask an object of a type through its operations".to_owned()
            });
            self.report(Diagnostic { hint, ..Diagnostic::error("type-mismatch", span, message) });
            false
        }
    }

    fn name_pattern(
        &mut self,
        pattern: &ast::NamePattern,
        ty: &Term,
        depth: usize,
        is_whole: bool,
    ) -> Pattern {
        let args: Vec<ast::Pattern> = pattern.args().collect();
        let Some(written) = pattern.name() else { return self.faulty_pattern(args, depth) };
        let (name, mut ty) = (written.text(), self.solver.shallow(ty));
        let constructor = |this: &Self, ty: &Term| match ty.head() {
            Head::Class(_) => {
                this.env().operation(ty, &name).filter(|operation| operation.member.is_constructor())
            }
            _ => None,
        };
        let mut found = constructor(self, &ty);
        if found.is_none() && !is_error(&ty) {
            // A name alone is a variable, unless it is plainly meant as a constructor.
            let mut classes = self.env().lookup(&name).classes;
            classes.retain(|class| {
                let Some(member) = shape(self.db, *class).member(&name) else { return false };
                let is_plain =
                    is_whole || as_unknown(&ty).is_some() || class.symbol(self.db).is_prelude("BOOL");
                !args.is_empty()
                    || (is_plain
                        && member.params.is_empty()
                        && matches!(member.kind, MemberKind::Constructor(_)))
            });
            if classes.len() > 1 && as_unknown(&ty).is_some() {
                let error = Diagnostic::error(
                    "ambiguous",
                    written.span(),
                    format!("more than one constructor is named `{name}`"),
                );
                self.report(error.with_hint("write the type of the subject"));
                self.solver.abandon(&ty);
                return self.faulty_pattern(args, depth);
            }
            if let Some(&class) = classes.first() {
                let own = self.fresh_instance(class, &written.span());
                if !self.matches_type(&own, &ty, pattern.span()) {
                    return self.faulty_pattern(args, depth);
                }
                ty = own;
                found = constructor(self, &ty);
            }
        }
        let Some(operation) =
            found.filter(|found| !args.is_empty() || is_whole || found.member.params.is_empty())
        else {
            return self.variable_pattern(&written, args, &ty, depth);
        };
        self.note_operation(written.span(), &operation);
        let fields = &operation.member.params;
        let error = match (operation.member.kind, self.misuse(&operation, &ty, &written.span())) {
            (_, Some(error)) => error,
            (MemberKind::Constructor(index), None) if fields.len() == args.len() => {
                let field = |(arg, field): (ast::Pattern, &fopl_core::Local)| {
                    self.pattern(Some(arg), &operation.specialize(&field.ty), depth, false)
                };
                return Pattern::Constructor(index, args.into_iter().zip(fields).map(field).collect());
            }
            (MemberKind::Constructor(_), None) => {
                let message = format!(
                    "`{name}` has {}, but this pattern gives {}",
                    count(fields.len(), "field"),
                    args.len()
                );
                let example =
                    fields.iter().fold(name.to_string(), |text, field| format!("{text} {}", field.name()));
                Diagnostic::error("type-mismatch", pattern.span(), message)
                    .with_hint(format!("write `{example}`, with `_` for a field that is not needed"))
            }
            _ => Diagnostic::error(
                "no-constructor",
                written.span(),
                format!("`{name}` is a derived constructor, so it is no pattern"),
            )
            .with_hint("match the constructors that it is built from"),
        };
        self.report(error);
        self.faulty_pattern(args, depth)
    }

    fn variable_pattern(
        &mut self,
        written: &ast::Name,
        args: Vec<ast::Pattern>,
        ty: &Term,
        depth: usize,
    ) -> Pattern {
        if args.is_empty() {
            if !is_error(ty) {
                self.reject_duplicate(depth, written, "variable");
            }
            self.note_inferred(|| written.span(), ty);
            return Pattern::Any(Some(self.bind_value(written, NameKind::Local, ty.clone())));
        }
        if !self.env().may_lack_operations(ty) && self.env().is_complete {
            let name = written.text();
            let known: Vec<&str> = self
                .env()
                .class_shape(ty)
                .into_iter()
                .flat_map(|class| &class.constructors)
                .map(|it| &*it.name)
                .collect();
            let mut error = Diagnostic::error(
                "unknown-name",
                written.span(),
                format!("`{}` has no constructor `{name}`", self.solver.show(ty)),
            );
            error.hint = (!known.is_empty()).then(|| format!("it has {}", listing(&known, "and")));
            self.report(with_near_name(error, &name, known));
        }
        self.faulty_pattern(args, depth)
    }
}

fn list_pattern(items: Vec<Pattern>) -> Pattern {
    items
        .into_iter()
        .rfold(Pattern::Constructor(0, Vec::new()), |rest, first| Pattern::Constructor(1, vec![first, rest]))
}
