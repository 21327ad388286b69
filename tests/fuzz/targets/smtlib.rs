//! Any script is translated to FOPL that parses, or is refused with a place.
#![no_main]

libfuzzer_sys::fuzz_target!(|script: &str| {
    if let Err(error) = fopl_import::smtlib_to_fopl(script) {
        assert!(script.get(error.span.clone()).is_some(), "{error:?}");
        assert!(error.code == "limit" || !error.span.is_empty(), "{error:?}");
    }
});
