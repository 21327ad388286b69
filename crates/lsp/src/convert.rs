//! From byte offsets and plain data to the protocol's types, and back.

use fopl_base::{LineIndex, Severity, Span};
use fopl_check::NameKind;
use fopl_ide::Edit;
use tower_lsp::lsp_types::*;

/// The lines of one file. Columns count UTF-16 units.
pub struct Lines(pub LineIndex);

impl Lines {
    pub fn offset(&self, position: Position) -> usize {
        self.0.utf16_offset(position.line, position.character)
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let (line, character) = self.0.utf16_position(offset);
        Position { line, character }
    }

    pub fn range(&self, span: &Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// The new text gets the line ends of the file.
    pub fn edit(&self, edit: &Edit) -> TextEdit {
        let is_crlf = self.0.text()[self.0.line_span(1).end..].starts_with("\r\n");
        TextEdit::new(
            self.range(&edit.span),
            if is_crlf { edit.text.replace('\n', "\r\n") } else { edit.text.clone() },
        )
    }

    pub fn diagnostic(&self, uri: &Url, diagnostic: &fopl_base::Diagnostic) -> Diagnostic {
        let related = |label: &fopl_base::Label| DiagnosticRelatedInformation {
            location: Location::new(uri.clone(), self.range(&label.span)),
            message: label.text.clone(),
        };
        let hint = diagnostic.hint.as_ref().map(|hint| format!("\nhint: {hint}")).unwrap_or_default();
        Diagnostic {
            range: self.range(&diagnostic.span),
            severity: Some(match diagnostic.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_owned())),
            source: Some("fopl".to_owned()),
            message: format!("{}{hint}", diagnostic.message),
            related_information: Some(diagnostic.labels.iter().map(related).collect::<Vec<_>>())
                .filter(|it| !it.is_empty()),
            ..Diagnostic::default()
        }
    }
}

pub fn symbol_kind(kind: NameKind) -> SymbolKind {
    match kind {
        NameKind::Module => SymbolKind::MODULE,
        NameKind::Type => SymbolKind::INTERFACE,
        NameKind::Class => SymbolKind::CLASS,
        NameKind::TypeVariable => SymbolKind::TYPE_PARAMETER,
        NameKind::Function => SymbolKind::FUNCTION,
        NameKind::Constructor => SymbolKind::CONSTRUCTOR,
        NameKind::Field => SymbolKind::FIELD,
        NameKind::Selector => SymbolKind::PROPERTY,
        NameKind::Method => SymbolKind::METHOD,
        NameKind::Val => SymbolKind::CONSTANT,
        NameKind::Var | NameKind::Parameter | NameKind::Local | NameKind::LocalVar => SymbolKind::VARIABLE,
        NameKind::Theorem | NameKind::Axiom => SymbolKind::BOOLEAN,
    }
}

pub fn completion_kind(kind: NameKind) -> CompletionItemKind {
    match kind {
        NameKind::Module => CompletionItemKind::MODULE,
        NameKind::Type => CompletionItemKind::INTERFACE,
        NameKind::Class => CompletionItemKind::CLASS,
        NameKind::TypeVariable => CompletionItemKind::TYPE_PARAMETER,
        NameKind::Function => CompletionItemKind::FUNCTION,
        NameKind::Constructor => CompletionItemKind::CONSTRUCTOR,
        NameKind::Field => CompletionItemKind::FIELD,
        NameKind::Selector => CompletionItemKind::PROPERTY,
        NameKind::Method => CompletionItemKind::METHOD,
        NameKind::Val => CompletionItemKind::CONSTANT,
        NameKind::Var | NameKind::Parameter | NameKind::Local | NameKind::LocalVar => {
            CompletionItemKind::VARIABLE
        }
        NameKind::Theorem | NameKind::Axiom => CompletionItemKind::REFERENCE,
    }
}

/// A fenced block that no text can break out of.
pub fn code_block(code: &str) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}fopl\n{code}\n{fence}")
}

/// Markdown that shows `text` as it is, except that a pair of backquotes on one line marks code.
pub fn prose(text: &str) -> String {
    let line = |line: &str| {
        let parts: Vec<&str> = line.split('`').collect();
        let mut markdown = String::new();
        for (index, part) in parts.iter().enumerate() {
            if index % 2 == 1 && index + 1 < parts.len() {
                markdown.extend((!part.is_empty()).then(|| format!("`{part}`")));
                continue;
            }
            markdown.extend((index % 2 == 1).then_some("\\`"));
            for character in part.chars() {
                markdown.extend("\\*_[]<>#&|~$".contains(character).then_some('\\'));
                markdown.push(character);
            }
        }
        markdown
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_stays_text() {
        assert_eq!(prose("<b> ![a](b) `x * <y>` 1*2 `"), r"\<b\> !\[a\](b) `x * <y>` 1\*2 \`");
        assert_eq!(prose("```"), r"\`");
        assert_eq!(code_block("\"```\""), "````fopl\n\"```\"\n````");
    }
}
