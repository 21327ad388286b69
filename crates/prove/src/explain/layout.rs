//! Indented lines, with the reasons of a chain in one column.

/// Reasons line up after expressions no wider than this.
const WIDEST_COLUMN: usize = 56;

const INDENT: usize = 2;

#[derive(Default)]
pub struct Lines(Vec<(usize, String)>);

impl Lines {
    pub fn one(text: String) -> Self {
        Self(vec![(0, text)])
    }

    /// A chain: its first expression, then each later one with its reason and what is shown beneath it.
    pub fn chain(first: &str, links: Vec<(String, String, Lines)>) -> Self {
        let widths = links.iter().map(|(term, ..)| term.chars().count());
        let column = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
        let start = Self::one(format!("  {first}"));
        links.into_iter().fold(start, |lines, (term, reason, aside)| {
            lines.then(Self::one(format!("≡ {term:column$}   by {reason}"))).over(Self::default().over(aside))
        })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn then(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    /// These lines, then `inner` further in.
    pub fn over(mut self, inner: Self) -> Self {
        self.0.extend(inner.0.into_iter().map(|(indent, text)| (indent + INDENT, text)));
        self
    }

    pub fn finish(self, most: usize) -> String {
        let cut = (self.0.len() >= most)
            .then(|| (0, format!("… only the first {most} lines of the proof are shown")));
        let lines = self.0.into_iter().take(most).chain(cut);
        lines.map(|(indent, text)| " ".repeat(indent) + &text + "\n").collect()
    }
}
