//! What there is to document: modules, their declarations, and the verdicts on these.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fopl_base::Span;
use fopl_check::{Analysis, Database, File, Occurrence, Target};
use fopl_driver::{Kind, Outcome, Verdict};
use fopl_syntax::ast::{self, AstNode, Item, Member};
use fopl_syntax::{SyntaxKind, SyntaxNode};

use crate::html::Slugs;

pub struct Library<'a> {
    pub db: &'a Database,
    pub modules: Vec<Module<'a>>,
    /// The link to each declaration, by the file and the start of its name.
    links: HashMap<(File, usize), String>,
}

pub struct Module<'a> {
    /// As `import` would write it.
    pub name: String,
    pub page: String,
    pub docs: String,
    pub entries: Vec<Entry<'a>>,
    pub analysis: Arc<Analysis>,
}

/// An item, or a member of a type or a class.
pub struct Entry<'a> {
    pub node: SyntaxNode,
    /// Only a `Val` or a `Var` has several, and an assert or an invariant has none.
    pub names: Vec<ast::Name>,
    pub anchor: String,
    pub docs: String,
    pub members: Vec<Self>,
    pub outcomes: Vec<&'a Outcome>,
}

impl<'a> Library<'a> {
    pub fn new(db: &'a Database, files: &[File], outcomes: &'a [Outcome]) -> Self {
        let root = common_folder(files.iter().filter_map(|&file| db.path(file)));
        let mut named: Vec<_> = files.iter().map(|&file| (module_name(db, file, &root), file)).collect();
        named.sort_by(|a, b| a.0.cmp(&b.0));
        named.dedup();
        let mut pages = Slugs::default();
        for taken in ["index", "hierarchies"] {
            pages.fresh(taken);
        }
        let mut by_file: HashMap<File, Vec<&Outcome>> = HashMap::new();
        for outcome in outcomes.iter().filter(|outcome| outcome.subject.kind != Kind::Assumption) {
            by_file.entry(outcome.subject.file).or_default().push(outcome);
        }
        let mut library = Self { db, modules: Vec::new(), links: HashMap::new() };
        for (name, file) in named {
            let page = format!("{}.html", pages.fresh(&name));
            let mut module = Module::new(db, file, name, page);
            for outcome in by_file.remove(&file).unwrap_or_default() {
                attach(&mut module.entries, outcome);
            }
            for (_, entry) in module.all_entries() {
                library
                    .links
                    .extend(entry.names.iter().map(|it| ((file, it.span().start), module.link(entry))));
            }
            library.modules.push(module);
        }
        library
    }

    /// `None` for what has no entry: a local or private name, or one of a file that is not documented.
    pub fn link(&self, target: &Target) -> Option<&str> {
        self.links.get(&(target.file, target.span.start)).map(String::as_str)
    }
}

impl<'a> Module<'a> {
    fn new(db: &Database, file: File, name: String, page: String) -> Self {
        let tree = db.parse(file).tree();
        let mut anchors = Slugs::default();
        let items = tree.items().filter(|item| !matches!(item, Item::Import(_) | Item::Main(_)));
        let entries = items.map(|item| Entry::new(&item, "", &mut anchors)).collect();
        let docs = opening_comment(&db.source(file).text);
        Self { name, page, docs, entries, analysis: db.analysis(file) }
    }

    /// Each item and each member, with the owner of a member.
    pub fn all_entries(&self) -> impl Iterator<Item = (Option<&Entry<'a>>, &Entry<'a>)> {
        self.entries.iter().flat_map(|item| {
            std::iter::once((None, item)).chain(item.members.iter().map(move |member| (Some(item), member)))
        })
    }

    pub fn link(&self, entry: &Entry) -> String {
        format!("{}#{}", self.page, entry.anchor)
    }

    pub fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        let names = &self.analysis.names;
        names.get(names.partition_point(|it| it.span.start < offset)).filter(|it| it.span.start == offset)
    }

    pub fn count(&self, verdict: Verdict) -> usize {
        let outcomes = self.all_entries().flat_map(|(_, entry)| &entry.outcomes);
        // As in `fopl check`, a proof of totality is not counted. A missing one must not go unseen.
        let is_counted = |kind| kind != Kind::Totality || verdict != Verdict::Proved;
        outcomes.filter(|it| it.verdict == verdict && is_counted(it.subject.kind)).count()
    }
}

