//! Works out the encoding of bytes that have no byte-order mark.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GB18030, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// With fewer bytes beyond ASCII than this, a statistical guess is too weak to overrule the two usual encodings.
const ENOUGH_EVIDENCE: usize = 48;

/// Only this much of a file is examined by the slower tests.
const SAMPLE_BYTES: usize = 1 << 20;
const SAMPLE_CHARACTERS: usize = 500;

pub(crate) struct Guess {
    pub encoding: &'static Encoding,
    pub is_doubtful: bool,
}

pub(crate) fn guess(bytes: &[u8]) -> Guess {
    let sure = |encoding| Guess { encoding, is_doubtful: false };
    if bytes.contains(&0) {
        return sure(utf16_byte_order(bytes).unwrap_or(UTF_8));
    }
    if std::str::from_utf8(bytes).is_ok() || is_damaged_utf8(bytes) {
        return sure(UTF_8);
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    let detected =
        Some(detector.guess(None, Utf8Detection::Deny)).filter(|&found| found != GBK).unwrap_or(GB18030);

    let as_chinese = GB18030.decode_without_bom_handling_and_without_replacement(bytes);
    let usual = if as_chinese.as_deref().is_some_and(reads_naturally) { GB18030 } else { WINDOWS_1252 };
    if detected == usual {
        return Guess { encoding: usual, is_doubtful: usual == WINDOWS_1252 && as_chinese.is_some() };
    }
    // The no-break space, quotes and dashes of Windows-1252 are letters in other encodings.
    let evidence = sample.iter().filter(|byte| !matches!(byte, ..0x80 | 0x91..=0x97 | 0xa0)).count();
    let has_operators = usual == GB18030 && as_chinese.is_some_and(|text| text.contains(OPERATORS));
    let trusts_detector = evidence >= ENOUGH_EVIDENCE && !has_operators && detected != GB18030;
    Guess { encoding: if trusts_detector { detected } else { usual }, is_doubtful: true }
}

/// Source text is mostly ASCII, so in UTF-16 every other byte tends to be zero.
fn utf16_byte_order(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let is_lopsided = even.max(odd) > bytes.len() / 8 && even.min(odd) < even.max(odd).div_ceil(4);
    is_lopsided.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// Other encodings rarely form UTF-8's longer sequences by chance.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk
            .valid()
            .chars()
            .filter(|character| character.len_utf8() > 2 || ('À'..='ÿ').contains(character))
            .count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    sound >= 2 * broken || (sound >= broken && String::from_utf8_lossy(bytes).contains(OPERATORS))
}

const OPERATORS: [char; 7] = ['←', '→', '≡', '⇒', '≤', '≥', '≠'];

/// Western text misread as GB18030 has lone Chinese characters stuck to Latin letters, and rare ones that have
/// swallowed a letter as their second byte.
fn reads_naturally(text: &str) -> bool {
    let is_ideograph = |character: char| character >= '\u{3400}';
    let is_rare =
        |character: char| matches!(*GB18030.encode(character.encode_utf8(&mut [0; 4])).0, [_, ..0x80]);
    let characters: Vec<char> =
        std::iter::once(' ').chain(text.chars().take(SAMPLE_BYTES)).chain([' ']).collect();
    let mut balance = 0_isize;
    for window in characters.windows(3).filter(|window| !window[1].is_ascii()).take(SAMPLE_CHARACTERS) {
        let neighbours = [window[0], window[2]];
        let is_stuck =
            neighbours.iter().any(char::is_ascii_alphabetic) && !neighbours.into_iter().any(is_ideograph);
        balance += if is_ideograph(window[1]) && (is_stuck || is_rare(window[1])) { -1 } else { 1 };
    }
    balance > 0
}
