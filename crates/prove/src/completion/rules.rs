//! The active equations, in a perfect discrimination tree, and ordered rewriting with them.

use std::cell::Cell as Counter;

use super::chain::{Chain, Link};
use super::flat::{Cell, Flat, Matcher, arguments, instantiate, replace, subterm};
use super::order::Variables;
use super::signature::Signature;

/// One direction of an equation, with its variables numbered from the left.
pub struct Rule {
    pub left: Flat,
    pub right: Flat,
    pub equation: usize,
    pub reversed: bool,
    /// Whether every instance goes down in the order.
    pub oriented: bool,
    pub retired: bool,
}

impl Rule {
    pub fn link(&self, position: usize) -> Link {
        Link { equation: self.equation, reversed: self.reversed, position }
    }
}

#[derive(Default)]
struct Node {
    edges: Vec<(Cell, u32)>,
    rules: Vec<u32>,
}

pub struct Rules {
    pub signature: Signature,
    pub all: Vec<Rule>,
    /// The root of the oriented rules, the root of the others, then the nodes below them.
    nodes: Vec<Node>,
    /// Nodes visited, for the caller to count.
    pub work: Counter<u64>,
}

/// The order allows exponentially long chains of steps.
const STEP_LIMIT: usize = 5_000;

const ORIENTED: usize = 0;
const UNORIENTED: usize = 1;

impl Rules {
    pub fn new(signature: Signature) -> Self {
        Self {
            signature,
            all: Vec::new(),
            nodes: vec![Node::default(), Node::default()],
            work: Counter::new(0),
        }
    }

    pub fn insert(&mut self, rule: Rule) -> usize {
        let mut node = usize::from(!rule.oriented);
        for cell in rule.left.iter().map(|cell| cell.resized(1)) {
            node = self.child(node, cell).unwrap_or_else(|| {
                let new = self.nodes.len();
                let edges = &mut self.nodes[node].edges;
                // Variables go first: a more general rule tends to be a shorter one.
                edges.insert(if cell.is_variable() { 0 } else { edges.len() }, (cell, new as u32));
                self.nodes.push(Node::default());
                new
            });
        }
        self.nodes[node].rules.push(self.all.len() as u32);
        self.all.push(rule);
        self.all.len() - 1
    }

    fn child(&self, node: usize, cell: Cell) -> Option<usize> {
        self.nodes[node].edges.iter().find(|(edge, _)| edge.has_head_of(cell)).map(|(_, next)| *next as usize)
    }

    pub fn retire(&mut self, number: usize) {
        self.all[number].retired = true;
        let rule = &self.all[number];
        let mut path = vec![usize::from(!rule.oriented)];
        for &cell in &rule.left {
            path.extend(self.child(path[path.len() - 1], cell));
        }
        self.nodes[path[path.len() - 1]].rules.retain(|&other| other as usize != number);
        for pair in path.windows(2).rev() {
            if self.nodes[pair[1]].edges.is_empty() && self.nodes[pair[1]].rules.is_empty() {
                self.nodes[pair[0]].edges.retain(|(_, next)| *next as usize != pair[1]);
            }
        }
    }

    /// The first rule below `node` that matches the rest of a term and is accepted.
    fn find<'t>(
        &self,
        node: usize,
        rest: &'t [Cell],
        matcher: &mut Matcher<'t>,
        accept: &mut impl FnMut(&Rule, &mut Matcher<'t>) -> bool,
    ) -> Option<&Rule> {
        self.work.set(self.work.get() + 1);
        let (Node { edges, rules }, bound) = (&self.nodes[node], matcher.bound);
        let Some(&next) = rest.first() else {
            return rules.iter().map(|&rule| &self.all[rule as usize]).find(|rule| {
                self.work.set(self.work.get() + 8);
                matcher.bound = bound;
                accept(rule, matcher) && self.signature.are_total(matcher.values())
            });
        };
        edges.iter().find_map(|&(edge, child)| {
            matcher.bound = bound;
            let skipped = match edge.is_variable() {
                true => matcher.bind(edge, &rest[..next.size()]).then_some(next.size())?,
                false => edge.has_head_of(next).then_some(1)?,
            };
            self.find(child as usize, &rest[skipped..], matcher, accept)
        })
    }

