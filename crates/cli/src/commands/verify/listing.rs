//! What a certificate was found to prove, as FOPL for a person to read.

use std::fmt;

use fopl_certificate::Verified;
use fopl_core::{Atom, Class, Definition, Head, Local, Program, Spec, Symbol, Term};
use fopl_print::Printer;
use serde::Serialize;

/// A term with sharing can be far too long to print.
const TERM_BYTES: usize = 1 << 20;

#[derive(Serialize)]
pub struct Listing {
    verified: bool,
    definitions: Vec<String>,
    assumptions: Vec<Statement>,
    theorems: Vec<Statement>,
    lemmas: usize,
}

#[derive(PartialEq, Serialize)]
struct Statement {
    name: String,
    /// The parameters, a colon and the proposition.
    statement: String,
    assumes: Vec<String>,
}

impl Listing {
    pub fn of(verified: &Verified) -> Self {
        let program = verified.kernel.program();
        let printer = Printer::new(program).limited_to(TERM_BYTES);
        let (mut assumptions, mut theorems) = (Vec::new(), Vec::new());
        for theorem in &verified.theorems {
            for assumption in theorem.assumes() {
                let (name, statement) = (quoted(assumption.name()), printer.prop(assumption.claim()));
                let statement = Statement { name, statement, assumes: Vec::new() };
                assumptions.extend((!assumptions.contains(&statement)).then_some(statement));
            }
            let assumes = theorem.assumes().iter().map(|assumption| quoted(assumption.name())).collect();
            theorems.push(Statement {
                name: quoted(theorem.name()),
                statement: printer.prop(theorem.claim()),
                assumes,
            });
        }
        let built_in = Program::default();
        let own = program.iter().filter(|(name, _)| built_in.get(name).is_none());
        let definitions = own.map(|(name, definition)| declaration(&printer, name, definition)).collect();
        Self { verified: true, definitions, assumptions, theorems, lemmas: verified.lemmas }
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let (theorems, assumptions) = (self.theorems.len(), self.assumptions.len());
        writeln!(
            f,
            "verified {}, with {}",
            counted(theorems, "theorem"),
            counted(assumptions, "assumption")
        )?;
        if !self.definitions.is_empty() {
            writeln!(f, "\n{}", self.definitions.join("\n"))?;
        }
        if theorems > 0 {
            writeln!(f)?;
        }
        for Statement { name, statement, .. } in &self.assumptions {
            writeln!(f, "assume {name} {statement}")?;
        }
        for Statement { name, statement, assumes } in &self.theorems {
            let note = if assumes.is_empty() {
                String::new()
            } else {
                format!("  -- assuming {}", assumes.join(", "))
            };
            writeln!(f, "theorem {name} {statement}{note}")?;
        }
        Ok(())
    }
}

/// A name that stays on its line and inside its quotes, whatever the certificate has put in it.
fn name(text: &str) -> String {
    // The checker puts backquotes in the names that it makes up, as for an `assert`.
    fopl_syntax::quote_name(&text.replace('`', "")).replace('\n', "\u{fffd}")
}

fn quoted(symbol: &Symbol) -> String {
    symbol.owner().map(|owner| name(owner) + "$").unwrap_or_default() + &name(symbol.name())
}

/// Each parameter in parentheses, after a space.
fn params(printer: &Printer<'_>, params: &[Local]) -> String {
    let param = |param: &Local| {
        let mark = if param.object { "Var " } else { "" };
        format!(" ({mark}{} :: {})", printer.term(&param.term()), printer.term(&param.ty))
    };
    params.iter().map(param).collect()
}

fn clause(printer: &Printer<'_>, keyword: &str, types: &[Term]) -> String {
    let types: Vec<String> = types.iter().map(|ty| printer.term(ty)).collect();
    if types.is_empty() { String::new() } else { format!(" {keyword} {}", types.join(", ")) }
}

fn declaration(printer: &Printer<'_>, symbol: &Symbol, definition: &Definition) -> String {
    let name = quoted(symbol);
    match definition {
        Definition::Function(function) => {
            let printer = printer.clone().with_locals(&function.params);
            let (result, body) = (printer.term(&function.result), printer.checked(&function.body));
            format!("fun {name}{} :: {result} = {body}", params(&printer, &function.params))
        }
        Definition::Unknown(unknown) => {
            format!("{} {name} :: {}", if unknown.object { "Var" } else { "Val" }, printer.term(&unknown.ty))
        }
        Definition::Class(class) => {
            format!("class {name}{}\nend", class_body(printer, symbol, class).join("\n  "))
        }
        Definition::Spec(spec) => format!("type {name}{}\nend", spec_body(printer, spec).join("\n  ")),
    }
}

fn class_body(printer: &Printer<'_>, symbol: &Symbol, class: &Class) -> Vec<String> {
    let printer = printer.clone().with_locals(&class.params);
    let mut lines = vec![params(&printer, &class.params) + &clause(&printer, "Typeof", &class.implements)];
    for constructor in &class.constructors {
        let fields = constructor
            .fields
            .iter()
            .map(|(field, ty)| format!(" ({} :: {})", name(field), printer.term(ty)));
        lines.push(format!("constructor {}{}", name(&constructor.name), fields.collect::<String>()));
    }
    for (member, head) in &class.members {
        // A member is the constructor or the function `Class$member` of its own name, unless a line says otherwise.
        let is_own = match head {
            Head::Con(owner, index) => {
                owner == symbol
                    && class.constructors.get(*index as usize).is_some_and(|it| it.name == *member)
            }
            _ => *head == Head::Fun(symbol.member(member.clone())),
        };
        if !is_own {
            lines.push(format!("member {} = {}", name(member), printer.term(&Term::leaf(head.clone()))));
        }
    }
    lines.extend(class.invariant.iter().map(|invariant| format!("invariant = {} self", quoted(invariant))));
    lines
}

fn spec_body(printer: &Printer<'_>, spec: &Spec) -> Vec<String> {
    let printer = printer.clone().with_locals(&spec.params);
    let own = spec.params.split_last().map_or(&[][..], |(_, own)| own);
    let mut lines = vec![params(&printer, own) + &clause(&printer, "Super", &spec.supers)];
    for operation in &spec.operations {
        let printer = printer.clone().with_locals(&operation.params);
        let partial = if operation.partial { "partial " } else { "" };
        let (keyword, own) = match operation.constructor {
            true => ("constructor", &operation.params[..]),
            false => ("method", operation.params.get(1..).unwrap_or_default()),
        };
        let signature = format!("{} :: {}", params(&printer, own), printer.term(&operation.result));
        lines.push(format!("{partial}{keyword} {}{signature}", name(&operation.name)));
    }
    for axiom in &spec.axioms {
        let printer = printer.clone().with_locals(&axiom.claim.params);
        let own = axiom.claim.params.get(spec.params.len()..).unwrap_or_default();
        let atoms: Vec<String> = axiom.claim.atoms().map(|atom: &Atom| printer.atom(atom)).collect();
        lines.push(format!("axiom {}{} : {}", name(&axiom.name), params(&printer, own), atoms.join(" ⇒ ")));
    }
    lines
}
