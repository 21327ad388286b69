//! Elaborates expressions and judgments that are asked about from outside a file.

pub(crate) mod data;

use fopl_base::{Diagnostic, Span};
use fopl_core::{Local, Term};
use fopl_syntax::ast::AstNode;
use fopl_syntax::{parse_expr, parse_judgment};

use crate::database::with_deep_stack;
use crate::elaborate::{Elaborator, Leftover, Style};
use crate::sites::Numbering;
use crate::{Database, IllFormed, Judgment, Pair, Problem, Question, Scope, Typed, types};

/// The texts of a question. The second is parsed as if it followed the first, so that their spans differ.
struct Texts<'a> {
    first: &'a str,
    second: &'a str,
}

impl Texts<'_> {
    fn second_start(&self) -> usize {
        self.first.len() + 1
    }

    fn ill_formed(&self, mut diagnostics: Vec<Diagnostic>) -> IllFormed {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        let is_second = diagnostics.first().is_some_and(|first| first.span.start >= self.second_start());
        let (start, length) =
            if is_second { (self.second_start(), self.second.len()) } else { (0, self.first.len()) };
        let is_inside = |span: &Span| (start..=start + length).contains(&span.start);
        let moved = |span: &Span| span.start - start..(span.end - start).min(length);
        diagnostics.retain(|diagnostic| is_inside(&diagnostic.span));
        for diagnostic in &mut diagnostics {
            diagnostic.span = moved(&diagnostic.span);
            diagnostic.labels.retain(|label| is_inside(&label.span));
            diagnostic.labels.iter_mut().for_each(|label| label.span = moved(&label.span));
        }
        IllFormed { text: usize::from(is_second), diagnostics }
    }
}

impl Database {
    /// An expression or a type, with its least type.
    pub fn expression(&self, scope: Scope, text: &str) -> Result<Question<Typed>, IllFormed> {
        let parse = parse_expr(text);
        let elaborate = |elaborator: &mut Elaborator, leftover| {
            let (assumed, term, ty) = elaborator.lone_expression(&parse.tree().expr()?, leftover);
            Some((assumed, Typed { term, ty }))
        };
        self.ask(scope, Texts { first: text, second: "" }, parse.errors(), elaborate, |typed| {
            vec![&typed.term, &typed.ty]
        })
    }

    /// Two expressions at their least common supertype.
    pub fn pair(&self, scope: Scope, left: &str, right: &str) -> Result<Question<Pair>, IllFormed> {
        let texts = Texts { first: left, second: right };
        let (one, other) = (parse_expr(left), parse_expr(&(" ".repeat(texts.second_start()) + right)));
        let elaborate = |elaborator: &mut Elaborator, _| {
            let sides = [one.tree().expr()?, other.tree().expr()?];
            let span = sides[0].span();
            let (ty, nodes) = elaborator.alike(&sides, &span);
            let assumed =
                [elaborator.conclude(Leftover::Generalize, &span), elaborator.undeclared_params()].concat();
            let (left, right) =
                (elaborator.lower(nodes[0], Style::Written), elaborator.lower(nodes[1], Style::Written));
            Some((assumed, Pair { ty: elaborator.solver.resolve(&ty), left, right }))
        };
        let mut errors = [one.errors(), other.errors()].concat();
        for error in &mut errors[one.errors().len()..] {
            error.span = error.span.start.max(texts.second_start())..error.span.end.max(texts.second_start());
        }
        self.ask(scope, texts, &errors, elaborate, |pair| vec![&pair.ty, &pair.left, &pair.right])
    }

    /// What may follow `assert`. The parameters of a [`Judgment::Prop`] are the question's, and it has none itself.
    pub fn judgment(&self, scope: Scope, text: &str) -> Result<Question<Judgment>, IllFormed> {
        let parse = parse_judgment(text);
        let elaborate = |elaborator: &mut Elaborator, leftover| {
            let (mut assumed, mut judgment) = elaborator.judgment(&parse.tree().judgment()?, leftover)?;
            if let Judgment::Prop(prop) = &mut judgment {
                assumed.append(&mut prop.params);
            }
            Some((assumed, judgment))
        };
        self.ask(scope, Texts { first: text, second: "" }, parse.errors(), elaborate, Judgment::terms)
    }

    fn ask<T>(
        &self,
        scope: Scope,
        texts: Texts,
        syntax_errors: &[Diagnostic],
        elaborate: impl FnOnce(&mut Elaborator, Leftover<'static>) -> Option<(Vec<Local>, T)>,
        terms: impl Fn(&T) -> Vec<&Term>,
    ) -> Result<Question<T>, IllFormed> {
        if !syntax_errors.is_empty() {
            return Err(texts.ill_formed(syntax_errors.to_vec()));
        }
        with_deep_stack(|| {
            let file = scope.file.unwrap_or_else(|| self.prelude());
            let mut elaborator = scope
                .offset
                .map_or_else(|| Elaborator::new(self, file), |offset| self.elaborator_at(file, offset));
            elaborator.sites.numbering = Numbering::Question(texts.second_start());
            if scope.infer_undeclared {
                elaborator.allow_undeclared();
            }
            let answer = elaborate(
                &mut elaborator,
                if scope.infer_undeclared { Leftover::Generalize } else { Leftover::Default(None) },
            );
            elaborator.report_overflow(&(0..texts.first.len()));
            if elaborator.has_errors() {
                let mut errors: Vec<Problem> =
                    elaborator.problems.into_iter().filter(Problem::is_error).collect();
                for error in errors.iter_mut().filter(|error| error.diagnostic.code == "unknown-name") {
                    self.suggest_imports(scope.file, &format!("{} {}", texts.first, texts.second), error);
                }
                return Err(texts.ill_formed(errors.into_iter().map(|error| error.diagnostic).collect()));
            }
            let question = answer.filter(|_| elaborator.is_sound()).map(|(assumed, body)| {
                let mut params = Vec::new();
                assumed
                    .iter()
                    .map(Local::term)
                    .chain(terms(&body).into_iter().cloned())
                    .for_each(|term| term.collect_locals(&mut params));
                Question { params, assumed, body }
            });
            let is_sound = |question: &Question<T>| {
                !terms(&question.body)
                    .into_iter()
                    .chain(question.params.iter().map(|param| &param.ty))
                    .any(types::has_error)
            };
            question.filter(is_sound).ok_or_else(|| {
                let error = Diagnostic::error(
                    "type-mismatch",
                    0..texts.first.len(),
                    "this rests on a declaration or an import that has an error",
                );
                texts.ill_formed(vec![error.with_hint("`fopl check` shows that error")])
            })
        })
    }
}
