//! Chooses a class for each type variable and each abstract type.
//!
//! A class of the program is used only if it is known to be lawful. Otherwise a class is made up: a few objects
//! with no fields, whose operations are new identifiers, and whose axioms are new assumptions.

use std::borrow::Cow;
use std::sync::Arc;

use fopl_core::{
    Class, Constructor, Definition, Fresh, Function, Head, Local, Operation, Program, Prop, Symbol, Term,
    Unknown,
};
use fopl_eval::code::is_kept;
use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::{Problem, Reach};
use crate::judge::World;
use crate::lab::{resolve, type_of};

/// The module of made-up classes. No file can have this name.
pub(super) const MADE_UP: &str = "<counterexample>";
/// The most types that one problem may lead to.
const TYPE_LIMIT: usize = 300;

/// One way to choose.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// The number of objects of a made-up class.
    pub objects: u32,
    /// Which of the lawful classes that fit is taken, if there is one.
    pub lawful: Option<usize>,
    /// Whether a type variable with no operations is a made-up class, and not `INT`.
    pub is_finite: bool,
    /// Whether partial operations are ⊥, and an abstract type has two classes.
    pub is_hostile: bool,
}

pub(super) struct Types<'p> {
    pub program: Cow<'p, Program>,
    pub aliases: World,
    pub choices: FxHashMap<Term, Vec<Term>>,
    pub made_up: Vec<Symbol>,
    pub axioms: Vec<Prop>,
    /// The problem's identifiers, and those that the chosen classes bring.
    pub identifiers: Vec<Term>,
    /// What was chosen, to tell whether two plans come to the same.
    pub summary: Vec<(Term, u32)>,
    fresh: Fresh,
}

impl<'p> Types<'p> {
    pub fn choose(problem: &Problem<'p>, plan: Plan) -> Option<Self> {
        let mut types = Self {
            program: Cow::Borrowed(problem.program),
            aliases: Vec::new(),
            choices: FxHashMap::default(),
            made_up: Vec::new(),
            axioms: Vec::new(),
            identifiers: problem.identifiers.clone(),
            summary: Vec::new(),
            fresh: Fresh(Fresh::RESERVED - (1 << 20)),
        };
        let (mut seen, mut done) = (FxHashSet::default(), 0);
        let mut pending = vec![problem.claim.conclusion.ty().clone()];
        while seen.len() < TYPE_LIMIT {
            if let Some(identifier) = types.identifiers.get(done).cloned() {
                done += 1;
                match type_of(&types.program, &identifier)? {
                    kind if kind.is_kind() => types.instantiate(problem, plan, &identifier, &kind)?,
                    ty => pending.push(ty),
                }
            } else if let Some(ty) = pending.pop().map(|ty| resolve(&types.aliases, &ty)) {
                if ty.loose() == 0 && ty.size() < 100 && seen.insert(ty.clone()) {
                    types.visit(problem, plan, &ty, &mut pending);
                }
            } else {
                break;
            }
        }
        (done == types.identifiers.len()).then_some(types)
    }

    /// Queues the types inside `ty`, and finds classes for it if it is abstract.
    fn visit(&mut self, problem: &Problem<'p>, plan: Plan, ty: &Term, pending: &mut Vec<Term>) {
        match ty.head() {
            Head::Arrow | Head::Forall(_) => pending.extend_from_slice(ty.args()),
            Head::Class(_) => {
                let fields =
                    self.program.constructors(ty).into_iter().flatten().flat_map(|(_, fields)| fields);
                pending.extend(fields.map(|(_, ty)| ty));
            }
            Head::Spec(symbol) if !ty.is_eq_type() => {
                let bounds = std::slice::from_ref(ty);
                let copies = 0..1 + usize::from(plan.is_hostile);
                let classes = match self.lawful(problem, plan, |_| bounds.to_vec()) {
                    Some(class) => vec![class],
                    None => copies
                        .filter_map(|_| self.make_up(problem, plan, symbol.name(), |_| bounds.to_vec()))
                        .collect(),
                };
                pending.extend(classes.iter().cloned());
                self.choices.insert(ty.clone(), classes);
            }
            _ => {}
        }
    }

