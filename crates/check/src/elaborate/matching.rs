//! Compiles nested patterns to flat `Case`s, and finds the patterns that are missing.
//!
//! The first arm that may still match chooses the next test: its leftmost. So a value is evaluated exactly when
//! matching from top to bottom and left to right would evaluate it. This is the first-row heuristic of Maranget,
//! "Compiling pattern matching to good decision trees" (2008).

use fopl_base::{Diagnostic, Span};
use fopl_core::{BigInt, Head, Local, Name, Num, Site, Term, grow_stack};
use fopl_syntax::quote_name;

use super::tree::{Case, Pattern, VariableId};
use super::{Elaborator, Style};
use crate::types;

/// The most rows that all the tests of one `case` may handle together.
const MAX_WORK: usize = 2_000_000;

/// A `NAT` pattern up to this is `zero` and `succ`, which proofs prefer. A larger one is a comparison.
const SMALL_NAT: u32 = 16;

/// How many missing patterns are worth listing.
const MAX_MISSING: usize = 64;

/// A `case` that does not cover its subject.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub span: Span,
    /// That of each `Bottom` that stands for a missing arm.
    pub site: Site,
    pub patterns: Vec<String>,
}

/// An arm that may still match.
#[derive(Clone)]
struct Row<'p> {
    /// What it still has to match, leftmost last: a value, its type and a pattern.
    tests: Vec<(Term, Term, Test<'p>)>,
    bound: Vec<(VariableId, Term)>,
    body: &'p Term,
}

#[derive(Clone)]
enum Test<'p> {
    Constructor(u32, &'p [Pattern]),
    Number(BigInt),
}

struct Matcher<'e, 'db> {
    elaborator: &'e mut Elaborator<'db>,
    ty: Term,
    subject: Term,
    site: Site,
    style: Style,
    /// The constructor and fields that each tested value has on the way to the present branch.
    known: Vec<(Term, Name, Vec<Local>)>,
    missing: Vec<String>,
    work: usize,
}

impl<'p> Row<'p> {
    fn add(&mut self, value: &Term, ty: &Term, pattern: &'p Pattern, at: usize) {
        match pattern {
            Pattern::Any(variable) => self.bound.extend(variable.map(|variable| (variable, value.clone()))),
            Pattern::Constructor(index, fields) => {
                self.tests.insert(at, (value.clone(), ty.clone(), Test::Constructor(*index, fields)))
            }
            Pattern::Number(number) => {
                self.tests.insert(at, (value.clone(), ty.clone(), Test::Number(number.clone())))
            }
            Pattern::Faulty => {}
        }
    }

    fn position(&self, value: &Term) -> Option<usize> {
        self.tests.iter().rposition(|(tested, ..)| tested == value)
    }

    /// The row once `value` is known to be constructor number `index` with these fields, if it may still match.
    fn given_constructor(&self, value: &Term, index: u32, fields: &[Local]) -> Option<Self> {
        let Some(at) = self.position(value) else { return Some(self.clone()) };
        let is_zero = |number: &BigInt| *number == BigInt::ZERO;
        match &self.tests[at].2 {
            Test::Constructor(own, _) if *own != index => return None,
            Test::Number(number) if is_zero(number) != (index == 0) => return None,
            _ => {}
        }
        let mut row = self.clone();
        match row.tests.remove(at).2 {
            Test::Constructor(_, patterns) => fields
                .iter()
                .zip(patterns)
                .for_each(|(field, pattern)| row.add(&field.term(), &field.ty, pattern, at)),
            Test::Number(number) => row
                .tests
                .splice(
                    at..at,
                    fields.first().map(|pred| (pred.term(), pred.ty.clone(), Test::Number(number - 1))),
                )
                .for_each(drop),
        }
        Some(row)
    }

