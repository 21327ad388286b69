//! Where things are declared, and what their declarations say.

use fopl_core::{Symbol, Term};
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::{SyntaxKind, SyntaxNode, TextRange, quote_name};

use crate::database::{Db, parse, with_deep_stack};
use crate::declarations::{
    Def, DefKind, Env, MemberKind, Namespace, Owner, Roster, header, inferred, locate, name_span, shape,
    type_of,
};
use crate::types::{self, show_type};
use crate::{Database, Description, NameKind, Parents, Target};

pub(super) fn name_kind(kind: DefKind) -> Option<NameKind> {
    Some(match kind {
        DefKind::Spec(_) => NameKind::Type,
        DefKind::Class(_) => NameKind::Class,
        DefKind::Alias | DefKind::UnknownType => NameKind::TypeVariable,
        DefKind::Function => NameKind::Function,
        DefKind::DefinedVal | DefKind::UnknownVal => NameKind::Val,
        DefKind::Var => NameKind::Var,
        DefKind::Assume | DefKind::Theorem => NameKind::Theorem,
        _ => return None,
    })
}

pub(super) fn member_kind(kind: MemberKind) -> NameKind {
    match kind {
        MemberKind::Constructor(_) | MemberKind::Maker => NameKind::Constructor,
        MemberKind::Field => NameKind::Field,
        MemberKind::Selector => NameKind::Selector,
        MemberKind::Method => NameKind::Method,
    }
}

pub(super) fn find(db: &dyn Db, symbol: &Symbol, namespace: Namespace) -> Option<Target> {
    let (env, name) = (Env::global(db), symbol.name());
    let Some(owner) = env.owner_of(symbol) else {
        let def = env.find(symbol, namespace)?;
        let span = name_span(&locate(db, def)?, name);
        return Some(Target {
            file: def.file(db),
            span,
            kind: name_kind(def.kind(db))?,
            symbol: Some(symbol.clone()),
        });
    };
    let (origin, kind) = match namespace {
        Namespace::Definitions => {
            shape(db, owner).member(name).map(|member| (member.origin, member_kind(member.kind)))?
        }
        Namespace::Statements => match shape(db, owner).axioms.iter().find(|(axiom, _)| axiom == name) {
            Some((_, origin)) => (*origin, NameKind::Axiom),
            None => env
                .find(symbol, namespace)
                .and_then(|def| Some((def.home(db).as_ref()?.origin, name_kind(def.kind(db))?)))?,
        },
    };
    let roster = Roster::of(db, origin, &Owner(locate(db, origin)?));
    let entry = roster.entries.iter().find(|entry| entry.name == *name && entry.namespace == namespace)?;
    Some(Target { file: origin.file(db), span: entry.span(), kind, symbol: Some(symbol.clone()) })
}

pub(super) fn axiom_param(db: &dyn Db, axiom: &Symbol, name: &str, kind: NameKind) -> Option<Target> {
    let target = find(db, axiom, Namespace::Statements)?;
    let mut params = ast::Axiom::cast(declaration(db, &target)?)?.params().flat_map(|param| param.names());
    Some(Target {
        file: target.file,
        span: params.find(|param| param.text() == name)?.span(),
        kind,
        symbol: None,
    })
}

/// The type of a function, `Val`, `Var` or member, without any receiver.
pub(super) fn declared_type(db: &dyn Db, symbol: &Symbol) -> Option<Term> {
    let env = Env::global(db);
    let ty = match env.owner_of(symbol) {
        Some(owner) => shape(db, owner).member(symbol.name())?.ty(db),
        None => type_of(db, env.def(symbol).filter(|def| !def.kind(db).is_owner())?),
    };
    Some(ty).filter(|ty| !types::is_error(ty))
}

/// The item, member or parameter that declares a target.
fn declaration(db: &dyn Db, target: &Target) -> Option<SyntaxNode> {
    let range = TextRange::new(target.span.start.try_into().ok()?, target.span.end.try_into().ok()?);
    let root = parse(db, target.file).syntax();
    root.text_range()
        .contains_range(range)
        .then(|| root.covering_element(range))?
        .ancestors()
        .find(|node| node.kind() != SyntaxKind::Name)
}

