//! Definitions. Inheritance, privacy and imports are resolved before this point.
//!
//! Every parameter is a [`Local`] with `total` set, so that it can also be the parameter of a [`Prop`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Fresh, Head, Local, Name, Prop, Symbol, Term, count_work};

/// A `fun`, a defined `Val`, or a class's method, selector or derived constructor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// For a member: the class's parameters, then the receiver (with `object` set) if it has one, then its own.
    pub params: Vec<Local>,
    pub result: Term,
    pub body: Term,
    /// The user's measure, as `INT` or `NAT` terms. It guides search and is not trusted.
    pub decreases: Vec<Term>,
}

/// A top-level `Var`, or a `Val` with no definition. It may be a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    pub ty: Term,
    pub object: bool,
    /// What `run` and `eval` start a `Var` with. Proofs ignore it.
    pub initial: Option<Term>,
}

/// The names and types of a constructor's fields.
pub type Fields = Vec<(Name, Term)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    /// The types mention the class's parameters.
    pub fields: Fields,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Class {
    pub params: Vec<Local>,
    pub constructors: Vec<Constructor>,
    /// The types after `Typeof`.
    pub implements: Vec<Term>,
    /// Each operation by name: a `Con` or a `Fun` that takes the class's arguments first.
    pub members: Vec<(Name, Head)>,
    /// A function of the class's parameters and an object. Only objects on which it is `true` are total.
    pub invariant: Option<Symbol>,
}

/// An operation of a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operation {
    pub name: Name,
    pub constructor: bool,
    pub partial: bool,
    /// Unless it is a constructor, the first is the receiver: of type `Self`, with `object` set.
    pub params: Vec<Local>,
    pub result: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axiom {
    pub name: Name,
    /// Its parameters begin with the very parameters of its type, `Self` included.
    pub claim: Prop,
}

/// What the user declares with `type`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spec {
    /// The type's parameters, and last `Self`, whose one bound is this type at those parameters.
    pub params: Vec<Local>,
    pub supers: Vec<Term>,
    /// Its own and `inherit`ed operations. One that is not here is that of the first supertype that has it.
    pub operations: Vec<Operation>,
    /// Its own and `inherit`ed axioms, without those of its supertypes.
    pub axioms: Vec<Axiom>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    Function(Arc<Function>),
    Unknown(Arc<Unknown>),
    Class(Arc<Class>),
    Spec(Arc<Spec>),
}

impl Definition {
    /// Every term that gives the definition its meaning in proofs.
    pub fn terms(&self) -> Vec<&Term> {
        fn types(params: &[Local]) -> impl Iterator<Item = &Term> {
            params.iter().map(|param| &param.ty)
        }
        match self {
            Self::Function(function) => {
                types(&function.params).chain([&function.result, &function.body]).collect()
            }
            Self::Unknown(unknown) => vec![&unknown.ty],
            Self::Class(class) => {
                let fields = class.constructors.iter().flat_map(|c| &c.fields).map(|(_, ty)| ty);
                types(&class.params).chain(fields).chain(&class.implements).collect()
            }
            Self::Spec(spec) => {
                let operations = spec.operations.iter().flat_map(|op| types(&op.params).chain([&op.result]));
                let axioms = spec.axioms.iter().flat_map(|axiom| axiom.claim.terms());
                types(&spec.params).chain(&spec.supers).chain(operations).chain(axioms).collect()
            }
        }
    }

    /// The definitions that this one names, with repeats. A class names its members.
    pub fn references(&self) -> Vec<Symbol> {
        let mut found = Vec::new();
        for term in self.terms() {
            term.collect_symbols(&mut found);
        }
        if let Self::Class(class) = self {
            found.extend(
                class.members.iter().filter_map(|(_, head)| head.symbol()).chain(&class.invariant).cloned(),
            );
        }
        found
    }
}

impl Head {
    /// The definition that the node names.
    pub fn symbol(&self) -> Option<&Symbol> {
        match self {
            Self::Val(s) | Self::Var(s) | Self::Fun(s) | Self::Con(s, _) | Self::Class(s) | Self::Spec(s) => {
                Some(s)
            }
            _ => None,
        }
    }
}

impl Term {
    /// Adds the definitions that the term names, with repeats.
    pub fn collect_symbols(&self, found: &mut Vec<Symbol>) {
        self.for_each(&mut |term| found.extend(term.head().symbol().cloned()));
    }
}

/// A set of definitions, in the order in which they were added. It always has `BOOL`, `NAT` and `EQ`.
#[derive(Clone, Debug)]
pub struct Program {
    definitions: FxHashMap<Symbol, Definition>,
    order: Vec<Symbol>,
}

impl Default for Program {
    fn default() -> Self {
        let class = |constructors: [(&str, Fields); 2]| {
            let constructors =
                constructors.map(|(name, fields)| Constructor { name: name.into(), fields }).into();
            Definition::Class(Arc::new(Class { constructors, ..Class::default() }))
        };
        let this = Fresh::default().total("Self", Term::kind(vec![Term::eq_type()]));
        let eq = Spec { params: vec![this], supers: Vec::new(), operations: Vec::new(), axioms: Vec::new() };
        let mut program = Self { definitions: FxHashMap::default(), order: Vec::new() };
        program.define(Symbol::prelude("BOOL"), class([("true", vec![]), ("false", vec![])]));
        let pred = vec![("pred".into(), Term::nat_type())];
        program.define(Symbol::prelude("NAT"), class([("zero", vec![]), ("succ", pred)]));
        program.define(Symbol::prelude("EQ"), Definition::Spec(Arc::new(eq)));
        program
    }
}

