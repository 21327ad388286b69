//! What the user sees of a panic.

use std::backtrace::{Backtrace, BacktraceStatus};

pub const EXIT_CODE: u8 = 101;

pub fn explain_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let cause = panic.payload_as_str().unwrap_or("no message");
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        let version = env!("CARGO_PKG_VERSION");
        let trace = Backtrace::capture();
        let trace = match trace.status() {
            BacktraceStatus::Captured => trace.to_string(),
            _ => "Set RUST_BACKTRACE=1 to add a backtrace.\n".to_owned(),
        };
        crate::complain(&format!(
            "fopl has crashed. This is a bug in fopl, not a fault in your program, and it is no verdict.\n\
             Please report it with the command that you ran, its input files and these lines:\n\n  \
             fopl {version}, {place}\n  {cause}\n\n{trace}"
        ));
    }));
}
