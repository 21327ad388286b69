//! Splits a file into definitions, and finds them again in its text.

use fopl_base::Span;
use fopl_core::{Name, Symbol, Term};
use fopl_syntax::SyntaxNode;
use fopl_syntax::ast::{self, AstNode, Expr, Item};
use fopl_syntax::rowan::GreenNode;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Owner, Roster, member_name};
use crate::File;
use crate::database::{Db, parse};

/// The unit of checking: an item, or a member of a class that has a body or a proof.
#[salsa::tracked(debug)]
pub(crate) struct Def<'db> {
    /// Where its text is. For an inherited member, that is the parent's file.
    #[returns(copy)]
    pub file: File,
    pub symbol: Symbol,
    #[returns(copy)]
    pub kind: DefKind,
    pub home: Option<Box<Home<'db>>>,
    /// Offsets in it count from its own start.
    #[tracked]
    pub green: GreenNode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DefKind {
    /// A `type`, and how many parameters it has.
    Spec(usize),
    Class(usize),
    /// `Val T :: TYPE = …`
    Alias,
    /// `Val T :: TYPE`
    UnknownType,
    Function,
    DefinedVal,
    UnknownVal,
    Var,
    /// A method or a selector.
    Operation,
    DerivedConstructor,
    Invariant,
    Assume,
    Theorem,
    Prove,
    Assert,
    Main,
}

/// A theorem may have the name of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Definitions,
    Statements,
}

impl DefKind {
    pub fn namespace(self) -> Namespace {
        match self {
            Self::Assume | Self::Theorem | Self::Prove | Self::Assert | Self::Main => Namespace::Statements,
            _ => Namespace::Definitions,
        }
    }

    pub fn is_type(self) -> bool {
        matches!(self, Self::Spec(_) | Self::Class(_) | Self::Alias | Self::UnknownType)
    }

    pub fn is_class(self) -> bool {
        matches!(self, Self::Class(_))
    }

    pub fn is_owner(self) -> bool {
        matches!(self, Self::Spec(_) | Self::Class(_))
    }

    pub fn is_function(self) -> bool {
        matches!(
            self,
            Self::Function | Self::DefinedVal | Self::Operation | Self::DerivedConstructor | Self::Invariant
        )
    }
}

/// Whose member something is, and whose text.
#[derive(Clone, Debug, PartialEq, Eq, Hash, salsa::SalsaValue)]
pub(crate) struct Home<'db> {
    /// The class or type that `Self` means.
    pub owner: Def<'db>,
    /// The one in whose text the member stands: the owner, or one that it inherits.
    pub origin: Def<'db>,
    /// The origin's parameters, in terms of the owner's.
    pub args: Vec<Term>,
}

impl<'db> Def<'db> {
    pub fn syntax(self, db: &'db dyn Db) -> SyntaxNode {
        SyntaxNode::new_root(self.green(db).clone())
    }

    /// Whether it is an heir's copy of a member.
    pub fn is_copy(self, db: &'db dyn Db) -> bool {
        self.home(db).as_ref().is_some_and(|home| home.owner != home.origin)
    }
}

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Outline<'db> {
    pub module: Name,
    /// In the order of the text, each with the number of its item.
    pub defs: Vec<(Def<'db>, u32)>,
    pub names: FxHashMap<Name, Def<'db>>,
    pub statements: FxHashMap<Name, Def<'db>>,
    /// The classes whose own text has a constructor of each name.
    pub constructors: FxHashMap<Name, SmallVec<[Def<'db>; 2]>>,
    /// The classes that inherit, and so have constructors that their text does not show.
    pub heirs: Vec<Def<'db>>,
    /// Each definition whose name was taken, and the one that took it.
    pub duplicates: FxHashMap<Def<'db>, Def<'db>>,
}

#[salsa::tracked]
pub(crate) fn outline<'db>(db: &'db dyn Db, file: File) -> Outline<'db> {
    let mut outline = Outline {
        module: file.module(db).clone(),
        defs: Vec::new(),
        names: FxHashMap::default(),
        statements: FxHashMap::default(),
        constructors: FxHashMap::default(),
        heirs: Vec::new(),
        duplicates: FxHashMap::default(),
    };
    let mut asserts = 0;
    for (number, item) in (0..).zip(parse(db, file).tree().items()) {
        let Some(kind) = kind_of(&item) else { continue };
        let mut names: SmallVec<[Name; 1]> =
            declared_names(item.syntax()).map(|name| name.text().into()).collect();
        // No name of the user's has a backquote.
        match kind {
            DefKind::Main => names.push("`main`".into()),
            DefKind::Assert => {
                asserts += 1;
                names.push(format!("`assert` {asserts}").into());
            }
            _ => {}
        }
        for name in names {
            let symbol = Symbol::new(outline.module.clone(), None, name.clone());
            let def = Def::new(db, file, symbol, kind, None, item.syntax().green().into_owned());
            outline.defs.push((def, number));
            let table = match kind.namespace() {
                Namespace::Definitions => &mut outline.names,
                Namespace::Statements => &mut outline.statements,
            };
            let first = *table.entry(name).or_insert(def);
            if first != def {
                outline.duplicates.insert(def, first);
            } else if let Item::Class(class) = &item {
                outline.heirs.extend(class.inherits().next().map(|_| def));
                for name in
                    class.syntax().children().filter_map(|member| ast::Constructor::cast(member)?.name())
                {
                    outline.constructors.entry(name.text().into()).or_default().push(def);
                }
            }
        }
    }
    outline
}

