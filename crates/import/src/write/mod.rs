//! From a [`Problem`] to FOPL text, one item a line. The formatter lays it out.

mod names;
mod terms;

use crate::equality::{Bounds, Owner};
use crate::problem::{Equation, Item, LocalId, Meaning, Problem, Statement, SymbolId};
use crate::sort::{Sort, SortId};
use names::Names;
use terms::{Level, Typing};

struct Writer<'a> {
    problem: &'a Problem,
    bounds: &'a Bounds,
    names: Names,
    sorts: Vec<String>,
    symbols: Vec<String>,
    /// For each constructor.
    fields: Vec<Vec<String>>,
    locals: Vec<String>,
    sort_params: Vec<String>,
    /// The names that are free again once their scope ends.
    scope: Vec<String>,
    out: String,
}

pub fn program(problem: &Problem, bounds: &Bounds) -> String {
    let mut writer = Writer::new(problem, bounds);
    let statements: Vec<&Statement> = problem.assumptions.iter().chain(&problem.goals).collect();
    let titles: Vec<String> = statements.iter().map(|statement| writer.names.take(&statement.name)).collect();
    writer.names.avoid_prelude_constructors();

    let is_val = |item: &Item| match *item {
        Item::Sort(id) => problem.sorts[id].constructors.is_empty(),
        Item::Symbol(id) => matches!(problem.symbols[id].meaning, Meaning::Unknown),
        Item::Comment(_) => false,
    };
    for (index, item) in problem.items.iter().enumerate() {
        writer.scoped(|writer| match item {
            Item::Comment(lines) => writer.comments(lines),
            Item::Sort(id) => writer.sort_declaration(*id),
            Item::Symbol(id) => writer.symbol_declaration(*id),
        });
        let is_joined = match item {
            Item::Comment(_) => index > 0,
            _ => is_val(item) && problem.items.get(index + 1).is_some_and(is_val),
        };
        writer.out += if is_joined { "" } else { "\n" };
    }
    for (index, (statement, title)) in statements.into_iter().zip(titles).enumerate() {
        writer.comments(&statement.comments);
        writer.out += if index < problem.assumptions.len() { "assume " } else { "theorem " };
        writer.out += &title;
        writer.scoped(|writer| writer.statement(Owner::Statement(index), statement));
        writer.out += if index + 1 < problem.assumptions.len() { "\n" } else { "\n\n" };
    }
    writer.out
}

impl<'a> Writer<'a> {
    fn new(problem: &'a Problem, bounds: &'a Bounds) -> Self {
        let mut names = Names::default();
        let sorts = problem.sorts.iter().map(|sort| names.take(&sort.name)).collect();
        let mut symbols = vec![String::new(); problem.symbols.len()];
        for helpers in [false, true] {
            for (id, symbol) in
                problem.symbols.iter().enumerate().filter(|(_, symbol)| symbol.is_helper == helpers)
            {
                symbols[id] = names.take(&symbol.name);
            }
        }
        let fields = vec![Vec::new(); symbols.len()];
        let locals = vec![String::new(); problem.locals.len()];
        Self {
            problem,
            bounds,
            names,
            sorts,
            symbols,
            fields,
            locals,
            sort_params: Vec::new(),
            scope: Vec::new(),
            out: String::new(),
        }
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.scope.len();
        inside(self);
        self.scope.drain(outer..).for_each(|name| self.names.release(&name));
    }

    fn take_scoped(&mut self, wish: &str) -> String {
        let name = self.names.take(wish);
        self.scope.push(name.clone());
        name
    }

    fn bind(&mut self, local: LocalId) -> String {
        self.locals[local] = self.take_scoped(&self.problem.locals[local].name);
        self.locals[local].clone()
    }

    /// Names the sort parameters, and says of each whether it is compared.
    fn bind_sort_params(&mut self, params: &[String], owner: Option<Owner>) -> Vec<(String, bool)> {
        self.sort_params = params.iter().map(|param| self.take_scoped(&param.to_uppercase())).collect();
        let is_compared = |index| owner.is_some_and(|owner| self.bounds.params.contains(&(owner, index)));
        self.sort_params.iter().enumerate().map(|(index, name)| (name.clone(), is_compared(index))).collect()
    }

    fn comments(&mut self, lines: &[String]) {
        for line in lines {
            self.out += &format!("-- {line}\n");
        }
    }

