//! A confirmed model as FOPL text.

use fopl_base::Budget;
use fopl_core::{Function, Head, Local, Program, Prop, Term};
use fopl_print::Printer;
use fopl_refute::Counterexample;
use fopl_syntax::quote_name;

use crate::confirm::evaluator;
use crate::world::World;

pub fn counterexample(world: &World, claim: &Prop, budget: &mut Budget) -> Option<Counterexample> {
    let printer = Printer::new(&world.program).with_locals(&claim.params);
    let values = Printer::new(&world.program).qualified();
    let bindings = world.type_variables().chain(&world.identifiers);
    let (mut evaluator, mut observations) = (evaluator(world), Vec::new());
    for side in claim.conclusion.terms().skip(1).filter(|side| side.plain().size() > 1) {
        let value = evaluator.delay(side);
        observations.push((printer.term(side), evaluator.show(value, budget).ok()?));
    }
    Some(Counterexample {
        declarations: world
            .classes
            .iter()
            .map(|(_, class)| declaration(world, class))
            .collect::<Option<_>>()?,
        bindings: bindings.map(|(name, value)| (printer.term(name), values.term(value))).collect(),
        observations,
    })
}

fn declaration(world: &World, this: &Term) -> Option<String> {
    let (class, printer) = (world.program.class_of(this)?, Printer::new(&world.program));
    let types: Vec<String> = class.implements.iter().map(|ty| printer.term(ty)).collect();
    let mut text = format!("class {}", printer.term(this));
    if !types.is_empty() {
        text += &format!(" Typeof {}", types.join(", "));
    }
    for (name, head) in &class.members {
        text += "\n  ";
        text += &match head {
            Head::Fun(member) => {
                let is_constructor = world.program.operation(this, name)?.1.constructor;
                Member {
                    program: &world.program,
                    printer: &printer,
                    this,
                    function: world.program.function(member)?,
                }
                .text(name, is_constructor)
            }
            _ => format!("constructor {name}"),
        };
    }
    Some(text + "\nend")
}

struct Member<'m> {
    program: &'m Program,
    printer: &'m Printer<'m>,
    this: &'m Term,
    function: &'m Function,
}

impl Member<'_> {
    fn text(&self, name: &str, is_constructor: bool) -> String {
        let Function { params, result, .. } = self.function;
        let own: String =
            params.iter().skip(usize::from(!is_constructor)).map(|param| self.param(param)).collect();
        match is_constructor {
            true => format!("constructor {}{own} ={}", quote_name(name), self.body()),
            false => format!("method {}{own} :: {} ={}", quote_name(name), self.ty(result), self.body()),
        }
    }

    fn ty(&self, ty: &Term) -> String {
        if ty == self.this { "Self".into() } else { self.printer.term(ty) }
    }

    fn param(&self, param: &Local) -> String {
        let mark = if param.object { "Var " } else { "" };
        format!(" ({mark}{} :: {})", self.printer.term(&param.term()), self.ty(&param.ty))
    }

    /// A table has a line for each row.
    fn body(&self) -> String {
        let body = &self.function.body;
        let (Head::Case(_), [_, subject, rows @ ..]) = body.parts() else {
            return format!(" {}", self.printer.checked(body));
        };
        let class = subject.as_local().and_then(|param| self.program.class_of(&param.ty));
        let labels = class.iter().flat_map(|class| &class.constructors).map(|c| quote_name(&c.name));
        let lines =
            labels.zip(rows).map(|(label, row)| format!("\n    | {label} => {}", self.printer.checked(row)));
        format!("\n    case {} of{}\n    end", self.printer.term(subject), lines.collect::<String>())
    }
}
