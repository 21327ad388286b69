//! Types as the generators of values see them.

use std::rc::Rc;

use fopl_core::{Head, Num, Term};
use fopl_eval::code::is_kept;
use rustc_hash::FxHashMap;

use super::Lab;

/// A class can mention ever larger types, so only this many are looked at.
const SORT_LIMIT: usize = 2_000;
/// The height of a type that has no finite value.
pub(crate) const NO_VALUE: u32 = u32::MAX;

pub(crate) enum Form {
    Number(Num),
    Class {
        variants: Vec<Variant>,
        types: Vec<Term>,
        invariant: Option<Term>,
    },
    /// `from` is `None` for a type argument.
    Function {
        from: Option<u32>,
        to: u32,
    },
    /// An abstract type, with the classes that stand for it.
    Choice(Vec<u32>),
    /// An abstract type or a type variable, as a small set.
    Opaque,
}

pub(crate) struct Variant {
    pub tag: u32,
    /// The constructor, applied to the class's arguments.
    pub constructor: Term,
    pub fields: Vec<u32>,
}

pub(crate) struct Sort {
    pub ty: Term,
    pub form: Form,
    /// The depth of its shallowest value.
    pub height: u32,
    /// Sorts that reach each other have one family.
    pub family: u32,
    /// Whether `==` can tell its values apart.
    pub is_comparable: bool,
}

#[derive(Default)]
pub(crate) struct Sorts {
    numbers: FxHashMap<Term, u32>,
    sorts: Vec<Rc<Sort>>,
    /// The classes for each abstract type, when opaque values will not do.
    pub choices: Option<FxHashMap<Term, Vec<Term>>>,
    /// The type that each type variable stands for.
    pub aliases: Vec<(Term, Term)>,
}

/// `ty` with a type for each of its variables in `aliases`.
pub(crate) fn resolve(aliases: &[(Term, Term)], ty: &Term) -> Term {
    ty.map(&mut |part, _| aliases.iter().find(|(name, _)| name == part).map(|(_, ty)| ty.clone()))
}

impl Form {
    pub fn parts(&self) -> Vec<u32> {
        match self {
            Self::Class { variants, .. } => {
                variants.iter().flat_map(|variant| variant.fields.clone()).collect()
            }
            Self::Function { to, .. } => vec![*to],
            Self::Choice(classes) => classes.clone(),
            Self::Number(_) | Self::Opaque => Vec::new(),
        }
    }
}

impl Sorts {
    pub fn get(&self, sort: u32) -> &Rc<Sort> {
        &self.sorts[sort as usize]
    }

    pub fn variant_height(&self, variant: &Variant) -> u32 {
        variant.fields.iter().map(|field| self.get(*field).height.saturating_add(1)).max().unwrap_or(0)
    }

    /// Whether a field leads back to the sort that has it.
    pub fn is_spine(&self, sort: &Sort, field: u32) -> bool {
        self.get(field).family == sort.family
    }

    fn number(&mut self, ty: &Term, pending: &mut Vec<Term>) -> u32 {
        let ty = resolve(&self.aliases, ty);
        *self.numbers.entry(ty).or_insert_with_key(|ty| {
            pending.push(ty.clone());
            (self.sorts.len() + pending.len() - 1) as u32
        })
    }

    fn edit(&mut self, sort: usize, change: impl FnOnce(&mut Sort)) {
        Rc::get_mut(&mut self.sorts[sort]).map(change);
    }

    /// Works out the heights, families and comparability of the sorts from `first` on.
    fn analyse(&mut self, first: usize) {
        let new = first..self.sorts.len();
        let parts: Vec<Vec<u32>> = self.sorts[first..].iter().map(|sort| sort.form.parts()).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for number in new.clone().rev() {
                let sort = &self.sorts[number];
                let inside = || parts[number - first].iter().map(|part| self.get(*part));
                let height = match &sort.form {
                    Form::Class { variants, .. } => {
                        variants.iter().map(|variant| self.variant_height(variant)).min()
                    }
                    Form::Function { .. } | Form::Choice(_) => {
                        inside().map(|part| part.height.saturating_add(1)).min()
                    }
                    Form::Number(_) | Form::Opaque => Some(0),
                };
                let is_data = !matches!(sort.form, Form::Function { .. } | Form::Choice(_));
                let facts = (height.unwrap_or(NO_VALUE), is_data && inside().all(|part| part.is_comparable));
                changed |= facts != (sort.height, sort.is_comparable);
                self.edit(number, |sort| (sort.height, sort.is_comparable) = facts);
            }
        }
        let edges = (0..).zip(&parts).flat_map(|(sort, parts)| {
            parts.iter().filter_map(move |part| Some((sort, part.checked_sub(first as u32)?)))
        });
        for family in petgraph::algo::kosaraju_scc(&petgraph::Graph::<(), ()>::from_edges(edges)) {
            let leader = (first + family[0].index()) as u32;
            family.iter().for_each(|member| self.edit(first + member.index(), |sort| sort.family = leader));
        }
    }
}

impl Lab<'_> {
    pub(crate) fn sort(&mut self, ty: &Term) -> u32 {
        if let Some(known) = self.sorts.numbers.get(ty) {
            return *known;
        }
        let (first, mut pending) = (self.sorts.sorts.len(), Vec::new());
        let number = self.sorts.number(ty, &mut pending);
        let mut forms = Vec::new();
        while let Some(ty) = pending.get(forms.len()).cloned() {
            let is_tame = forms.len() < SORT_LIMIT && ty.size() < 200;
            forms.push(
                is_tame.then(|| self.form(&ty, &mut pending)).flatten().unwrap_or(Form::Choice(Vec::new())),
            );
        }
        for ((ty, form), family) in pending.into_iter().zip(forms).zip(first as u32..) {
            self.sorts.sorts.push(Rc::new(Sort { ty, form, height: NO_VALUE, family, is_comparable: true }));
        }
        self.sorts.analyse(first);
        number
    }

    fn form(&mut self, ty: &Term, pending: &mut Vec<Term>) -> Option<Form> {
        if let Some(num) = ty.as_num() {
            return Some(Form::Number(num));
        }
        let program = self.code.program().clone();
        Some(match ty.parts() {
            (Head::Class(symbol), args) => {
                let class = program.class(symbol)?;
                let variants = (self.code.first_tag(symbol)..).zip(program.constructors(ty)?).map(
                    |(tag, (constructor, fields))| Variant {
                        tag,
                        constructor,
                        fields: fields.iter().map(|(_, ty)| self.sorts.number(ty, pending)).collect(),
                    },
                );
                let variants = variants.collect();
                let kept = class.params.iter().zip(args).filter(|(param, _)| is_kept(&param.ty));
                let types = kept.map(|(_, arg)| arg.clone()).collect();
                let invariant = class.invariant.clone().map(|test| Term::new(Head::Fun(test), args.to_vec()));
                Form::Class { variants, types, invariant }
            }
            (Head::Arrow, [from, to]) => Form::Function {
                from: Some(self.sorts.number(from, pending)),
                to: self.sorts.number(to, pending),
            },
            (Head::Forall(_), [_, body]) if body.loose() == 0 => {
                Form::Function { from: None, to: self.sorts.number(body, pending) }
            }
            (Head::Spec(_) | Head::Local(_) | Head::Val(_), _) => match &self.sorts.choices {
                Some(choices) => {
                    let classes = choices.get(ty)?.clone();
                    Form::Choice(classes.iter().map(|class| self.sorts.number(class, pending)).collect())
                }
                None => Form::Opaque,
            },
            _ => return None,
        })
    }
}
