//! All that the analysis needs to know of one body.

use fopl_base::Span;
use fopl_core::{Definition, Name, Symbol};

use super::descent::Changes;
use super::walk::Walker;
use crate::database::Db;
use crate::declarations::{Def, Env, MemberKind, Namespace, shape};
use crate::elaborate::listing;
use crate::items::{Product, Purpose, Run};

/// A reason why a function may not be total.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flaw {
    /// From the start of the definition.
    pub span: Span,
    /// It completes "`f` is not total: …".
    pub reason: String,
    pub label: &'static str,
    pub hint: String,
    /// Whether some total arguments plainly reach it, so that no proof could help.
    pub is_certain: bool,
    /// The patterns that a `case` lacks.
    pub missing: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Call {
    pub callee: Symbol,
    pub span: Span,
    pub changes: Changes,
    /// Whether its value is only returned, perhaps inside constructors.
    pub is_returned: bool,
    /// Whether it is made whatever the arguments are, with those very arguments.
    pub is_repetition: bool,
}

/// An object or a class that is passed on as a type, after which messages can reach its members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Upcast {
    /// The members that the type needs total.
    pub members: Vec<Symbol>,
    pub ty: Name,
    pub span: Span,
    pub is_returned: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub flaws: Vec<Flaw>,
    pub calls: Vec<Call>,
    pub upcasts: Vec<Upcast>,
    /// The messages that it sends to receivers whose class is unknown.
    pub sends: Vec<Name>,
    /// Whether it hands a value to code that is unknown, which could send it anything.
    pub runs_unknown_code: bool,
}

/// `None` if the symbol is broken, or no function.
pub(super) fn summary_of<'db>(db: &'db dyn Db, symbol: &Symbol) -> Option<std::borrow::Cow<'db, Summary>> {
    let env = Env::global(db);
    match env.find(symbol, Namespace::Definitions) {
        Some(def) => summary(db, def).as_ref().map(std::borrow::Cow::Borrowed),
        None => member_without_body(&env, env.owner_of(symbol)?, symbol.name()).map(std::borrow::Cow::Owned),
    }
}

#[salsa::tracked]
fn summary<'db>(db: &'db dyn Db, def: Def<'db>) -> Option<Summary> {
    let mut run = def.kind(db).is_function().then(|| Run::of(db, def, def.syntax(db), Purpose::Totality))?;
    let Product::Definition(Definition::Function(function)) = run.sound_product()? else { return None };
    Some(Walker::summarize(&run.elaborator, def.symbol(db), &function))
}

fn member_without_body<'db>(env: &Env<'db>, class: Def<'db>, name: &Name) -> Option<Summary> {
    let shape = shape(env.db, class);
    let member = shape.member(name).filter(|_| class.kind(env.db).is_class())?;
    let is_certain = shape.invariant(env.db).is_none();
    let flaw = match member.kind {
        MemberKind::Field => missing_field(env, class, name)
            .map(|flaw| Flaw { is_certain, ..flaw })
            .or_else(|| env.is_knotted(class, &[], member.result.as_ref()?).then(|| knotted(name, 0..0))),
        _ => (!is_certain).then(|| invariant_to_keep(class.symbol(env.db), 0..0)),
    };
    Some(Summary { flaws: flaw.into_iter().collect(), ..Summary::default() })
}

/// The flaw of a selector whose field some constructors lack.
pub(super) fn missing_field<'db>(env: &Env<'db>, class: Def<'db>, field: &Name) -> Option<Flaw> {
    let lacking =
        shape(env.db, class).constructors.iter().filter(|it| it.fields.iter().all(|(name, _)| name != field));
    let names: Vec<&Name> = lacking.map(|constructor| &constructor.name).collect();
    (!names.is_empty()).then(|| Flaw {
        reason: format!("an object that was made by {} has no field `{field}`", listing(names, "or")),
        label: "this field may be missing",
        hint: "use a `case` with an arm for each constructor".to_owned(),
        ..Flaw::default()
    })
}

pub(super) fn knotted(name: &str, span: Span) -> Flaw {
    Flaw {
        span,
        reason: format!(
            "`{name}` can be given the very object that has it, and so recurse with no recursion in sight"
        ),
        label: "this may loop",
        hint: "a class or type that consumes itself, left of an arrow, gives no totality".to_owned(),
        ..Flaw::default()
    }
}

pub(super) fn invariant_to_keep(class: &Symbol, span: Span) -> Flaw {
    Flaw {
        span,
        reason: format!("it makes an object of `{class}`, which counts as total only if its invariant holds"),
        label: "this must satisfy the invariant",
        hint: "build it only under a guard that gives the invariant, or prove that as a theorem first"
            .to_owned(),
        ..Flaw::default()
    }
}
