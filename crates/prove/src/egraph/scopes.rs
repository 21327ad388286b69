//! Child e-graphs: one for each binder (E11, E12) and each guard (E19).
//!
//! A child holds all the bodies that stand under like binders or like guards, with the local hypothesis. Only
//! the best form of each body comes back, as a rewrite of the whole binding or conditional. Bodies that are
//! equal in the child get the same form, and then congruence merges their parents.

use egg::Id;
use fopl_core::{Atom, Head, Local, Term, grow_stack};
use fopl_kernel::{Fact, FactId, Given, Proof, Step};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::Graph;
use super::moves::find_move;
use super::paper::saturate_by_paper;
use super::{PaperRules, binders};
use crate::context::{Context, Known, rewriting};

/// The most parts of a body that E11 tries as its `g`.
const MOST_HYPOTHESES: usize = 32;

/// What a body stands under.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Cover {
    Guard(Term),
    /// A head, the child's position, and the type, value or subject that the binders come from.
    Binder(Head, usize, Vec<Term>),
}

/// A child of a member, with the member's type. It still has its binders' indices.
type Body = (Term, Term);

/// What a child e-graph made of a body.
#[derive(Clone)]
struct Improved {
    body: Term,
    locals: Vec<Local>,
    /// The local hypotheses that the steps use.
    given: Vec<Given>,
    steps: Vec<Step>,
}

pub struct Scopes<'a> {
    rules: &'a PaperRules,
    known: &'a [Known],
    /// `None` for a body that is at its best.
    results: FxHashMap<(Cover, Body), Option<Improved>>,
}

impl<'a> Scopes<'a> {
    pub fn new(rules: &'a PaperRules, known: &'a [Known]) -> Self {
        Self { rules, known, results: FxHashMap::default() }
    }

    /// Saturates a child for each cover that has a new body, and rewrites `members` with what comes back.
    pub fn explore(&mut self, graph: &mut Graph<'_, '_>, members: &[Id]) -> Option<()> {
        let mut groups = IndexMap::<Cover, Vec<(Id, usize)>, FxBuildHasher>::default();
        let covered: Vec<_> = members.iter().map(|&id| (id, self.covers(graph, id))).collect();
        for (id, covers) in &covered {
            covers
                .iter()
                .for_each(|(child, cover)| groups.entry(cover.clone()).or_default().push((*id, *child)));
        }
        for (cover, places) in groups {
            let is_new =
                |&(id, child): &_| !self.results.contains_key(&(cover.clone(), body(graph, id, child)));
            if places.iter().any(is_new) {
                grow_stack(|| self.saturate_child(graph, &cover, &places))?;
            }
        }
        for (id, covers) in covered {
            let (mut term, mut steps) = (graph.term(id), Vec::new());
            for (child, cover) in covers {
                let Some(Some(improved)) = self.results.get(&(cover, body(graph, id, child))) else {
                    continue;
                };
                let Improved { body, locals, mut given, steps: inner } = improved.clone();
                if let [Given::Guard { arm, .. }] = &mut given[..] {
                    *arm = child / 2;
                }
                term = term.with_arg(child, body);
                steps.push(Step::Inside { child, locals, given, steps: inner });
            }
            graph.rewrite(id, &term, steps)?;
        }
        Some(())
    }

    /// The children of a member that this e-graph cannot see into, or where it knows less than it could.
    fn covers(&self, graph: &Graph<'_, '_>, id: Id) -> Vec<(usize, Cover)> {
        let ((head, args), node) = (graph.member(id).term.parts(), graph.node(id));
        if graph.narrowed(node).is_some() {
            return Vec::new();
        }
        if *head == Head::Cond {
            let is_pure = node.children.chunks(2).all(|arm| !graph.member(arm[1]).rank.impure);
            let arms = (1..args.len()).step_by(2).filter(|_| is_pure && self.rules.allows("E19"));
            let guarded = arms.filter(|arm| args[arm + 1].as_truth() != Some(true));
            return guarded.map(|arm| (arm, Cover::Guard(args[arm + 1].clone()))).collect();
        }
        let source = || args[..args.len().min(3) - 1].to_vec();
        let bodies = (0..args.len()).filter(|&child| head.binders(child) > 0);
        bodies.map(|child| (child, Cover::Binder(head.clone(), child, source()))).collect()
    }

