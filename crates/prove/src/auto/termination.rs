//! Totality of recursive functions. It surveys the recursive calls, compares candidate measures on each, and
//! orders those that fall into a lexicographic measure (Bulwahn, Krauss and Nipkow). Sums of sizes cover calls
//! that exchange their arguments, as size-change termination does.

use fopl_core::{Arith, Atom, Head, Local, Num, Symbol, Term};
use fopl_kernel::{Lemma, Proof, Rule, Step, totality_claim};

use super::induction::size;
use super::solve::Limits;
use super::state::State;
use super::total::{Call, Member, Recursion};
use super::{Opened, Search, subterms};
use crate::context::rewriting;

/// One `NAT` term for each function of the group.
type Column = Vec<Term>;

/// The most columns that are tried.
const COLUMNS: usize = 96;

fn natural(term: &Term, num: Num) -> Term {
    if num == Num::Nat {
        term.clone()
    } else {
        Term::new(Head::Arith(Num::Int, Arith::Convert), vec![term.clone()])
    }
}

impl Search<'_> {
    /// Proves each function of a group total. The lemmas hold together by induction. They have new parameters,
    /// but for the leading `types`, which stay fixed unless the recursion changes them.
    pub fn prove_group(
        &mut self,
        opened: &Opened,
        names: &[Symbol],
        types: &[Local],
        depth: u32,
    ) -> Option<Vec<(Lemma, Vec<Term>)>> {
        self.conjectures.begin_round(self.cx.budget.left());
        let fixed: Vec<Term> = types.iter().map(Local::term).collect();
        let changes = |function: &fopl_core::Function| {
            function
                .body
                .any(&mut |part| part.head().symbol() == Some(&names[0]) && !part.args().starts_with(&fixed))
        };
        let fixed = if self.cx.program().function(&names[0]).is_some_and(changes) { &[] } else { &fixed[..] };
        let member = |name: &Symbol| {
            let claim = totality_claim(self.cx.program(), name)?.specialize(fixed, &mut self.cx.fresh);
            Some(Member { name: name.clone(), id: self.cx.fact_id(), claim, measure: Vec::new() })
        };
        let mut group: Vec<Member> = names.iter().map(member).collect::<Option<_>>()?;
        let limits = Limits::at(depth);
        let mut calls = Vec::new();
        let surveyed = (0..group.len()).map(|caller| {
            self.prove_body(
                &opened.state,
                &group[caller],
                limits,
                &mut Recursion::Survey { group: &group, caller, calls: &mut calls },
            )
        });
        let mut proofs: Vec<Proof> = surveyed.collect::<Option<_>>()?;
        if !calls.is_empty() {
            for column in self.find_measure(&group, &calls, depth)? {
                group.iter_mut().zip(column).for_each(|(member, part)| member.measure.push(part));
            }
            let proved = (0..group.len()).map(|caller| {
                self.prove_body(
                    &opened.state,
                    &group[caller],
                    limits,
                    &mut Recursion::Descend { group: &group, caller },
                )
            });
            proofs = proved.collect::<Option<_>>()?;
        }
        let lemma =
            |(Member { id, claim, measure, .. }, proof)| (Lemma { id, claim, premises: id, proof }, measure);
        Some(group.into_iter().zip(proofs).map(lemma).collect())
    }

    fn prove_body(
        &mut self,
        state: &State,
        member: &Member,
        limits: Limits,
        recursion: &mut Recursion<'_>,
    ) -> Option<Proof> {
        let body = fopl_core::reduce::unfold(self.cx.program(), member.call())?;
        let goal = Atom::Total { ty: member.claim.conclusion.ty().clone(), term: body };
        Some(rewriting(
            vec![Step::Rule(Rule::Unfold)],
            Vec::new(),
            self.prove_total(state, &goal, limits, recursion)?,
        ))
    }

    /// What might fall in a function's recursion: the user's measure, sizes, the gaps that guards test, and sums.
    fn candidates(&mut self, member: &Member) -> Vec<Term> {
        let Some(function) = self.cx.program().function(&member.name) else { return Vec::new() };
        let own = member.call().args().to_vec();
        let mut found = Vec::new();
        let given: Vec<Term> =
            function.decreases.iter().map(|term| term.subst(&function.params, &own).plain()).collect();
        for term in &given {
            found.extend(self.type_of(term).map(|ty| match ty.as_num() {
                Some(num) => natural(term, num),
                None => Term::size_of(ty, term.clone()),
            }));
        }
        let has_size =
            |param: &&Local| self.cx.program().class_of(&param.ty).is_some() && param.ty != Term::bool_type();
        let sizes: Vec<Term> = member.claim.params.iter().filter(has_size).map(size).collect();
        found.extend(sizes.iter().cloned());
        let body = function.body.subst(&function.params, &own);
        for test in subterms([&body]) {
            if let (&Head::Arith(num, op), [a, b]) = test.parts()
                && op.is_comparison()
                && !test.any(&mut |part| part.head().symbol() == Some(&member.name))
            {
                let gap = |a: &Term, b: &Term| {
                    Term::arith(
                        num,
                        Arith::Sub,
                        Term::arith(num, Arith::Add, a.clone(), Term::number(num, 1)),
                        b.clone(),
                    )
                };
                found.extend([gap(a, b), gap(b, a)].map(|gap| natural(&gap, num)));
            }
        }
        for term in given {
            // A measure may reach 0 in the last call that recurses.
            let above = Term::arith(Num::Int, Arith::Add, term, Term::number(Num::Int, 1));
            found.extend(self.type_of(&above).map(|_| natural(&above, Num::Int)));
        }
        for param in member.claim.params.iter().filter(|param| param.ty.as_num() == Some(Num::Int)) {
            let negated =
                natural(&Term::new(Head::Arith(Num::Int, Arith::Neg), vec![param.term()]), Num::Int);
            found.extend([size(param), Term::arith(Num::Nat, Arith::Add, size(param), negated)]);
        }
        let add = |a: &Term, b: &Term| Term::arith(Num::Nat, Arith::Add, a.clone(), b.clone());
        found.extend(sizes.iter().enumerate().flat_map(|(at, a)| sizes[..at].iter().map(move |b| add(b, a))));
        found.extend(sizes.iter().cloned().reduce(|a, b| add(&a, &b)).filter(|_| sizes.len() > 2));
        for param in &member.claim.params {
            found.extend(self.sizes_of_fields(param));
        }
        let mut distinct: Vec<Term> = Vec::new();
        found.into_iter().for_each(|term| distinct.extend((!distinct.contains(&term)).then_some(term)));
        distinct
    }

    /// For a class that branches, the size of each recursive field. A rotation keeps the whole size but shrinks one.
    /// For a record, each field that is a number.
    fn sizes_of_fields(&mut self, param: &Local) -> Vec<Term> {
        let constructors = self.cx.program().constructors(&param.ty).unwrap_or_default();
        let open = |(_, fields): &(Term, fopl_core::Fields)| {
            fields
                .iter()
                .map(|(name, ty)| self.cx.fresh.local(name.clone(), ty.clone(), false, false))
                .collect()
        };
        let arms: Vec<Vec<Local>> = constructors.iter().map(open).collect();
        let branches = |fields: &[Local]| fields.iter().filter(|field| field.ty == param.ty).count() > 1;
        let is_measure = |fields: &[Local], field: &Local| {
            field.ty == param.ty && branches(fields) || arms.len() == 1 && field.ty.as_num().is_some()
        };
        let size_of = |field: &Local| {
            let arm = |fields: &Vec<Local>| {
                (fields.clone(), if fields.contains(field) { size(field) } else { Term::number(Num::Nat, 0) })
            };
            Term::case(Term::nat_type(), param.term(), &arms.iter().map(arm).collect::<Vec<_>>())
        };
        arms.iter()
            .flat_map(|fields| fields.iter().filter(|field| is_measure(fields, field)))
            .map(size_of)
            .collect()
    }

    fn columns(&mut self, group: &[Member]) -> Vec<Column> {
        let zero = Term::number(Num::Nat, 0);
        let mut candidates: Vec<Vec<Term>> = group.iter().map(|member| self.candidates(member)).collect();
        candidates.iter_mut().filter(|terms| terms.is_empty()).for_each(|terms| terms.push(zero.clone()));
        let widest = candidates.iter().map(Vec::len).max().unwrap_or(0);
        let aligned = (0..widest)
            .map(|at| candidates.iter().map(|terms| terms[at.min(terms.len() - 1)].clone()).collect());
        let mut columns: Vec<Column> = aligned.collect();
        if group.len() > 1 {
            let ranks = (0..group.len()).map(|high| {
                (0..group.len()).map(|at| Term::number(Num::Nat, u8::from(at == high))).collect()
            });
            columns.extend(ranks);
            columns.extend(candidates.iter().fold(vec![Vec::new()], |partial: Vec<Column>, terms| {
                let longer = partial.iter().flat_map(|start| {
                    terms.iter().map(move |term| [&start[..], std::slice::from_ref(term)].concat())
                });
                longer.take(COLUMNS).collect()
            }));
        }
        columns
    }

    fn find_measure(&mut self, group: &[Member], calls: &[Call], depth: u32) -> Option<Vec<Column>> {
        let columns = self.columns(group);
        let (mut open, mut measure): (Vec<&Call>, _) = (calls.iter().collect(), Vec::new());
        while !open.is_empty() {
            let mut best: Option<(Vec<&Call>, &Column)> = None;
            for column in &columns {
                let left =
                    self.calls_left(group, column, &open, depth).filter(|left| left.len() < open.len());
                if let Some(left) =
                    left.filter(|left| best.as_ref().is_none_or(|(fewest, _)| left.len() < fewest.len()))
                {
                    best = Some((left, column));
                }
                if best.as_ref().is_some_and(|(left, _)| left.is_empty()) {
                    break;
                }
            }
            let (left, column) = best?;
            open = left;
            measure.push(column.clone());
        }
        Some(measure)
    }

    /// The calls in which the column stays level. `None` if it may rise in one.
    fn calls_left<'c>(
        &mut self,
        group: &[Member],
        column: &Column,
        calls: &[&'c Call],
        depth: u32,
    ) -> Option<Vec<&'c Call>> {
        let mut left = Vec::new();
        for &call in calls {
            let (new, old) = (
                column[call.callee].subst(&group[call.callee].claim.params, &call.args),
                &column[call.caller],
            );
            if new == *old || self.compare_measures(&call.state, Arith::Lt, &new, old, depth).is_none() {
                self.compare_measures(&call.state, Arith::Le, &new, old, depth)?;
                left.push(call);
            }
        }
        Some(left)
    }
}
