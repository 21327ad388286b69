//! Joins the summaries along the call graph, one group of mutually dependent functions at a time.
//!
//! A message to a total object is total, so it needs no edge. The edges start where an object is passed on as a
//! type, and lead to the members that the type needs. Such an edge is a call only if the object is used, and not
//! just returned, and only if something sends that message.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use fopl_core::{Name, Symbol};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::descent::{Step, find_endless_loop};
use super::summary::{Flaw, Summary, summary_of};
use crate::Database;
use crate::database::lock;

/// Past this many different messages, a function is taken to send any.
const MAX_MESSAGES: usize = 256;

/// What is known of a function and all that it reaches.
#[derive(Debug, Default)]
pub(crate) struct Finding {
    /// It rests on a definition that has an error, so nothing more is said of it.
    pub is_broken: bool,
    pub flaw: Option<Flaw>,
    /// The function whose own flaw is behind this one's, and that flaw's reason.
    cause: Option<(Symbol, String)>,
    /// The messages that it may send. `None` is any.
    sends: Option<Arc<BTreeSet<Name>>>,
}

struct Group<'a> {
    db: &'a Database,
    members: Vec<(&'a Symbol, &'a Summary)>,
    numbers: FxHashMap<&'a Symbol, usize>,
}

impl Summary {
    fn dependencies(&self) -> impl Iterator<Item = &Symbol> {
        self.calls
            .iter()
            .map(|call| &call.callee)
            .chain(self.upcasts.iter().flat_map(|upcast| &upcast.members))
    }
}

impl Database {
    fn known_finding(&self, symbol: &Symbol) -> Option<Arc<Finding>> {
        lock(&self.shared.findings).get(symbol).cloned()
    }

    pub(super) fn finding(&self, root: &Symbol) -> Arc<Finding> {
        if let Some(known) = self.known_finding(root) {
            return known;
        }
        let mut graph = DiGraph::<Symbol, ()>::new();
        let mut nodes = FxHashMap::from_iter([(root.clone(), graph.add_node(root.clone()))]);
        let mut summaries: Vec<Option<Cow<Summary>>> = Vec::new();
        while let Some(symbol) = graph.node_weight(NodeIndex::new(summaries.len())) {
            let summary = summary_of(self, symbol);
            for callee in summary
                .iter()
                .flat_map(|summary| summary.dependencies())
                .filter(|callee| self.known_finding(callee).is_none())
            {
                let target = *nodes.entry(callee.clone()).or_insert_with(|| graph.add_node(callee.clone()));
                graph.add_edge(NodeIndex::new(summaries.len()), target, ());
            }
            summaries.push(summary);
        }
        // Callees come first.
        for component in kosaraju_scc(&graph) {
            let members =
                component.iter().map(|&node| Some((&graph[node], summaries[node.index()].as_deref()?)));
            let findings = match members.collect::<Option<Vec<_>>>() {
                Some(members) => Group::new(self, members).solve(),
                None => {
                    vec![(graph[component[0]].clone(), Finding { is_broken: true, ..Finding::default() })]
                }
            };
            // If another thread has solved the group meanwhile, this one may have seen only a part of it.
            let mut known = lock(&self.shared.findings);
            for (symbol, finding) in findings {
                known.entry(symbol).or_insert_with(|| Arc::new(finding));
            }
        }
        self.known_finding(root).unwrap_or_default()
    }
}

impl<'a> Group<'a> {
    fn new(db: &'a Database, mut members: Vec<(&'a Symbol, &'a Summary)>) -> Self {
        // The result must not depend on where the search began.
        members.sort_by_key(|(symbol, _)| *symbol);
        let numbers = members.iter().map(|(symbol, _)| *symbol).zip(0..).collect();
        Self { db, members, numbers }
    }

    fn outside(&self, symbol: &Symbol) -> Option<Arc<Finding>> {
        if self.numbers.contains_key(symbol) { None } else { self.db.known_finding(symbol) }
    }

    fn solve(&self) -> Vec<(Symbol, Finding)> {
        let reached: Vec<Arc<Finding>> = self
            .members
            .iter()
            .flat_map(|(_, it)| it.dependencies())
            .filter_map(|it| self.outside(it))
            .collect();
        let (is_broken, sends) = (reached.iter().any(|finding| finding.is_broken), self.messages(&reached));
        let mut flaws: Vec<Option<(Flaw, (Symbol, String))>> =
            self.members.iter().map(|(symbol, summary)| self.own_flaw(symbol, summary)).collect();
        if flaws.iter().all(Option::is_none)
            && let Some((caller, flaw)) = self.endless_loop(sends.as_deref())
        {
            flaws[caller] = Some((flaw.clone(), (self.members[caller].0.clone(), flaw.reason)));
        }
        // Each member reaches each other, so one flaw is a flaw of all.
        let cause = flaws.iter().flatten().next().map(|(_, cause)| cause.clone());
        let finding = |((symbol, summary), own): (&(&Symbol, &Summary), Option<_>)| {
            let inherited = || {
                dependent_flaw(summary, |callee| {
                    cause.clone().filter(|_| callee != *symbol && self.numbers.contains_key(callee))
                })
            };
            let (flaw, cause) = own.or_else(inherited).unzip();
            ((*symbol).clone(), Finding { is_broken, flaw, cause, sends: sends.clone() })
        };
        self.members.iter().zip(flaws).map(finding).collect()
    }

