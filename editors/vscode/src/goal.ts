/** Keeps the goal view on the proof step at the cursor. */

import * as vscode from "vscode";

import { Server, isSource } from "./server";
import { Views } from "./views";

const DELAY_MS = 80;
const NO_GOAL = "-- Put the cursor in a theorem that has no errors.";

export function registerGoal(server: Server, views: Views): vscode.Disposable[] {
  let timer: NodeJS.Timeout | undefined;
  let latest = new vscode.CancellationTokenSource();

  async function update(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (!isSource(editor)) {
      return;
    }
    latest.cancel();
    latest = new vscode.CancellationTokenSource();
    const { token } = latest;
    const reply = await server.execute("fopl.goal", editor.document, editor.selection.active, {}, token).catch(() => null);
    if (!token.isCancellationRequested) {
      views.set("Goal", reply?.text ?? NO_GOAL);
    }
  }

  function follow(): void {
    clearTimeout(timer);
    if (views.isVisible("Goal")) {
      timer = setTimeout(() => void update(), DELAY_MS);
    }
  }

  return [
    vscode.commands.registerCommand("fopl.showGoal", async () => {
      await update();
      await views.reveal("Goal");
    }),
    vscode.window.onDidChangeTextEditorSelection(follow),
    vscode.window.onDidChangeActiveTextEditor(follow),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document === vscode.window.activeTextEditor?.document) {
        follow();
      }
    }),
  ];
}
