/** Commands that ask about expressions in the scope at the cursor. */

import * as vscode from "vscode";

import { Server, isSource } from "./server";

/** For each command of the extension: the server's command, and a prompt for each of its fields. */
const QUESTIONS: Record<string, [string, Record<string, string>]> = {
  "fopl.askEqual": ["fopl.equal", { left: "Is this expression…", right: "…equal to this one?" }],
  "fopl.askDerive": ["fopl.derive", { judgment: "e :: T, S ≤ T, pure e, total e, or a proposition" }],
  "fopl.askTyping": ["fopl.typing", { expression: "An expression to derive the type of" }],
  "fopl.askPurity": ["fopl.purity", { expression: "An expression that may be pure" }],
  "fopl.askValue": ["fopl.evaluate", { expression: "An expression to evaluate" }],
};

export function registerQuestions(server: Server): vscode.Disposable[] {
  return Object.entries(QUESTIONS).map(([name, [command, prompts]]) =>
    vscode.commands.registerCommand(name, () => ask(server, command, prompts)),
  );
}

/** Each selection answers one prompt. */
async function ask(server: Server, command: string, prompts: Record<string, string>): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!isSource(editor)) {
    return;
  }
  const { document, selection, selections } = editor;
  const fields: Record<string, string> = {};
  for (const [index, [field, prompt]] of Object.entries(prompts).entries()) {
    const selected = selections[index]?.isEmpty === false ? document.getText(selections[index]) : undefined;
    const text = selected ?? (await vscode.window.showInputBox({ prompt, ignoreFocusOut: true }));
    if (text === undefined || text.trim() === "") {
      return;
    }
    fields[field] = text;
  }
  const position = selection.isEmpty ? selection.start : selection.start.translate(0, 1);
  const progress = { location: vscode.ProgressLocation.Notification, title: "FOPL is thinking", cancellable: true };
  await vscode.window.withProgress(progress, async (_, cancel) => {
    try {
      const reply = await server.execute(command, document, position, fields, cancel);
      await server.show(reply, `${Object.values(fields).join(" ≡ ")}\n\n`);
    } catch (error) {
      if (!cancel.isCancellationRequested) {
        void vscode.window.showErrorMessage(`FOPL: ${(error as Error).message}`);
      }
    }
  });
}
