//! Replaces an expression by a shorter one that the kernel has proved equal to it.
//!
//! Candidates come from the prover's rewriting and from the expression's own parts. None is trusted: the very
//! text that would be inserted is read back and proved equal, at the type that the expression has in its place.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use fopl_base::{Severity, Span};
use fopl_check::{Database, File, Scope, show_type};
use fopl_core::{Atom, Fresh, Prop, Symbol, Term};
use fopl_driver::{Limit, Options, Query, Verdict};
use fopl_print::Printer;
use fopl_syntax::ast::{self, AstNode, Expr};
use fopl_syntax::{SyntaxKind, SyntaxNode, parse_expr};

use super::Action;
use crate::cursor::{name_of, occurrence_at, selected, tokens_of, type_of};
use crate::questions::{is_loose, operand};
use crate::{Edit, apply};

/// The user is waiting for a menu, so each goal gets little.
const STEPS: u64 = 20_000;
const CANDIDATES: usize = 8;

/// The sizes, in tokens, of the selections that are tried.
const SIZES: RangeInclusive<usize> = 2..=200;

/// A selection that is ready to be simplified, in a database of its own.
pub struct Simplification {
    db: Database,
    path: PathBuf,
    span: Span,
    ty: Term,
    /// The parts of the expression that have its type.
    parts: Vec<String>,
    /// The function or member whose body holds the selection.
    definition: Option<Symbol>,
}

fn size(text: &str) -> usize {
    let is_counted =
        |kind: SyntaxKind| !kind.is_trivia() && !matches!(kind, SyntaxKind::LParen | SyntaxKind::RParen);
    tokens_of(&parse_expr(text).syntax()).filter(|token| is_counted(token.kind())).count()
}

impl Simplification {
    /// `None` unless the selection is one whole expression.
    pub fn new(db: &Database, file: File, selection: &Span) -> Option<Self> {
        let expr = selected::<Expr>(db, file, selection).filter(|expr| !expr.has_errors())?;
        if !SIZES.contains(&size(&expr.syntax().to_string())) {
            return None;
        }
        let analysis = db.analysis_at(file, expr.span().start);
        let ty = type_of(&analysis, &expr.span()).filter(|ty| !ty.is_kind())?.clone();
        let parts = expr.syntax().descendants().skip(1).filter_map(Expr::cast);
        let parts = parts.filter(|part| type_of(&analysis, &part.span()) == Some(&ty));
        let is_definition = |node: &SyntaxNode| {
            use SyntaxKind::{Constructor, Fun, Operation, ValDecl};
            matches!(node.kind(), Fun | Operation | Constructor | ValDecl)
        };
        let name = expr.syntax().ancestors().find(is_definition).and_then(|node| name_of(&node));
        let definition = name.and_then(|name| occurrence_at(db, file, name.span().start)?.target.symbol);
        let (path, parts) =
            (db.path(file)?.to_owned(), parts.map(|part| part.syntax().to_string()).collect());
        Some(Self { db: db.scratch(), path, span: expr.span(), ty, parts, definition })
    }

    pub fn search(self, options: &Options) -> Option<Action> {
        let options = Options { limit: Limit::Steps(STEPS), ..options.clone() };
        let file = self.db.open(&self.path).ok()?;
        let scope = Scope { file: Some(file), offset: Some(self.span.start + 1), infer_undeclared: false };
        let text = self.db.source(file).text;
        let original = &text[self.span.clone()];
        let mut candidates = self.rewritten(scope, original, &options).unwrap_or_default();
        let constants: &[&str] = match self.ty.as_num() {
            Some(_) => &["0"],
            None if self.ty == Term::bool_type() => &["true", "false"],
            None => &[],
        };
        let mut guesses: Vec<String> =
            constants.iter().map(|it| (*it).to_owned()).chain(self.parts.clone()).collect();
        guesses.sort_by_cached_key(|guess| (size(guess), guess.clone()));
        guesses.dedup();
        candidates.extend(guesses.into_iter().take(CANDIDATES));
        candidates.retain(|candidate| size(candidate) < size(original));
        candidates.sort_by_cached_key(|candidate| size(candidate));
        candidates.into_iter().take_while(|_| !options.is_cancelled()).find_map(|candidate| {
            let edit = self
                .is_proved(scope, original, &candidate, &options)
                .then(|| self.edit(file, &candidate))??;
            Some(Action::new(format!("Simplify to `{candidate}`"), edit))
        })
    }

