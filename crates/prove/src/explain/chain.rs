//! Rewriting steps as a chain of whole expressions.

use fopl_core::{Atom, Head, Local, Term};
use fopl_kernel::{Given, Instance, Proof, Rule, Step};

use super::Narrator;
use super::layout::Lines;

/// The steps of a chain after this many share one line.
const MOST_LINKS: usize = 40;

/// The most reasons that one line lists.
const MOST_REASONS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It removes notation, which may not show in print.
    Notation,
    /// Unfolding and reduction. A run of these is one line.
    Routine,
    Notable,
}

struct Link {
    term: Term,
    reasons: Vec<String>,
    kind: Kind,
    /// `None` for a fact or for ring arithmetic, which read the same both ways round.
    backwards: Option<bool>,
    steps: usize,
    /// The proofs that the step rests on.
    aside: Lines,
}

pub struct Chain {
    first: Term,
    links: Vec<Link>,
    /// The lemmas that the chain proves on its way. They are shown before it.
    lemmas: Lines,
}

impl Chain {
    pub fn from(first: &Term) -> Self {
        Self { first: first.clone(), links: Vec::new(), lemmas: Lines::default() }
    }

    pub fn last(&self) -> &Term {
        self.links.last().map_or(&self.first, |link| &link.term)
    }

    /// What the chain cites, if it is one use of a fact and no more.
    pub fn sole_fact(&self) -> Option<&str> {
        let mut links = self.links.iter().filter(|link| !link.reasons.is_empty());
        let only = links.next().filter(|_| links.next().is_none() && self.lemmas.is_empty())?;
        (only.backwards.is_none() && only.steps == 1 && only.aside.is_empty()).then(|| &*only.reasons[0])
    }

    fn add_lemmas(&mut self, lemmas: Lines) {
        self.lemmas = std::mem::take(&mut self.lemmas).then(lemmas);
    }

    fn push(&mut self, link: Link) {
        // An e-graph's explanation may wander back to a term that it has already passed.
        let mut earlier = std::iter::once(&self.first).chain(self.links.iter().map(|link| &link.term));
        if let Some(kept) = earlier.position(|term| *term == link.term) {
            return self.links.truncate(kept);
        }
        let is_full = self.links.len() >= MOST_LINKS;
        let joins = |last: &&mut Link| {
            let alike =
                link.kind == Kind::Routine || (link.kind == Kind::Notation && last.reasons == link.reasons);
            is_full || (alike && last.kind == link.kind && last.backwards == link.backwards)
        };
        let Some(last) = self.links.last_mut().filter(joins) else { return self.links.push(link) };
        if is_full {
            (last.kind, last.backwards) = (Kind::Notable, None);
        }
        (last.term, last.steps) = (link.term, last.steps + link.steps);
        for reason in link.reasons {
            last.reasons.extend((!last.reasons.contains(&reason)).then_some(reason));
        }
    }

    fn extend(&mut self, rest: Self) {
        self.add_lemmas(rest.lemmas);
        rest.links.into_iter().for_each(|link| self.push(link));
    }

    fn reversed(self) -> Self {
        let (mut first, mut links) = (self.first, self.links);
        for link in &mut links {
            std::mem::swap(&mut first, &mut link.term);
            link.backwards = link.backwards.map(|backwards| !backwards);
        }
        links.reverse();
        Self { first, links, lemmas: self.lemmas }
    }
}

impl Link {
    fn notable(term: Term, reason: String, aside: Lines) -> Self {
        Self { term, reasons: vec![reason], kind: Kind::Notable, backwards: None, steps: 1, aside }
    }

    fn reason(&self) -> String {
        let unfolded: Vec<&str> =
            self.reasons.iter().filter_map(|reason| reason.strip_prefix("unfold ")).collect();
        let unfolding = (!unfolded.is_empty()).then(|| format!("unfold {}", list(&unfolded)));
        // These are how an unfolded body reaches its result, and go without saying.
        let is_implied = |reason: &str| {
            reason.starts_with("unfold ")
                || (!unfolded.is_empty() && matches!(reason, "case" | "substitution" | "beta"))
        };
        let others = self.reasons.iter().map(String::as_str).filter(|reason| !is_implied(reason));
        let mut text = list(&others.chain(unfolding.as_deref()).collect::<Vec<_>>());
        if self.backwards == Some(true) {
            text += ", backwards";
        }
        if self.kind == Kind::Notable && self.steps > 1 {
            text += &format!(" ({} steps)", self.steps);
        }
        text
    }
}

