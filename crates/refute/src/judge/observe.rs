//! Looks at values a constructor at a time, breadth first, so that infinite and partial ones can be told apart.

use fopl_base::Budget;
use fopl_core::{Arith, Atom, Head, Term};
use fopl_eval::code::is_kept;
use fopl_eval::{Handle, Shape, Stop};

use super::{Judge, Outcome};
use crate::lab::resolve;

/// Expressions, each with the text of its value. For an equation, the left and the right side take turns.
pub(crate) type Observations = Vec<(Term, String)>;

const SKETCH_BYTES: usize = 400;
const SKETCH_STEPS: u64 = 400;
/// The most steps for one part after the first, so that a part that loops does not hide its neighbours.
const PART_STEPS: u64 = 100;
/// The most parts that may wait for their turn. Each argument of a function multiplies them.
const WAITING_PARTS: usize = 50_000;

/// How a part is reached from the one that holds it.
#[derive(Clone)]
enum Step {
    Field(usize, usize),
    Argument(Term),
    /// To a variable with no value: a success holds for every argument.
    AnyArgument,
}

/// The same part of each value under comparison.
struct Part {
    values: Vec<Handle>,
    /// Unknown inside an object of a generic class at an abstract type.
    ty: Option<Term>,
    origin: Option<(usize, Step)>,
    /// Whether a failure here counts, and whether success is needed.
    can_refute: bool,
    must_hold: bool,
}

struct Search {
    parts: Vec<Part>,
    /// What stands in the way of `True`.
    doubt: Option<Outcome>,
    is_totality: bool,
}

impl Search {
    fn doubt(&mut self, at: usize, doubt: Outcome) {
        if self.parts[at].must_hold && self.doubt.is_none() {
            self.doubt = Some(doubt);
        }
    }

    fn add(&mut self, parent: usize, step: Step, values: Vec<Handle>, ty: Option<Term>) {
        let Part { can_refute, must_hold, .. } = self.parts[parent];
        let can_refute = can_refute && !matches!(step, Step::AnyArgument);
        let must_hold = must_hold && !matches!(step, Step::Argument(_));
        if can_refute || must_hold {
            self.parts.push(Part { values, ty, origin: Some((parent, step)), can_refute, must_hold });
        }
    }
}

