//! The subtype and the inheritance graphs, as SVG.

use std::collections::{BTreeMap, HashMap};

use fopl_check::{NameKind, Parents};
use fopl_core::Symbol;
use fopl_syntax::SyntaxKind;
use fopl_syntax::ast::AstNode;
use petgraph::unionfind::UnionFind;

use crate::html::escape;
use crate::layout::Layout;
use crate::library::{Library, Module};

/// A family with more edges is listed, since nobody could read its picture.
const MOST_EDGES: usize = 300;
/// A longer name is cut short in its box.
const LONGEST_LABEL: usize = 40;

const LETTER_WIDTH: f64 = 8.0;
const BOX_HEIGHT: f64 = 26.0;
const ROW_HEIGHT: f64 = 36.0;
const COLUMN_GAP: f64 = 56.0;
const MARGIN: f64 = 2.0;

#[derive(Clone, Copy)]
pub enum Relation {
    Subtyping,
    Inheritance,
}

impl Relation {
    fn parents(self, parents: Parents) -> Vec<Symbol> {
        match self {
            Self::Subtyping => parents.supertypes,
            Self::Inheritance => parents.inherits,
        }
    }

    fn verb(self) -> &'static str {
        match self {
            Self::Subtyping => "is a subtype of",
            Self::Inheritance => "inherits from",
        }
    }
}

struct Node<'a> {
    name: String,
    link: Option<&'a str>,
    is_class: bool,
}

/// Types and classes that a relation connects.
struct Family<'a> {
    relation: Relation,
    nodes: Vec<Node<'a>>,
    /// Each is a child and its parent.
    edges: Vec<(usize, usize)>,
}

/// A figure for each family among the declarations of `modules` and their direct parents.
pub fn figures(library: &Library, modules: &[Module], relation: Relation) -> String {
    let mut edges = Vec::new();
    for child in modules.iter().flat_map(types_and_classes) {
        let parents = relation.parents(library.db.parents(child));
        edges.extend(parents.into_iter().map(|parent| (child.clone(), parent)));
    }
    let (symbols, edges) = numbered(&edges);
    let mut connected = UnionFind::new(symbols.len());
    for &(child, parent) in &edges {
        connected.union(child, parent);
    }
    let mut families: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
    for edge in edges {
        families.entry(connected.find_mut(edge.0)).or_default().push(edge);
    }
    let figure = |edges: &Vec<(usize, usize)>| {
        let (members, edges) = numbered(edges);
        let nodes = members.iter().map(|&member| Node::new(library, &symbols[member])).collect();
        let family = Family { relation, nodes, edges };
        format!("<figure>{}</figure>\n", family.picture().unwrap_or_else(|| family.list()))
    };
    families.values().map(figure).collect()
}

fn types_and_classes<'m>(module: &'m Module) -> Vec<&'m Symbol> {
    let entries = module.entries.iter();
    let owners = entries.filter(|it| matches!(it.node.kind(), SyntaxKind::TypeDecl | SyntaxKind::ClassDecl));
    owners
        .filter_map(|it| module.occurrence_at(it.names.first()?.span().start)?.target.symbol.as_ref())
        .collect()
}

