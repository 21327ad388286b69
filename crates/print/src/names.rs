//! Chooses names that neither capture nor hide what a term refers to.

use fopl_core::{Definition, Head, Local, Name, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the top-level names of a program stand for.
#[derive(Clone, Default)]
pub(crate) struct Globals {
    /// How many classes have a constructor of each name.
    constructors: FxHashMap<Name, u32>,
    /// Each other name, with its type if it is a `Var`.
    others: FxHashMap<Name, Option<Term>>,
}

impl Globals {
    pub fn of(program: &Program) -> Self {
        let mut globals = Self::default();
        for (symbol, definition) in program.iter() {
            let mut state = None;
            match definition {
                Definition::Class(class) => {
                    for constructor in &class.constructors {
                        *globals.constructors.entry(constructor.name.clone()).or_default() += 1;
                    }
                }
                Definition::Unknown(unknown) if unknown.object => state = Some(unknown.ty.clone()),
                _ => {}
            }
            if symbol.owner().is_none() {
                globals.others.insert(symbol.name().clone(), state);
            }
        }
        globals
    }

    pub fn is_constructor(&self, name: &str) -> bool {
        self.constructors.contains_key(name)
    }

    /// Whether the name alone picks out one constructor.
    pub fn is_only_constructor(&self, name: &str) -> bool {
        self.constructors.get(name) == Some(&1) && !self.others.contains_key(name)
    }
}

/// How a variable is bound.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Binder {
    Parameter,
    Pattern,
    Let,
    Assign,
}

pub(crate) struct Bound {
    pub name: Name,
    /// A pattern does not state the types of its variables.
    pub ty: Option<Term>,
    object: bool,
}

/// The names in force at one place in a term.
#[derive(Default)]
pub(crate) struct Scope {
    locals: FxHashMap<Local, Name>,
    /// The names of the locals, and of the definitions that the term mentions.
    free: FxHashSet<Name>,
    pub bound: Vec<Bound>,
}

/// The name by which a node refers to a definition.
fn global_name(term: &Term) -> Option<&Name> {
    term.head().symbol().map(|symbol| symbol.owner().unwrap_or(symbol.name()))
}

/// `hint`, then `hint'`, `hint2`, `hint3`…
fn variants(hint: &Name) -> impl Iterator<Item = Name> {
    let numbered = (2u32..).map(move |number| format!("{hint}{number}").into());
    [hint.clone(), format!("{hint}'").into()].into_iter().chain(numbered)
}

/// A name that a binder can have.
fn bindable(hint: &Name) -> Name {
    match &**hint {
        "" | "_" => "x".into(),
        "self" => "this".into(),
        "Self" => "This".into(),
        _ => hint.clone(),
    }
}

impl Scope {
    /// Names `given`, then `declared`, whose binders will be printed, then the other variables of `terms`.
    pub fn new<'t>(given: &[Local], declared: &[Local], terms: impl IntoIterator<Item = &'t Term>) -> Self {
        let mut scope = Self::default();
        let mut locals = [given, declared].concat();
        for term in terms {
            term.collect_locals(&mut locals);
            term.for_each(&mut |node| scope.free.extend(global_name(node).cloned()));
        }
        for local in locals {
            if !scope.locals.contains_key(&local) {
                let is_receiver = matches!(&**local.name(), "self" | "Self") && !declared.contains(&local);
                let hint = if is_receiver { local.name().clone() } else { bindable(local.name()) };
                let name = variants(&hint).find(|name| !scope.free.contains(name)).unwrap_or(hint.clone());
                scope.free.insert(name.clone());
                scope.locals.insert(local, name);
            }
        }
        scope
    }

    pub fn local<'a>(&'a self, local: &'a Local) -> &'a Name {
        self.locals.get(local).unwrap_or(local.name())
    }

    pub fn variable(&self, index: u32) -> Option<&Bound> {
        self.bound.iter().rev().nth(index as usize)
    }

    /// Whether a variable or a mentioned definition has this name.
    pub fn is_taken(&self, name: &str) -> bool {
        self.free.contains(name) || self.bound.iter().any(|bound| &*bound.name == name)
    }

    /// Names a variable of `body`, which lies under it and under `later` binders that are still to be named.
    pub fn choose(
        &self,
        globals: &Globals,
        binder: Binder,
        variable: (&Name, Option<&Term>),
        body: &Term,
        later: u32,
    ) -> Bound {
        let (hint, ty) = variable;
        let object = binder == Binder::Assign;
        let is_nameless = binder == Binder::Pattern || &**hint == "_";
        if is_nameless && !refers_to(body, &mut |node, depth| *node.head() == Head::Bound(depth + later)) {
            return Bound { name: "_".into(), ty: ty.cloned(), object };
        }
        let hint = bindable(hint);
        let fits =
            |name: &Name| self.may_bind(globals, binder, name, ty) && !self.captures(name, body, later + 1);
        Bound { name: variants(&hint).find(fits).unwrap_or(hint.clone()), ty: ty.cloned(), object }
    }

    /// `←` may not rebind a `Val` nor change the type of a `Var`, and `=` may not rebind a `Var`.
    fn may_bind(&self, globals: &Globals, binder: Binder, name: &Name, ty: Option<&Term>) -> bool {
        let state = || {
            let bound = self.bound.iter().rev().find(|bound| bound.name == *name);
            let local = || self.locals.iter().find(|(_, other)| *other == name);
            (bound.map(|bound| bound.ty.clone().filter(|_| bound.object)))
                .or_else(|| local().map(|(local, _)| local.object.then(|| local.ty.clone())))
                .or_else(|| globals.others.get(name).cloned())
        };
        match binder {
            Binder::Parameter => true,
            Binder::Pattern => !globals.is_constructor(name),
            Binder::Let => state().flatten().is_none(),
            Binder::Assign => state().is_none_or(|state| state.as_ref() == ty),
        }
    }

    /// Whether `body`, under `binders` that are not yet in scope, refers to something called `name`.
    fn captures(&self, name: &Name, body: &Term, binders: u32) -> bool {
        self.is_taken(name)
            && refers_to(body, &mut |node, depth| match node.head() {
                Head::Bound(index) => (index.checked_sub(depth + binders))
                    .and_then(|outer| self.variable(outer))
                    .is_some_and(|bound| bound.name == *name),
                Head::Local(local) => self.local(local) == name,
                _ => global_name(node) == Some(name),
            })
    }
}

/// Whether `test` holds of some node, given with the number of binders above it.
pub(crate) fn refers_to(term: &Term, test: &mut impl FnMut(&Term, u32) -> bool) -> bool {
    let mut found = false;
    term.map(&mut |node, depth| {
        found = found || test(node, depth);
        found.then(|| node.clone())
    });
    found
}
