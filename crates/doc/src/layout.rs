//! Places the nodes of an acyclic graph in columns, parents to the left of their children.
//!
//! This is the layered method of Sugiyama, Tagawa and Toda. An edge gets a slot of its own in each column that
//! it crosses, so it never passes behind a node.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

/// How often the columns are sorted, forwards and then backwards.
const SWEEPS: usize = 4;

pub struct Layout {
    /// The nodes, then the slots of long edges.
    pub slots: Vec<Slot>,
    /// For each edge, its slots from the child to the parent.
    pub routes: Vec<Vec<usize>>,
}

#[derive(Clone, Default)]
pub struct Slot {
    pub column: usize,
    /// From 0, and at least 1 from any other in the column.
    pub row: f64,
    neighbours: Vec<usize>,
}

impl Layout {
    /// Each edge is a child and its parent, both below `nodes`. A graph with a cycle has no layout.
    pub fn new(nodes: usize, edges: &[(usize, usize)]) -> Option<Self> {
        let graph = DiGraph::<(), (), usize>::from_edges(edges);
        let mut layout = Self { slots: vec![Slot::default(); nodes], routes: Vec::new() };
        for node in toposort(&graph, None).ok()?.into_iter().rev() {
            let after_parents =
                graph.neighbors(node).map(|parent| layout.slots[parent.index()].column + 1).max();
            layout.slots[node.index()].column = after_parents.unwrap_or(0);
        }
        for &(child, parent) in edges {
            layout.route(child, parent);
        }
        layout.untangle();
        Some(layout)
    }

    pub fn columns(&self) -> usize {
        self.slots.iter().map(|slot| slot.column + 1).max().unwrap_or(0)
    }

    fn route(&mut self, child: usize, parent: usize) {
        let mut route = vec![child];
        for column in (self.slots[parent].column + 1..self.slots[child].column).rev() {
            route.push(self.slots.len());
            self.slots.push(Slot { column, ..Slot::default() });
        }
        route.push(parent);
        for step in route.windows(2) {
            self.slots[step[0]].neighbours.push(step[1]);
            self.slots[step[1]].neighbours.push(step[0]);
        }
        self.routes.push(route);
    }

    fn untangle(&mut self) {
        let mut columns = vec![Vec::new(); self.columns()];
        for (index, slot) in self.slots.iter_mut().enumerate() {
            slot.row = columns[slot.column].len() as f64;
            columns[slot.column].push(index);
        }
        for _ in 0..SWEEPS {
            for column in columns.iter().chain(columns.iter().rev()) {
                self.settle(column);
            }
        }
        let top = self.slots.iter().map(|slot| slot.row).fold(f64::INFINITY, f64::min);
        for slot in &mut self.slots {
            slot.row -= top;
        }
    }

    /// Moves each slot of a column towards the mean row of its neighbours, keeping the slots apart.
    fn settle(&mut self, column: &[usize]) {
        let wish = |index: usize| {
            let near = &self.slots[index].neighbours;
            near.iter().map(|&other| self.slots[other].row).sum::<f64>() / near.len().max(1) as f64
        };
        let mut wishes: Vec<(f64, usize)> = column.iter().map(|&index| (wish(index), index)).collect();
        wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut free, mut pushed) = (f64::NEG_INFINITY, 0.0);
        for &(wish, index) in &wishes {
            let row = wish.max(free);
            self.slots[index].row = row;
            pushed += row - wish;
            free = row + 1.0;
        }
        for &index in column {
            self.slots[index].row -= pushed / column.len() as f64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Layout;

    #[test]
    fn edges_advance_one_column_at_a_time_and_slots_never_overlap() {
        let edges = [(1, 0), (2, 0), (3, 1), (3, 2), (3, 0), (4, 3), (4, 0), (5, 0)];
        let Layout { slots, routes } = Layout::new(6, &edges).unwrap();
        assert_eq!(routes.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 2, 2, 3, 2, 4, 2]);
        for step in routes.iter().flat_map(|route| route.windows(2)) {
            assert_eq!(slots[step[0]].column, slots[step[1]].column + 1);
        }
        for (index, a) in slots.iter().enumerate() {
            assert!(slots[..index].iter().all(|b| a.column != b.column || (a.row - b.row).abs() > 0.999));
        }
    }

    #[test]
    fn a_cycle_has_no_layout() {
        assert!(Layout::new(2, &[(0, 1), (1, 0)]).is_none());
    }
}