fn list(items: &[&str]) -> String {
    let shown = items.iter().copied().take(MOST_REASONS).chain((items.len() > MOST_REASONS).then_some("…"));
    shown.collect::<Vec<_>>().join(", ")
}

/// Whether a proof of an equation is one chain from its left side to its right.
pub fn is_chain(mut proof: &Proof) -> bool {
    while let Proof::Rewrite { then, .. } | Proof::Have { then, .. } = proof {
        proof = then;
    }
    matches!(proof, Proof::Evident | Proof::Use(_))
}

impl Narrator<'_> {
    /// The chain from `left` to `right`, for a proof that [`is_chain`].
    pub(super) fn whole_chain(&mut self, left: &Term, right: &Term, mut proof: &Proof) -> Option<Chain> {
        let (mut forth, mut back) = (Chain::from(left), Chain::from(right));
        while let Proof::Rewrite { then, .. } | Proof::Have { then, .. } = proof {
            match proof {
                Proof::Rewrite { left, right, .. } => {
                    self.follow(&mut forth, left).and(self.follow(&mut back, right))?
                }
                Proof::Have { lemmas, .. } => {
                    lemmas.iter().for_each(|lemma| forth.add_lemmas(self.have(lemma)))
                }
                _ => {}
            }
            proof = then;
        }
        if let Proof::Use(instance) = proof {
            let (_, label, aside) = self.instance(instance)?;
            forth.push(Link::notable(back.last().clone(), label, aside));
        }
        forth.extend(back.reversed());
        Some(forth)
    }

    pub(super) fn follow(&mut self, chain: &mut Chain, steps: &[Step]) -> Option<()> {
        for step in steps {
            let term = chain.last().clone();
            match step {
                Step::Rule(rule) => chain.push(self.rule(rule, &term)?),
                Step::Fact { instance, reversed } => {
                    let (conclusion, label, aside) = self.instance(instance)?;
                    let (left, right) = conclusion.sides()?;
                    chain.push(Link::notable(if *reversed { left } else { right }.clone(), label, aside));
                }
                Step::To { to, proof } if is_chain(proof) => {
                    chain.extend(self.nested(&[], |this| this.whole_chain(&term, to, proof))?);
                }
                Step::To { to, proof } => {
                    let goal = Atom::equal(self.scope.type_of(&term).ok()?, term, to.clone());
                    let method =
                        if matches!(**proof, Proof::Cases { .. }) { "cases:" } else { "this argument:" };
                    chain.push(Link::notable(to.clone(), method.into(), self.proof(&goal, proof)));
                }
                Step::Inside { child, locals, given, steps } => {
                    let inner =
                        self.nested(locals, |this| this.inside(&term, *child, locals, given, steps))?;
                    chain.add_lemmas(inner.lemmas);
                    for link in inner.links {
                        chain.push(Link { term: term.with_arg(*child, link.term.close(locals)), ..link });
                    }
                }
            }
        }
        Some(())
    }

    fn rule(&mut self, rule: &Rule, term: &Term) -> Option<Link> {
        let kind = match rule {
            Rule::Unwrap | Rule::Retype(_) | Rule::Retarget(_) | Rule::Resolve => Kind::Notation,
            Rule::Unfold | Rule::Beta | Rule::Select | Rule::Compare | Rule::Compute | Rule::Size => {
                Kind::Routine
            }
            Rule::Inline | Rule::Guard | Rule::Strict if !self.by_paper => Kind::Routine,
            _ => Kind::Notable,
        };
        let reason = match (rule, term.head()) {
            (Rule::Unfold, Head::Fun(name)) => format!("unfold {}", name.name()),
            _ => rule.name(self.scope.program(), term).into(),
        };
        // Outside the paper's rules, notation is no step to speak of.
        let (reasons, kind) = if kind == Kind::Notation && !self.by_paper {
            (Vec::new(), Kind::Routine)
        } else {
            (vec![reason], kind)
        };
        let term = self.scope.apply(rule, term).ok()?;
        let backwards = (!matches!(rule, Rule::Ring(_))).then_some(false);
        Some(Link { term, reasons, kind, backwards, steps: 1, aside: Lines::default() })
    }

    /// The conclusion of an instance, what to call it, and the proofs of those premises that are not at hand.
    pub(super) fn instance(&mut self, instance: &Instance) -> Option<(Atom, String, Lines)> {
        let (claim, label) = self.fact(&instance.fact)?;
        let mut aside = Lines::default();
        for (premise, proof) in claim.premises.iter().zip(&instance.premises) {
            if premise.sides().is_some() && *proof != Proof::Evident {
                aside = aside.then(self.since(&premise.subst(&claim.params, &instance.args), proof));
            }
        }
        Some((claim.conclusion.subst(&claim.params, &instance.args), label, aside))
    }

    fn since(&mut self, goal: &Atom, proof: &Proof) -> Lines {
        let statement = self.printer.atom(goal);
        self.justified(format!("since {statement}"), goal, proof)
    }

    fn inside(
        &mut self,
        term: &Term,
        child: usize,
        locals: &[Local],
        given: &[Given],
        steps: &[Step],
    ) -> Option<Chain> {
        let values: Vec<Term> = locals.iter().map(Local::term).collect();
        let mut aside = Lines::default();
        for given in given {
            let (id, rule, equation) = match given {
                Given::Guard { id, arm } => {
                    let (guard, own) = (term.args().get(2 * arm + 2)?, child == 2 * arm + 1);
                    let rule = if own && guard.is_evidently_pure() { "E19" } else { "the guard" };
                    (id, rule, Atom::is(guard.clone(), own))
                }
                Given::Subject { id } => {
                    let class = self.scope.type_of(&term.args()[1]).ok()?;
                    let (constructor, _) = self.scope.program().constructors(&class)?.swap_remove(child - 2);
                    (
                        id,
                        "the arm",
                        Atom::equal(class, term.args()[1].clone(), constructor.apply(values.clone())),
                    )
                }
                Given::Binding { id, equation, proof } => {
                    let (local, (left, right)) = (locals.first()?, equation.sides()?);
                    let bound = |side| Term::binding(local, term.args()[1].clone(), side);
                    let premise = Atom::equal(equation.ty().clone(), bound(left), bound(right));
                    aside = aside.then(self.since(&premise, proof));
                    (id, if local.object { "E11'" } else { "E11" }, equation.clone())
                }
            };
            self.assume(*id, equation.clone(), format!("{rule}, with {}", self.printer.atom(&equation)));
        }
        let mut chain = Chain::from(&term.args().get(child)?.open(&values));
        self.follow(&mut chain, steps)?;
        let user =
            chain.links.iter_mut().find(|link| link.reasons.iter().any(|reason| reason.starts_with("E11")));
        if let Some(link) = user {
            link.aside = aside.then(std::mem::take(&mut link.aside));
        }
        Some(chain)
    }

    /// Leaves out the steps that change nothing in print. No lines if that is all of them.
    pub(super) fn show(&mut self, chain: Chain) -> Lines {
        let first = self.printer.checked(&chain.first);
        let (mut previous, mut links) = (first.clone(), Vec::new());
        for link in chain.links {
            let (term, reason) = (self.printer.checked(&link.term), link.reason());
            if !link.reasons.is_empty() && (term != previous || link.kind == Kind::Notable) {
                previous.clone_from(&term);
                links.push((term, reason, link.aside));
            }
        }
        self.lines_left = self.lines_left.saturating_sub(1 + links.len());
        chain.lemmas.then(match links.pop() {
            None => Lines::default(),
            Some((last, reason, aside)) if links.is_empty() && !self.by_paper => {
                Lines::one(format!("{first} ≡ {last}   by {reason}")).over(aside)
            }
            Some(last) => Lines::chain(&first, links.into_iter().chain([last]).collect()),
        })
    }
}
