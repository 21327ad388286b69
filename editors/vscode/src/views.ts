/** Read-only texts beside the editor: the goal at the cursor, and the answer to the last question. */

import * as vscode from "vscode";

const SCHEME = "fopl-view";

export type View = "Goal" | "Answer";

export class Views implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.path) ?? "";
  }

  set(view: View, text: string): void {
    this.texts.set(view, text);
    this.changes.fire(uriOf(view));
  }

  isVisible(view: View): boolean {
    return vscode.window.visibleTextEditors.some(({ document: { uri } }) => uri.scheme === SCHEME && uri.path === view);
  }

  async reveal(view: View): Promise<void> {
    const document = await vscode.workspace.openTextDocument(uriOf(view));
    await vscode.languages.setTextDocumentLanguage(document, "fopl-view");
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false };
    await vscode.window.showTextDocument(document, beside);
  }

  dispose(): void {
    vscode.Disposable.from(this.registration, this.changes).dispose();
  }
}

function uriOf(view: View): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: view });
}
