//! Checks rules against the declarations and plans the search for each head.

use fopl_base::limits::grow_stack;
use fopl_base::{Diagnostic, Failure, Source, nearest_name};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::pattern::Pattern;
use crate::program::{Goal, GoalKind, Occurrence, Partner, Place, Predicate, Program, Query, Rule};
use crate::syntax::{self, Declaration, Form, Node};
use crate::terms::{Builtin, Symbols, Term};

/// Each head has a plan that lists all the others.
const MAX_HEADS: usize = 200;

const INPUT_AND_OUTPUT: [&str; 8] = ["write", "writeln", "writeq", "print", "format", "nl", "read", "tab"];

type Checked<T> = Result<T, Diagnostic>;

pub fn compile(source: Source, query_source: Source) -> Result<Program, Failure> {
    let file = syntax::parse_file(&source.text).map_err(|error| Failure::at(&source, error))?;
    let mut compiler = Compiler::default();
    let mut errors: Vec<_> =
        file.declarations.iter().filter_map(|found| compiler.declare(found).err()).collect();
    errors.extend(file.rules.iter().filter_map(|rule| compiler.rule(rule).err()));
    if !errors.is_empty() {
        return Err(Failure::Located(source, errors));
    }
    let query = syntax::parse_query(&query_source.text)
        .and_then(|goals| compiler.query(&goals))
        .map_err(|error| Failure::at(&query_source, error))?;
    Ok(Program {
        source,
        query_source,
        symbols: compiler.symbols,
        predicates: compiler.predicates.into_values().collect(),
        widest_rule: compiler.rules.iter().map(|rule| rule.slots).max().unwrap_or(0),
        rules: compiler.rules,
        indexes: compiler.indexes.into_iter().map(|(_, positions)| positions).collect(),
        query,
    })
}

#[derive(Default)]
struct Compiler {
    symbols: Symbols,
    predicates: IndexMap<(String, usize), Predicate, FxBuildHasher>,
    rules: Vec<Rule>,
    /// A predicate and the positions of the known arguments.
    indexes: IndexSet<(usize, Vec<usize>), FxBuildHasher>,
}

/// The variables of one rule.
#[derive(Default)]
struct Scope<'a> {
    /// Every `_` shares one slot, which nothing reads.
    slots: FxHashMap<&'a str, usize>,
    filled: FxHashSet<&'a str>,
}

impl<'a> Scope<'a> {
    fn variable(&mut self, name: &'a str) -> Pattern {
        let next = self.slots.len();
        let slot = *self.slots.entry(name).or_insert(next);
        if name == "_" || self.filled.insert(name) { Pattern::First(slot) } else { Pattern::Known(slot) }
    }

    fn knows(&self, term: &Node) -> bool {
        variables(term).iter().all(|name| self.filled.contains(name))
    }

    /// Whether an earlier head fixes one of these arguments.
    fn reaches(&self, args: &[Node]) -> bool {
        args.iter().any(|arg| !variables(arg).is_empty() && self.knows(arg))
    }
}

/// The variables of a term, left to right.
fn variables(term: &Node) -> Vec<&str> {
    let (mut names, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match &term.form {
            Form::Integer(_) => {}
            Form::Variable(name) => names.push(name.as_str()),
            Form::Apply(_, args) => pending.extend(args.iter().rev()),
            Form::List(elements, tail) => pending.extend(elements.iter().chain(tail.as_deref()).rev()),
        }
    }
    names
}

impl Compiler {
    fn declare(&mut self, Declaration { name, arity, span }: &Declaration) -> Checked<()> {
        if Builtin::named(name, *arity).is_some() {
            let message = format!("`{name}/{arity}` is a built-in");
            return Err(
                Diagnostic::error("duplicate-name", span.clone(), message).with_hint("choose another name")
            );
        }
        let predicate =
            Predicate { functor: self.symbols.intern(name), occurrences: Vec::new(), indexes: Vec::new() };
        self.predicates.insert((name.clone(), *arity), predicate);
        Ok(())
    }

    fn rule(&mut self, rule: &syntax::Rule) -> Checked<()> {
        let written = rule.kept.iter().chain(&rule.removed);
        if let Some(extra) = written.clone().nth(MAX_HEADS) {
            let message = format!("this rule has more than {MAX_HEADS} heads");
            return Err(
                Diagnostic::error("limit", extra.span.clone(), message).with_hint("split it into several")
            );
        }
        let heads = written.map(|head| self.head(head)).collect::<Checked<Vec<_>>>()?;
        let kept = rule.kept.len();
        let mut scope = Scope::default();
        for active in (kept..heads.len()).chain(0..kept) {
            scope.filled.clear();
            let occurrence = self.occurrence(&heads, active, &mut scope);
            self.predicates[heads[active].0].occurrences.push(occurrence);
        }
        let guard = self.goals(&rule.guard, &mut scope, false)?;
        if let Some(goal) = guard.iter().find(|goal| matches!(goal.kind, GoalKind::Constraint(_))) {
            let message =
                format!("the constraint `{}` cannot be in a guard", self.symbols.name(goal.functor));
            return Err(Diagnostic::error("constraint-in-guard", goal.place.span.clone(), message)
                .with_hint("a guard holds only built-ins; to require a constraint, make it a kept head"));
        }
        let body = self.goals(&rule.body, &mut scope, false)?;
        let name = rule.name.clone().unwrap_or_else(|| format!("rule{}", self.rules.len() + 1));
        self.rules.push(Rule { name, kept, heads: heads.len(), guard, body, slots: scope.slots.len() });
        Ok(())
    }

