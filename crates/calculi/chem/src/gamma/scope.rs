//! Gives slots to the variables of nested rules, and finishes each rule into a template.

use fopl_base::limits::grow_stack;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::features::{Features, Usage};
use super::program::{Expr, Group, Operator, Pattern, Slot, Symbol, Template};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name<'a> {
    Variable(&'a str),
    /// The name of a `rec` rule, in its body.
    Recursion(Symbol),
}

#[derive(Clone, Copy)]
struct Binding {
    /// Written `*W`.
    is_rest: bool,
    /// How many of this rule's patterns mention it.
    mentions: usize,
    /// Its slot in the enclosing rule, if it comes from there.
    outer: Option<Slot>,
}

/// The rules being read, outermost first. A name's slot is its place in its rule's map.
#[derive(Default)]
pub struct Scopes<'a>(Vec<IndexMap<Name<'a>, Binding, FxBuildHasher>>);

impl<'a> Scopes<'a> {
    pub fn enter(&mut self) {
        self.0.push(IndexMap::default());
    }

    /// Binds a name in the innermost rule. Returns its slot and whether it was first bound as a rest.
    pub fn bind(&mut self, name: Name<'a>, is_rest: bool) -> (Slot, bool) {
        let entry = self.0.last_mut().expect("patterns are inside rules").entry(name);
        let slot = entry.index();
        let binding = entry.or_insert(Binding { is_rest, mentions: 0, outer: None });
        *binding = Binding { mentions: binding.mentions + 1, ..*binding };
        (slot, binding.is_rest)
    }

    /// Binds a `rec` rule's name, which hides that of an enclosing rule from here on.
    pub fn bind_recursion(&mut self, name: Symbol) -> Slot {
        let scope = self.0.last_mut().expect("a body is inside a rule");
        // The condition may have captured the enclosing rule. That slot stays, under a name that no text has.
        if let Some(slot) = scope.get_index_of(&Name::Recursion(name)) {
            let _unused_name = scope.replace_index(slot, Name::Variable(""));
        }
        self.bind(Name::Recursion(name), false).0
    }

    /// A name's slot in the innermost rule, and whether it is a rest. The rules in between capture it.
    pub fn look_up(&mut self, name: Name<'a>) -> Option<(Slot, bool)> {
        let home = self.0.iter().rposition(|scope| scope.contains_key(&name))?;
        let (mut slot, _, &Binding { is_rest, .. }) = self.0[home].get_full(&name)?;
        for scope in &mut self.0[home + 1..] {
            slot = scope.insert_full(name, Binding { is_rest, mentions: 0, outer: Some(slot) }).0;
        }
        Some((slot, is_rest))
    }

    pub fn variables(&self) -> impl Iterator<Item = &'a str> {
        let names = self.0.iter().flat_map(IndexMap::keys);
        names.filter_map(|name| if let Name::Variable(name) = name { Some(*name) } else { None })
    }

    /// Completes the innermost rule, and returns the slots of the enclosing one that it captures.
    pub fn leave(&mut self, template: &mut Template, features: &mut Features) -> Vec<Slot> {
        let scope = self.0.pop().expect("`enter` comes first");
        let captured = scope.values().enumerate().filter_map(|(slot, binding)| Some((slot, binding.outer?)));
        let outer_slots;
        (template.captures, outer_slots) = captured.unzip();
        template.equations = template.condition.as_ref().map(equations).unwrap_or_default();
        template.reads = vec![0; scope.len()];
        for part in &mut template.body {
            hoist_operations(part, &mut template.operations, &mut template.reads);
        }
        let usage = |binding: &Binding| Usage { is_key: binding.mentions > 1, is_integer: false };
        let mut usage: Vec<_> = scope.values().map(usage).collect();
        template.equations.iter().for_each(|(slot, _)| usage[*slot].is_key = true);
        integer_operands(template).into_iter().for_each(|slot| usage[slot].is_integer = true);
        add_probes(&mut template.head, features, &usage);
        outer_slots
    }
}

/// The conjuncts `X == e` of a condition.
fn equations(condition: &Expr) -> Vec<(Slot, Expr)> {
    let (mut found, mut conjuncts) = (Vec::new(), vec![condition]);
    while let Some(conjunct) = conjuncts.pop() {
        match conjunct {
            Expr::Binary(Operator::And, operands) => conjuncts.extend(operands.iter()),
            Expr::Binary(Operator::Equal, operands) => {
                let [left, right] = &**operands;
                for (variable, value) in [(left, right), (right, left)] {
                    if let Expr::Variable(slot) = variable {
                        found.push((*slot, value.clone()));
                    }
                }
            }
            _ => {}
        }
    }
    found
}

/// Variables that the rule computes with or orders. Every operand is evaluated, so each must be an integer.
fn integer_operands(template: &Template) -> Vec<Slot> {
    let operations = template.operations.iter().map(|(_, operation)| operation);
    let mut pending: Vec<_> = operations.chain(&template.condition).map(|part| (part, false)).collect();
    let mut found = Vec::new();
    while let Some((part, is_integer)) = pending.pop() {
        match part {
            Expr::Variable(slot) if is_integer => found.push(*slot),
            Expr::Not(operand) => pending.push((operand, false)),
            Expr::Binary(operator, operands) => {
                let numeric =
                    matches!(operator, Operator::Is(_) | Operator::IsNot(_) | Operator::Arithmetic(_));
                pending.extend(operands.iter().map(|operand| (operand, numeric)));
            }
            _ => {}
        }
    }
    found
}

/// Moves each operation of a body into a slot of its own, and counts the reads of what is left.
fn hoist_operations(part: &mut Expr, operations: &mut Vec<(Slot, Expr)>, reads: &mut Vec<u32>) {
    let mut hoist_all = |parts: &mut [Expr]| {
        grow_stack(|| parts.iter_mut().for_each(|part| hoist_operations(part, operations, reads)))
    };
    match part {
        Expr::Constant(_) => {}
        Expr::Pair(sides) => hoist_all(&mut sides[..]),
        Expr::Solution(parts) => hoist_all(parts),
        Expr::Variable(slot) | Expr::Splice(slot) => reads[*slot] += 1,
        Expr::Rule(_, captures) => captures.iter().for_each(|slot| reads[*slot] += 1),
        Expr::Not(_) | Expr::Binary(..) => {
            operations.push((reads.len(), std::mem::replace(part, Expr::Variable(reads.len()))));
            reads.push(1);
        }
    }
}

fn add_probes(head: &mut Group, features: &mut Features, usage: &[Usage]) {
    let mut groups = vec![head];
    while let Some(group) = groups.pop() {
        for item in &mut group.items {
            item.probes = features.probes(&item.pattern, usage);
            let mut patterns = vec![&mut item.pattern];
            while let Some(pattern) = patterns.pop() {
                match pattern {
                    Pattern::Pair(sides) => patterns.extend(sides.iter_mut()),
                    Pattern::Solution(inner) => groups.push(inner),
                    _ => {}
                }
            }
        }
    }
}
