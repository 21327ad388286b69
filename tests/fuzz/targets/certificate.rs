//! Any lines, under a correct checksum, are verified or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let lines = text.rfind("sha256 ").map_or(text, |checksum| &text[..checksum]);
    if let Ok(verified) = fopl_certificate::verify(&fopl_certificate::seal(lines.to_owned())) {
        let rewritten = fopl_certificate::write(verified.kernel.program(), &verified.theorems);
        assert!(fopl_certificate::verify(&rewritten).is_ok(), "{rewritten}");
    }
});
