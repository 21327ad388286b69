//! Terms as FOPL expressions, with the parentheses and type arguments that they need and no more.

use fopl_base::limits::grow_stack;

use super::Writer;
use crate::problem::{LocalId, Meaning, Operator, Pattern, SymbolId, Term};
use crate::sort::Sort;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Any,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Application,
    Atom,
}

/// Whether FOPL's checker, going left to right, knows the type of an expression before it reads it.
#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    Expected,
    Inferred,
}

/// An operator's text, its own level, and the level of each operand after the first.
fn operator(operator: Operator) -> (&'static str, Level, Level) {
    let comparison = |text| (text, Level::Comparison, Level::Sum);
    match operator {
        Operator::Implies | Operator::Or => (" || ", Level::Or, Level::And),
        Operator::And => (" && ", Level::And, Level::Comparison),
        Operator::Less => comparison(" < "),
        Operator::AtMost => comparison(" ≤ "),
        Operator::Greater => comparison(" > "),
        Operator::AtLeast => comparison(" ≥ "),
        Operator::Add => (" + ", Level::Sum, Level::Product),
        Operator::Subtract => (" - ", Level::Sum, Level::Product),
        Operator::Multiply => (" * ", Level::Product, Level::Prefix),
        Operator::Divide => (" / ", Level::Product, Level::Prefix),
        Operator::Remainder => (" % ", Level::Product, Level::Prefix),
    }
}

/// Whether what holds this term reads better on several lines.
fn is_block(term: &Term) -> bool {
    matches!(term, Term::Match(..) | Term::If(_) | Term::Let(..))
}