    fn head<'a>(&self, head: &'a Node) -> Checked<(usize, &'a [Node])> {
        match self.callee(head)? {
            (GoalKind::Constraint(predicate), _, args) => Ok((predicate, args)),
            (GoalKind::Builtin(_), name, _) => Err(Diagnostic::error(
                "syntax",
                head.span.clone(),
                format!("the built-in `{name}` cannot be a head"),
            )
            .with_hint("a test goes in the guard: `heads <=> test | body`")),
        }
    }

    fn occurrence<'a>(
        &mut self,
        heads: &[(usize, &'a [Node])],
        active: usize,
        scope: &mut Scope<'a>,
    ) -> Occurrence {
        let args = self.patterns(heads[active].1, scope);
        let mut waiting: Vec<usize> = (0..heads.len()).filter(|head| *head != active).collect();
        let mut partners = Vec::new();
        while !waiting.is_empty() {
            // A head that an index can find goes before one that would need a scan.
            let head =
                waiting.remove(waiting.iter().position(|head| scope.reaches(heads[*head].1)).unwrap_or(0));
            let (predicate, args) = heads[head];
            let known = (0..args.len()).filter(|position| scope.knows(&args[*position])).collect();
            let (index, is_new) = self.indexes.insert_full((predicate, known));
            if is_new {
                self.predicates[predicate].indexes.push(index);
            }
            partners.push(Partner { head, args: self.patterns(args, scope), index });
        }
        Occurrence { rule: self.rules.len(), head: active, args, partners }
    }

    fn query(&mut self, goals: &[Node]) -> Checked<Query> {
        let mut scope = Scope::default();
        let names: IndexSet<&str> = goals.iter().flat_map(variables).filter(|name| *name != "_").collect();
        for name in &names {
            scope.variable(name);
        }
        let goals = self.goals(goals, &mut scope, true)?;
        Ok(Query {
            goals,
            variables: names.into_iter().map(String::from).collect(),
            slots: scope.slots.len(),
        })
    }

    fn goals<'a>(&mut self, goals: &'a [Node], scope: &mut Scope<'a>, in_query: bool) -> Checked<Vec<Goal>> {
        let compile = |goal: &'a Node| {
            let (kind, name, args) = self.callee(goal)?;
            let place = Place { in_query, span: goal.span.clone() };
            Ok(Goal { kind, functor: self.symbols.intern(name), args: self.patterns(args, scope), place })
        };
        goals.iter().map(compile).collect()
    }

    fn callee<'a>(&self, goal: &'a Node) -> Checked<(GoalKind, &'a str, &'a [Node])> {
        let Form::Apply(name, args) = &goal.form else {
            return Err(Diagnostic::error(
                "syntax",
                goal.span.clone(),
                "expected a constraint or a built-in",
            )
            .with_hint("a constraint's name starts with a lower-case letter, as in `gcd(6)`"));
        };
        let builtin = Builtin::named(name, args.len()).map(GoalKind::Builtin);
        let declared = || self.predicates.get_index_of(&(name.clone(), args.len())).map(GoalKind::Constraint);
        let kind = builtin.or_else(declared).ok_or_else(|| self.undeclared(name, args.len(), goal))?;
        Ok((kind, name, args))
    }

    fn undeclared(&self, name: &str, arity: usize, goal: &Node) -> Diagnostic {
        let declared = || self.predicates.keys();
        let hint = if let Some((_, other)) = declared().find(|(declared, _)| declared == name) {
            format!("`{name}/{other}` is declared; check the number of arguments")
        } else if INPUT_AND_OUTPUT.contains(&name) {
            "input and output are not supported; leave a constraint in the store, or use --trace".to_owned()
        } else if syntax::infix(name).is_some() {
            "an expression is not a goal; evaluate it with `is`".to_owned()
        } else if let Some(near) = nearest_name(name, declared().map(|(name, _)| name.as_str())) {
            format!("did you mean `{near}`?")
        } else {
            format!("declare it with `:- chr_constraint {name}/{arity}.`")
        };
        let message = format!("`{name}/{arity}` is not a declared constraint or a built-in");
        Diagnostic::error("unknown-name", goal.span.clone(), message).with_hint(hint)
    }

    fn patterns<'a>(&mut self, terms: &'a [Node], scope: &mut Scope<'a>) -> Vec<Pattern> {
        grow_stack(|| terms.iter().map(|term| self.pattern(term, scope)).collect())
    }

    fn pattern<'a>(&mut self, term: &'a Node, scope: &mut Scope<'a>) -> Pattern {
        let ground =
            |part: &Pattern| if let Pattern::Ground(term) = part { Some(term.clone()) } else { None };
        match &term.form {
            Form::Integer(value) => Pattern::Ground(Term::integer(value.clone())),
            Form::Variable(name) => scope.variable(name),
            Form::Apply(name, args) => {
                let (functor, args) = (self.symbols.intern(name), self.patterns(args, scope));
                match args.iter().map(ground).collect() {
                    Some(args) => Pattern::Ground(Term::apply(functor, args)),
                    None => Pattern::Compound(functor, args),
                }
            }
            Form::List(elements, tail) => {
                let elements = self.patterns(elements, scope);
                let tail = tail
                    .as_ref()
                    .map_or(Pattern::Ground(Term::NIL), |tail| grow_stack(|| self.pattern(tail, scope)));
                match (elements.iter().map(ground).collect(), ground(&tail)) {
                    (Some(elements), Some(tail)) => Pattern::Ground(Term::list(elements, tail)),
                    _ => Pattern::List(elements, Box::new(tail)),
                }
            }
        }
    }
}
