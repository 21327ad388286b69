//! The order of output lines.

/// A key that sorts by bytes, except that two runs of digits compare by value.
pub fn natural_key(line: &str) -> Vec<u8> {
    let mut key = Vec::with_capacity(line.len() + 8);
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
