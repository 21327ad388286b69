// Installs the .vsix in real VS Code (code-server in Chromium), uses it, and saves a screenshot of each step.
// It is not part of CI. docs/editors.md says how to run it.
//
// usage: node vscode.mjs TOOLS FOPL SCREENSHOTS [PAGE.md]
//   TOOLS has code-server and playwright-core in its node_modules. Each ```fopl block of PAGE.md is opened too.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const [tools, fopl, screenshots, tutorial] = process.argv.slice(2).map((argument) => path.resolve(argument));
const here = path.dirname(fileURLToPath(import.meta.url));
const home = fs.mkdtempSync(path.join(os.tmpdir(), "fopl-vscode-"));
const project = path.join(home, "lists");

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

function configure(settings) {
  const quiet = {
    "workbench.colorTheme": "Default Dark Modern",
    "workbench.startupEditor": "none",
    "workbench.activityBar.location": "hidden",
    "editor.minimap.enabled": false,
    "editor.fontSize": 15,
    "editor.scrollBeyondLastLine": false,
    "workbench.editor.enablePreview": false,
    "breadcrumbs.enabled": false,
    "files.autoSave": "off",
  };
  write(path.join(home, "data/User/settings.json"), JSON.stringify(quiet));
  write(path.join(home, "data/Machine/settings.json"), JSON.stringify(settings));
}

/** Starts code-server on a free port of this machine, and gives its address. */
function serve() {
  write(path.join(home, "config.yaml"), "bind-addr: 127.0.0.1:0\nauth: none\n");
  const entry = path.join(tools, "node_modules/code-server/out/node/entry.js");
  const common = [entry, "--config", `${home}/config.yaml`, "--user-data-dir", `${home}/data`];
  common.push("--extensions-dir", `${home}/extensions`, "--disable-telemetry", "--disable-update-check");
  const env = { ...process.env, HOME: home, EXTENSIONS_GALLERY: "{}" };
  execFileSync("node", [...common, "--install-extension", path.join(here, "../../editors/vscode/fopl.vsix")], { env });
  const server = spawn("node", [...common, "--disable-workspace-trust", "--disable-proxy"], { env, detached: true });
  process.on("exit", () => {
    process.kill(-server.pid);
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });
  return new Promise((resolve) => {
    server.stdout.on("data", (text) => /listening on (http:\S+)/.exec(text)?.slice(1).forEach(resolve));
  });
}

const blocks = tutorial ? [...fs.readFileSync(tutorial, "utf8").matchAll(/^```fopl(.*)\n([^]*?)^```/gm)] : [];
const examples = blocks.map(([, marks, text], index) => {
  return { index, name: /file=(\S+)/.exec(marks)?.[1] ?? `example${index}.fopl`, fails: marks.includes("fails"), text };
});
write(path.join(project, "reverse.fopl"), fs.readFileSync(path.join(here, "reverse.fopl")));
configure({ "fopl.path": path.join(home, "missing") });
const address = await serve();
const browser = await createRequire(path.join(tools, "package.json"))("playwright-core").chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  args: ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});
const page = await browser.newPage({ viewport: { width: 1280, height: 600 } });
page.setDefaultTimeout(120_000);

const see = (selector, text) => page.locator(selector, { hasText: text }).locator("visible=true").first().waitFor();
const seeCode = (text) => see(".view-line", text);
const seeLens = (text) => see(".codelens-decoration", text);

async function step(name, actions) {
  try {
    await actions();
    console.log(`passed: ${name}`);
  } finally {
    await page.screenshot({ path: path.join(screenshots, `${name}.png`) });
  }
}

/** Types into the quick input, and picks the row that shows `row`. */
async function quick(text, row) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(text);
  await see(".quick-input-list .monaco-list-row.focused", row);
  await page.keyboard.press("Enter");
}

const open = (name) => page.locator(`.explorer-folders-view .monaco-list-row[aria-label="${name}"]`).click();
const command = (title) => quick(`>${title}`, title);
const goTo = (line, column) => quick(`:${line}:${column}`, `line ${line}`);

async function answer(prompt, text) {
  await see(".quick-input-message", prompt);
  await page.locator(".quick-input-box input").fill(text);
  await page.keyboard.press("Enter");
}

async function act(title) {
  // After the cursor moves, VS Code asks for actions itself, and that cancels a request that is under way.
  await page.waitForTimeout(3000);
  await page.keyboard.press("Control+.");
  await see(".action-widget .monaco-list-row", title);
  while (!(await page.locator(".action-widget .focused").innerText()).includes(title)) {
    await page.keyboard.press("ArrowDown");
  }
  await page.keyboard.press("Enter");
}

try {
  await page.goto(`${address}?folder=${project}`);
  await step("missing-binary", async () => {
    await open("reverse.fopl");
    await see(".notification-list-item-message", "cannot find the program");
  });
  await step("verdicts", async () => {
    configure({ "fopl.path": fopl, "fopl.unicodeInput": true });
    await command("Notifications: Clear All Notifications");
    await command("View: Toggle Primary Side Bar Visibility");
    await seeLens("✓ proved");
    await seeLens("✗ refuted");
    await seeLens("? unknown");
    await see(".squiggly-error");
    await see(".glyph-margin-widgets [class*=TextEditorDecorationType]");
  });
  await step("goal", async () => {
    await goTo(17, 14);
    await command("FOPL: Show the Goal");
    await seeCode(/given\s+xs\s≡\s\[\]/);
    await goTo(18, 22);
    await seeCode(/given.*reverse\s\(rest/);
  });
  await step("counterexample", async () => {
    await goTo(11, 10);
    await command("Show or Focus Hover");
    await see(".monaco-hover", "is false");
  });
  await step("equal", async () => {
    await page.keyboard.press("Escape");
    await command("FOPL: Are These Equal?");
    await answer("Is this expression", "reverse [x]");
    await answer("equal to this one", "[x]");
    await seeCode(/^proved$/);
  });
  await step("insert-proof", async () => {
    await goTo(8, 10);
    await act("Insert the proof that was found");
    await seeCode(/induction\sxs$/);
  });
  await step("rename", async () => {
    await goTo(2, 6);
    await page.keyboard.press("F2");
    await page.locator("input.rename-input").locator("visible=true").fill("flip");
    await page.keyboard.press("Enter");
    await seeCode(/flip\s\(flip\sxs\)/);
  });
  await step("typing", async () => {
    await page.keyboard.press("Control+End");
    await page.keyboard.type("assert 1 + 1 === 2 ", { delay: 300 });
    await seeCode(/1\s≡\s2/);
    await page.keyboard.type("main [1].", { delay: 300 });
    await see(".suggest-widget .monaco-list-row", "append");
  });
  await step("library", async () => {
    await page.keyboard.type("append", { delay: 300 });
    await page.keyboard.press("Escape");
    await page.keyboard.press("F12");
    await see(".tab.active", "prelude.fopl");
  });
  await command("View: Toggle Primary Side Bar Visibility");
  for (const { index, name, fails, text } of examples) {
    await step(`page-${index}`, async () => {
      write(path.join(project, name), text);
      await command("Refresh Explorer");
      await open(name);
      await see(".tab.active", name);
      await command("File: Revert File");
      await page.waitForTimeout(5000);
      await page.locator(".editor-group-container.active .codelens-decoration", { hasText: "pending" }).first().waitFor({ state: "hidden" });
      const errors = page.locator(".editor-group-container.active .squiggly-error");
      await (fails ? errors.first().waitFor() : errors.count().then((count) => assert.equal(count, 0)));
    });
  }
} finally {
  await browser.close();
}
process.exit(0);
