//! From S-expressions to a [`Problem`]: the commands of a script.

mod builtins;
mod datatypes;
mod helpers;
mod sorts;
mod statements;
mod terms;

use std::collections::HashMap;

use fopl_base::{Diagnostic, nearest_name};

use crate::problem::{Item, Local, LocalId, Meaning, Problem, Symbol, SymbolId};
use crate::sexp::{Command, Form, Sexp};
use crate::sort::Sort;
use crate::{Result, error, hinted, unsupported};
use helpers::Helper;
use statements::Role;

/// Each costs another reading of the script.
const MOST_INTEGER_PARAMS: usize = 32;

/// What the name of a function stands for.
#[derive(Clone, Copy)]
enum Function {
    Symbol(SymbolId),
    Selector { constructor: SymbolId, index: usize },
}

#[derive(Default)]
struct Reader<'text> {
    problem: Problem,
    /// Each sort's arity, and what it means at its own parameters.
    sorts: HashMap<&'text str, (usize, Sort)>,
    functions: HashMap<&'text str, Function>,
    helpers: HashMap<Helper, SymbolId>,
    /// Of the declaration being read.
    sort_params: Vec<String>,
    /// For each name, its binders from the outermost in.
    scope: HashMap<&'text str, Vec<LocalId>>,
    /// The variables of the quantifiers that have moved to the front of the statement being read.
    quantified: Vec<LocalId>,
    /// The position of the command being read, if it defines functions.
    definition: Option<usize>,
    /// The sort parameters that stand for `Int`, each with the position of its command.
    integer_params: Vec<(usize, String)>,
}

/// TIP overloads arithmetic, so a definition may compare values of a sort parameter. Such a parameter can only
/// be `Int`. Each that comes to light is noted, and the script is read again.
pub fn problem(commands: &[Command]) -> Result<Problem> {
    let end = commands.iter().position(|command| is_named(command, "exit")).unwrap_or(commands.len());
    let mut integer_params = Vec::new();
    loop {
        let known = integer_params.len();
        let mut reader = Reader { integer_params, ..Reader::default() };
        match reader.script(&commands[..end]) {
            Ok(()) => return Ok(reader.problem),
            Err(error) if reader.integer_params.len() == known || known == MOST_INTEGER_PARAMS => {
                return Err(error);
            }
            Err(_) => integer_params = reader.integer_params,
        }
    }
}

fn is_named(command: &Command, name: &str) -> bool {
    command.sexp.as_call().is_some_and(|(head, _)| head == name)
}

/// TIP lets `:keyword value` follow the name of whatever is declared.
fn without_attributes<'a, 'text>(args: &'a [Sexp<'text>]) -> Vec<&'a Sexp<'text>> {
    let mut kept = Vec::new();
    let mut args = args.iter().peekable();
    while let Some(arg) = args.next() {
        match arg.form {
            Form::Keyword(_) => {
                args.next_if(|value| !matches!(value.form, Form::List(_) | Form::Keyword(_)));
            }
            _ => kept.push(arg),
        }
    }
    kept
}

fn unknown<'a>(what: &str, name: &str, at: &Sexp, known: impl Iterator<Item = &'a str>) -> Box<Diagnostic> {
    let error = error("unknown-name", at.span.clone(), format!("no {what} `{name}` has been declared"));
    match nearest_name(name, known) {
        Some(near) => hinted(error, format!("did you mean `{near}`?")),
        None => error,
    }
}

/// Gives `name` a meaning, unless it has one.
fn declare<'text, T>(table: &mut HashMap<&'text str, T>, name: &Sexp<'text>, meaning: T) -> Result<String> {
    let text = name.symbol()?;
    match table.insert(text, meaning) {
        None => Ok(text.to_owned()),
        Some(_) => {
            Err(error("duplicate-name", name.span.clone(), format!("`{text}` has already been declared")))
        }
    }
}

/// Names that are about to be bound, with their sorts.
type Variables<'text> = Vec<(&'text str, Sort)>;

/// A function whose body is still to be read.
struct Header<'text> {
    symbol: SymbolId,
    params: Variables<'text>,
}

