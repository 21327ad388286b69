//! Looks at a claim for an editor, without deciding it.

use fopl_base::Budget;
use fopl_core::script::{Script, Tactic};
use fopl_core::{Fresh, Site, Term, grow_stack};
use fopl_kernel::Kernel;

use crate::auto::Search;
use crate::context::Context;
use crate::decide::FIRST_FRESH;
use crate::{Reason, Stuck, Task, script};

/// Makes a hole of the step at `site`, and of each step that would search.
fn hollow(script: &mut Script, site: Site) {
    grow_stack(|| match &mut script.tactic {
        tactic if script.site == site => *tactic = Tactic::Hole,
        tactic @ (Tactic::Auto | Tactic::Using(_) | Tactic::Hole) => *tactic = Tactic::Hole,
        Tactic::Induction { arms, .. } | Tactic::Cases { arms, .. } => {
            arms.iter_mut().for_each(|arm| hollow(&mut arm.proof, site));
        }
        Tactic::Calc { steps, .. } => steps.iter_mut().for_each(|(_, proof)| hollow(proof, site)),
        Tactic::Have { proof, then, .. } => [proof, then].into_iter().for_each(|proof| hollow(proof, site)),
    });
}

/// The goals that the step at `site` of the task's script must prove: one for each case that leads to it.
pub fn goals_at(kernel: &Kernel, task: &Task<'_>, site: Site) -> Vec<Stuck> {
    let Some(mut script) = task.script.cloned() else { return Vec::new() };
    hollow(&mut script, site);
    let mut cx = Context::new(kernel, Fresh(FIRST_FRESH), Budget::steps(0));
    let goal = task.goal(&mut cx);
    let mut open = script::run(&mut cx, task, &goal, &script).err().unwrap_or_default();
    open.retain(|step| step.site == site && matches!(step.reason, Reason::Hole));
    open
}

/// What rewriting makes of the left side of the task's equation. It is a suggestion, and no theorem.
pub fn simplified_left_side(kernel: &Kernel, task: &Task<'_>, budget: &Budget) -> Option<Term> {
    let mut cx = Context::new(kernel, Fresh(FIRST_FRESH), budget.clone());
    let goal = task.goal(&mut cx);
    let mut search = Search::new(kernel, cx.fresh.clone(), budget.clone(), &goal);
    let opened = search.open(&goal);
    Some(search.simplify(&opened.state, &goal.target.sides()?.0.plain()).0)
}