impl Writer<'_> {
    pub(super) fn term(&mut self, term: &Term, level: Level, typing: Typing) {
        let own_level = match term {
            Term::Numeral(_) | Term::Truth(_) | Term::Local(_) | Term::Field { .. } => Level::Atom,
            Term::Call { symbol, sorts, args, .. }
                if args.is_empty() && (sorts.is_empty() || self.is_constructor(*symbol)) =>
            {
                Level::Atom
            }
            Term::Call { .. } | Term::Apply(_) | Term::Not(_) => Level::Application,
            Term::Negate(_) => Level::Prefix,
            Term::Infix(infix, _) => operator(*infix).1,
            Term::Compare { .. } => Level::Comparison,
            Term::If(_) | Term::Let(..) | Term::Match(..) | Term::Lambda(..) => Level::Any,
        };
        let (open, close) = if own_level < level { ("(", ")") } else { ("", "") };
        self.out += open;
        grow_stack(|| self.scoped(|writer| writer.bare(term, typing)));
        self.out += close;
    }

    fn is_constructor(&self, symbol: SymbolId) -> bool {
        matches!(self.problem.symbols[symbol].meaning, Meaning::Constructor { .. })
    }

    fn after(&mut self, text: &str, term: &Term, level: Level, typing: Typing) {
        self.out += text;
        self.term(term, level, typing);
    }

    fn bare(&mut self, term: &Term, typing: Typing) {
        match term {
            Term::Numeral(digits) => self.out += digits,
            Term::Truth(truth) => self.out += if *truth { "true" } else { "false" },
            Term::Local(local) => self.out += &self.locals[*local],
            Term::Call { symbol, sorts, args, .. } => self.call(*symbol, sorts, args, typing),
            Term::Apply(parts) => {
                let is_generic = matches!(&parts[0], Term::Call { sorts, .. } if !sorts.is_empty());
                self.term(
                    &parts[0],
                    if is_generic { Level::Atom } else { Level::Application },
                    Typing::Inferred,
                );
                parts[1..].iter().for_each(|arg| self.after(" ", arg, Level::Atom, Typing::Expected));
            }
            Term::Field { record, constructor, index } => {
                self.term(record, Level::Atom, Typing::Inferred);
                self.out += &format!(".{}", self.fields[*constructor][*index]);
            }
            Term::Not(inside) => self.after("not ", inside, Level::Atom, Typing::Expected),
            Term::Negate(inside) => self.after("-", inside, Level::Application, Typing::Inferred),
            Term::Infix(infix, operands) => self.infix(*infix, operands),
            Term::Compare { is_equal, sides, .. } => {
                self.term(&sides[0], Level::Sum, Typing::Inferred);
                self.after(if *is_equal { " == " } else { " ≠ " }, &sides[1], Level::Sum, Typing::Expected);
            }
            Term::If(_) => self.conditional(term, typing),
            Term::Let(bindings, body) => {
                for (local, value) in bindings {
                    let name = self.bind(*local);
                    let level = if matches!(value, Term::Match(..)) { Level::Any } else { Level::Or };
                    self.after(&format!("{name} = "), value, level, Typing::Inferred);
                    self.out += if is_block(value) || is_block(body) { ";\n" } else { "; " };
                }
                self.term(body, Level::Any, typing);
            }
            Term::Match(subject, arms) => {
                self.after("case ", subject, Level::Or, Typing::Inferred);
                self.out += " of";
                let is_nested = arms.iter().any(|(_, body)| is_block(body));
                for (pattern, body) in arms {
                    self.out += if is_nested || arms.len() > 2 { "\n" } else { "" };
                    self.scoped(|writer| {
                        writer.pattern(pattern);
                        writer.after(" => ", body, Level::Any, typing);
                    });
                }
                self.out += " end";
            }
            Term::Lambda(params, body) => {
                self.out += "fn";
                self.params(params);
                self.after(" => ", body, Level::Any, typing);
            }
        }
    }

    fn infix(&mut self, infix: Operator, operands: &[Term]) {
        let (text, own_level, right_level) = operator(infix);
        for (index, operand) in operands.iter().enumerate() {
            self.out += if index > 0 { text } else { "" };
            if infix == Operator::Implies && index + 1 < operands.len() {
                self.after("not ", operand, Level::Atom, Typing::Expected);
            } else {
                let level =
                    if index == 0 && own_level != Level::Comparison { own_level } else { right_level };
                self.term(operand, level, Typing::Inferred);
            }
        }
    }

    fn conditional(&mut self, mut rest: &Term, typing: Typing) {
        // A `case` closes itself, so it needs no parentheses.
        let level = |value: &Term| if matches!(value, Term::Match(..)) { Level::Any } else { Level::Or };
        while let Term::If(parts) = rest {
            let [guard, value, otherwise] = &**parts;
            self.term(value, level(value), typing);
            self.after(", ", guard, Level::Or, Typing::Expected);
            self.out += if is_block(value) || is_block(otherwise) { ",\n" } else { ", " };
            rest = otherwise;
        }
        self.term(rest, level(rest), typing);
        self.out += ", otherwise";
    }

    fn pattern(&mut self, pattern: &Pattern) {
        self.out += " |";
        let variables: &[LocalId] = match pattern {
            Pattern::Any(variable) => std::slice::from_ref(variable),
            Pattern::Constructor(constructor, fields) => {
                self.out += &format!(" {}", self.symbols[*constructor]);
                fields
            }
        };
        for &variable in variables {
            let name =
                if self.problem.locals[variable].is_used { self.bind(variable) } else { "_".to_owned() };
            self.out += &format!(" {name}");
        }
    }

    /// Type arguments are left out where the arguments or the expected type fix them.
    fn call(&mut self, id: SymbolId, sorts: &[Sort], args: &[Term], typing: Typing) {
        let symbol = &self.problem.symbols[id];
        let mut fixed = if typing == Typing::Expected { symbol.result.params() } else { Vec::new() };
        let in_params: Vec<usize> = symbol.params.iter().flat_map(Sort::params).collect();
        let is_inferable = (0..sorts.len()).all(|index| fixed.contains(&index) || in_params.contains(&index));
        let is_explicit = match symbol.meaning {
            Meaning::Constructor { .. } => !is_inferable,
            Meaning::Unknown => true,
            Meaning::Defined { .. } => !is_inferable || args.is_empty(),
        };
        match symbol.meaning {
            _ if !is_explicit => self.out += &self.symbols[id],
            Meaning::Constructor { sort, .. } => {
                self.out += &format!(
                    "{}${}",
                    self.sort(&Sort::Named(sort, sorts.to_vec()), Level::Atom),
                    self.symbols[id]
                );
            }
            _ => {
                self.out += &self.symbols[id];
                for sort in sorts {
                    self.out += &format!(" {}", self.sort(sort, Level::Atom));
                }
            }
        }
        for (param, arg) in symbol.params.iter().zip(args) {
            let is_known = is_explicit || param.params().iter().all(|index| fixed.contains(index));
            self.after(" ", arg, Level::Atom, if is_known { Typing::Expected } else { Typing::Inferred });
            fixed.extend(param.params());
        }
    }
}
