/** Writes `<-`, `===`, `->` and the like as Unicode, on request. */

import * as vscode from "vscode";

import { Respelling, respellings } from "./operators";

export function registerUnicode(): vscode.Disposable[] {
  return [
    vscode.commands.registerTextEditorCommand("fopl.toUnicode", convert),
    vscode.commands.registerCommand("fopl.toggleUnicodeInput", () =>
      vscode.workspace.getConfiguration("fopl").update("unicodeInput", !isOn(), vscode.ConfigurationTarget.Global),
    ),
    vscode.workspace.onDidChangeTextDocument(convertTyped),
  ];
}

function isOn(): boolean {
  return vscode.workspace.getConfiguration("fopl").get("unicodeInput", false);
}

function rangeOf(document: vscode.TextDocument, { start, end }: Respelling): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}

/** Converts the selection, or else the whole file. */
function convert({ document, selection }: vscode.TextEditor, edit: vscode.TextEditorEdit): void {
  for (const respelling of respellings(document.getText())) {
    const range = rangeOf(document, respelling);
    if (selection.isEmpty || selection.contains(range)) {
      edit.replace(range, respelling.text);
    }
  }
}

function convertTyped({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
  const editor = vscode.window.activeTextEditor;
  const [change] = contentChanges;
  const isTyped = reason === undefined && change !== undefined && /^[-=>]$/.test(change.text);
  if (!isTyped || editor?.document !== document || document.languageId !== "fopl" || !isOn()) {
    return;
  }
  const cursor = change.rangeOffset + 1;
  const last = respellings(document.getText().slice(0, cursor)).at(-1);
  if (last?.end === cursor) {
    void replace(editor, rangeOf(document, last), last.text);
  }
}

/** An edit is refused if another key comes first, so it is tried again while the operator is still there. */
async function replace(editor: vscode.TextEditor, range: vscode.Range, text: string): Promise<void> {
  const typed = editor.document.getText(range);
  const edit = (builder: vscode.TextEditorEdit) => {
    builder.replace(range, text);
  };
  for (let tries = 0; tries < 20 && editor.document.getText(range) === typed; tries++) {
    await editor.edit(edit, { undoStopBefore: false, undoStopAfter: false });
  }
}