impl<'text> Reader<'text> {
    fn script(&mut self, commands: &[Command<'text>]) -> Result<()> {
        let first_check = commands.iter().position(|command| is_named(command, "check-sat"));
        let denied_goal = statements::denied_goal(commands);
        for (index, Command { comments, sexp }) in commands.iter().enumerate() {
            let (name, args) =
                sexp.as_call().ok_or_else(|| sexp.expected("a command, such as `(assert …)`"))?;
            let role = match name {
                "assert" if first_check.is_some_and(|check| check < index) => {
                    return Err(unsupported(sexp.span.clone(), "an `assert` after `check-sat`"));
                }
                "assert" if denied_goal == Some(index) => Some(Role::DeniedGoal),
                "assert" => Some(Role::Assumption),
                "prove" | "assert-not" => Some(Role::Goal),
                _ => None,
            };
            let mut comments: Vec<String> = comments.iter().map(|&line| line.to_owned()).collect();
            if !comments.is_empty() && (role.is_none() || index == 0) {
                self.problem.items.push(Item::Comment(std::mem::take(&mut comments)));
            }
            self.sort_params.clear();
            self.definition = name.starts_with("define-fun").then_some(index);
            match (role, &without_attributes(args)[..]) {
                (Some(role), [formula]) => self.statement(role, formula, comments)?,
                (Some(_), _) => return Err(sexp.expected(&format!("`({name} formula)`"))),
                (None, args) => self.declaration(sexp, name, args)?,
            }
        }
        if first_check.is_some() && self.problem.goals.is_empty() {
            self.claim_contradiction();
        }
        Ok(())
    }

    fn is_integer_param(&self, name: &str) -> bool {
        self.integer_params.iter().any(|(command, param)| Some(*command) == self.definition && param == name)
    }

    /// Notes a sort parameter of a definition that stands where `Int` is expected.
    fn note_integer_param(&mut self, expected: &Sort, found: &Sort) {
        let mut values = vec![None; self.sort_params.len()];
        found.matches(expected, &mut values);
        let index = values.iter().position(|value| *value == Some(Sort::Int));
        self.integer_params.extend(self.definition.zip(index.map(|index| self.sort_params[index].clone())));
    }

    fn declaration(&mut self, whole: &Sexp<'text>, command: &str, args: &[&Sexp<'text>]) -> Result<()> {
        match (command, args) {
            ("declare-sort", [name, arity @ ..]) if arity.len() < 2 => {
                self.declare_sort(name, arity.first().copied())
            }
            ("define-sort", [name, params, body]) => self.define_sort(name, params, body),
            ("declare-datatype", [name, body]) => self.datatype(name, body),
            ("declare-datatypes", [heads, bodies]) => self.datatypes(heads, bodies),
            ("declare-const", [name, sort]) => {
                let sort = self.generic(sort)?;
                self.declare_unknown(name, &[], sort)
            }
            ("declare-fun", [name, params, result]) => self.declare_unknown(name, params.list()?, result),
            ("declare-fun", [name, signature]) => {
                let (params, result) = self.generic(signature)?.pair("`((sorts) sort)`")?;
                self.declare_unknown(name, params.list()?, result)
            }
            ("define-const", [name, sort, body]) => {
                let header = self.header(name, &[], sort)?;
                self.define(header, body, Some(name))
            }
            ("define-fun" | "define-fun-rec", [name, signature @ .., body]) => {
                let (params, result) = match signature {
                    [params, result] => (*params, *result),
                    [signature] => self.generic(signature)?.pair("`((parameters) sort)`")?,
                    _ => return Err(whole.expected(&format!("`({command} name (parameters) sort body)`"))),
                };
                let header = self.header(name, params.list()?, result)?;
                if command == "define-fun" {
                    return self.define(header, body, Some(name));
                }
                declare(&mut self.functions, name, Function::Symbol(header.symbol))?;
                self.define(header, body, None)
            }
            ("define-funs-rec", [headers, bodies]) => self.define_together(headers, bodies),
            ("push" | "pop" | "reset" | "reset-assertions" | "check-sat-assuming", _) => Err(hinted(
                unsupported(whole.span.clone(), format!("`{command}`")),
                "put each question in a file of its own",
            )),
            ("declare-codatatypes" | "declare-codatatype", _) => {
                Err(unsupported(whole.span.clone(), "codatatypes"))
            }
            ("check-sat" | "echo", _) => Ok(()),
            _ if command.starts_with("set-") || command.starts_with("get-") => Ok(()),
            _ => Err(error(
                "syntax",
                whole.span.clone(),
                format!("`{command}` is not a command, or its parts are wrong"),
            )),
        }
    }

