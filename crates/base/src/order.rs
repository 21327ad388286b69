//! The order in which the companion systems list their output.

use smallvec::SmallVec;

/// A key that sorts by bytes, except that two runs of digits compare by value.
pub fn natural_key(line: &str) -> SmallVec<[u8; 32]> {
    let mut key = SmallVec::new();
    for run in line.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = &run[run.iter().take_while(|digit| **digit == b'0').count()..];
            // Any digit stands for the run against other bytes; among runs, the longer is greater.
            key.push(b'0');
            key.extend(std::iter::repeat_n(u8::MAX, digits.len() / 255));
            key.push((digits.len() % 255) as u8);
            key.extend_from_slice(digits);
        } else {
            key.push(run[0]);
        }
    }
    key
}