    fn sort(&self, sort: &Sort, level: Level) -> String {
        let (text, own_level) = match sort {
            Sort::Int => ("INT".to_owned(), Level::Atom),
            Sort::Bool => ("BOOL".to_owned(), Level::Atom),
            Sort::Param(index) => (self.sort_params[*index].clone(), Level::Atom),
            Sort::Named(id, args) if args.is_empty() => (self.sorts[*id].clone(), Level::Atom),
            Sort::Named(id, args) => {
                let args: Vec<String> = args.iter().map(|arg| self.sort(arg, Level::Atom)).collect();
                (format!("{} {}", self.sorts[*id], args.join(" ")), Level::Application)
            }
            Sort::Function(ends) => (
                format!("{} → {}", self.sort(&ends[0], Level::Application), self.sort(&ends[1], Level::Any)),
                Level::Any,
            ),
        };
        if own_level < level { format!("({text})") } else { text }
    }

    /// Writes names with their types, joining neighbours: ` (x y :: INT) (p :: BOOL)`.
    fn typed_names(&mut self, params: &[(String, String)]) {
        for group in params.chunk_by(|one, next| one.1 == next.1) {
            let names: Vec<&str> = group.iter().map(|(name, _)| name.as_str()).collect();
            self.out += &format!(" ({} :: {})", names.join(" "), group[0].1);
        }
    }

    fn type_params(&mut self, params: &[String], owner: Option<Owner>) {
        let typed = |(name, is_compared)| (name, if is_compared { "TYPE ≤ EQ" } else { "TYPE" }.to_owned());
        let params: Vec<_> = self.bind_sort_params(params, owner).into_iter().map(typed).collect();
        self.typed_names(&params);
    }

    fn params(&mut self, params: &[LocalId]) {
        let typed =
            |&param: &LocalId| (self.bind(param), self.sort(&self.problem.locals[param].sort, Level::Any));
        let params: Vec<_> = params.iter().map(typed).collect();
        self.typed_names(&params);
    }

    fn sort_declaration(&mut self, id: SortId) {
        let (declaration, name) = (&self.problem.sorts[id], self.sorts[id].clone());
        if declaration.constructors.is_empty() {
            let bound =
                if self.bounds.sorts.contains(&id) { format!("[{name} ≤ EQ]") } else { String::new() };
            self.out += &format!("Val {name} :: TYPE{bound}\n");
            return;
        }
        self.out += &format!("class {name}");
        self.type_params(&declaration.params, None);
        let itself = Sort::generic(id, declaration.params.len());
        for &constructor in &declaration.constructors {
            self.out += &format!("\nconstructor {}", self.symbols[constructor]);
            if let Meaning::Constructor { fields, .. } = &self.problem.symbols[constructor].meaning {
                self.fields[constructor] = fields.iter().map(|field| self.take_scoped(field)).collect();
            }
            let field_type =
                |sort: &Sort| if *sort == itself { "Self".to_owned() } else { self.sort(sort, Level::Any) };
            let types = self.problem.symbols[constructor].params.iter().map(field_type);
            let fields: Vec<_> = self.fields[constructor].iter().cloned().zip(types).collect();
            self.typed_names(&fields);
        }
        self.out += "\nend\n";
    }

    fn symbol_declaration(&mut self, id: SymbolId) {
        let symbol = &self.problem.symbols[id];
        if let Meaning::Defined { params, body } = &symbol.meaning {
            self.out += &format!("fun {}", self.symbols[id]);
            self.type_params(&symbol.sort_params, Some(Owner::Symbol(id)));
            self.params(params);
            self.out += &format!(" :: {} = ", self.sort(&symbol.result, Level::Any));
            self.term(body, Level::Any, Typing::Expected);
        } else {
            self.out += &format!("Val {} :: ", self.symbols[id]);
            for (name, _) in self.bind_sort_params(&symbol.sort_params, None) {
                self.out += &format!("TYPE[{name}] → ");
            }
            for param in &symbol.params {
                self.out += &format!("{} → ", self.sort(param, Level::Application));
            }
            self.out += &self.sort(&symbol.result, Level::Any);
        }
        self.out += "\n";
    }

    fn statement(&mut self, owner: Owner, statement: &Statement) {
        self.type_params(&statement.sort_params, Some(owner));
        self.params(&statement.params);
        self.out += " : ";
        for hypothesis in &statement.hypotheses {
            self.equation(hypothesis);
            self.out += " ⇒ ";
        }
        self.equation(&statement.conclusion);
    }

    fn equation(&mut self, equation: &Equation) {
        self.term(&equation.left, Level::Or, Typing::Inferred);
        if let Some(right) = &equation.right {
            self.out += " ≡ ";
            self.term(right, Level::Or, Typing::Expected);
        }
    }
}
