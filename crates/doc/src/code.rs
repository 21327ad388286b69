//! FOPL text as HTML, with its names linked to their declarations.

use fopl_check::show_type;
use fopl_syntax::ast::{AstNode, Member, Proof};
use fopl_syntax::{SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};

use crate::html::escape;
use crate::library::{Entry, Library, Module};

#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub library: &'a Library<'a>,
    pub module: &'a Module<'a>,
}

impl Code<'_> {
    /// A declaration on one line, without its body, proof or members.
    pub fn signature(self, entry: &Entry) -> String {
        let mut html = String::new();
        for element in entry.node.children_with_tokens().take_while(|it| !ends_signature(it)) {
            let inside: Vec<SyntaxToken> = match element {
                SyntaxElement::Node(node) => tokens(&node).collect(),
                SyntaxElement::Token(token) => vec![token],
            };
            for token in inside {
                if !token.kind().is_trivia() {
                    html += &self.token(&token);
                } else if !html.ends_with(' ') {
                    html.push(' ');
                }
            }
        }
        html.trim_end().to_owned() + &self.inferred_result(entry).unwrap_or_default()
    }

    fn inferred_result(self, entry: &Entry) -> Option<String> {
        let body = entry.node.children().find(|child| child.kind() == SyntaxKind::Body)?;
        let start = usize::from(body.text_range().start());
        let (_, ty) = self.module.analysis.inferred.iter().find(|(span, _)| span.start == start)?;
        Some(format!(r#" <span class="inferred" title="inferred">:: {}</span>"#, escape(&show_type(ty))))
    }

    /// The whole text, if the signature leaves some of it out.
    pub fn source(self, entry: &Entry) -> Option<String> {
        let has_more = entry.node.children_with_tokens().any(|it| ends_signature(&it));
        has_more.then(|| {
            let before = entry.node.prev_sibling_or_token().and_then(SyntaxElement::into_token);
            let indent = before.as_ref().and_then(|it| it.text().rsplit_once('\n')).map_or("", |it| it.1);
            escape(indent) + &tokens(&entry.node).map(|token| self.token(&token)).collect::<String>()
        })
    }

    fn token(self, token: &SyntaxToken) -> String {
        let text = escape(token.text());
        let class = match token.kind() {
            kind if kind.is_keyword() => "keyword",
            kind if kind.is_comment() => "comment",
            SyntaxKind::Numeral | SyntaxKind::Char | SyntaxKind::Str => "literal",
            SyntaxKind::Ident => return self.name(token).unwrap_or(text),
            _ => return text,
        };
        format!(r#"<span class="{class}">{text}</span>"#)
    }

    fn name(self, token: &SyntaxToken) -> Option<String> {
        let occurrence = self.module.occurrence_at(token.text_range().start().into())?;
        let link = self.library.link(&occurrence.target)?;
        let class = if occurrence.is_declaration { r#" class="declared""# } else { "" };
        Some(format!(r#"<a{class} href="{link}">{}</a>"#, escape(token.text())))
    }
}

fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(SyntaxElement::into_token)
}

fn ends_signature(element: &SyntaxElement) -> bool {
    match element.kind() {
        // An invariant is all body.
        SyntaxKind::Body => element.parent().is_some_and(|parent| parent.kind() != SyntaxKind::Invariant),
        SyntaxKind::ByKw | SyntaxKind::EndKw | SyntaxKind::Decreases => true,
        _ => element
            .as_node()
            .is_some_and(|node| Member::cast(node.clone()).is_some() || Proof::cast(node.clone()).is_some()),
    }
}
