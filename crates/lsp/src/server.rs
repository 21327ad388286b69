//! Routes the client's messages.
//!
//! tower-lsp starts handlers in order but may resume them in any. So each does all that depends on order, which is
//! to apply its edit or to take its snapshot, before its first `await`.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock};

use fopl_check::Database;
use fopl_driver::Options;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use crate::capabilities::{Abilities, offered};
use crate::disk::Watcher;
use crate::outbox::Outbox;
use crate::reporter::{Event, Reporter};
use crate::requests::{Context, actions, commands, decoration, editing, navigation};
use crate::threads::{answer, guarded, refusal, spawn};
use crate::workspace::Workspace;

pub struct Server {
    client: Client,
    workspace: Arc<Workspace>,
    abilities: OnceLock<Abilities>,
    wake_watcher: Sender<()>,
    /// What the reporter and the watcher listen to, until they are started.
    inboxes: Mutex<Option<(Receiver<Event>, Receiver<()>)>>,
}

fn paths(folders: Vec<WorkspaceFolder>) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| folder.uri.to_file_path().ok()).collect()
}

impl Server {
    pub fn new(client: Client, db: Database, options: Options) -> Self {
        let ((events, heard), (wake_watcher, woken)) = (mpsc::channel(), mpsc::channel());
        let workspace = Arc::new(Workspace::new(db, options, events));
        Self {
            client,
            workspace,
            abilities: OnceLock::new(),
            wake_watcher,
            inboxes: Mutex::new(Some((heard, woken))),
        }
    }

    pub fn workspace(&self) -> Arc<Workspace> {
        self.workspace.clone()
    }

    async fn ask<P: Send + 'static, T: Send + 'static>(
        &self,
        request: fn(Context, P) -> Result<T>,
        params: P,
    ) -> Result<T> {
        let (snapshot, abilities) =
            (self.workspace.snapshot(), self.abilities.get().copied().unwrap_or_default());
        answer(move |cancel| request(Context { snapshot, abilities, cancel }, params)).await
    }

    async fn change(&self, change: impl FnOnce(&Workspace)) {
        if let Err(error) = guarded(|| change(&self.workspace)) {
            self.client.log_message(MessageType::ERROR, error.message).await;
        }
    }

    fn start_threads(&self, abilities: Abilities) -> std::io::Result<()> {
        let Some((heard, woken)) = self.inboxes.lock().ok().and_then(|mut inboxes| inboxes.take()) else {
            return Ok(());
        };
        // The first request may be a rename, which must know of every file.
        let (workspace, mut watcher) = (self.workspace(), Watcher::default());
        let _ = guarded(|| watcher.look(&workspace));
        spawn("watcher", move || watcher.watch(&workspace, &woken))?;
        let reporter = Reporter::new(self.workspace(), Outbox::open(&self.client, abilities));
        spawn("reporter", move || reporter.run(&heard))
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = *self.abilities.get_or_init(|| Abilities::of(&params));
        let mut roots = paths(params.workspace_folders.unwrap_or_default());
        roots.extend(params.root_uri.filter(|_| roots.is_empty()).and_then(|root| root.to_file_path().ok()));
        self.workspace.change_roots(roots, &[]);
        self.start_threads(abilities).map_err(|error| refusal(format!("cannot start a thread: {error}")))?;
        let server =
            ServerInfo { name: "fopl".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities: offered(), server_info: Some(server) })
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let document = params.text_document;
        self.change(|workspace| workspace.open(document.uri, document.version, &document.text)).await;
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let document = params.text_document;
        self.change(|workspace| workspace.edit(&document.uri, document.version, params.content_changes))
            .await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.change(|workspace| workspace.close(&params.text_document.uri)).await;
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let paths = params.changes.into_iter().filter_map(|change| change.uri.to_file_path().ok());
        let _ = self.wake_watcher.send(());
        self.change(|workspace| paths.for_each(|path| workspace.reload(&path))).await;
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.workspace.change_roots(paths(params.event.added), &paths(params.event.removed));
        let _ = self.wake_watcher.send(());
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let reply = self.ask(commands::execute, params).await?;
        if let Some(reply) = reply.as_ref().filter(|reply| reply.show) {
            self.client.show_message(MessageType::INFO, &reply.text).await;
        }
        Ok(reply.map(|reply| json!(reply)))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask(editing::hover, params).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.ask(editing::completion, params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask(editing::signature_help, params).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.ask(editing::prepare_rename, params).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.ask(editing::rename, params).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask(editing::format, params).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(editing::selections, params).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(navigation::definition, params).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(navigation::type_definition, params).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(navigation::implementations, params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.ask(navigation::references, params).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask(navigation::highlights, params).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(navigation::document_symbols, params).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.ask(navigation::workspace_symbols, params).await
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask(navigation::hierarchy, params).await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask(navigation::supertypes, params).await
    }

    async fn subtypes(&self, params: TypeHierarchySubtypesParams) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask(navigation::subtypes, params).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask(decoration::tokens, params).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(decoration::tokens_within, params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(decoration::hints, params).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(decoration::folds, params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask(decoration::lenses, params).await
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        self.ask(decoration::diagnostics, params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.ask(actions::actions, params).await
    }
}
