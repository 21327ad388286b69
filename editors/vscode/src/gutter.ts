/** Shows each verdict beside its line. */

import * as vscode from "vscode";
import { Range } from "vscode-languageclient/node";

const VERDICTS = ["pending", "proved", "refuted", "unknown"] as const;
type Verdict = (typeof VERDICTS)[number];

/** The notification `fopl/verdicts`. */
export interface Verdicts {
  uri: string;
  version: number;
  verdicts: { range: Range; verdict: Verdict }[];
}

export class Gutter implements vscode.Disposable {
  private readonly marks = new Map<Verdict, vscode.TextEditorDecorationType>();
  private readonly notices = new Map<string, Verdicts>();
  private readonly listeners = [
    vscode.window.onDidChangeVisibleTextEditors(() => {
      this.draw();
    }),
    vscode.workspace.onDidCloseTextDocument((document) => this.notices.delete(document.uri.toString())),
  ];

  constructor(extension: vscode.Uri) {
    for (const verdict of VERDICTS) {
      const gutterIconPath = vscode.Uri.joinPath(extension, "icons", `${verdict}.svg`);
      this.marks.set(verdict, vscode.window.createTextEditorDecorationType({ gutterIconPath, gutterIconSize: "80%" }));
    }
  }

  update(notice: Verdicts): void {
    this.notices.set(vscode.Uri.parse(notice.uri).toString(), notice);
    this.draw();
  }

  /** With no server, no mark may stay: the text could change under it. */
  clear(): void {
    this.notices.clear();
    this.draw();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const notice = this.notices.get(editor.document.uri.toString());
      const isCurrent = notice?.version === editor.document.version;
      for (const [verdict, mark] of this.marks) {
        const marked = notice?.verdicts.filter((it) => (isCurrent ? it.verdict : "pending") === verdict) ?? [];
        const starts = marked.map(({ range: { start } }) => new vscode.Position(start.line, start.character));
        editor.setDecorations(mark, starts.map((start) => new vscode.Range(start, start)));
      }
    }
  }

  dispose(): void {
    vscode.Disposable.from(...this.marks.values(), ...this.listeners).dispose();
  }
}
