//! Typing, subtyping, purity and totality.

use fopl_prove::Derived;

use super::world::{World, fits, rows};

fn check(table: &str) {
    let (world, mut faults) = (World::new(), Vec::new());
    for row in rows(table) {
        let (verdict, rules) = match world.derive(row[0]) {
            Some(Derived::Proved { rules, .. }) => ("proved", rules),
            Some(Derived::Unknown { .. }) => ("unknown", Vec::new()),
            _ => ("refuted", Vec::new()),
        };
        let mut named = row.get(2).into_iter().flat_map(|names| names.split(','));
        if !(fits(verdict, row[1]) && named.all(|name| rules.contains(&name))) {
            faults.push(format!("{row:?}: {verdict} by {rules:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_rule_derives_its_own_judgment() {
    check(include_str!("../../../../../tests/cases/judgments.tsv"));
}

#[test]
fn the_corrected_rules_of_purity_and_typing_hold() {
    check(include_str!("judgments.tsv"));
}
