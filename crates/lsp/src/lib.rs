//! The FOPL language server: the protocol around `fopl_ide`, and the threads that keep it answering.
//!
//! One thread does all input and output, and applies each edit before it reads on. Each request gets a thread and
//! a snapshot of the database. The `reporter` publishes diagnostics and starts proofs, and `disk` watches files.

mod capabilities;
mod convert;
mod disk;
mod library;
mod outbox;
mod reporter;
mod requests;
mod server;
mod threads;
mod transport;
mod workspace;

use std::io;

use fopl_check::Database;
use fopl_driver::Options;

/// Serves one client on standard input and output. The result says whether it asked to shut down before it left.
pub fn serve(db: Database, options: Options) -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let was_shut_down = runtime.block_on(transport::serve(db, options));
    // A read of standard input cannot be cancelled, so do not wait for it.
    runtime.shutdown_background();
    Ok(was_shut_down)
}
