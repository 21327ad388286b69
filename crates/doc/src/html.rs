//! Users' text as HTML, and as the names of files and anchors.

use std::collections::HashMap;

/// Safe both between tags and in a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            _ if character.is_control() && !character.is_whitespace() => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A documentation comment: paragraphs, `code` and fenced blocks. Nothing else is markup.
pub fn prose(docs: &str) -> String {
    let mut html = String::new();
    let mut lines = docs.lines().peekable();
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    while let Some(first) = lines.next() {
        if is_fence(first) {
            let block: Vec<&str> = lines.by_ref().take_while(|line| !is_fence(line)).collect();
            html += &format!("<pre>{}</pre>", escape(&block.join("\n")));
        } else if !first.is_empty() {
            let rest = std::iter::from_fn(|| lines.next_if(|line| !line.is_empty() && !is_fence(line)));
            let paragraph: Vec<&str> = std::iter::once(first).chain(rest).collect();
            html += &format!("<p>{}</p>", inline(&paragraph.join("\n")));
        }
    }
    html
}

/// Text in which backquotes mark code.
pub fn inline(mut text: &str) -> String {
    let mut html = String::new();
    while let Some((before, rest)) = text.split_once('`')
        && let Some((code, after)) = rest.split_once('`')
    {
        html += &format!("{}<code>{}</code>", escape(before), escape(code));
        text = after;
    }
    html + &escape(text)
}

/// The first paragraph.
pub fn summary(docs: &str) -> &str {
    docs.split("\n\n").next().unwrap_or_default()
}

/// Hands out names that need no quoting in a link, and that differ even where a file system ignores case.
#[derive(Default)]
pub struct Slugs(HashMap<String, usize>);

impl Slugs {
    /// At four bytes each, this many still fit in a file name.
    const LONGEST: usize = 60;

    pub fn fresh(&mut self, name: &str) -> String {
        let plain = |it: char| if it.is_alphanumeric() || it == '.' { it } else { '_' };
        let slug: String = name.trim_start_matches('.').chars().take(Self::LONGEST).map(plain).collect();
        let uses = self.0.entry(slug.to_lowercase()).or_default();
        *uses += 1;
        if *uses == 1 { slug } else { format!("{slug}-{uses}") }
    }
}