    fn typed(&self, text: &str) -> String {
        format!("{} :: {}", operand(text), show_type(&self.ty))
    }

    /// What the prover's rewriting gives, printed for a place that knows its type and for one that does not.
    fn rewritten(&self, scope: Scope, original: &str, options: &Options) -> Option<Vec<String>> {
        let typed = self.typed(original);
        let question = self.db.expression(scope, &typed).ok()?;
        let setting =
            Query::equal(&self.db, scope, &[], &typed, &typed).ok()?.answer(options, None).setting?;
        let (term, ty) = (question.body.term.plain(), question.body.ty);
        // Taking each local to be total can only suggest too much.
        let (mut fresh, mut params, mut values) = (Fresh::after(&question.params), Vec::new(), Vec::new());
        for local in &question.params {
            let param =
                fresh.total(local.name().clone(), local.ty.subst(&question.params[..values.len()], &values));
            values.push(param.term());
            params.push(param);
        }
        let conclusion = Atom::equal(ty, term.clone(), term).subst(&question.params, &values);
        let claim = Prop { params, premises: Vec::new(), conclusion };
        let task = setting.task(&Symbol::new("<question>", None, "question"), &claim);
        let result = fopl_prove::simplified_left_side(&setting.kernel, &task, &options.budget())?;
        let printer = Printer::new(setting.kernel.program());
        Some(vec![printer.checked(&result), printer.term(&result)])
    }

    fn is_proved(&self, scope: Scope, original: &str, candidate: &str, options: &Options) -> bool {
        let query = Query::equal(&self.db, scope, &[], &self.typed(original), &self.typed(candidate));
        let Ok(answer) = query.map(|query| query.answer(options, None)) else { return false };
        let (Verdict::Proved, Some(theorem)) = (answer.decision.verdict, &answer.decision.theorem) else {
            return false;
        };
        // The body of `f` equals a call of `f`, yet putting that call in its place would change `f`.
        let is_circular = self.definition.as_ref().is_some_and(|definition| {
            let mut roots = Vec::new();
            theorem.claim().terms().for_each(|term| term.collect_symbols(&mut roots));
            self.db.program(roots).is_ok_and(|program| program.get(definition).is_some())
                && (theorem.rules().contains(&"unfold") || !theorem.uses().is_empty())
        });
        theorem.assumes().is_empty() && !is_circular
    }

    /// The edit with the fewest parentheses after which the candidate is one expression, of the same type.
    fn edit(&self, file: File, candidate: &str) -> Option<Edit> {
        let errors = |db: &Database, file| {
            db.diagnostics(file).iter().filter(|it| it.severity == Severity::Error).count()
        };
        let (text, before, mut trial) =
            (self.db.source(file).text, errors(&self.db, file), self.db.scratch());
        let is_open = parse_expr(candidate).tree().expr().is_some_and(|expr| is_loose(&expr));
        let is_delimited =
            selected::<Expr>(&self.db, file, &self.span)?.syntax().parent().is_some_and(|parent| {
                parent.kind() == SyntaxKind::Body || ast::ParenExpr::cast(parent).is_some()
            });
        let bare = (!is_open || is_delimited).then(|| candidate.to_owned());
        bare.into_iter().chain([format!("({candidate})")]).find_map(|spelling| {
            let placed = self.span.start..self.span.start + spelling.len();
            let edit = Edit { span: self.span.clone(), text: spelling };
            let copy = trial.set_text(&self.path, &apply(&text, std::slice::from_ref(&edit)));
            selected::<Expr>(&trial, copy, &placed)?;
            let has_type = type_of(&trial.analysis_at(copy, placed.start), &placed).map(show_type)
                == Some(show_type(&self.ty));
            (has_type && errors(&trial, copy) <= before).then_some(edit)
        })
    }
}