impl Entry<'_> {
    fn new(declaration: &impl AstNode, owner: &str, anchors: &mut Slugs) -> Self {
        let mut entry = Self {
            node: declaration.syntax().clone(),
            names: declaration.syntax().children().filter_map(ast::Name::cast).collect(),
            anchor: String::new(),
            docs: declaration.docs().unwrap_or_default(),
            members: Vec::new(),
            outcomes: Vec::new(),
        };
        let path = format!("{owner}.{}", entry.name());
        entry.anchor = anchors.fresh(format!("{}{path}", entry.keyword()).trim_end_matches('.'));
        let members = entry.node.children().filter_map(Member::cast).filter(is_public);
        entry.members = members.map(|member| Self::new(&member, &path, anchors)).collect();
        entry
    }

    pub fn name(&self) -> String {
        self.names.iter().map(ast::Name::text).collect::<Vec<_>>().join(" ")
    }

    pub fn span(&self) -> Span {
        self.node.text_range().into()
    }

    /// The word that declares it, such as `fun` or `method`.
    pub fn keyword(&self) -> String {
        let tokens = self.node.children_with_tokens().filter_map(|element| element.into_token());
        let mut keywords = tokens.filter(|token| token.kind().is_keyword());
        let keyword = keywords.find(|it| !matches!(it.kind(), SyntaxKind::TotalKw | SyntaxKind::PartialKw));
        keyword.map(|token| token.text().to_owned()).unwrap_or_default()
    }

    /// The kind of verdict that is about this declaration as a whole.
    pub fn claim(&self) -> Option<Kind> {
        match self.node.kind() {
            SyntaxKind::Theorem => Some(Kind::Theorem),
            SyntaxKind::Assert => Some(Kind::Assert),
            SyntaxKind::ClassDecl if self.node.children().any(|it| it.kind() == SyntaxKind::TypeofClause) => {
                Some(Kind::Class)
            }
            _ => None,
        }
    }
}

fn is_public(member: &Member) -> bool {
    match member {
        Member::Constructor(constructor) => !constructor.is_private(),
        Member::Operation(operation) => !operation.is_private(),
        Member::Prove(_) => false,
        Member::Axiom(_) | Member::Theorem(_) | Member::Invariant(_) => true,
    }
}

/// Gives an outcome to the innermost entry around its subject, if there is one.
fn attach<'a>(entries: &mut [Entry<'a>], outcome: &'a Outcome) -> bool {
    let start = outcome.subject.span.start;
    let index = entries.partition_point(|entry| entry.span().end <= start);
    let Some(entry) = entries.get_mut(index).filter(|entry| entry.span().contains(&start)) else {
        return false;
    };
    if !attach(&mut entry.members, outcome) {
        entry.outcomes.push(outcome);
    }
    true
}

/// The comment lines that start a file, if a blank line sets them apart from the first item.
fn opening_comment(text: &str) -> String {
    let block = text.trim_start().lines().take_while(|line| !line.trim().is_empty());
    let lines: Option<Vec<&str>> =
        block.map(|line| line.strip_prefix("--").map(|rest| rest.trim_start_matches('-').trim())).collect();
    lines.unwrap_or_default().join("\n")
}

fn common_folder<'p>(paths: impl Iterator<Item = &'p Path>) -> PathBuf {
    let common =
        |a: &'p Path, b: &'p Path| a.ancestors().find(|it| b.starts_with(it)).unwrap_or(Path::new(""));
    paths.filter_map(Path::parent).reduce(common).map(Path::to_owned).unwrap_or_default()
}

fn module_name(db: &Database, file: File, root: &Path) -> String {
    let shown = PathBuf::from(db.source(file).name);
    let path = db.path(file).and_then(|path| path.strip_prefix(root).ok()).unwrap_or(&shown);
    let name = path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(".");
    let standard = || fopl_check::standard_modules().find(|module| db.open_standard(module) == Some(file));
    let standard = if db.path(file).is_none() { standard() } else { None };
    standard.or(name.strip_suffix(".fopl")).unwrap_or(&name).to_owned()
}
