//! Names and types for the editor, from running the elaborator on a file's own tree while it takes notes.

mod candidates;
pub(crate) mod data;
mod targets;

use std::sync::Arc;

use fopl_base::Span;
use fopl_core::{Name, Symbol};
use fopl_syntax::ast::AstNode;
use fopl_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextSize};
use rustc_hash::FxHashMap;

use crate::database::{Db, parse, with_deep_stack};
use crate::declarations::{Def, DefKind, Namespace, Owner, Roster, locate, outline};
use crate::diagnostics::{is_duplicate, readable_definitions};
use crate::elaborate::{Elaborator, Referent};
use crate::imports::{import_items, imported};
use crate::items::{Purpose, Run};
use crate::{Analysis, Database, File, NameKind, Occurrence, Target};

struct Analyser<'db> {
    db: &'db dyn Db,
    file: File,
    analysis: Analysis,
    targets: FxHashMap<(Symbol, Namespace), Option<Target>>,
}

#[salsa::tracked(no_eq, lru = 32)]
fn analysis(db: &dyn Db, file: File) -> Arc<Analysis> {
    Arc::new(analyse(db, file, own_definitions(db, file)))
}

fn analyse<'db>(db: &'db dyn Db, file: File, definitions: impl Iterator<Item = Def<'db>>) -> Analysis {
    let mut analyser = Analyser { db, file, analysis: Analysis::default(), targets: FxHashMap::default() };
    analyser.add_imports();
    for def in definitions {
        analyser.add_definition(def);
    }
    let mut analysis = analyser.analysis;
    analysis.names.sort_by_key(|name| name.span.start);
    analysis.names.dedup_by_key(|name| name.span.clone());
    for table in [&mut analysis.types, &mut analysis.inferred] {
        table.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        table.dedup_by_key(|(span, _)| span.clone());
    }
    analysis
}

/// The definitions whose text is in the file.
fn own_definitions<'db>(db: &'db dyn Db, file: File) -> impl Iterator<Item = Def<'db>> {
    readable_definitions(db, file).filter(move |def| !def.is_copy(db))
}

/// The tokens that start before `offset`, nearest first, without spaces and comments.
fn tokens_before(root: SyntaxNode, offset: usize) -> impl Iterator<Item = SyntaxToken> {
    let offset = TextSize::try_from(offset).unwrap_or_default().min(root.text_range().end());
    // `prev_token` stops at the empty nodes that errors leave.
    let before =
        move |at: TextSize| (at > 0.into()).then(|| root.token_at_offset(at).left_biased()).flatten();
    std::iter::successors(before(offset), move |token| before(token.text_range().start()))
        .filter(|token| !token.kind().is_trivia())
}

impl<'db> Analyser<'db> {
    fn add_imports(&mut self) {
        for (item, import) in import_items(self.db, self.file).zip(imported(self.db, self.file)) {
            let (Some(file), Some(first), Some(last)) = (*import, item.path().next(), item.path().last())
            else {
                continue;
            };
            let target = Target { file, span: 0..0, kind: NameKind::Module, symbol: None };
            self.analysis.names.push(Occurrence {
                span: first.span().start..last.span().end,
                target,
                is_declaration: false,
                ty: None,
            });
        }
    }

    fn add_definition(&mut self, def: Def<'db>) {
        let (db, symbol) = (self.db, def.symbol(self.db));
        let Some(node) = locate(db, def) else { return };
        if def.kind(db).is_owner() {
            for entry in
                Roster::of(db, def, &Owner(node.clone())).entries.iter().filter(|entry| entry.via.is_none())
            {
                self.add_declaration(symbol.member(entry.name.clone()), entry.namespace);
            }
        }
        if symbol.owner().is_none() {
            self.add_declaration(symbol.clone(), def.kind(db).namespace());
        }
        let run = Run::of(db, def, node, Purpose::Editor);
        for elaborator in run.members.into_iter().map(|(_, member)| member).chain([run.elaborator]) {
            self.add_notes(elaborator);
        }
    }

    fn target(&mut self, symbol: Symbol, namespace: Namespace) -> Option<Target> {
        let db = self.db;
        self.targets
            .entry((symbol, namespace))
            .or_insert_with_key(|(symbol, _)| targets::find(db, symbol, namespace))
            .clone()
    }

    fn add_declaration(&mut self, symbol: Symbol, namespace: Namespace) {
        let ty =
            (namespace == Namespace::Definitions).then(|| targets::declared_type(self.db, &symbol)).flatten();
        if let Some(target) = self.target(symbol, namespace) {
            self.analysis.names.push(Occurrence {
                span: target.span.clone(),
                target,
                is_declaration: true,
                ty,
            });
        }
    }

