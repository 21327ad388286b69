//! Molecules as text.

use fopl_base::limits::grow_stack;

use super::molecule::Molecule;
use super::parser::{KEYWORDS, is_symbol};
use super::program::{Kind, Program, Symbol, Template};
use crate::limit::Limit;
use fopl_base::natural_key;

/// Text counts once for each solution around it, since each one sorts it again.
const MAX_BYTES: usize = 1 << 30;

pub struct Printer<'p> {
    program: &'p Program,
    room: usize,
}

impl<'p> Printer<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, room: MAX_BYTES }
    }

    pub fn sorted<'m>(
        &mut self,
        molecules: impl Iterator<Item = &'m Molecule>,
    ) -> Result<Vec<String>, Limit> {
        let mut lines = molecules.map(|molecule| self.molecule(molecule)).collect::<Result<Vec<_>, _>>()?;
        lines.sort_by_cached_key(|line| natural_key(line));
        Ok(lines)
    }

    pub fn molecule(&mut self, molecule: &Molecule) -> Result<String, Limit> {
        let mut text = String::new();
        self.write(molecule, &mut text)?;
        Ok(text)
    }

    fn write(&mut self, mut molecule: &Molecule, text: &mut String) -> Result<(), Limit> {
        let atom = loop {
            match molecule {
                Molecule::Integer(value) => break value.to_string(),
                Molecule::Symbol(symbol) => break self.symbol(*symbol),
                Molecule::Rule(rule) => break self.rule(rule.template(self.program)),
                Molecule::Solution(inner) => {
                    break format!("{{{}}}", grow_stack(|| self.sorted(inner.molecules()))?.join(", "));
                }
                Molecule::Pair(pair) => {
                    let [left, right] = &pair.sides;
                    let (open, close) =
                        if matches!(left, Molecule::Pair(_)) { ("(", "):") } else { ("", ":") };
                    text.push_str(open);
                    grow_stack(|| self.write(left, text))?;
                    text.push_str(close);
                    molecule = right;
                }
            }
        };
        self.room = self.room.checked_sub(atom.len()).ok_or(Limit::Text)?;
        text.push_str(&atom);
        Ok(())
    }

    pub fn rule(&self, template: &Template) -> String {
        match (template.name, template.kind) {
            (Some(name), _) => format!("<{}>", self.symbol(name)),
            (None, Kind::Gamma) => "<gamma>".to_owned(),
            (None, Kind::In) => "<in>".to_owned(),
            (None, Kind::Out) => "<out>".to_owned(),
        }
    }

    /// A keyword is quoted unless the source itself uses it as a plain symbol.
    fn symbol(&self, symbol: Symbol) -> String {
        let name = self.program.name(symbol);
        let bare = self.program.symbols[symbol.0 as usize] || (is_symbol(name) && !KEYWORDS.contains(&name));
        if bare { name.to_owned() } else { format!("'{name}'") }
    }
}
