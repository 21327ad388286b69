//! Files as people save them.

use encoding_rs::{Encoding, GB18030, SHIFT_JIS, WINDOWS_1252};
use fopl_base::{Decoded, Failure, LineIndex, Position, Reader};

const CHINESE: &str = "-- 计算列表的长度\nfun 长度 (f :: INT → INT) = 0\n";
const FRENCH: &str = "-- “Déjà vu”, à côté\nVal café :: INT\n";

fn saved(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn decode(bytes: &[u8], encoding: Option<&str>) -> Result<Decoded, Failure> {
    Reader::new(encoding.map(|label| label.parse().unwrap())).decode("a.fopl", bytes.to_vec())
}

#[test]
fn each_way_of_saving_gives_the_clean_text_and_is_written_back() {
    let marked = format!("\u{feff}{CHINESE}");
    let japanese = "-- これはリストの長さを計算する関数です。空のリストではゼロを返します。\n";
    let mut files = vec![
        (CHINESE, CHINESE.into()),
        (CHINESE, marked.clone().into()),
        (CHINESE, CHINESE.replace('\n', "\r\n").into()),
        (CHINESE, CHINESE.replace('\n', "\r").into()),
        (CHINESE, utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        (CHINESE, utf16(&marked, u16::to_be_bytes)),
        (CHINESE, utf16(CHINESE, u16::to_le_bytes)),
        (CHINESE, utf16(CHINESE, u16::to_be_bytes)),
        (japanese, saved(japanese, SHIFT_JIS)),
        ("", Vec::new()),
    ];
    let short =
        ["assert a ≡ a", "assert a≡a", "p ⇒ q", "v ← 1; v", "Val 长 :: INT", "Val café :: INT", "-- 注释"];
    files.extend(short.into_iter().chain([CHINESE]).map(|text| (text, saved(text, GB18030))));
    let western = [FRENCH, "Val Größe :: INT", "Val naïve :: INT", "Val\u{a0}a :: INT", "-- it’s", "-- ação"];
    let spaced = "Val\u{a0}a\u{a0}b :: INT\n".repeat(50);
    files.push((&spaced, saved(&spaced, WINDOWS_1252)));
    files.extend(western.map(|text| (text, saved(text, WINDOWS_1252))));
    for (text, bytes) in files {
        let Decoded { source, format, .. } = decode(&bytes, None).unwrap();
        assert_eq!(&*source.text, text);
        assert_eq!(format.encode(text), Some(bytes));
    }
}

#[test]
fn doubt_is_said_until_the_encoding_is_named() {
    let bytes = saved("Val Größe :: INT", WINDOWS_1252);
    assert!(decode(&bytes, None).unwrap().doubt.unwrap().hint.unwrap().contains("--encoding"));
    assert_eq!(decode(&bytes, Some("latin1")).unwrap().doubt, None);
    assert_eq!(&*decode(&bytes, Some("gb18030")).unwrap().source.text, "Val Gr鲞e :: INT");
    assert_eq!(decode(&saved(CHINESE, GB18030), None).unwrap().doubt, None);
}

#[test]
fn a_byte_order_mark_overrules_the_option() {
    assert_eq!(&*decode("\u{feff}é".as_bytes(), Some("gb18030")).unwrap().source.text, "é");
}

#[test]
fn bytes_that_are_not_text_are_located() {
    for (bytes, encoding, line, column) in [
        (&b"a \xe2\x89\xa1 b\r\n\xe2\x86\x92 \xff"[..], None, 2, 3),
        (b"ok\ncaf\xe9", Some("utf-8"), 2, 4),
        (b"\x7fELF\x02\x01\x01\0\0\0\0", None, 1, 8),
        (b"\xff\xfea\0b", None, 1, 2),
    ] {
        let Err(Failure::Located(source, errors)) = decode(bytes, encoding) else { panic!("{bytes:?}") };
        let place = LineIndex::new(source.text).position(errors[0].span.start);
        assert_eq!((errors[0].code, place), ("encoding", Position { line, column }));
    }
}

#[test]
fn text_that_an_encoding_lacks_is_not_written() {
    assert_eq!(decode(b"a", Some("windows-1252")).unwrap().format.encode("≡"), None);
}