    fn add_notes(&mut self, mut elaborator: Elaborator<'db>) {
        let Some(notes) = elaborator.notes.take() else { return };
        for mention in notes.mentions {
            let target = match mention.referent {
                Referent::Local(span) => {
                    Some(Target { file: self.file, span, kind: mention.kind, symbol: None })
                }
                Referent::Global(symbol, namespace) => self.target(symbol, namespace),
                Referent::AxiomParam(axiom, name) => {
                    targets::axiom_param(self.db, &axiom, &name, mention.kind)
                }
            };
            let Some(target) = target else { continue };
            let (is_declaration, ty) = (
                target.file == self.file && target.span == mention.span,
                mention.ty.and_then(|ty| elaborator.known(&ty)),
            );
            self.analysis.names.push(Occurrence { span: mention.span, target, is_declaration, ty });
        }
        for (span, _) in notes.types.iter().filter(|_| !notes.reads.is_empty()) {
            let is_free = |read: &&crate::elaborate::Read| {
                span.contains(&read.at) && !read.bound_at.is_some_and(|at| span.contains(&at))
            };
            let mut names: Vec<Name> =
                notes.reads.iter().filter(is_free).map(|read| read.name.clone()).collect();
            names.sort();
            names.dedup();
            self.analysis.reads.extend((!names.is_empty()).then(|| (span.clone(), names)));
        }
        let mut known = |(span, ty): (Span, _)| Some((span, elaborator.known(&ty)?));
        self.analysis.types.extend(notes.types.into_iter().filter_map(&mut known));
        self.analysis.inferred.extend(notes.inferred.into_iter().filter_map(&mut known));
        self.analysis.missing_arms.extend(elaborator.gaps.into_iter().map(|gap| (gap.span, gap.patterns)));
    }
}

impl Database {
    pub fn analysis(&self, file: File) -> Arc<Analysis> {
        with_deep_stack(|| analysis(self, file).clone())
    }

    /// The part of [`Self::analysis`] that concerns the item around `offset`. After an edit it is much quicker.
    pub fn analysis_at(&self, file: File, offset: usize) -> Analysis {
        let holds = |def: &Def<'_>| {
            let span = locate(self, *def).map(|node| Span::from(node.text_range()));
            span.is_some_and(|span| span.start <= offset && offset <= span.end)
        };
        with_deep_stack(|| analyse(self, file, own_definitions(self, file).filter(holds)))
    }

    /// An elaborator that sees what the text at `offset` sees.
    pub(crate) fn elaborator_at(&self, file: File, offset: usize) -> Elaborator<'_> {
        let outside = || Elaborator::new(self, file);
        // The space after half-typed code belongs to it.
        let Some(token) = tokens_before(parse(self, file).syntax(), offset).next() else { return outside() };
        let end = usize::from(token.text_range().end());
        let is_past_end = offset >= end
            && matches!(token.kind(), SyntaxKind::EndKw | SyntaxKind::RParen | SyntaxKind::RBracket);
        let (inside, offset) =
            (offset.min(end), if is_past_end && offset > end { end + 1 } else { offset.min(end) });
        let holds = |def: &Def<'_>| {
            locate(self, *def).is_some_and(|node| {
                usize::from(node.text_range().start()) < inside && inside <= node.text_range().end().into()
            })
        };
        let Some(item) = outline(self, file).defs.iter().map(|(def, _)| *def).find(holds) else {
            return outside();
        };
        if item.kind(self).is_owner()
            && (is_duplicate(self, item)
                || locate(self, item).is_some_and(|node| offset > node.text_range().end().into()))
        {
            return outside();
        }
        let members =
            if item.kind(self).is_class() { &crate::declarations::shape(self, item).bodies[..] } else { &[] };
        let def = members.iter().copied().filter(|member| !member.is_copy(self)).find(holds).unwrap_or(item);
        let Some(node) = locate(self, def) else { return outside() };
        let offset = offset.min(node.text_range().end().into());
        let run = Run::of(self, def, node, Purpose::Editor);
        let member = run.members.into_iter().find(|(span, _)| span.start < inside && inside <= span.end);
        let (mut elaborator, offset) =
            member.map_or((run.elaborator, offset), |(span, member)| (member, offset.min(span.end)));
        elaborator.reenter(offset);
        if def.kind(self).is_function() || def.kind(self) == DefKind::Main {
            elaborator.distrust_variables();
        }
        elaborator
    }
}
