//! What the user is shown.

use std::fmt;

/// Values under which a claim fails, confirmed by the evaluator. Every text is FOPL.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counterexample {
    /// The classes that were made up for it.
    pub declarations: Vec<String>,
    /// Each identifier with its value.
    pub bindings: Vec<(String, String)>,
    /// What is seen under those values: an expression, and its value or `⊥`.
    pub observations: Vec<(String, String)>,
}

/// One line for each part, each with its line break.
impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.declarations.iter().try_for_each(|declaration| writeln!(f, "{declaration}"))?;
        self.bindings.iter().try_for_each(|(name, value)| writeln!(f, "{name} = {value}"))?;
        let mut informative = self.observations.iter().filter(|(expression, value)| expression != value);
        informative.try_for_each(|(expression, value)| writeln!(f, "{expression}  is  {value}"))
    }
}
