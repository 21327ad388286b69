//! Requests that lead from one place to others.

use fopl_check::{NameKind, Target};
use fopl_ide::Entry;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::Context;
use crate::convert::{Lines, symbol_kind};

type Places = Result<Option<GotoDefinitionResponse>>;

pub fn definition(cx: Context, params: GotoDefinitionParams) -> Places {
    let (file, offset, _) = cx.cursor(&params.text_document_position_params)?;
    Ok(Some(cx.locations(fopl_ide::definition(&cx.db, file, offset)).into()))
}

pub fn type_definition(cx: Context, params: GotoDefinitionParams) -> Places {
    let (file, offset, _) = cx.cursor(&params.text_document_position_params)?;
    Ok(Some(cx.locations(fopl_ide::type_definition(&cx.db, file, offset)).into()))
}

pub fn implementations(cx: Context, params: GotoDefinitionParams) -> Places {
    let (file, offset, _) = cx.cursor(&params.text_document_position_params)?;
    Ok(Some(cx.locations(fopl_ide::implementations(&cx.db, file, offset)).into()))
}

pub fn references(cx: Context, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
    let (file, offset, _) = cx.cursor(&params.text_document_position)?;
    Ok(Some(cx.locations(fopl_ide::references(&cx.db, file, offset, params.context.include_declaration))))
}

pub fn highlights(cx: Context, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
    let (file, offset, lines) = cx.cursor(&params.text_document_position_params)?;
    let highlight = |name: fopl_check::Occurrence| DocumentHighlight {
        range: lines.range(&name.span),
        kind: Some(if name.is_declaration {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    Ok(Some(fopl_ide::highlights(&cx.db, file, offset).into_iter().map(highlight).collect()))
}

#[expect(deprecated, reason = "the type has no constructor that leaves the field out")]
fn nested_symbol(lines: &Lines, entry: &Entry) -> DocumentSymbol {
    DocumentSymbol {
        name: entry.name.clone(),
        detail: None,
        kind: symbol_kind(entry.kind),
        tags: None,
        deprecated: None,
        range: lines.range(&entry.span),
        selection_range: lines.range(&entry.name_span),
        children: Some(entry.members.iter().map(|member| nested_symbol(lines, member)).collect()),
    }
}

#[expect(deprecated, reason = "the type has no constructor that leaves the field out")]
fn flat_symbol(name: &str, kind: NameKind, owner: Option<String>, location: Location) -> SymbolInformation {
    let (name, kind) = (name.to_owned(), symbol_kind(kind));
    SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name: owner }
}

pub fn document_symbols(cx: Context, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
    let (file, lines) = cx.open(&params.text_document)?;
    let items = fopl_ide::outline(&cx.db, file);
    if cx.abilities.nested_symbols {
        return Ok(Some(items.iter().map(|item| nested_symbol(&lines, item)).collect::<Vec<_>>().into()));
    }
    let symbol = |entry: &Entry, owner| {
        let location = Location::new(params.text_document.uri.clone(), lines.range(&entry.span));
        flat_symbol(&entry.name, entry.kind, owner, location)
    };
    let mut symbols = Vec::new();
    for item in &items {
        symbols.push(symbol(item, None));
        symbols.extend(item.members.iter().map(|member| symbol(member, Some(item.name.clone()))));
    }
    Ok(Some(symbols.into()))
}

pub fn workspace_symbols(
    cx: Context,
    params: WorkspaceSymbolParams,
) -> Result<Option<Vec<SymbolInformation>>> {
    let symbols = fopl_ide::search(&cx.db, &params.query).into_iter().filter_map(|(file, owner, entry)| {
        let location = cx.locations([fopl_ide::Location { file, span: entry.name_span }]).pop()?;
        Some(flat_symbol(&entry.name, entry.kind, owner, location))
    });
    Ok(Some(symbols.collect()))
}

type Types = Result<Option<Vec<TypeHierarchyItem>>>;

fn hierarchy_items(cx: &Context, targets: impl IntoIterator<Item = Target>) -> Types {
    let item = |target: Target| {
        let (name, kind) = (target.symbol.as_ref()?.to_string(), symbol_kind(target.kind));
        let Location { uri, range } = cx.locations([target.into()]).pop()?;
        Some(TypeHierarchyItem {
            name,
            kind,
            tags: None,
            detail: None,
            uri,
            range,
            selection_range: range,
            data: None,
        })
    };
    Ok(Some(targets.into_iter().filter_map(item).collect::<Vec<_>>()).filter(|items| !items.is_empty()))
}

fn hierarchy_target(cx: &Context, item: TypeHierarchyItem) -> Result<Option<Target>> {
    let (file, _) = cx.open(&TextDocumentIdentifier::new(item.uri))?;
    Ok(cx.db.resolve(Some(file), &item.name).and_then(|symbol| cx.db.target(&symbol)))
}

pub fn hierarchy(cx: Context, params: TypeHierarchyPrepareParams) -> Types {
    let (file, offset, _) = cx.cursor(&params.text_document_position_params)?;
    hierarchy_items(&cx, fopl_ide::type_at(&cx.db, file, offset))
}

pub fn supertypes(cx: Context, params: TypeHierarchySupertypesParams) -> Types {
    hierarchy_items(
        &cx,
        hierarchy_target(&cx, params.item)?.iter().flat_map(|it| fopl_ide::supertypes(&cx.db, it)),
    )
}

pub fn subtypes(cx: Context, params: TypeHierarchySubtypesParams) -> Types {
    hierarchy_items(
        &cx,
        hierarchy_target(&cx, params.item)?.iter().flat_map(|it| fopl_ide::subtypes(&cx.db, it)),
    )
}
