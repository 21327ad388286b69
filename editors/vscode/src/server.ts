/** Starts `fopl lsp`, and sends it commands. */

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State } from "vscode-languageclient/node";

import { Gutter, Verdicts } from "./gutter";
import { Views } from "./views";

const SOURCES = ["file", "untitled"].map((scheme) => ({ scheme, language: "fopl" }));

interface Reply {
  text: string;
}

export function isSource(editor: vscode.TextEditor | undefined): editor is vscode.TextEditor {
  return editor !== undefined && vscode.languages.match(SOURCES, editor.document) > 0;
}

export class Server {
  private client: LanguageClient | undefined;
  private turn = Promise.resolve();
  private readonly output = vscode.window.createOutputChannel("FOPL");
  private readonly files = vscode.workspace.createFileSystemWatcher("**/*.fopl");

  constructor(
    private readonly gutter: Gutter,
    private readonly views: Views,
  ) {}

  /** Restarts take turns, so that two servers never run at once. */
  restart(): Promise<void> {
    this.turn = this.turn.then(() => this.stop()).then(() => this.start());
    return this.turn;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch(() => undefined);
  }

  private async start(): Promise<void> {
    const settings = vscode.workspace.getConfiguration("fopl");
    const command = (settings.get<string>("path", "").trim() || "fopl").replace(/^~(?=[/\\])/, homedir);
    const args = ["lsp", ...settings.get<string[]>("arguments", [])];
    const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
    try {
      await promisify(execFile)(command, [...args, "--help"], { cwd });
    } catch (error) {
      void explainFailure(command, error as NodeJS.ErrnoException);
      return;
    }
    const client = new LanguageClient("fopl", "FOPL", { command, args, options: { cwd } }, {
      documentSelector: SOURCES,
      outputChannel: this.output,
      initializationOptions: { verdicts: true },
      synchronize: { fileEvents: this.files },
      middleware: {
        // The answers to lenses and code actions have many lines, which a message would run together.
        executeCommand: async (name, [argument]: object[], next) => {
          await this.show((await next(name, [{ ...argument, show: false }])) as Reply | null);
        },
      },
    });
    client.onNotification("fopl/verdicts", (notice: Verdicts) => {
      this.gutter.update(notice);
    });
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped) {
        this.gutter.clear();
      }
    });
    this.client = client;
    // The client reports its own failure to start.
    await client.start().catch(() => undefined);
  }

  /** Runs a command of the server at a place. */
  async execute(
    command: string,
    document: vscode.TextDocument,
    position: vscode.Position,
    fields: Record<string, string>,
    cancel: vscode.CancellationToken,
  ): Promise<Reply | null> {
    if (this.client?.isRunning() !== true) {
      throw new Error("the FOPL server is not running; see the setting fopl.path");
    }
    const place = this.client.code2ProtocolConverter.asTextDocumentPositionParams(document, position);
    const params = { command, arguments: [{ ...place, ...fields }] };
    return (await this.client.sendRequest(ExecuteCommandRequest.type, params, cancel)) as Reply | null;
  }

  async show(reply: Reply | null, heading = ""): Promise<void> {
    if (reply) {
      this.views.set("Answer", heading + reply.text);
      await this.views.reveal("Answer");
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.output, this.files).dispose();
  }
}

async function explainFailure(command: string, error: NodeJS.ErrnoException): Promise<void> {
  const message =
    error.code === "ENOENT"
      ? `FOPL cannot find the program “${command}”. Install fopl and put it on your PATH, or set fopl.path.`
      : `FOPL cannot start “${command}”. Check fopl.path and fopl.arguments. ${error.message}`;
  if ((await vscode.window.showErrorMessage(message, "Open Settings")) !== undefined) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "fopl.path");
  }
}