/// The ends of the edges in order of appearance, and the edges by their places in that order.
fn numbered<T: Clone + Eq + std::hash::Hash>(edges: &[(T, T)]) -> (Vec<T>, Vec<(usize, usize)>) {
    let (mut ends, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |end: &T| {
        *numbers.entry(end.clone()).or_insert_with(|| {
            ends.push(end.clone());
            ends.len() - 1
        })
    };
    let edges = edges.iter().map(|(child, parent)| (number(child), number(parent))).collect();
    (ends, edges)
}

impl<'a> Node<'a> {
    fn new(library: &'a Library, symbol: &Symbol) -> Self {
        let target = library.db.target(symbol);
        Self {
            name: symbol.name().to_string(),
            link: target.as_ref().and_then(|target| library.link(target)),
            is_class: target.is_some_and(|target| target.kind == NameKind::Class),
        }
    }

    fn label(&self) -> String {
        match self.name.char_indices().nth(LONGEST_LABEL) {
            Some((end, _)) => format!("{}…", &self.name[..end]),
            None => self.name.clone(),
        }
    }

    /// Any letter outside ASCII gets room for a wide one.
    fn width(&self) -> f64 {
        let letters: f64 = self.label().chars().map(|it| if it.is_ascii() { 1.0 } else { 2.0 }).sum();
        (letters + 3.0) * LETTER_WIDTH
    }

    fn linked(&self, content: String) -> String {
        match self.link {
            Some(link) => format!(r#"<a href="{link}">{content}</a>"#),
            None => content,
        }
    }

    fn draw(&self, left: f64, middle: f64, width: f64) -> String {
        let (class, radius) = if self.is_class { ("class", 2.0) } else { ("type", BOX_HEIGHT / 2.0) };
        let (top, centre, label) = (middle - BOX_HEIGHT / 2.0, left + width / 2.0, escape(&self.label()));
        self.linked(format!(
            "<rect class=\"{class}\" x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" \
             rx=\"{radius}\"/><text x=\"{centre}\" y=\"{middle}\">{label}</text>"
        ))
    }
}

impl Family<'_> {
    fn list(&self) -> String {
        let name = |index: usize| self.nodes[index].linked(escape(&self.nodes[index].name));
        let verb = self.relation.verb();
        let lines =
            self.edges.iter().map(|edge| format!("<li>{} {verb} {}</li>", name(edge.0), name(edge.1)));
        format!("<ul>{}</ul>", lines.collect::<String>())
    }

    fn picture(&self) -> Option<String> {
        if self.edges.len() > MOST_EDGES {
            return None;
        }
        let layout = Layout::new(self.nodes.len(), &self.edges)?;
        let mut widths = vec![0.0_f64; layout.columns()];
        for (node, slot) in self.nodes.iter().zip(&layout.slots) {
            widths[slot.column] = widths[slot.column].max(node.width());
        }
        let mut lefts = vec![MARGIN];
        for (column, width) in widths.iter().enumerate() {
            lefts.push(lefts[column] + width + COLUMN_GAP);
        }
        let place = |index: usize| {
            let slot = &layout.slots[index];
            let middle = (MARGIN + BOX_HEIGHT / 2.0 + slot.row * ROW_HEIGHT).round();
            (lefts[slot.column], middle, widths[slot.column])
        };
        let mut shapes = String::new();
        for (route, &(child, parent)) in layout.routes.iter().zip(&self.edges) {
            let places: Vec<_> = route.iter().map(|&slot| place(slot)).collect();
            let title =
                format!("{} {} {}", self.nodes[child].name, self.relation.verb(), self.nodes[parent].name);
            shapes += &format!(r#"<path d="{}"><title>{}</title></path>"#, arrow(&places), escape(&title));
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let (left, middle, width) = place(index);
            shapes += &node.draw(left, middle, width);
        }
        let width = lefts[widths.len()] - COLUMN_GAP + MARGIN;
        let lowest = (0..layout.slots.len()).map(|slot| place(slot).1).fold(0.0, f64::max);
        Some(format!(
            r#"<svg width="{width}" height="{}">{shapes}</svg>"#,
            lowest + BOX_HEIGHT / 2.0 + MARGIN
        ))
    }
}

/// The path of an arrow that goes leftwards through places, each a left edge, a middle height and a width.
fn arrow(places: &[(f64, f64, f64)]) -> String {
    const HEAD: f64 = 8.0;
    let mut path = String::new();
    for step in places.windows(2) {
        let ((start, from, _), (left, to, width)) = (step[0], step[1]);
        let (command, end) = (if path.is_empty() { 'M' } else { 'L' }, left + width + HEAD);
        let bend = f64::midpoint(start, end);
        path += &format!("{command}{start} {from}C{bend} {from} {bend} {to} {end} {to}h-{HEAD}");
    }
    path + &format!("m{HEAD} -4l-{HEAD} 4l{HEAD} 4")
}
