//! Transition systems the slow and obvious way: a naive bisimulation and a model checker.

use std::collections::BTreeSet;

/// The labelled edges of each state.
#[derive(Clone, Default)]
pub struct Model(pub Vec<BTreeSet<(String, usize)>>);

impl Model {
    /// Reads what `lts` prints.
    pub fn parse(listing: &str) -> Self {
        let rows: Vec<Vec<_>> = listing.lines().map(|line| line.split(' ').collect()).collect();
        let number = |text: &str| text.parse::<usize>().unwrap();
        let mut edges = vec![BTreeSet::new(); number(rows[0][1])];
        assert_eq!(number(rows[0][3]), rows.len() - 1);
        for row in &rows[1..] {
            assert!(edges[number(row[0])].insert((row[1].to_owned(), number(row[2]))));
        }
        Self(edges)
    }

    /// Both systems, with the states of `other` numbered after these.
    pub fn beside(&self, other: &Self) -> Self {
        let shifted =
            other.0.iter().map(|edges| edges.iter().map(|(l, to)| (l.clone(), to + self.0.len())).collect());
        Self(self.0.iter().cloned().chain(shifted).collect())
    }

    /// The system of weak steps.
    pub fn weak(&self) -> Self {
        let silent: Vec<_> = (0..self.0.len()).map(|state| self.silently_reached(state)).collect();
        let steps = |before: &Vec<usize>| {
            let visible = before.iter().flat_map(|&state| &self.0[state]).filter(|(label, _)| label != "tau");
            let visible =
                visible.flat_map(|(label, to)| silent[*to].iter().map(|&after| (label.clone(), after)));
            visible.chain(before.iter().map(|&state| ("tau".to_owned(), state))).collect()
        };
        Self(silent.iter().map(steps).collect())
    }

    fn silently_reached(&self, state: usize) -> Vec<usize> {
        let (mut reached, mut done) = (vec![state], 0);
        while let Some(&from) = reached.get(done) {
            let new: Vec<_> = self.targets(from, "tau").filter(|to| !reached.contains(to)).collect();
            reached.extend(new);
            done += 1;
        }
        reached
    }

    pub fn targets(&self, state: usize, label: &str) -> impl Iterator<Item = usize> {
        self.0[state].iter().filter(move |edge| edge.0 == label).map(|edge| edge.1)
    }

    /// The greatest bisimulation: starts from all pairs, and strikes pairs out until none fails.
    pub fn bisimilarity(&self) -> Vec<Vec<bool>> {
        let states = 0..self.0.len();
        let mut related = vec![vec![true; states.end]; states.end];
        loop {
            let follows = |p: usize, q| {
                self.0[p].iter().all(|(label, to)| self.targets(q, label).any(|other| related[*to][other]))
            };
            let row =
                |p: usize| states.clone().map(|q| related[p][q] && follows(p, q) && follows(q, p)).collect();
            let next: Vec<Vec<_>> = states.clone().map(row).collect();
            if next == related {
                return related;
            }
            related = next;
        }
    }

    /// The truth of a formula in each state. `brackets` are those of its modalities.
    pub fn check(&self, mut formula: &str, brackets: [&str; 2]) -> Vec<bool> {
        let truth = self.formula(&mut formula, brackets);
        assert_eq!(formula, "");
        truth
    }

    fn formula(&self, text: &mut &str, brackets: [&str; 2]) -> Vec<bool> {
        let eat = |text: &mut &str, word| text.strip_prefix(word).map(|rest| *text = rest).is_some();
        if eat(text, "true") {
            vec![true; self.0.len()]
        } else if eat(text, "not ") {
            self.formula(text, brackets).iter().map(|truth| !truth).collect()
        } else if eat(text, "(") {
            let mut all = self.formula(text, brackets);
            while eat(text, " and ") {
                all.iter_mut().zip(self.formula(text, brackets)).for_each(|(all, next)| *all &= next);
            }
            assert!(eat(text, ")"));
            all
        } else {
            let (label, rest) = text.strip_prefix(brackets[0]).unwrap().split_once(brackets[1]).unwrap();
            *text = rest;
            let after = self.formula(text, brackets);
            (0..self.0.len()).map(|state| self.targets(state, label).any(|to| after[to])).collect()
        }
    }
}