impl Program {
    /// Adds a definition, unless the symbol has one already.
    pub fn define(&mut self, symbol: Symbol, definition: Definition) -> bool {
        let new = !self.definitions.contains_key(&symbol);
        if new {
            self.order.push(symbol.clone());
            self.definitions.insert(symbol, definition);
        }
        new
    }

    pub fn get(&self, symbol: &Symbol) -> Option<&Definition> {
        self.definitions.get(symbol)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Symbol, &Definition)> {
        self.order.iter().map(|symbol| (symbol, &self.definitions[symbol]))
    }

    pub fn function(&self, symbol: &Symbol) -> Option<&Function> {
        if let Definition::Function(function) = self.get(symbol)? { Some(function) } else { None }
    }

    pub fn unknown(&self, symbol: &Symbol) -> Option<&Unknown> {
        if let Definition::Unknown(unknown) = self.get(symbol)? { Some(unknown) } else { None }
    }

    pub fn class(&self, symbol: &Symbol) -> Option<&Class> {
        if let Definition::Class(class) = self.get(symbol)? { Some(class) } else { None }
    }

    pub fn spec(&self, symbol: &Symbol) -> Option<&Spec> {
        if let Definition::Spec(spec) = self.get(symbol)? { Some(spec) } else { None }
    }

    /// The class of a class type.
    pub fn class_of(&self, ty: &Term) -> Option<&Class> {
        if let Head::Class(symbol) = ty.head() { self.class(symbol) } else { None }
    }

    /// The constructors of the class type `ty`, each applied to the class's arguments, with its fields.
    pub fn constructors(&self, ty: &Term) -> Option<Vec<(Term, Fields)>> {
        let (symbol, class) = (ty.head().symbol()?, self.class_of(ty)?);
        let instance = |(index, constructor): (usize, &Constructor)| {
            let fields =
                constructor.fields.iter().map(|(name, t)| (name.clone(), t.subst(&class.params, ty.args())));
            (Term::new(Head::Con(symbol.clone(), index as u32), ty.args().to_vec()), fields.collect())
        };
        Some(class.constructors.iter().enumerate().map(instance).collect())
    }

    /// The number and the fields of the constructor that `term` is a full application of.
    pub fn as_construction<'t>(&self, term: &'t Term) -> Option<(usize, &'t [Term])> {
        let Head::Con(symbol, index) = term.head() else { return None };
        let class = self.class(symbol)?;
        let fields = term.args().get(class.params.len()..)?;
        (class.constructors.get(*index as usize)?.fields.len() == fields.len())
            .then_some((*index as usize, fields))
    }

    /// `ty$name` for a class type, with no dispatch left in it.
    pub fn member(&self, ty: &Term, name: &str) -> Option<Term> {
        let (_, head) = self.class_of(ty)?.members.iter().find(|(member, _)| &**member == name)?;
        Some(Term::new(head.clone(), ty.args().to_vec()))
    }

    /// The declared supertypes of a class, a type or a type variable: `Typeof`, `Super` or its bounds.
    pub fn parents(&self, ty: &Term) -> Vec<Term> {
        let instances =
            |types: &[Term], params: &[Local]| types.iter().map(|t| t.subst(params, ty.args())).collect();
        let bounds = |kind: &Term| match kind.parts() {
            (Head::Kind, bounds) => bounds.iter().map(|bound| bound.open(std::slice::from_ref(ty))).collect(),
            _ => Vec::new(),
        };
        let parents = match ty.head() {
            Head::Class(symbol) => {
                self.class(symbol).map(|class| instances(&class.implements, &class.params))
            }
            Head::Spec(symbol) => self.spec(symbol).map(|spec| instances(&spec.supers, &spec.params)),
            Head::Local(local) => Some(bounds(&local.ty)),
            Head::Val(symbol) => self.unknown(symbol).map(|unknown| bounds(&unknown.ty)),
            _ => None,
        };
        parents.unwrap_or_default()
    }

    /// `ty` and all its declared supertypes, depth first and without repeats. `Super` must have no cycle.
    pub fn ancestors(&self, ty: &Term) -> Vec<Term> {
        self.each_ancestor(ty).collect()
    }

    /// [`Program::ancestors`], found as they are asked for.
    pub fn each_ancestor(&self, ty: &Term) -> impl Iterator<Item = Term> {
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![ty.clone()]);
        std::iter::from_fn(move || {
            let next = std::iter::from_fn(|| pending.pop()).find(|next| seen.insert(next.clone()))?;
            count_work(1);
            pending.extend(self.parents(&next).into_iter().rev());
            Some(next)
        })
    }

    /// The types among the ancestors of `ty`, each with the values of its parameters when `Self` is `this`.
    pub fn specs(&self, ty: &Term, this: &Term) -> Vec<(Symbol, &Spec, Vec<Term>)> {
        let instance = |ancestor: Term| {
            let Head::Spec(symbol) = ancestor.head() else { return None };
            Some((symbol.clone(), self.spec(symbol)?, [ancestor.args(), std::slice::from_ref(this)].concat()))
        };
        self.ancestors(ty).into_iter().filter_map(instance).collect()
    }

    /// The operation `ty$name` of a type or type variable: the type that declares it, the operation, and its
    /// signature with `ty` for `Self`.
    pub fn operation(&self, ty: &Term, name: &str) -> Option<(Symbol, &Operation, Term)> {
        self.specs(ty, ty).into_iter().find_map(|(symbol, spec, args)| {
            let op = spec.operations.iter().find(|op| &*op.name == name)?;
            Some((symbol, op, Term::signature(&op.params, op.result.clone()).subst(&spec.params, &args)))
        })
    }
}
