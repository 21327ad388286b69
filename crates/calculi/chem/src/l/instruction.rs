//! Writes one three-address instruction as a one-shot rule.

use std::fmt;

use indexmap::IndexMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot<'p> {
    Named(&'p str),
    Temporary(usize),
}

impl fmt::Display for Slot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => write!(f, "slot:'{name}'"),
            Self::Temporary(number) => write!(f, "slot:{number}"),
        }
    }
}

pub enum Operand<'p> {
    Literal(String),
    Slot(Slot<'p>),
}

/// What a slot holds before and after the instruction, as a pattern and an expression.
struct Contents {
    before: String,
    after: String,
}

/// The frame's depth is `D` in all the text that it is given.
#[derive(Default)]
pub struct Instruction<'p> {
    /// A slot is matched once, however often it is used.
    slots: IndexMap<Slot<'p>, Contents>,
    conditions: Vec<String>,
    takes_result: bool,
    reactants: Vec<String>,
    products: Vec<String>,
}

impl<'p> Instruction<'p> {
    /// An instruction that has object `N` of class `C`, which `slot` refers to, and leaves it with new fields.
    pub fn on_object(slot: Slot<'p>, before: &str, after: impl FnOnce(&mut Self) -> String) -> Self {
        let mut instruction = Self::default();
        instruction.slots.insert(slot, Contents { before: "ref:N".to_owned(), after: "ref:N".to_owned() });
        let after = after(&mut instruction);
        instruction.exchange(format!("obj:N:C:{before}"), format!("obj:N:C:{after}"));
        instruction
    }

    /// An instruction that has the result `R` of the call before it.
    pub fn after_call() -> Self {
        Self { takes_result: true, ..Self::default() }
    }

    /// The operand's value, as an expression. The instruction will not read `undef`.
    pub fn read(&mut self, operand: &Operand<'p>) -> String {
        let slot = match operand {
            Operand::Literal(text) => return text.clone(),
            Operand::Slot(slot) => *slot,
        };
        let variable = format!("V{}", self.slots.len());
        let contents = self.slots.entry(slot).or_insert_with(|| {
            self.conditions.push(format!("{variable} != undef"));
            Contents { before: variable.clone(), after: variable }
        });
        contents.before.clone()
    }

    /// Sets a slot, whatever it holds.
    pub fn initialise(&mut self, slot: Slot<'p>, value: String) {
        self.slots
            .entry(slot)
            .or_insert_with(|| Contents { before: "_".to_owned(), after: String::new() })
            .after = value;
    }

    /// Sets a temporary, or a variable that has been declared.
    pub fn write(&mut self, slot: Slot<'p>, value: String) {
        if let Slot::Named(_) = slot {
            self.read(&Operand::Slot(slot));
        }
        self.initialise(slot, value);
    }

    pub fn exchange(&mut self, reactant: String, product: String) {
        self.reactants.push(reactant);
        self.products.push(product);
    }

    pub fn emit(&mut self, product: String) {
        self.products.push(product);
    }

    /// The `code` molecule. The rule leaves `control` in the frame, in place of `at`.
    pub fn finish(self, address: usize, control: &str) -> String {
        let listed = |parts: &[String]| parts.iter().flat_map(|part| [", ", part]).collect::<String>();
        let (before, after): (Vec<_>, Vec<_>) = self
            .slots
            .iter()
            .map(|(slot, value)| (format!("{slot}:{}", value.before), format!("{slot}:{}", value.after)))
            .unzip();
        let result = if self.takes_result { ", result:R" } else { "" };
        let head =
            format!("frame:D:{{at:{address}{result}{}, *W}}{}", listed(&before), listed(&self.reactants));
        let body = format!("frame:D:{{{control}{}, *W}}{}", listed(&after), listed(&self.products));
        let condition = if self.conditions.is_empty() {
            String::new()
        } else {
            format!(" [{}]", self.conditions.join(" and "))
        };
        format!("code:{address}:{{gamma({head}){condition} -> ({body})}},")
    }
}
