//! Lines and columns.

use fopl_base::{LineIndex, Position};

const TEXT: &str = "a\r\n长😀b\rc\n";

#[test]
fn offsets_have_places() {
    let index = LineIndex::new(TEXT);
    for (offset, line, column, utf16) in
        [(0, 1, 1, 0), (2, 1, 2, 1), (3, 2, 1, 0), (7, 2, 2, 1), (10, 2, 3, 3), (12, 3, 1, 0), (99, 4, 1, 0)]
    {
        assert_eq!(index.position(offset), Position { line, column });
        assert_eq!(index.utf16_position(offset), (line as u32 - 1, utf16));
    }
}

#[test]
fn places_have_offsets() {
    let index = LineIndex::new(TEXT);
    for (line, column, offset) in
        [(0, 9, 1), (1, 1, 6), (1, 2, 6), (1, 3, 10), (2, 1, 13), (3, 0, 14), (9, 9, 14)]
    {
        assert_eq!(index.utf16_offset(line, column), offset, "{line}:{column}");
    }
}
