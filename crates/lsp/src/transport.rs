//! Runs tower-lsp over standard input and output, and mends what its version 0.20 gets wrong.

use std::future::Future;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};
use std::time::Duration;

use fopl_check::Database;
use fopl_driver::Options;
use tokio::sync::Notify;
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::{ExitedError, LspService};
use tower_service::Service;

use crate::server::Server;

/// Handlers that wait for a search must not keep edits waiting for a turn.
const HANDLERS: usize = 1024;

/// Time to write the replies that were made just before `exit`.
const LAST_WORDS: Duration = Duration::from_millis(50);

#[derive(Default)]
struct Ending {
    was_shut_down: AtomicBool,
    exit: Notify,
}

struct Mended {
    inner: LspService<Server>,
    ending: Arc<Ending>,
}

impl Service<Request> for Mended {
    type Response = Option<Response>;
    type Error = ExitedError;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, ExitedError>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), ExitedError>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        match (request.method(), request.id().cloned()) {
            // It refuses the `null` parameters that Eglot sends.
            ("shutdown", Some(id)) => {
                self.ending.was_shut_down.store(true, Ordering::Relaxed);
                self.inner.call(Request::build("shutdown").id(id).finish())
            }
            // It would go on until standard input is closed.
            ("exit", _) => {
                self.ending.exit.notify_one();
                Box::pin(async { Ok(None) })
            }
            ("initialize", _) => {
                let reply = self.inner.call(request);
                Box::pin(async { Ok(reply.await?.map(announce_type_hierarchy)) })
            }
            _ => self.inner.call(request),
        }
    }
}

/// It routes the requests, but its capabilities have no field for them.
fn announce_type_hierarchy(response: Response) -> Response {
    let (id, mut body) = response.into_parts();
    if let Ok(result) = &mut body {
        result["capabilities"]["typeHierarchyProvider"] = true.into();
    }
    Response::from_parts(id, body)
}

pub async fn serve(db: Database, options: Options) -> bool {
    let (inner, socket) = LspService::new(|client| Server::new(client, db, options));
    let (ending, workspace) = (Arc::new(Ending::default()), inner.inner().workspace());
    let server = tower_lsp::Server::new(tokio::io::stdin(), tokio::io::stdout(), socket);
    tokio::select! {
        () = server.concurrency_level(HANDLERS).serve(Mended { inner, ending: ending.clone() }) => {}
        () = async { ending.exit.notified().await; tokio::time::sleep(LAST_WORDS).await } => {}
    }
    workspace.library.clean_up();
    ending.was_shut_down.load(Ordering::Relaxed)
}