    fn instantiate(&mut self, problem: &Problem<'p>, plan: Plan, variable: &Term, kind: &Term) -> Option<()> {
        let mut inner = Reach::default();
        inner.add(problem.program, [kind], &[]);
        let is_settled =
            |other: &&Term| *other == variable || self.aliases.iter().any(|(name, _)| name == *other);
        let is_type = |other: &&Term| type_of(problem.program, other).is_some_and(|ty| ty.is_kind());
        if let Some(earlier) =
            inner.identifiers.iter().filter(is_type).find(|other| !is_settled(other) && kind.contains(other))
        {
            let kind = type_of(problem.program, earlier)?;
            (!kind.contains(variable) && self.aliases.len() < TYPE_LIMIT).then_some(())?;
            self.instantiate(problem, plan, earlier, &kind)?;
        }
        if self.aliases.iter().any(|(name, _)| name == variable) {
            return Some(());
        }
        let (declared, mut aliases) = (problem.program.parents(variable), self.aliases.clone());
        aliases.push((variable.clone(), variable.clone()));
        let bounds = |class: &Term| -> Vec<Term> {
            let with_class = [vec![(variable.clone(), class.clone())], aliases.clone()].concat();
            declared.iter().map(|bound| resolve(&with_class, bound)).collect()
        };
        let name = variable.as_local().map(Local::name).or(variable.head().symbol().map(Symbol::name))?;
        let class = match is_kept(kind) {
            false if !plan.is_finite && *kind.head() == Head::Classes => Term::nat_type(),
            false if !plan.is_finite => Term::int_type(),
            false => self.make_up(problem, plan, name, |_| Vec::new())?,
            true => {
                self.lawful(problem, plan, bounds).or_else(|| self.make_up(problem, plan, name, bounds))?
            }
        };
        self.aliases.push((variable.clone(), class));
        Some(())
    }

    /// A class of the program that is proved to obey the bounds.
    fn lawful(
        &mut self,
        problem: &Problem<'p>,
        plan: Plan,
        bounds: impl Fn(&Term) -> Vec<Term>,
    ) -> Option<Term> {
        let (program, position) = (problem.program, plan.lawful?);
        let mut fitting: Vec<Term> = Vec::new();
        for (generic, _) in &problem.lawful {
            let wanted = bounds(generic).into_iter().find(|bound| !bound.is_eq_type())?;
            let candidates =
                program.ancestors(generic).into_iter().filter_map(|ty| instance(generic, &ty, &wanted));
            let obeys = |class: &Term| bounds(class).iter().all(|bound| is_lawful(problem, class, bound));
            fitting.extend(
                candidates.filter(|class| obeys(class) && !fitting.contains(class)).collect::<Vec<_>>(),
            );
        }
        let class = fitting.get(position % fitting.len().max(1))?.clone();
        self.bring(problem, [&class], &[]);
        self.summary.push((class.clone(), 0));
        Some(class)
    }

    /// Adds the identifiers that the terms reach.
    fn bring<'t>(&mut self, problem: &Problem, terms: impl IntoIterator<Item = &'t Term>, bound: &[Local]) {
        let mut reach = Reach::default();
        reach.add(problem.program, terms, bound);
        reach.identifiers.retain(|identifier| !self.identifiers.contains(identifier));
        self.identifiers.extend(reach.identifiers);
    }

    fn make_up(
        &mut self,
        problem: &Problem<'p>,
        plan: Plan,
        hint: &str,
        bounds: impl Fn(&Term) -> Vec<Term>,
    ) -> Option<Term> {
        let is_free = |name: &String| !self.program.iter().any(|(symbol, _)| **symbol.name() == **name);
        let name = (1..).map(|number| format!("{hint}{number}")).find(is_free)?;
        let symbol = Symbol::new(MADE_UP, None, name);
        let ty = Term::leaf(Head::Class(symbol.clone()));
        let implements: Vec<Term> = bounds(&ty).into_iter().filter(|bound| !bound.is_eq_type()).collect();
        implements.iter().all(|bound| matches!(bound.head(), Head::Spec(_))).then_some(())?;
        let specs: Vec<_> = implements.iter().flat_map(|bound| problem.program.specs(bound, &ty)).collect();
        let mut operations: Vec<(&Symbol, Operation)> = Vec::new();
        for (owner, spec, args) in &specs {
            for declared in &spec.operations {
                let operation = self.specialize(declared, &spec.params, args)?;
                let Some((first_owner, first)) =
                    operations.iter_mut().find(|(_, first)| first.name == operation.name)
                else {
                    operations.push((owner, operation));
                    continue;
                };
                // One implementation serves both if the first restates the second, or they are alike.
                let signature = |op: &Operation| Term::signature(&op.params, op.result.clone());
                let marks = |op: &Operation| op.params.iter().map(|param| param.object).collect::<Vec<_>>();
                let above = problem.program.ancestors(&Term::leaf(Head::Spec((*first_owner).clone())));
                let restates = *first_owner != owner
                    && above.iter().any(|ancestor| ancestor.head().symbol() == Some(owner));
                (restates || signature(first) == signature(&operation) && marks(first) == marks(&operation))
                    .then_some(())?;
                first.partial &= operation.partial;
            }
        }
        let names = (0..)
            .map(|number| format!("e{number}"))
            .filter(|name| operations.iter().all(|(_, op)| *op.name != **name));
        let constructors = names
            .take(plan.objects as usize)
            .map(|name| Constructor { name: name.into(), fields: Vec::new() })
            .collect();
        let is_hostile = plan.is_hostile && operations.iter().any(|(_, operation)| operation.partial);
        let members = operations
            .into_iter()
            .map(|(_, operation)| self.implement(&symbol, operation, is_hostile))
            .collect();
        for (_, spec, args) in &specs {
            let axioms: Vec<Prop> =
                spec.axioms.iter().map(|axiom| axiom.claim.specialize(args, &mut self.fresh)).collect();
            axioms.iter().for_each(|axiom| self.bring(problem, axiom.terms(), &axiom.params));
            self.axioms.extend(axioms);
        }
        let class = Class { constructors, implements, members, ..Class::default() };
        self.program.to_mut().define(symbol.clone(), Definition::Class(Arc::new(class)));
        self.made_up.push(symbol);
        self.summary.push((ty.clone(), 2 * plan.objects + u32::from(is_hostile)));
        Some(ty)
    }

    /// The operation at given arguments of its type. A generic operation has no finite table.
    fn specialize(&mut self, operation: &Operation, params: &[Local], args: &[Term]) -> Option<Operation> {
        let mut own = |param: &Local| {
            let ty = param.ty.subst(params, args);
            (!ty.is_kind()).then(|| self.fresh.local(param.name().clone(), ty, param.object, true))
        };
        let own = operation.params.iter().map(&mut own).collect::<Option<_>>()?;
        Some(Operation { params: own, result: operation.result.subst(params, args), ..operation.clone() })
    }

    /// Defines a member that passes its arguments to a new identifier.
    fn implement(
        &mut self,
        class: &Symbol,
        operation: Operation,
        is_hostile: bool,
    ) -> (fopl_core::Name, Head) {
        let Operation { name, params, result, partial, .. } = operation;
        let (member, table) = (class.member(name.clone()), class.member(format!("`{name}")));
        let mut body = Term::bottom(result.clone());
        if !(partial && is_hostile) {
            let unknown =
                Unknown { ty: Term::signature(&params, result.clone()), object: false, initial: None };
            self.program.to_mut().define(table.clone(), Definition::Unknown(Arc::new(unknown)));
            let table = Term::leaf(Head::Val(table));
            body = table.apply(params.iter().map(Local::term));
            self.identifiers.push(table);
        }
        let function = Function { params, result, body, decreases: Vec::new() };
        self.program.to_mut().define(member.clone(), Definition::Function(Arc::new(function)));
        (name, Head::Fun(member))
    }
}