    /// The row once `value` is known to be `number`, or not to be, if it may still match.
    fn given_number(&self, value: &Term, number: &BigInt, is_equal: bool) -> Option<Self> {
        let mut row = self.clone();
        match self.position(value).map(|at| (at, &self.tests[at].2)) {
            Some((_, Test::Number(own))) if (own == number) != is_equal => return None,
            Some((at, Test::Number(_))) if is_equal => drop(row.tests.remove(at)),
            _ => {}
        }
        Some(row)
    }
}

impl Elaborator<'_> {
    pub(super) fn lower_case(&mut self, case: Case, style: Style) -> Term {
        let (ty, subject_type) = (self.solver.resolve(&case.ty), self.solver.resolve(&case.subject.ty));
        let value = self.lower(case.subject.node, style);
        let bodies: Vec<Term> = case.arms.iter().map(|(_, body)| self.lower(*body, style)).collect();
        let is_faulty = case.arms.iter().any(|(pattern, _)| has_fault(pattern));
        if is_faulty || types::has_error(&subject_type) || types::is_error(&value) {
            return types::error();
        }
        let name = case
            .arms
            .iter()
            .find_map(|(pattern, _)| self.variable_name(pattern))
            .unwrap_or_else(|| "subject".into());
        let is_variable = matches!(value.head(), Head::Local(_) | Head::Val(_) | Head::Var(_));
        let shared = (!is_variable).then(|| self.fresh.local(name, subject_type.clone(), false, false));
        let subject = shared.as_ref().map_or_else(|| value.clone(), Local::term);
        let row = |((pattern, _), body)| {
            let mut row = Row { tests: Vec::new(), bound: Vec::new(), body };
            row.add(&subject, &subject_type, pattern, 0);
            row
        };
        let rows = case.arms.iter().map(|(pattern, body)| (pattern, body)).zip(&bodies).map(row).collect();
        let site = self.site(case.span.clone());
        let mut matcher = Matcher {
            elaborator: self,
            ty,
            subject: subject.clone(),
            site,
            style,
            known: Vec::new(),
            missing: Vec::new(),
            work: 0,
        };
        let tree = matcher.compile(rows);
        let Matcher { missing, work, .. } = matcher;
        if work > MAX_WORK {
            let error =
                Diagnostic::error("limit", case.span, "the patterns of this `case` overlap in too many ways");
            self.report(error.with_hint("split it into a `case` on each part of the subject"));
            return types::error();
        }
        if !missing.is_empty() {
            let patterns = if case.arms.is_empty() { self.all_patterns(&subject_type) } else { missing };
            self.gaps.push(Gap { span: case.span, site, patterns });
        }
        let Some(shared) = shared else { return tree };
        match tree.parts() {
            (Head::Case(_), [_, _, arms @ ..]) if !arms.iter().any(|arm| arm.mentions(&shared)) => {
                tree.subst(&[shared], &[value])
            }
            _ if !tree.mentions(&shared) => tree,
            _ => Term::binding(&shared, value, &tree),
        }
    }

    fn variable_name(&self, pattern: &Pattern) -> Option<Name> {
        if let Pattern::Any(Some(variable)) = pattern {
            Some(self.variables[variable.0 as usize].name.clone())
        } else {
            None
        }
    }

    fn all_patterns(&self, ty: &Term) -> Vec<String> {
        let pattern = |(name, fields): (&Name, fopl_core::Fields)| {
            format!("{}{}", quote_name(name), " _".repeat(fields.len()))
        };
        let patterns: Vec<String> = self.env().constructors(ty).into_iter().map(pattern).collect();
        if patterns.is_empty() { vec!["_".to_owned()] } else { patterns }
    }
}

fn has_fault(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Constructor(_, fields) => grow_stack(|| fields.iter().any(has_fault)),
        pattern => matches!(pattern, Pattern::Faulty),
    }
}

