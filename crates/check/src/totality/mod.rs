//! The quick analysis of totality: coverage, and termination by size change.
//!
//! Each body gives a `summary` of its calls and its faults, and `solve` joins those along the call graph. The
//! analysis answers for errors and for hover. What it leaves in doubt goes to the prover as an obligation, and
//! no proof rests on it: the kernel has its own rules.

mod descent;
mod knots;
mod sizes;
mod solve;
mod summary;
mod walk;

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Symbol};
use fopl_syntax::SyntaxKind;
use fopl_syntax::ast::AstNode;

pub(crate) use solve::Finding;

use crate::database::{Db, with_deep_stack};
use crate::declarations::{Def, DefKind, Env, Namespace, Owner, Roster, header, locate, outline, shape};
use crate::diagnostics::{is_duplicate, place_of_name, shift};
use crate::types::show_type;
use crate::{Database, File, Fix, Obligation, Problem, Totality};

/// A function that must be total, and is not evidently so.
pub(crate) struct Claim {
    pub symbol: Symbol,
    /// Whether it is plainly not total.
    pub is_refuted: bool,
    pub problem: Problem,
}

/// A function that must be total: by its own word, or by the `Typeof` number `clause` of its class.
#[derive(PartialEq, Eq, salsa::SalsaValue)]
struct Demand<'db> {
    symbol: Symbol,
    by: Def<'db>,
    clause: Option<usize>,
}

#[salsa::tracked(returns(deref))]
fn demands<'db>(db: &'db dyn Db, file: File) -> Vec<Demand<'db>> {
    let (env, mut demands) = (Env::of(db, file), Vec::new());
    for &(def, _) in outline(db, file).defs.iter().filter(|(def, _)| !is_duplicate(db, *def)) {
        let starts_with_total = || {
            def.green(db).children().next().is_some_and(|first| first.kind() == SyntaxKind::TotalKw.into())
        };
        match def.kind(db) {
            DefKind::Function if starts_with_total() => {
                demands.push(Demand { symbol: def.symbol(db).clone(), by: def, clause: None })
            }
            DefKind::Class(_)
                if !header(db, def).supers.is_empty()
                    && !crate::items::check(db, def).iter().any(Problem::is_error) =>
            {
                let (header, first) = (header(db, def), demands.len());
                for (clause, parent) in header.supers.iter().enumerate() {
                    for operation in env
                        .operations(parent, &header.this)
                        .iter()
                        .filter(|operation| !operation.member.is_partial)
                    {
                        if let Some(Head::Fun(symbol)) =
                            shape(db, def).member(&operation.member.name).map(|member| &member.head)
                            && demands[first..].iter().all(|demand: &Demand| demand.symbol != *symbol)
                        {
                            demands.push(Demand { symbol: symbol.clone(), by: def, clause: Some(clause) });
                        }
                    }
                }
            }
            _ => {}
        }
    }
    demands
}

impl Database {
    /// The totality that is left to the prover. `--no-prove` needs only this and the diagnostics.
    pub fn obligations(&self, file: File) -> Vec<Obligation> {
        let doubtful =
            with_deep_stack(|| self.totality_claims(file)).into_iter().filter(|claim| !claim.is_refuted);
        doubtful
            .map(|claim| Obligation { symbol: claim.symbol, diagnostic: claim.problem.diagnostic })
            .collect()
    }

    /// `None` unless the symbol is a function, a defined `Val` or a member of a class, with no error.
    pub fn totality(&self, symbol: &Symbol) -> Option<Totality> {
        let finding = with_deep_stack(|| self.finding(symbol));
        (!finding.is_broken).then(|| match &finding.flaw {
            None => Totality::Total,
            Some(flaw) if flaw.is_certain => Totality::Partial(flaw.reason.clone()),
            Some(flaw) => Totality::Doubtful(flaw.reason.clone()),
        })
    }

    pub(crate) fn totality_claims(&self, file: File) -> Vec<Claim> {
        demands(self, file).iter().filter_map(|demand| self.claim(file, demand)).collect()
    }

    fn claim(&self, file: File, demand: &Demand) -> Option<Claim> {
        let finding = self.finding(&demand.symbol);
        let flaw = finding.flaw.as_ref().filter(|_| !finding.is_broken)?;
        let verb = if flaw.is_certain { "is not total" } else { "is not shown to be total" };
        let message = format!("`{}` {verb}: {}", demand.symbol, flaw.reason);
        let mut error = match demand.clause {
            None => Diagnostic::error("not-total", place_of_name(self, demand.by), message),
            Some(clause) => self.member_error(demand, clause, message)?,
        };
        let mut fixes = Vec::new();
        let body = Env::global(self).find(&demand.symbol, Namespace::Definitions);
        if let Some(body) = body.filter(|body| body.file(self) == file) {
            let span: Span = shift(self, body)(&flaw.span);
            fixes.extend((!flaw.missing.is_empty()).then(|| Fix::AddArms(flaw.missing.clone())));
            error = error.with_label(span, flaw.label);
        }
        let diagnostic = error.with_hint(flaw.hint.clone());
        Some(Claim {
            symbol: demand.symbol.clone(),
            is_refuted: flaw.is_certain,
            problem: Problem { diagnostic, fixes },
        })
    }

    fn member_error(&self, demand: &Demand, clause: usize, message: String) -> Option<Diagnostic> {
        let class = Owner(locate(self, demand.by)?);
        let (roster, written) = (Roster::of(self, demand.by, &class), class.supers().nth(clause)?.span());
        let span = roster.member(demand.symbol.name()).map_or(written.clone(), |entry| entry.span());
        let needs = format!(
            "`{}` does not say `partial`, so it needs `{}` total",
            show_type(&header(self, demand.by).supers[clause]),
            demand.symbol.name()
        );
        Some(Diagnostic::error("not-total", span, message).with_label(written, needs))
    }
}