/// Whether the class is proved to obey the bound.
fn is_lawful(problem: &Problem, class: &Term, bound: &Term) -> bool {
    let program = problem.program;
    if bound.is_eq_type() {
        return has_equality(program, class, &mut Vec::new());
    }
    let proves = |(generic, ty): &(Term, Term)| {
        program.ancestors(ty).iter().any(|ty| instance(generic, ty, bound).as_ref() == Some(class))
    };
    problem.lawful.iter().any(proves) && has_lawful_arguments(problem, class)
}

/// A class obeys its types only at arguments that obey their own bounds.
fn has_lawful_arguments(problem: &Problem, class: &Term) -> bool {
    let params = problem.program.class_of(class).map_or(&[][..], |class| &class.params);
    params.iter().zip(class.args()).all(|(param, arg)| {
        let kind = param.ty.subst(params, class.args());
        *kind.head() == Head::Kind
            && kind.args().iter().all(|bound| is_lawful(problem, arg, &bound.open(std::slice::from_ref(arg))))
    })
}

/// The class `generic` at the arguments that make `pattern` the type `wanted`. The others are `INT`.
fn instance(generic: &Term, pattern: &Term, wanted: &Term) -> Option<Term> {
    let (mut variables, mut found) = (Vec::new(), Vec::new());
    generic.collect_locals(&mut variables);
    let mut pending = vec![(pattern, wanted)];
    while let Some((pattern, wanted)) = pending.pop() {
        found.extend(pattern.as_local().map(|variable| (variable, wanted)));
        pending.extend(pattern.args().iter().zip(wanted.args()));
    }
    let value = |variable: &Local| {
        found.iter().find(|(other, _)| *other == variable).map_or(Term::int_type(), |(_, ty)| (*ty).clone())
    };
    let values: Vec<Term> = variables.iter().map(value).collect();
    (pattern.subst(&variables, &values) == *wanted).then(|| generic.subst(&variables, &values))
}

fn has_equality(program: &Program, ty: &Term, seen: &mut Vec<Term>) -> bool {
    if *ty.head() == Head::Int || seen.contains(ty) {
        return true;
    }
    seen.push(ty.clone());
    let constructors = program.constructors(ty).filter(|_| seen.len() < TYPE_LIMIT && ty.size() < 100);
    constructors.is_some_and(|all| {
        all.iter().flat_map(|(_, fields)| fields).all(|(_, ty)| has_equality(program, ty, seen))
    })
}
