//! Work away from the thread that talks to the client, where a panic costs one answer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, thread};

use fopl_check::Cancelled;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

/// Room for the deepest input that the limits allow. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 256 << 20;

/// The protocol's code for a well-formed request that cannot be met.
const REQUEST_FAILED: i64 = -32803;

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().name(name.to_owned()).stack_size(STACK_BYTES).spawn(work).map(drop)
}

pub fn refusal(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into().into(), data: None }
}

fn fault(message: String) -> Error {
    Error { code: ErrorCode::InternalError, message: message.into(), data: None }
}

/// Turns a panic into an internal error, and a snapshot that an edit has cancelled into "content modified".
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if payload.is::<Cancelled>() {
            return Error::content_modified();
        }
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        fault(format!("this is a bug in fopl, not a fault in your program; please report it ({cause})"))
    })
}

/// Raises its flag when the request's future is dropped, as `$/cancelRequest` makes it.
struct Interest(Arc<AtomicBool>);

impl Drop for Interest {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Does the work of a request on a thread of its own. It is given a flag that is set if the client gives up.
pub async fn answer<T: Send + 'static>(
    work: impl FnOnce(Arc<AtomicBool>) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (interest, (sender, receiver)) = (Interest(Arc::default()), tokio::sync::oneshot::channel());
    let cancel = interest.0.clone();
    spawn("request", move || drop(sender.send(guarded(|| work(cancel)).flatten())))
        .map_err(|error| fault(format!("cannot start a thread: {error}")))?;
    receiver.await.unwrap_or_else(|_| Err(Error::internal_error()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_is_an_error_reply() {
        let error = answer::<()>(|_| panic!("index {} is out of range", 7)).await.unwrap_err();
        assert_eq!(error.code, ErrorCode::InternalError);
        assert!(error.message.contains("index 7 is out of range"));
        assert_eq!(answer(|_| Ok(1)).await, Ok(1));
    }
}