    /// Whether a matched rule makes `term` smaller. If so, `out` is the result.
    fn reduces(
        &self,
        rule: &Rule,
        matcher: &Matcher<'_>,
        term: &[Cell],
        order: Variables,
        out: &mut Flat,
    ) -> bool {
        out.clear();
        instantiate(&rule.right, &|variable| self.signature.value(matcher, variable), out, term.len())
            .is_some()
            && (rule.oriented || self.signature.is_greater(term, out, order))
    }

    /// The last position before `end` at which a rule applies. `out` is what it makes of the subterm there.
    fn last_redex(&self, term: &[Cell], end: usize, order: Variables, out: &mut Flat) -> Option<Link> {
        let mut matcher = Matcher::new();
        (0..end).rev().filter(|&position| !term[position].is_variable()).find_map(|position| {
            let part = subterm(term, position);
            let rule = [ORIENTED, UNORIENTED].into_iter().find_map(|root| {
                matcher.bound = 0;
                self.find(root, part, &mut matcher, &mut |rule, found| {
                    self.reduces(rule, found, part, order, out)
                })
            });
            rule.map(|rule| rule.link(position))
        })
    }

    /// Rewrites from the inside out, showing each step to `record`.
    fn rewrite(
        &self,
        term: &mut Flat,
        order: Variables,
        out: &mut Flat,
        mut record: impl FnMut(Link, &Flat),
    ) {
        let mut end = term.len();
        for _ in 0..STEP_LIMIT {
            let Some(link) = self.last_redex(term, end, order, out) else { return };
            replace(term, link.position, out);
            end = link.position + out.len();
            record(link, term);
        }
    }

    pub fn normalize(&self, term: &mut Flat, order: Variables, scratch: &mut Flat) {
        self.rewrite(term, order, scratch, |_, _| {});
    }

    /// Extends a chain at both ends to normal forms.
    pub fn normalize_chain(&self, chain: &mut Chain) {
        for _ in 0..2 {
            self.normalize_end(chain);
            chain.reverse();
        }
    }

    pub fn normalize_end(&self, chain: &mut Chain) {
        let mut term = chain.last().to_vec();
        self.rewrite(&mut term, Variables::Unrelated, &mut Flat::new(), |link, next| {
            chain.push(link, next.clone())
        });
    }

    /// Whether this one rule applies somewhere in a term.
    pub fn applies(&self, rule: &Rule, term: &[Cell], scratch: &mut Flat) -> bool {
        let mut matcher = Matcher::new();
        self.work.set(self.work.get() + term.len() as u64 / 2);
        (0..term.len()).filter(|&position| !term[position].is_variable()).any(|position| {
            matcher.bound = 0;
            let part = subterm(term, position);
            matcher.matches(&rule.left, part)
                && self.signature.are_total(matcher.values())
                && self.reduces(rule, &matcher, part, Variables::Unrelated, scratch)
        })
    }

    /// One step from `a` to `b`, by an equation that has no direction.
    pub fn bridge(&self, a: &[Cell], b: &[Cell]) -> Option<Link> {
        let mut matcher = Matcher::new();
        differences(a, b).find_map(|(position, from, to)| {
            matcher.bound = 0;
            let rule =
                self.find(UNORIENTED, from, &mut matcher, &mut |rule, found| found.matches(&rule.right, to));
            rule.map(|rule| rule.link(position))
        })
    }
}

/// The pairs of subterms, with their position, outside which two terms are the same. The largest is first.
pub fn differences<'t>(
    a: &'t [Cell],
    b: &'t [Cell],
) -> impl Iterator<Item = (usize, &'t [Cell], &'t [Cell])> {
    std::iter::successors(Some((0, a, b)), |&(position, a, b)| {
        let mut start = position + 1;
        let mut differing = arguments(a).zip(arguments(b)).filter_map(|(x, y)| {
            start += x.len();
            (x != y).then_some((start - x.len(), x, y))
        });
        differing.next().filter(|_| a[0].has_head_of(b[0]) && differing.next().is_none())
    })
}

/// Whether `a = b` is an instance of `left = right` inside some context.
pub fn subsumes(left: &[Cell], right: &[Cell], a: &[Cell], b: &[Cell]) -> bool {
    let mut matcher = Matcher::new();
    differences(a, b).any(|(_, from, to)| {
        matcher.bound = 0;
        matcher.matches(left, from) && matcher.matches(right, to)
    })
}
