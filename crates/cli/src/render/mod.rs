//! Diagnostics and failures as text for a terminal.

mod excerpt;

use std::fmt::{self, Display};
use std::io::IsTerminal;

use clap::ColorChoice;
use fopl_base::{Diagnostic, Failure, LineIndex, Severity, Source};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode, ThemeCharacters, ThemeStyles};

use excerpt::Excerpt;

pub struct Renderer {
    handler: GraphicalReportHandler,
}

impl Renderer {
    pub fn new(choice: ColorChoice, stream: &impl IsTerminal) -> Self {
        let is_refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb")
        };
        let has_color = match choice {
            ColorChoice::Auto => stream.is_terminal() && !is_refused(),
            forced => forced == ColorChoice::Always,
        };
        let styles = if has_color { ThemeStyles::ansi() } else { ThemeStyles::none() };
        let characters = ThemeCharacters {
            error: "error:".into(),
            warning: "warning:".into(),
            ..ThemeCharacters::unicode()
        };
        let handler = GraphicalReportHandler::new_themed(GraphicalTheme { characters, styles });
        Self { handler: handler.with_context_lines(0).with_wrap_lines(false).with_links(false) }
    }

    /// The diagnostics of one file, each followed by an empty line.
    pub fn diagnostics(&self, source: &Source, diagnostics: &[Diagnostic]) -> String {
        if diagnostics.is_empty() {
            return String::new();
        }
        let lines = LineIndex::new(source.text.clone());
        let report = |diagnostic: &Diagnostic| Report {
            severity: diagnostic.severity,
            message: with_code(&printable(&diagnostic.message), diagnostic.code),
            hint: diagnostic.hint.as_deref().map(printable),
            excerpt: Some(Excerpt::new(&source.name, &lines, diagnostic)),
        };
        diagnostics.iter().map(|diagnostic| self.report(&report(diagnostic)) + "\n").collect()
    }

    pub fn failure(&self, failure: &Failure) -> String {
        let (message, hint) = match failure {
            Failure::Located(source, diagnostics) => return self.diagnostics(source, diagnostics),
            Failure::Plain { message, hint } => (printable(message), hint.as_deref().map(printable)),
            Failure::Output(error) => (format!("cannot write the output: {error}"), None),
        };
        self.report(&Report { severity: Severity::Error, message, hint, excerpt: None })
    }

    fn report(&self, report: &Report) -> String {
        let mut text = String::new();
        if self.handler.render_report(&mut text, report).is_err() {
            text.clone_from(&report.message);
        }
        text.trim_start().lines().map(|line| line.trim_end().to_owned() + "\n").collect()
    }
}

/// Puts the code at the end of the message's first line.
fn with_code(message: &str, code: &str) -> String {
    let (headline, details) = message.split_at(message.find('\n').unwrap_or(message.len()));
    format!("{headline} [{code}]{details}")
}

/// Users' text must not reach the terminal as control codes.
pub fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

fn printable_character(character: char) -> char {
    let is_code = character.is_control() && !matches!(character, '\n' | '\t');
    if is_code { char::REPLACEMENT_CHARACTER } else { character }
}

#[derive(Debug)]
struct Report {
    severity: Severity,
    message: String,
    hint: Option<String>,
    excerpt: Option<Excerpt>,
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Report {}

impl miette::Diagnostic for Report {
    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.hint.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.excerpt.as_ref()?.labels.iter().cloned()))
    }
}
