//! The first and last lines: the version, and a checksum against accidents.

use crate::{Key, Refusal};

/// The version of the format that is written. Every version up to it is read.
pub const VERSION: u64 = 1;

const TITLE: &str = "fopl certificate ";
const CHECKSUM: &str = "sha256 ";

/// The first line.
pub(crate) fn title() -> String {
    format!("{TITLE}{VERSION}\n")
}

/// Ends whole lines with their checksum.
pub fn seal(lines: String) -> String {
    let checksum = Key::of_bytes(lines.as_bytes());
    format!("{lines}{CHECKSUM}{checksum}\n")
}

/// The lines between the first and the last.
pub(crate) fn open(text: &str) -> Result<&str, Refusal> {
    let Some((title, _)) = text.split_once('\n') else {
        let is_start = !text.is_empty() && (TITLE.starts_with(text) || text.starts_with(TITLE));
        return Err(if is_start { Refusal::Truncated } else { Refusal::NotACertificate });
    };
    match title.strip_prefix(TITLE).and_then(|version| version.parse().ok()) {
        Some(1..=VERSION) => {}
        Some(0) | None => return Err(Refusal::NotACertificate),
        Some(version) => return Err(Refusal::Newer(version)),
    }
    let (sealed, last) = text.split_at(text.trim_end().rfind('\n').ok_or(Refusal::Truncated)? + 1);
    let actual = Key::of_bytes(sealed.as_bytes()).to_string();
    match last.trim_end().strip_prefix(CHECKSUM) {
        Some(stated) if stated == actual => Ok(&sealed[title.len() + 1..]),
        Some(stated) if stated.len() >= actual.len() => Err(Refusal::Altered),
        None if sealed.contains(&format!("\n{CHECKSUM}")) => Err(Refusal::Altered),
        _ => Err(Refusal::Truncated),
    }
}