    fn messages(&self, reached: &[Arc<Finding>]) -> Option<Arc<BTreeSet<Name>>> {
        let mut sends = BTreeSet::new();
        for (_, summary) in &self.members {
            sends.extend((!summary.runs_unknown_code).then_some(&summary.sends)?.iter().cloned());
        }
        for finding in reached {
            sends.extend(finding.sends.as_ref()?.iter().cloned());
        }
        (sends.len() <= MAX_MESSAGES).then(|| Arc::new(sends))
    }

    /// A flaw in the body itself, or in something outside the group that it needs.
    fn own_flaw(&self, symbol: &Symbol, summary: &Summary) -> Option<(Flaw, (Symbol, String))> {
        let repetition = summary.calls.iter().find(|call| call.is_repetition).map(|call| Flaw {
            span: call.span.clone(),
            reason: "it calls itself with the same arguments, without end".to_owned(),
            label: "nothing changes in this call",
            hint: "a total value is finite; recurse on a field of a parameter, or drop the claim".to_owned(),
            is_certain: true,
            missing: Vec::new(),
        });
        match repetition.or_else(|| summary.flaws.first().cloned()) {
            Some(flaw) => Some((flaw.clone(), (symbol.clone(), flaw.reason))),
            None => dependent_flaw(summary, |callee| self.outside(callee)?.cause.clone()),
        }
    }

    /// Which members may return an object that they, or a member that they call, passed on as a type.
    fn yielders(&self) -> Vec<bool> {
        let returns_one = |summary: &Summary| {
            summary
                .upcasts
                .iter()
                .any(|it| it.is_returned && it.members.iter().any(|member| self.numbers.contains_key(member)))
        };
        let mut yields: Vec<bool> = self.members.iter().map(|(_, summary)| returns_one(summary)).collect();
        while let Some(next) = (0..yields.len()).find(|&at| {
            !yields[at]
                && self.members[at].1.calls.iter().any(|call| {
                    call.is_returned && self.numbers.get(&call.callee).is_some_and(|callee| yields[*callee])
                })
        }) {
            yields[next] = true;
        }
        yields
    }

    fn endless_loop(&self, sends: Option<&BTreeSet<Name>>) -> Option<(usize, Flaw)> {
        let upcasts = self.members.iter().flat_map(|(_, summary)| &summary.upcasts);
        let is_sent = |member: &&Symbol| sends.is_none_or(|sends| sends.contains(member.name()));
        let dispatched: BTreeSet<usize> = upcasts
            .flat_map(|it| &it.members)
            .filter(is_sent)
            .filter_map(|member| self.numbers.get(member).copied())
            .collect();
        let (yields, mut steps, mut origins) = (self.yielders(), Vec::new(), Vec::new());
        for (caller, (_, summary)) in self.members.iter().enumerate() {
            let calls =
                summary.calls.iter().filter_map(|call| Some((call, *self.numbers.get(&call.callee)?)));
            let used_upcast = summary.upcasts.iter().find(|it| {
                !it.is_returned && it.members.iter().any(|member| self.numbers.contains_key(member))
            });
            let used_result = calls.clone().find(|(call, callee)| !call.is_returned && yields[*callee]);
            if let Some(span) =
                used_upcast.map(|upcast| &upcast.span).or(used_result.map(|(call, _)| &call.span))
            {
                steps.extend(dispatched.iter().map(|&callee| Step { caller, callee, changes: Vec::new() }));
                origins.resize(steps.len(), (span, true));
            }
            for (call, callee) in calls {
                steps.push(Step { caller, callee, changes: call.changes.clone() });
                origins.push((&call.span, false));
            }
        }
        let at = find_endless_loop(&steps)?;
        let ((span, is_message), callee) = (origins[at], self.members[steps[at].callee].0);
        let (reason, label, hint) = match is_message {
            true => (
                format!(
                    "it uses an object through a type, so a message can lead to `{callee}` and back without end"
                ),
                "messages to this object may recurse",
                "send the message to the object at its own class, and recurse on a field",
            ),
            false => (
                format!("no argument is shown to shrink in its recursive call of `{callee}`"),
                "this call may not end",
                "recurse on a field of a parameter, or give a measure with `decreases`",
            ),
        };
        Some((
            steps[at].caller,
            Flaw { span: span.clone(), reason, label, hint: hint.to_owned(), ..Flaw::default() },
        ))
    }
}

/// The flaw of needing a function for which `cause_of` gives a cause.
fn dependent_flaw(
    summary: &Summary,
    cause_of: impl Fn(&Symbol) -> Option<(Symbol, String)>,
) -> Option<(Flaw, (Symbol, String))> {
    let calls = summary.calls.iter().map(|call| (&call.callee, &call.span, None));
    let members = summary
        .upcasts
        .iter()
        .flat_map(|upcast| upcast.members.iter().map(|member| (member, &upcast.span, Some(&upcast.ty))));
    let (needed, span, ty, (culprit, why)) =
        calls.chain(members).find_map(|(needed, span, ty)| Some((needed, span, ty, cause_of(needed)?)))?;
    let how = ty.map_or_else(
        || format!("it uses `{needed}`"),
        |ty| format!("it passes an object as `{ty}`, which needs `{needed}`"),
    );
    let reason = if culprit == *needed {
        format!("{how}, and there {why}")
    } else {
        format!("{how}, which rests on `{culprit}`, and there {why}")
    };
    let flaw = Flaw {
        span: span.clone(),
        reason,
        label: "this may not be total",
        hint: format!("make `{culprit}` total first"),
        ..Flaw::default()
    };
    Some((flaw, (culprit, why)))
}
