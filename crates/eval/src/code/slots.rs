//! Which slots an expression reads.

use fopl_core::grow_stack;

use super::{Expr, Op};

impl Expr {
    /// The slots below `depth` that the expression reads, in order.
    pub(crate) fn free_slots(&self, depth: u32) -> Vec<u32> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            match expr.op {
                Op::Slot(slot) | Op::Field { slot, .. } if slot < depth => found.push(slot),
                _ => pending.extend(&expr.args),
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Moves the expression to where, of the slots below `depth`, only `captured` are left.
    pub(super) fn renumber(&mut self, captured: &[u32], depth: u32) {
        if let Op::Slot(slot) | Op::Field { slot, .. } = &mut self.op {
            *slot = captured
                .binary_search(slot)
                .map_or_else(|_| *slot - depth + captured.len() as u32, |at| at as u32);
        }
        grow_stack(|| self.args.iter_mut().for_each(|arg| arg.renumber(captured, depth)));
    }
}
