//! Runs the elaborator on each sort of definition.

mod conformance;
mod function;
mod owner;
mod statement;

use fopl_base::Span;
use fopl_core::{Definition, Site};
use fopl_syntax::SyntaxNode;
use fopl_syntax::ast::{AstNode, Item, Member};

pub(crate) use function::infer_result;

use crate::database::Db;
use crate::declarations::{Def, DefKind, name_span};
use crate::elaborate::{Elaborator, Style};
use crate::sites::Numbering;
use crate::{AxiomProof, Problem, StatementKind, types};

/// Why a definition is being elaborated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// For its problems alone, so most terms are never built.
    Check,
    Core,
    Totality,
    Editor,
}

/// A definition in core.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Product {
    Definition(Definition),
    /// With the site of each type after `Typeof`.
    Class(Definition, Vec<Site>),
    Statement(StatementKind),
    /// One for each axiom that a `prove` names.
    Proofs(Vec<AxiomProof>),
}

/// One elaboration of one definition.
pub(crate) struct Run<'db> {
    pub def: Def<'db>,
    node: SyntaxNode,
    purpose: Purpose,
    pub elaborator: Elaborator<'db>,
    /// For the editor: those of the members of a class or type that are no definitions themselves.
    pub members: Vec<(Span, Elaborator<'db>)>,
    /// Whether it has an error that is reported elsewhere, such as by the parser.
    is_broken: bool,
    /// That of its name, which is its first.
    site: Site,
    pub product: Option<Product>,
}

impl<'db> Run<'db> {
    /// Elaborates `node`, which is the text of `def` on its own or in its file.
    pub fn of(db: &'db dyn Db, def: Def<'db>, node: SyntaxNode, purpose: Purpose) -> Self {
        let mut run = Self::start(db, def, node, purpose);
        run.product = match def.kind(db) {
            DefKind::Spec(_) | DefKind::Class(_) => run.owner(),
            DefKind::Alias | DefKind::UnknownType | DefKind::UnknownVal | DefKind::Var => run.identifier(),
            DefKind::Assume | DefKind::Theorem | DefKind::Assert | DefKind::Main => {
                run.statement().map(Product::Statement)
            }
            DefKind::Prove => run.axiom_proofs().map(Product::Proofs),
            _ => run.function(),
        };
        let span = run.node.text_range();
        run.elaborator.report_overflow(&span.into());
        run.elaborator.leave(0, || span.into());
        if !def.kind(db).is_owner() && has_syntax_errors(&run.node) {
            // What the parser made of the rest is a guess.
            run.elaborator.problems.clear();
            run.is_broken = true;
        }
        run
    }

    fn start(db: &'db dyn Db, def: Def<'db>, node: SyntaxNode, purpose: Purpose) -> Self {
        let mut elaborator = match def.home(db) {
            Some(home) => Elaborator::in_member(db, home, &node),
            None => Elaborator::new(db, def.file(db)),
        };
        let mut site = Site::default();
        match purpose {
            Purpose::Check => {}
            Purpose::Core => {
                elaborator.sites.numbering =
                    Numbering::Definition(def.symbol(db).clone(), def.kind(db).namespace());
                site = elaborator.site(name_span(&node, def.symbol(db).name()));
            }
            Purpose::Totality => {
                (elaborator.sites.numbering, elaborator.marks_coercions) = (Numbering::Private, true)
            }
            Purpose::Editor => elaborator.notes = Some(Box::default()),
        }
        Self { def, node, purpose, elaborator, members: Vec::new(), is_broken: false, site, product: None }
    }

    fn db(&self) -> &'db dyn Db {
        self.elaborator.db
    }

    fn span(&self) -> Span {
        self.node.text_range().into()
    }

    fn name_span(&self) -> Span {
        name_span(&self.node, self.def.symbol(self.db()).name())
    }

    /// How to lower its bodies, if they are needed.
    fn style(&self) -> Option<Style> {
        match self.purpose {
            // Only lowering shows whether these are within the limits.
            Purpose::Check
                if !(self.elaborator.has_nested_patterns || self.elaborator.solver.has_met_large_types()) =>
            {
                None
            }
            Purpose::Totality => Some(Style::Marked),
            _ => Some(Style::Plain),
        }
    }

    /// The product, unless an error has touched it.
    pub fn sound_product(&mut self) -> Option<Product> {
        let is_sound = !self.is_broken && self.elaborator.is_sound();
        match self.product.take()? {
            Product::Proofs(mut proofs) => {
                for AxiomProof { proof, .. } in &mut proofs {
                    proof.take_if(|script| !is_sound || statement::script_has_error(script));
                }
                proofs.retain(|proof| !proof.claim.terms().any(types::has_error));
                Some(Product::Proofs(proofs))
            }
            product => Some(product).filter(|product| is_sound && !product.has_error()),
        }
    }
}

impl Product {
    fn has_error(&self) -> bool {
        match self {
            Self::Definition(definition) | Self::Class(definition, _) => {
                definition.terms().into_iter().chain(side_terms(definition)).any(types::has_error)
            }
            Self::Statement(statement) => statement::has_error(statement),
            Self::Proofs(_) => false,
        }
    }
}

/// The terms of a definition that proofs ignore: a measure, or an initial value.
pub(crate) fn side_terms(definition: &Definition) -> &[fopl_core::Term] {
    match definition {
        Definition::Function(function) => &function.decreases,
        Definition::Unknown(unknown) => unknown.initial.as_slice(),
        _ => &[],
    }
}

fn has_syntax_errors(node: &SyntaxNode) -> bool {
    Item::cast(node.clone())
        .map_or_else(|| Member::cast(node.clone()).is_none_or(|it| it.has_errors()), |it| it.has_errors())
}

/// The problems of a definition, at offsets from its start.
#[salsa::tracked(returns(deref))]
pub(crate) fn check<'db>(db: &'db dyn Db, def: Def<'db>) -> Box<[Problem]> {
    Run::of(db, def, def.syntax(db), Purpose::Check).elaborator.problems.into()
}

pub(crate) struct Core {
    /// `None` if the definition is broken, or is an alias.
    pub product: Option<Product>,
    /// That of its name.
    pub site: Site,
    /// Each of its sites, at offsets from its start.
    pub spans: Vec<Span>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn core<'db>(db: &'db dyn Db, def: Def<'db>) -> Core {
    let mut run = Run::of(db, def, def.syntax(db), Purpose::Core);
    Core { product: run.sound_product(), site: run.site, spans: run.elaborator.sites.spans }
}