impl Judge<'_> {
    /// `False` needs a finite observation. Running out of fuel shows nothing.
    pub(super) fn atom(&mut self, atom: &Atom, is_reported: bool, budget: &mut Budget) -> Outcome {
        let terms: Vec<&Term> = atom.terms().skip(1).collect();
        let value = |term: &Term| {
            self.world
                .iter()
                .find(|(identifier, _)| identifier == term)
                .map_or(term, |(_, value)| value)
                .clone()
        };
        match terms[..] {
            [left, right] if value(left) == value(right) => return Outcome::True,
            _ if atom.ty().is_kind() => return Outcome::Unknown,
            _ => {}
        }
        let values = terms.iter().map(|term| self.evaluator.delay(term)).collect();
        let ty = Some(resolve(&self.fixed, atom.ty()));
        let whole = Part { values, ty, origin: None, can_refute: true, must_hold: true };
        let mut search = Search { parts: vec![whole], doubt: None, is_totality: terms.len() == 1 };
        let mut at = 0;
        while at < search.parts.len() {
            let fuel = if at + 1 == search.parts.len() { u64::MAX } else { PART_STEPS + budget.spent() };
            let known = search.parts.len();
            if self.fails(&mut search, at, fuel, budget) && search.parts[at].can_refute {
                return Outcome::False(if is_reported {
                    self.observations(&search.parts, at, &terms)
                } else {
                    Vec::new()
                });
            }
            at += 1;
            if at < search.parts.len()
                && (search.parts.len() > at + WAITING_PARTS
                    || !budget.spend(1 + (search.parts.len() - known) as u64 / 2))
            {
                return Outcome::Unknown;
            }
        }
        search.doubt.unwrap_or(Outcome::True)
    }

    /// Whether the values differ at their outermost constructor, or the one value is not total there.
    fn fails(&mut self, search: &mut Search, at: usize, fuel: u64, budget: &mut Budget) -> bool {
        let mut shapes = Vec::new();
        for value in search.parts[at].values.clone() {
            match budget.within(fuel, |share| self.evaluator.force(value, share)) {
                Ok(shape) => shapes.push(Some(shape)),
                Err(Stop::Bottom(_)) => shapes.push(None),
                Err(stop) => {
                    search.doubt(
                        at,
                        if let Stop::NoValue(name) = stop { Outcome::Open(name) } else { Outcome::Unknown },
                    );
                    return false;
                }
            }
        }
        let fails = match &shapes[..] {
            [None, None] | [Some(Shape::Number(_))] => false,
            [Some(Shape::Function)] | [Some(Shape::Function), Some(Shape::Function)] => {
                self.probe(search, at);
                false
            }
            [Some(Shape::Object { class, index, fields })] => {
                let ty = self.open(search, at, (class, *index), &[fields]);
                self.breaks_invariant(search, at, ty, budget)
            }
            [
                Some(Shape::Object { class, index, fields }),
                Some(Shape::Object { class: other, index: second, fields: more }),
            ] if (class, index) == (other, second) => {
                self.open(search, at, (class, *index), &[fields, more]);
                false
            }
            [left, right] => left != right,
            _ => true,
        };
        if fails {
            search.doubt(at, Outcome::Unknown);
        }
        fails
    }

    /// Queues the fields of objects made by one constructor, and gives their class type if it is known.
    fn open(
        &self,
        search: &mut Search,
        at: usize,
        constructor: (&fopl_core::Symbol, u32),
        objects: &[&Vec<Handle>],
    ) -> Option<Term> {
        let (symbol, index) = constructor;
        let params = self.program.class(symbol).map_or(&[][..], |class| &class.params);
        let declared = search.parts[at].ty.clone().filter(|ty| *ty.head() == Head::Class(symbol.clone()));
        // At an abstract type, the class may be unlawful, and two objects may keep different types.
        if declared.is_none() && (search.is_totality || params.iter().any(|param| is_kept(&param.ty))) {
            search.doubt(at, Outcome::Unknown);
        }
        let ty = declared.or_else(|| params.is_empty().then(|| Term::leaf(Head::Class(symbol.clone()))));
        let constructors =
            ty.as_ref().filter(|_| !objects[0].is_empty()).and_then(|ty| self.program.constructors(ty));
        for field in 0..objects[0].len() {
            let ty = constructors.as_ref().map(|all| resolve(&self.fixed, &all[index as usize].1[field].1));
            search.add(
                at,
                Step::Field(index as usize, field),
                objects.iter().map(|fields| fields[field]).collect(),
                ty,
            );
        }
        ty
    }

    fn breaks_invariant(
        &mut self,
        search: &mut Search,
        at: usize,
        ty: Option<Term>,
        budget: &mut Budget,
    ) -> bool {
        let test = ty.and_then(|ty| {
            Some(Term::new(Head::Fun(self.program.class_of(&ty)?.invariant.clone()?), ty.args().to_vec()))
        });
        let Some(test) = test else { return false };
        let test = self.evaluator.delay(&test);
        let result = self.evaluator.apply(test, search.parts[at].values[0]);
        match self.evaluator.force(result, budget) {
            Ok(Shape::Object { index, .. }) => index != 0,
            Err(Stop::Bottom(_)) => true,
            _ => {
                search.doubt(at, Outcome::Unknown);
                false
            }
        }
    }

    /// Queues the results of functions at some arguments.
    fn probe(&mut self, search: &mut Search, at: usize) {
        let ty = search.parts[at].ty.clone();
        let mut steps = Vec::new();
        match ty.as_ref().map(Term::parts) {
            Some((Head::Arrow, [from, to])) => {
                let total = self.probes.iter().filter(|(ty, _)| ty == from).map(|(_, value)| value.clone());
                let arguments: Vec<Term> = total
                    .chain(self.simplest(from))
                    .chain((!search.is_totality).then(|| undefined(from)))
                    .collect();
                steps.extend(
                    arguments
                        .into_iter()
                        .map(|argument| (Step::Argument(argument.clone()), argument, to.clone())),
                );
                steps.push((Step::AnyArgument, self.variable(from.clone()).term(), to.clone()));
            }
            Some((Head::Forall(_), [kind, body])) if !is_kept(kind) => {
                let ty = Term::nat_type();
                let ty = if kind.args().is_empty() && *kind.head() == Head::Classes {
                    ty
                } else {
                    Term::int_type()
                };
                steps.push((Step::Argument(ty.clone()), ty.clone(), body.open(&[ty])));
                search.doubt(at, Outcome::Unknown);
            }
            _ => search.doubt(at, Outcome::Unknown),
        }
        for (step, argument, result) in steps {
            let argument = self.evaluator.delay(&argument);
            let values = search.parts[at]
                .values
                .iter()
                .map(|function| self.evaluator.apply(*function, argument))
                .collect();
            search.add(at, step, values, Some(result));
        }
    }

    /// A few total values of a type that need no search.
    fn simplest(&self, ty: &Term) -> Vec<Term> {
        if let Some(num) = ty.as_num() {
            return (0..3).map(|number| Term::number(num, number)).collect();
        }
        let constructors = self
            .program
            .class_of(ty)
            .filter(|class| class.invariant.is_none())
            .and_then(|_| self.program.constructors(ty));
        constructors
            .into_iter()
            .flatten()
            .filter(|(_, fields)| fields.is_empty())
            .map(|(constructor, _)| constructor)
            .take(3)
            .collect()
    }

    /// The whole values, and the part that fails if it cannot be seen in them.
    fn observations(&mut self, parts: &[Part], at: usize, terms: &[&Term]) -> Observations {
        let mut sketches = |part: &Part| -> Vec<String> {
            let sketch = |value: &Handle| {
                self.evaluator.sketch(*value, SKETCH_BYTES, &mut Budget::steps(SKETCH_STEPS))
            };
            part.values.iter().map(sketch).collect()
        };
        let (whole, failing) = (sketches(&parts[0]), sketches(&parts[at]));
        let mut observations: Observations =
            terms.iter().map(|term| (*term).clone()).zip(whole.iter().cloned()).collect();
        let is_hidden = whole.iter().any(|text| text.contains("<function>") || text.contains('…'));
        if at > 0
            && is_hidden
            && let Some(reached) =
                terms.iter().map(|term| self.reach(parts, at, term)).collect::<Option<Vec<_>>>()
        {
            observations.retain(|(_, text)| text != "<function>");
            observations.extend(reached.into_iter().zip(failing));
        }
        observations
    }

    /// An expression for a part of `term`.
    fn reach(&self, parts: &[Part], at: usize, term: &Term) -> Option<Term> {
        let steps: Vec<&(usize, Step)> =
            std::iter::successors(parts[at].origin.as_ref(), |(parent, _)| parts[*parent].origin.as_ref())
                .collect();
        steps.into_iter().rev().try_fold(term.clone(), |term, (parent, step)| match step {
            Step::Argument(argument) => Some(term.apply([argument.clone()])),
            Step::Field(index, field) => {
                let ty = parts[*parent].ty.as_ref()?;
                let (name, _) = &self.program.class_of(ty)?.constructors[*index].fields[*field];
                Some(self.program.member(ty, name)?.apply([term]))
            }
            Step::AnyArgument => None,
        })
    }
}

/// ⊥, as a user would write it.
fn undefined(ty: &Term) -> Term {
    let by_zero = |num| Term::arith(num, Arith::Div, Term::number(num, 1), Term::number(num, 0));
    ty.as_num().map_or_else(|| Term::bottom(ty.clone()), by_zero)
}
