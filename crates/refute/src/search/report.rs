//! Writes a confirmed counterexample as FOPL.

use std::borrow::Cow;
use std::rc::Rc;

use fopl_core::{Function, Head, Local, Program, Symbol, Term, reduce};
use fopl_print::{Printer, quote_name};

use super::types::MADE_UP;
use crate::Counterexample;
use crate::judge::{Observations, World};

/// Expressions are cut off after this many bytes. Values never are.
const EXPRESSION_BYTES: usize = 200;

/// A counterexample, still as terms.
#[derive(Clone)]
pub(crate) struct Found<'p> {
    pub program: Rc<Cow<'p, Program>>,
    pub made_up: Vec<Symbol>,
    pub world: World,
    pub observations: Observations,
}

impl Found<'_> {
    pub fn report(&self) -> Counterexample {
        let locals: Vec<Local> =
            self.world.iter().filter_map(|(identifier, _)| identifier.as_local().cloned()).collect();
        let expressions = Printer::new(&self.program).with_locals(&locals).limited_to(EXPRESSION_BYTES);
        let values = Printer::new(&self.program).qualified().limited_to(usize::MAX);
        let is_own =
            |identifier: &Term| identifier.head().symbol().is_none_or(|symbol| &**symbol.module() != MADE_UP);
        let bindings = self.world.iter().filter(|(identifier, _)| is_own(identifier));
        Counterexample {
            declarations: self.made_up.iter().filter_map(|class| self.declaration(&values, class)).collect(),
            bindings: bindings
                .map(|(identifier, value)| (expressions.term(identifier), values.checked(value)))
                .collect(),
            observations: self
                .observations
                .iter()
                .map(|(term, value)| (expressions.checked(term), value.clone()))
                .collect(),
        }
    }

    fn declaration(&self, printer: &Printer, symbol: &Symbol) -> Option<String> {
        let class = self.program.class(symbol)?;
        let types: Vec<String> = class.implements.iter().map(|ty| printer.term(ty)).collect();
        let mut lines = vec![format!(
            "class {}{}{}",
            quote_name(symbol.name()),
            if types.is_empty() { "" } else { " Typeof " },
            types.join(", ")
        )];
        lines
            .extend(class.constructors.iter().map(|constructor| format!("constructor {}", constructor.name)));
        for (name, head) in &class.members {
            lines.push(self.member(printer, name, self.program.function(head.symbol()?)?));
        }
        Some(lines.join("\n  ") + "\nend")
    }

    fn member(&self, printer: &Printer, name: &str, function: &Function) -> String {
        let has_receiver = function.params.first().is_some_and(|param| param.object);
        let printer = printer.clone().with_locals(&function.params);
        let mut text =
            format!("{} {}", if has_receiver { "method" } else { "constructor" }, quote_name(name));
        for param in &function.params[usize::from(has_receiver)..] {
            let mark = if param.object { "Var " } else { "" };
            text += &format!(" ({mark}{} :: {})", printer.term(&param.term()), printer.term(&param.ty));
        }
        if has_receiver {
            text += &format!(" :: {}", printer.term(&function.result));
        }
        let table = function.body.map(&mut |node, _| {
            self.world.iter().find(|(identifier, _)| identifier == node).map(|(_, table)| table.clone())
        });
        format!("{text} = {}", printer.checked(&applied(&table)))
    }
}

/// A table that is applied to variables, with the applications carried out.
fn applied(term: &Term) -> Term {
    let (Head::Apply, [function, args @ ..]) = term.parts() else { return term.clone() };
    let inner = |result: &Term| applied(&result.apply(args.iter().cloned()));
    match function.parts() {
        (Head::Cond, [ty, arms @ ..]) => {
            let ty = args.iter().fold(ty, |ty, _| &ty.args()[1]).clone();
            let arms = arms.chunks(2).flat_map(|arm| [inner(&arm[0]), arm[1].clone()]);
            Term::new(Head::Cond, std::iter::once(ty).chain(arms).collect())
        }
        (Head::Assign(_), [_, _, result]) => function.with_arg(2, inner(result)),
        _ => reduce::beta(term).map_or(term.clone(), |reduced| applied(&reduced)),
    }
}