/// The text of a node on one line, without its comments.
fn one_line(element: &fopl_syntax::SyntaxElement) -> String {
    let Some(node) = element.as_node() else { return element.to_string() };
    let mut text = String::new();
    for token in node.descendants_with_tokens().filter_map(|element| element.into_token()) {
        match token.kind().is_trivia() {
            true => text.extend((!text.ends_with(' ')).then_some(' ')),
            false => text.push_str(token.text()),
        }
    }
    text
}

impl Description {
    fn push(&mut self, text: &str) {
        self.signature.extend((!self.signature.is_empty()).then_some(' '));
        self.signature.push_str(text);
    }

    fn push_param(&mut self, param: &ast::Param) {
        self.push(&one_line(&param.syntax().clone().into()));
        let (text, mut searched) =
            (&self.signature, self.signature.len() - one_line(&param.syntax().clone().into()).len());
        let whole = searched..text.len();
        let names: Vec<String> = param.names().map(|name| name.syntax().to_string()).collect();
        searched += if param.is_var() { "(Var".len() } else { 0 };
        for name in &names {
            let start = searched + text[searched..].find(name.as_str()).unwrap_or(0);
            searched = (start + name.len()).min(text.len());
            self.params.push((
                if names.len() == 1 { whole.clone() } else { start..searched },
                param.is_type_param(),
            ));
        }
    }
}

impl Database {
    /// Where a definition, a member (`owner.member(name)`) or else a theorem is declared.
    pub fn target(&self, symbol: &Symbol) -> Option<Target> {
        with_deep_stack(|| {
            find(self, symbol, Namespace::Definitions).or_else(|| find(self, symbol, Namespace::Statements))
        })
    }

    /// `None` for a local name or a module.
    pub fn describe(&self, target: &Target) -> Option<Description> {
        let (symbol, node) = (target.symbol.as_ref()?, declaration(self, target)?);
        let docs = ast::Item::cast(node.clone())
            .map_or_else(|| ast::Member::cast(node.clone())?.docs(), |item| item.docs());
        let mut description = Description { signature: String::new(), params: Vec::new(), docs };
        if let Some(field) = ast::Param::cast(node.clone()) {
            description.push(&format!(
                "selector {} :: {}",
                quote_name(symbol.name()),
                one_line(&field.ty()?.syntax().clone().into())
            ));
            return Some(description);
        }
        let def = with_deep_stack(|| Env::global(self).find(symbol, Namespace::Definitions));
        let is_alias = def.is_some_and(|def| def.kind(self) == DefKind::Alias);
        let is_signature = |part: &fopl_syntax::SyntaxElement| {
            let ends = matches!(
                part.kind(),
                SyntaxKind::Body
                    | SyntaxKind::ByKw
                    | SyntaxKind::EndKw
                    | SyntaxKind::Decreases
                    | SyntaxKind::Error
            );
            is_alias
                || !(ends || part.as_node().is_some_and(|node| ast::Member::cast(node.clone()).is_some()))
        };
        for part in
            node.children_with_tokens().filter(|part| !part.kind().is_trivia()).take_while(is_signature)
        {
            match part.as_node().cloned().and_then(ast::Param::cast) {
                Some(param) => description.push_param(&param),
                None if part.kind() == SyntaxKind::Name
                    && usize::from(part.text_range().start()) != target.span.start => {}
                None => description.push(&one_line(&part)),
            }
        }
        let has_body = |def: &Def<'_>| {
            matches!(def.kind(self), DefKind::Function | DefKind::Operation)
                && target.kind != NameKind::Theorem
        };
        if let Some(def) = def
            .filter(has_body)
            .filter(|_| node.children().all(|child| child.kind() != SyntaxKind::Annotation))
            && let Some(result) = with_deep_stack(|| inferred(self, def).ty())
        {
            description.push(&format!(":: {}", show_type(&result)));
        }
        Some(description)
    }

    pub fn parents(&self, symbol: &Symbol) -> Parents {
        let Some(owner) =
            Env::global(self).def(symbol).filter(|def| symbol.owner().is_none() && def.kind(self).is_owner())
        else {
            return Parents::default();
        };
        let symbols = |types: &[Term]| types.iter().filter_map(|ty| ty.head().symbol().cloned()).collect();
        let header = header(self, owner);
        Parents { supertypes: symbols(&header.supers), inherits: symbols(&header.inherits) }
    }
}
