/** The entry points of the extension. */

import * as vscode from "vscode";

import { registerGoal } from "./goal";
import { Gutter } from "./gutter";
import { registerQuestions } from "./questions";
import { Server } from "./server";
import { registerUnicode } from "./unicode";
import { Views } from "./views";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const gutter = new Gutter(context.extensionUri);
  const views = new Views();
  const server = new Server(gutter, views);
  running = server;
  context.subscriptions.push(
    gutter,
    views,
    server,
    ...registerQuestions(server),
    ...registerGoal(server, views),
    ...registerUnicode(),
    vscode.commands.registerCommand("fopl.restart", () => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("fopl.path") || change.affectsConfiguration("fopl.arguments")) {
        void server.restart();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
