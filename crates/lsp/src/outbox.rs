//! What the server tells the client unasked, in the order in which it was found.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::sync::{mpsc, watch};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{Notification, Progress};
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::capabilities::Abilities;

/// Proofs that end sooner than this show no progress.
const PATIENCE: Duration = Duration::from_millis(100);

/// The notification `fopl/verdicts`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Verdicts {
    pub uri: Url,
    pub version: i32,
    /// The diagnostics that were last published are all that this text will get.
    pub settled: bool,
    pub verdicts: Vec<Verdict>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub range: Range,
    pub verdict: String,
    pub title: String,
}

impl Notification for Verdicts {
    type Params = Self;
    const METHOD: &str = "fopl/verdicts";
}

pub enum Message {
    Diagnostics(PublishDiagnosticsParams),
    Verdicts(Verdicts),
    Fault(String),
}

/// How far the proofs of one file are.
#[derive(Clone, PartialEq)]
pub struct Activity {
    pub file: String,
    pub done: usize,
    pub total: usize,
}

pub struct Outbox {
    messages: mpsc::UnboundedSender<Message>,
    activity: watch::Sender<Option<Activity>>,
}

impl Outbox {
    pub fn open(client: &Client, abilities: Abilities) -> Self {
        let ((messages, queue), (activity, watched)) = (mpsc::unbounded_channel(), watch::channel(None));
        tokio::spawn(deliver(client.clone(), abilities, queue));
        if abilities.progress {
            tokio::spawn(show_progress(client.clone(), watched));
        }
        Self { messages, activity }
    }

    pub fn send(&self, message: Message) {
        let _ = self.messages.send(message);
    }

    pub fn show(&self, activity: Option<Activity>) {
        self.activity.send_if_modified(|shown| std::mem::replace(shown, activity) != *shown);
    }
}

async fn deliver(client: Client, abilities: Abilities, mut queue: mpsc::UnboundedReceiver<Message>) {
    let (stale, mut staleness) = watch::channel(());
    let refresher = client.clone();
    // A task of its own, so that a client that is slow to reply holds nothing up.
    tokio::spawn(async move {
        while abilities.lens_refresh && staleness.changed().await.is_ok() {
            let _ = refresher.code_lens_refresh().await;
        }
    });
    while let Some(message) = queue.recv().await {
        match message {
            Message::Diagnostics(it) => client.publish_diagnostics(it.uri, it.diagnostics, it.version).await,
            Message::Fault(text) => client.log_message(MessageType::ERROR, text).await,
            Message::Verdicts(verdicts) => {
                if !verdicts.verdicts.is_empty() {
                    stale.send_replace(());
                }
                if abilities.verdicts {
                    client.send_notification::<Verdicts>(verdicts).await;
                }
            }
        }
    }
}

async fn show_progress(client: Client, mut watched: watch::Receiver<Option<Activity>>) {
    for number in 0.. {
        if watched.wait_for(Option::is_some).await.is_err() {
            return;
        }
        tokio::time::sleep(PATIENCE).await;
        if watched.borrow().is_none() {
            continue;
        }
        let token = ProgressToken::String(format!("fopl/proving/{number}"));
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let send = |progress| {
            let value = ProgressParamsValue::WorkDone(progress);
            client.send_notification::<Progress>(ProgressParams { token: token.clone(), value })
        };
        let begin = WorkDoneProgressBegin { title: "Proving".to_owned(), ..Default::default() };
        send(WorkDoneProgress::Begin(begin)).await;
        while let Some(Activity { file, done, total }) = latest(&mut watched) {
            let message = Some(format!("{file} {done}/{total}"));
            send(WorkDoneProgress::Report(WorkDoneProgressReport { message, ..Default::default() })).await;
            tokio::time::sleep(PATIENCE).await;
            if watched.changed().await.is_err() {
                return;
            }
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    }
}

fn latest(watched: &mut watch::Receiver<Option<Activity>>) -> Option<Activity> {
    watched.borrow_and_update().clone()
}