    /// Looks inside `(par (a b) inside)`, and brings the parameters into scope.
    fn generic<'a>(&mut self, sexp: &'a Sexp<'text>) -> Result<&'a Sexp<'text>> {
        let Some(("par", [params, inside])) = sexp.as_call() else { return Ok(sexp) };
        self.set_sort_params(params)?;
        Ok(inside)
    }

    fn set_sort_params(&mut self, params: &Sexp<'text>) -> Result<()> {
        let mut seen = HashMap::new();
        let names: Vec<String> =
            params.list()?.iter().map(|name| declare(&mut seen, name, ())).collect::<Result<_>>()?;
        self.sort_params = names.into_iter().filter(|name| !self.is_integer_param(name)).collect();
        Ok(())
    }

    fn add_symbol(&mut self, name: &str, params: Vec<Sort>, result: Sort, meaning: Meaning) -> SymbolId {
        let (name, sort_params) = (name.to_owned(), self.sort_params.clone());
        self.problem.symbols.push(Symbol { name, is_helper: false, sort_params, params, result, meaning });
        self.problem.symbols.len() - 1
    }

    fn add_local(&mut self, name: &str, sort: Sort) -> LocalId {
        self.problem.locals.push(Local { name: name.to_owned(), sort, is_used: false });
        self.problem.locals.len() - 1
    }

    /// Runs `inside` with `variables` in scope.
    fn binding<T>(
        &mut self,
        variables: Variables<'text>,
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Vec<LocalId>, T)> {
        let mut locals = Vec::new();
        for (name, sort) in &variables {
            let local = self.add_local(name, sort.clone());
            self.scope.entry(name).or_default().push(local);
            locals.push(local);
        }
        let result = inside(self)?;
        for (name, _) in variables {
            self.scope.entry(name).or_default().pop();
        }
        Ok((locals, result))
    }

    fn declare_unknown(
        &mut self,
        name: &Sexp<'text>,
        params: &[Sexp<'text>],
        result: &Sexp<'text>,
    ) -> Result<()> {
        let params = params.iter().map(|param| self.sort(param)).collect::<Result<_>>()?;
        let symbol = self.add_symbol(name.symbol()?, params, self.sort(result)?, Meaning::Unknown);
        declare(&mut self.functions, name, Function::Symbol(symbol))?;
        self.problem.items.push(Item::Symbol(symbol));
        Ok(())
    }

    fn header(
        &mut self,
        name: &Sexp<'text>,
        params: &[Sexp<'text>],
        result: &Sexp<'text>,
    ) -> Result<Header<'text>> {
        let params = self.sorted_variables(params)?;
        let sorts = params.iter().map(|(_, sort)| sort.clone()).collect();
        Ok(Header {
            symbol: self.add_symbol(name.symbol()?, sorts, self.sort(result)?, Meaning::Unknown),
            params,
        })
    }

    /// A function that is not recursive has its `name` declared only after its body.
    fn define(
        &mut self,
        header: Header<'text>,
        body: &Sexp<'text>,
        name: Option<&Sexp<'text>>,
    ) -> Result<()> {
        let Symbol { sort_params, result, .. } = &self.problem.symbols[header.symbol];
        let result = result.clone();
        self.sort_params.clone_from(sort_params);
        let (params, body) = self.binding(header.params, |reader| reader.checked(body, &result, None))?;
        self.problem.symbols[header.symbol].meaning = Meaning::Defined { params, body };
        self.problem.items.push(Item::Symbol(header.symbol));
        name.map(|name| declare(&mut self.functions, name, Function::Symbol(header.symbol))).transpose()?;
        Ok(())
    }

    fn define_together(&mut self, signatures: &Sexp<'text>, bodies: &Sexp<'text>) -> Result<()> {
        let mut headers = Vec::new();
        for signature in signatures.list()? {
            self.sort_params.clear();
            let (name, params, result) = match without_attributes(self.generic(signature)?.list()?)[..] {
                [name, params, result] => (name, params, result),
                [name, rest] => self
                    .generic(rest)?
                    .pair("`((parameters) sort)`")
                    .map(|(params, result)| (name, params, result))?,
                _ => return Err(signature.expected("`(name (parameters) sort)`")),
            };
            let header = self.header(name, params.list()?, result)?;
            declare(&mut self.functions, name, Function::Symbol(header.symbol))?;
            headers.push(header);
        }
        if headers.len() != bodies.list()?.len() {
            return Err(bodies.expected("one body for each function"));
        }
        headers.into_iter().zip(bodies.list()?).try_for_each(|(header, body)| self.define(header, body, None))
    }
}
