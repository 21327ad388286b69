//! Bytes to text and back again.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use crate::Diagnostic;
use crate::guess::{Guess, guess};

/// A character encoding, parsed from a label of the WHATWG Encoding Standard such as `gb18030`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let label = label.to_ascii_lowercase().replace("utf16", "utf-16").replace("latin-1", "latin1");
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or_else(|| {
            "unknown encoding; try utf-8, utf-16le, utf-16be, gb18030 or windows-1252".to_owned()
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.0.name())
    }
}

/// How a file was saved: its encoding, byte-order mark and line ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextFormat {
    encoding: Encoding,
    has_mark: bool,
    line_end: &'static str,
}

impl TextFormat {
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The bytes of `text`, whose lines end in LF, or `None` if the encoding lacks one of its characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let text =
            format!("{}{}", if self.has_mark { "\u{feff}" } else { "" }, text.replace('\n', self.line_end));
        match self.encoding.0 {
            utf16 if utf16 == UTF_16LE => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            utf16 if utf16 == UTF_16BE => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            other => {
                let (bytes, _, is_lossy) = other.encode(&text);
                (!is_lossy).then(|| bytes.into_owned())
            }
        }
    }
}

pub(crate) struct Decoding {
    /// Its lines end in LF. After an error, it stops at the fault.
    pub text: String,
    pub format: TextFormat,
    /// An error, or a warning that the encoding is a guess.
    pub problem: Option<Diagnostic>,
}

/// A byte-order mark overrules `chosen`, so one flag can serve a folder in which only some files need it.
pub(crate) fn decode(mut bytes: Vec<u8>, chosen: Option<Encoding>) -> Decoding {
    let mark = encoding_rs::Encoding::for_bom(&bytes);
    bytes.drain(..mark.map_or(0, |(_, length)| length));
    let Guess { encoding, is_doubtful } =
        match mark.map(|(marked, _)| marked).or(chosen.map(|chosen| chosen.0)) {
            Some(encoding) => Guess { encoding, is_doubtful: false },
            None => guess(&bytes),
        };
    let (mut text, is_whole) = decode_prefix(bytes, encoding);
    let zero = text.find('\0');
    text.truncate(zero.unwrap_or(text.len()));
    let line_end = unify_line_ends(&mut text);
    let name = encoding.name();
    let problem = if zero.is_some() || !is_whole {
        let message = match zero {
            Some(_) => format!("this file holds a zero byte, so it is not text in {name}"),
            None => format!("the bytes here are not valid {name}"),
        };
        text.push(char::REPLACEMENT_CHARACTER);
        let span = text.len() - char::REPLACEMENT_CHARACTER.len_utf8()..text.len();
        Some(Diagnostic::error("encoding", span, message))
    } else if is_doubtful {
        let first = text.char_indices().find(|(_, character)| !character.is_ascii());
        let span = first.map_or(0..0, |(offset, character)| offset..offset + character.len_utf8());
        Some(Diagnostic::warning(
            "encoding",
            span,
            format!("this file is not UTF-8; it was read as {name}, which is a guess"),
        ))
    } else {
        None
    };
    let hint = "save the file as UTF-8, or name its encoding, as in `--encoding gb18030` or `--encoding windows-1252`";
    let format = TextFormat { encoding: Encoding(encoding), has_mark: mark.is_some(), line_end };
    Decoding { text, format, problem: problem.map(|problem| problem.with_hint(hint)) }
}

/// The text before the first malformed byte, and whether that is all of it.
fn decode_prefix(bytes: Vec<u8>, encoding: &'static encoding_rs::Encoding) -> (String, bool) {
    let bytes = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => return (text, true),
            Err(error) => error.into_bytes(),
        }
    } else {
        bytes
    };
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text =
        String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(&bytes, &mut text, true);
    (text, result == DecoderResult::InputEmpty)
}

/// Makes every line end an LF, and returns the commonest kind.
fn unify_line_ends(text: &mut String) -> &'static str {
    if !text.contains('\r') {
        return "\n";
    }
    let pairs = text.matches("\r\n").count();
    let alone = |end: char| text.matches(end).count() - pairs;
    let (_, commonest) = (alone('\n'), "\n").max((pairs, "\r\n")).max((alone('\r'), "\r"));
    *text = text.replace("\r\n", "\n").replace('\r', "\n");
    commonest
}