impl Matcher<'_, '_> {
    fn compile(&mut self, rows: Vec<Row>) -> Term {
        self.work += 10 + rows.len();
        let Some(first) = rows.first().filter(|_| self.work <= MAX_WORK) else { return self.no_match() };
        let Some((value, ty, test)) = first.tests.last().cloned() else {
            let (variables, values): (Vec<Local>, Vec<Term>) = first
                .bound
                .iter()
                .map(|(variable, value)| (self.elaborator.local(*variable, false), value.clone()))
                .unzip();
            return first.body.subst(&variables, &values);
        };
        grow_stack(|| match (test, ty.as_num()) {
            (Test::Number(number), Some(num)) if num == Num::Int || number > SMALL_NAT.into() => {
                self.compare(rows, &value, num)
            }
            _ => self.branch(&rows, value, &ty),
        })
    }

    fn no_match(&mut self) -> Term {
        if self.missing.len() < MAX_MISSING {
            let pattern = self.describe(&self.subject, false);
            if !self.missing.contains(&pattern) {
                self.missing.push(pattern);
            }
        }
        Term::at(self.site, Head::Bottom, vec![self.ty.clone()])
    }

    /// One conditional for the run of arms that start by comparing `value` with a numeral.
    fn compare(&mut self, mut rows: Vec<Row>, value: &Term, num: Num) -> Term {
        let mut parts = vec![self.ty.clone()];
        while let Some((tested, _, Test::Number(number))) =
            rows.first().and_then(|row| row.tests.last()).cloned()
            && tested == *value
            && self.work <= MAX_WORK
        {
            self.work += rows.len() / 16;
            let given =
                |is_equal| rows.iter().filter_map(|row| row.given_number(value, &number, is_equal)).collect();
            let (equal, different) = (given(true), given(false));
            parts.extend([
                self.compile(equal),
                Term::equal(num.ty(), value.clone(), Term::number(num, number)),
            ]);
            rows = different;
        }
        parts.extend([self.compile(rows), Term::truth(true)]);
        Term::at(self.site, Head::Cond, parts)
    }

    fn branch(&mut self, rows: &[Row], value: Term, ty: &Term) -> Term {
        let mut arms = Vec::new();
        for (index, (name, fields)) in (0..).zip(self.elaborator.env().constructors(ty)) {
            let patterns = |row: &Row<'_>, field: usize| match row.tests[row.position(&value)?].2 {
                Test::Constructor(own, patterns) if own == index => {
                    self.elaborator.variable_name(patterns.get(field)?)
                }
                _ => None,
            };
            let names: Vec<Name> = fields
                .iter()
                .enumerate()
                .map(|(at, (name, _))| {
                    rows.iter().find_map(|row| patterns(row, at)).unwrap_or_else(|| name.clone())
                })
                .collect();
            let fields: Vec<Local> = names
                .into_iter()
                .zip(fields)
                .map(|(name, (_, ty))| self.elaborator.fresh.local(name, ty, false, false))
                .collect();
            if fields.iter().any(|field| field.ty.size() > types::MAX_TYPE_SIZE) {
                self.work = MAX_WORK + 1;
            }
            self.known.push((value.clone(), name.clone(), fields.clone()));
            let body = self.compile(
                rows.iter().filter_map(|row| row.given_constructor(&value, index, &fields)).collect(),
            );
            self.known.pop();
            arms.push((fields, body));
        }
        let subject = match self.style {
            Style::Marked => Term::new(Head::Ascribe, vec![value, Term::arrow(ty.clone(), ty.clone())]),
            _ => value,
        };
        let case = Term::case(self.ty.clone(), subject, &arms);
        Term::at(self.site, case.head().clone(), case.args().to_vec())
    }

    /// What is known of `value` in the present branch, as a pattern.
    fn describe(&self, value: &Term, is_argument: bool) -> String {
        let Some((_, name, fields)) = self.known.iter().find(|(tested, ..)| tested == value) else {
            return "_".to_owned();
        };
        let describe =
            |text, field: &Local| format!("{text} {}", grow_stack(|| self.describe(&field.term(), true)));
        let text = fields.iter().fold(quote_name(name).into_owned(), describe);
        if is_argument && !fields.is_empty() { format!("({text})") } else { text }
    }
}
