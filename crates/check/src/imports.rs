//! Which files an `import` means, and the graph that they form.

use std::path::{Path, PathBuf};

use fopl_base::{Diagnostic, nearest_name};
use fopl_syntax::ast::{self, AstNode};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::database::{Db, lock, parse};
use crate::declarations::outline;
use crate::{Database, File, Problem, standard_modules};

pub(crate) fn import_items(db: &dyn Db, file: File) -> impl Iterator<Item = ast::Import> {
    parse(db, file).syntax().children().filter_map(ast::Import::cast)
}

fn segments(import: &ast::Import) -> Vec<String> {
    import.path().map(|name| name.text().into_owned()).collect()
}

/// The file that each `import` of the file means, if there is one.
#[salsa::tracked(returns(deref))]
pub(crate) fn imported(db: &dyn Db, file: File) -> Vec<Option<File>> {
    import_items(db, file).map(|import| find_module(db, file, &segments(&import))).collect()
}

fn find_module(db: &dyn Db, importer: File, segments: &[String]) -> Option<File> {
    let host = db.host();
    let standard = || host.open_standard(&segments.join("."));
    let is_standard = |file: File| file.real_path(db).is_none() && !file.module(db).starts_with('<');
    if is_standard(importer) {
        let (folder, _) = importer.module(db).rsplit_once('.')?;
        return host.open_standard(&format!("{folder}.{}", segments.join("."))).or_else(standard);
    }
    let relative = PathBuf::from(format!("{}.fopl", segments.join("/")));
    let folder_of = |path: &Path| path.parent().map(Path::to_owned).unwrap_or_default();
    let on_disk = std::iter::successors(Some(importer), |file| file.base(db))
        .find_map(|file| Some((folder_of(file.real_path(db).as_ref()?), folder_of(file.name(db).as_ref()))));
    let library = host.settings().library_path(db).iter().map(|folder| (folder.clone(), folder.clone()));
    let within = |(folder, shown_as): &(PathBuf, PathBuf), relative: &Path| {
        Some(host.probe(&folder.join(relative), &shown_as.join(relative)))
            .filter(|file| file.content(db).is_some())
    };
    let beside = on_disk.unwrap_or_default();
    // In `shop/cart.fopl`, `import shop.money` may name a neighbour in full.
    let by_full_name = || {
        let is_own = |prefix: &&Path| *prefix != Path::new("") && beside.0.ends_with(prefix);
        within(&beside, relative.strip_prefix(relative.ancestors().find(is_own)?).ok()?)
    };
    std::iter::once(beside.clone())
        .chain(library)
        .find_map(|folder| within(&folder, &relative))
        .or_else(standard)
        .or_else(by_full_name)
}

/// The files whose names a file sees.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Visible {
    /// Nearest first. Names of one rank clash; a lower rank hides a higher one.
    pub ranked: Vec<(u32, File)>,
    /// If not, a name that seems unknown may be in an import that failed.
    pub is_complete: bool,
}

#[salsa::tracked]
pub(crate) fn visible(db: &dyn Db, file: File) -> Visible {
    let mut visible = Visible { ranked: Vec::new(), is_complete: true };
    let mut seen = FxHashSet::default();
    let mut add = |rank, file| visible.ranked.extend(seen.insert(file).then_some((rank, file)));
    for (layer, file) in (0..).zip(std::iter::successors(Some(file), |file| file.base(db))) {
        add(2 * layer, file);
        for import in imported(db, file) {
            match import.filter(|import| is_readable(db, *import)) {
                Some(import) => add(2 * layer + 1, import),
                None => visible.is_complete = false,
            }
        }
    }
    add(u32::MAX, db.host().prelude());
    visible
}

#[salsa::tracked(returns(copy))]
fn is_readable(db: &dyn Db, file: File) -> bool {
    file.content(db).as_ref().is_some_and(|content| content.is_readable())
}

impl Database {
    /// The direct imports, without those that close a cycle.
    pub fn imports(&self, file: File) -> Vec<File> {
        let mut seen = FxHashSet::default();
        self.all_imports(file)
            .filter(|&import| seen.insert(import) && !self.leads_back(file, import))
            .collect()
    }

    /// The files and all that they import, each once and after its imports.
    pub fn with_imports(&self, files: &[File]) -> Vec<File> {
        self.for_each_in_parallel(files, |db, file| {
            outline(db, file);
            imported(db, file);
        });
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<(File, bool)> = files.iter().rev().map(|&file| (file, false)).collect();
        while let Some((file, is_expanded)) = pending.pop() {
            if is_expanded {
                order.push(file);
            } else if seen.insert(file) {
                pending.push((file, true));
                pending.extend(self.all_imports(file).rev().map(|import| (import, false)));
            }
        }
        order
    }

    fn all_imports(&self, file: File) -> impl DoubleEndedIterator<Item = File> {
        file.base(self).into_iter().chain(imported(self, file).iter().flatten().copied())
    }

    fn leads_back(&self, file: File, import: File) -> bool {
        self.component(file) == self.component(import)
    }

    fn component(&self, root: File) -> File {
        let known = |file: File| lock(&self.shared.components).get(&file).copied();
        if let Some(representative) = known(root) {
            return representative;
        }
        let mut graph = DiGraph::<File, ()>::new();
        let mut nodes = FxHashMap::from_iter([(root, graph.add_node(root))]);
        for next in (0..).map(NodeIndex::new) {
            let Some(&file) = graph.node_weight(next) else { break };
            for import in self.all_imports(file).filter(|&import| known(import).is_none()) {
                let target = *nodes.entry(import).or_insert_with(|| graph.add_node(import));
                graph.add_edge(next, target, ());
            }
        }
        let mut components = lock(&self.shared.components);
        for component in kosaraju_scc(&graph) {
            // Another thread may have placed some of these files meanwhile, with their whole component.
            for &node in &component {
                components.entry(graph[node]).or_insert(graph[component[0]]);
            }
        }
        components[&root]
    }

    pub fn is_in_import_cycle(&self, file: File) -> bool {
        self.all_imports(file).any(|import| self.leads_back(file, import))
    }

    pub(crate) fn import_problems(&self, file: File) -> Vec<Problem> {
        let is_fine = |import: &Option<File>| import.is_some_and(|import| !self.leads_back(file, import));
        let imports = imported(self, file);
        if imports.iter().all(is_fine) {
            return Vec::new();
        }
        let faulty = import_items(self, file)
            .zip(imports)
            .filter(|(item, import)| !is_fine(import) && !item.has_errors());
        faulty.map(|(item, import)| import_error(&item, file, *import).into()).collect()
    }
}

fn import_error(item: &ast::Import, file: File, import: Option<File>) -> Diagnostic {
    let segments = segments(item);
    let module = segments.join(".");
    match import {
        Some(import) if import == file => {
            Diagnostic::error("cycle", item.span(), "this file imports itself").with_hint("remove the import")
        }
        Some(_) => Diagnostic::error(
            "cycle",
            item.span(),
            format!("`{module}` leads back to this file through its imports"),
        )
        .with_hint("move what both files need to a third, and import that from each"),
        None => {
            let standard = standard_modules().find(|name| name.strip_prefix("std.") == Some(&module));
            let hint = match standard.or_else(|| nearest_name(&module, standard_modules())) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!(
                    "there is no {}.fopl beside this file, on the library path (`--lib`) or in the standard library",
                    segments.join("/")
                ),
            };
            Diagnostic::error("unknown-name", item.span(), format!("cannot find the module `{module}`"))
                .with_hint(hint)
        }
    }
}