    fn saturate_child(
        &mut self,
        parent: &mut Graph<'_, '_>,
        cover: &Cover,
        places: &[(Id, usize)],
    ) -> Option<()> {
        parent.spend(20)?;
        let first = parent.term(places[0].0);
        let locals = binders::open(parent.cx, &first, places[0].1, true)?;
        let mut bodies = Vec::new();
        for &(id, child) in places {
            let (term, ty) = (parent.term(id), parent.member(id).ty.clone());
            bodies.push(binders::body(parent.cx, &term, &ty, child, &locals)?);
        }
        let hypotheses = match cover {
            Cover::Guard(guard) => {
                let id = parent.cx.fact_id();
                vec![(id, Atom::is(guard.clone(), true), Given::Guard { id, arm: 0 })]
            }
            Cover::Binder(..) => self.binding_hypotheses(parent.cx, &first, &locals, &bodies),
        };
        let local = hypotheses.iter().map(|(id, equation, _)| Known::hypothesis(*id, equation.clone()));
        let known: Vec<Known> = self.known.iter().cloned().chain(local).collect();
        let keys: Vec<Body> = places.iter().map(|&(id, child)| body(parent, id, child)).collect();
        let mut graph = Graph::new(parent.cx, [&parent.binders[..], &locals].concat());
        let roots: Vec<Id> =
            bodies.iter().map(|(body, hole)| graph.add(body, hole)).collect::<Option<_>>()?;
        saturate_by_paper(&mut graph, &known, self.rules, None)?;
        for (root, key) in roots.into_iter().zip(keys) {
            let best = graph.best(root);
            let (body, steps) = (graph.term(best).close(&locals), graph.steps(root, best)?);
            let used = hypotheses.iter().filter(|(id, ..)| uses(&steps, *id));
            let given = used.map(|(.., given)| given.clone()).collect();
            let finished = (cover.clone(), (body.clone(), key.1.clone()));
            self.results
                .insert((cover.clone(), key), Some(Improved { body, locals: locals.clone(), given, steps }));
            self.results.insert(finished, None);
        }
        Some(())
    }

    /// E11 and E11′ under `x = e`: `x ≡ e`, or else `g ≡ g[e/x]` for the parts `g` where the rules show it.
    fn binding_hypotheses(
        &self,
        cx: &mut Context<'_>,
        binding: &Term,
        locals: &[Local],
        bodies: &[(Term, Term)],
    ) -> Vec<(FactId, Atom, Given)> {
        let ((Head::Let(_) | Head::Assign(_), [_, value, _]), [local]) = (binding.parts(), locals) else {
            return Vec::new();
        };
        if !self.rules.allows(if local.object { "E11'" } else { "E11" }) || !value.is_evidently_pure() {
            return Vec::new();
        }
        let mut hypothesis = |part: &Term| {
            let (ty, instance) =
                (cx.scope.type_of(part).ok()?, part.subst(locals, std::slice::from_ref(value)));
            let mut eliminate = |body: &Term| {
                let bound = Term::binding(local, value.clone(), body);
                find_move(cx, self.rules, (&bound, &ty), |found| {
                    (found.result == instance).then_some(found.steps)
                })
            };
            let proof = rewriting(eliminate(part)?, eliminate(&instance)?, Proof::Evident);
            let (id, equation) = (cx.fact_id(), Atom::equal(ty, part.clone(), instance));
            Some((id, equation.clone(), Given::Binding { id, equation, proof }))
        };
        if let Some(whole) = hypothesis(&local.term()) {
            return vec![whole];
        }
        let mut parts = Vec::new();
        for (body, _) in bodies {
            body.any(&mut |part| {
                let fits =
                    part.loose() == 0 && part.mentions(local) && part.close(locals).is_evidently_pure();
                parts.extend((fits && !parts.contains(part)).then(|| part.clone()));
                parts.len() >= MOST_HYPOTHESES
            });
        }
        parts.iter().filter_map(hypothesis).collect()
    }
}

fn body(graph: &Graph<'_, '_>, id: Id, child: usize) -> Body {
    let member = graph.member(id);
    (member.term.args()[child].clone(), member.ty.clone())
}

/// Whether steps that an e-graph made use a hypothesis.
fn uses(steps: &[Step], id: FactId) -> bool {
    let in_proof = |proof: &Proof| matches!(proof, Proof::Rewrite { left, right, .. } if uses(left, id) || uses(right, id));
    steps.iter().any(|step| {
        grow_stack(|| match step {
            Step::Fact { instance, .. } => {
                instance.fact == Fact::Hypothesis(id) || instance.premises.iter().any(in_proof)
            }
            Step::Inside { steps, .. } => uses(steps, id),
            Step::To { proof, .. } => in_proof(proof),
            Step::Rule(_) => false,
        })
    })
}