fn kind_of(item: &Item) -> Option<DefKind> {
    let arity = |owner: &SyntaxNode| Owner(owner.clone()).params().map(|param| param.names().count()).sum();
    Some(match item {
        Item::Import(_) => return None,
        Item::Type(spec) => DefKind::Spec(arity(spec.syntax())),
        Item::Class(class) => DefKind::Class(arity(class.syntax())),
        Item::Fun(_) => DefKind::Function,
        Item::Val(val) => match (val.ty(), val.value()) {
            (Some(Expr::Universe(_) | Expr::Class(_)), Some(_)) => DefKind::Alias,
            (Some(Expr::Universe(_) | Expr::Class(_)), None) => DefKind::UnknownType,
            (_, Some(_)) => DefKind::DefinedVal,
            (_, None) => DefKind::UnknownVal,
        },
        Item::Var(_) => DefKind::Var,
        Item::Assume(_) => DefKind::Assume,
        Item::Theorem(_) => DefKind::Theorem,
        Item::Assert(_) => DefKind::Assert,
        Item::Main(_) => DefKind::Main,
    })
}

fn declared_names(node: &SyntaxNode) -> impl Iterator<Item = ast::Name> + use<> {
    let declares_many =
        ast::ValDecl::cast(node.clone()).is_some() || ast::VarDecl::cast(node.clone()).is_some();
    node.children().filter_map(ast::Name::cast).take(if declares_many { usize::MAX } else { 1 })
}

/// The span of the name that `node` declares, or of all of it if it has none.
pub(crate) fn name_span(node: &SyntaxNode, name: &str) -> Span {
    let named =
        declared_names(node).find(|declared| declared.text() == name).or_else(|| declared_names(node).next());
    named.map_or_else(|| node.text_range().into(), |name| name.span())
}

/// The range of each item, which changes with almost any edit. Only reports and the editor need it.
#[salsa::tracked]
fn ranges<'db>(db: &'db dyn Db, file: File) -> FxHashMap<Def<'db>, (u32, u32)> {
    let items: Vec<_> = parse(db, file).tree().items().map(|item| item.syntax().text_range()).collect();
    outline(db, file)
        .defs
        .iter()
        .map(|&(def, number)| (def, items[number as usize]))
        .map(|(def, range)| (def, (range.start().into(), range.end().into())))
        .collect()
}

/// A definition's node in the tree of its whole file.
pub(crate) fn locate<'db>(db: &'db dyn Db, def: Def<'db>) -> Option<SyntaxNode> {
    let Some(home) = def.home(db) else {
        let &(start, end) = ranges(db, def.file(db)).get(&def)?;
        let range = fopl_syntax::TextRange::new(start.into(), end.into());
        return parse(db, def.file(db)).syntax().child_or_token_at_range(range)?.into_node();
    };
    let key = (def.kind(db).namespace(), def.symbol(db).name().clone());
    let member = Owner(locate(db, home.origin)?)
        .members()
        .find(|member| member_name(member).as_ref() == Some(&key))?;
    Some(member.syntax().clone())
}

/// Where an heir's text asks for the copy `def`.
pub(crate) fn inherit_clause<'db>(db: &'db dyn Db, def: Def<'db>) -> Option<(File, Span)> {
    let owner = def.home(db).as_ref()?.owner;
    let roster = Roster::of(db, owner, &Owner(locate(db, owner)?));
    let entry = roster
        .entries
        .into_iter()
        .find(|entry| entry.name == *def.symbol(db).name() && entry.namespace == def.kind(db).namespace())?;
    Some((owner.file(db), entry.via?))
}
