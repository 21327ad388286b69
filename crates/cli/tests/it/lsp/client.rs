//! Just enough of an editor.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Sandbox, command};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub server: Child,
    pub capabilities: Value,
    /// The last ones that were published for each URI.
    pub diagnostics: HashMap<String, Vec<Value>>,
    pub shows_progress: bool,
    root: String,
    messages: Receiver<Value>,
    requests: u64,
    version: u64,
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let headers: Vec<String> =
        input.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let mut body =
        vec![0; headers.iter().find_map(|line| line.strip_prefix("Content-Length: "))?.parse().ok()?];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

pub fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

impl Client {
    pub fn start(sandbox: &Sandbox, args: &[&str]) -> Self {
        let mut command = command(sandbox.path());
        command.arg("lsp").args(args).env("TMPDIR", sandbox.path());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let root = format!("file://{}", sandbox.path().display());
        let (capabilities, diagnostics, shows_progress) = Default::default();
        let mut client = Self {
            server,
            capabilities,
            diagnostics,
            shows_progress,
            root,
            messages,
            requests: 0,
            version: 0,
        };
        let params = json!({
            "rootUri": client.root,
            "capabilities": {"window": {"workDoneProgress": true}},
            "initializationOptions": {"verdicts": true},
        });
        client.capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!("{}/{name}", self.root)
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let (body, input) = (message.to_string(), self.server.stdin.as_mut().unwrap());
        input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    /// Reads messages until one passes the test.
    pub fn wait(&mut self, test: impl Fn(&Self, &Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("the server should say more");
            let params = &message["params"];
            match message["method"].as_str() {
                Some("textDocument/publishDiagnostics") => {
                    let uri = params["uri"].as_str().unwrap().to_owned();
                    self.diagnostics.insert(uri, params["diagnostics"].as_array().unwrap().clone());
                }
                Some("$/progress") => self.shows_progress = params["value"]["kind"] != "end",
                Some(_) if !message["id"].is_null() => {
                    self.send(json!({"id": message["id"], "result": null}))
                }
                _ => {}
            }
            if test(self, &message) {
                return message;
            }
        }
    }

    pub fn begin(&mut self, method: &str, params: Value) -> u64 {
        self.requests += 1;
        self.send(json!({"id": self.requests, "method": method, "params": params}));
        self.requests
    }

    pub fn reply(&mut self, id: u64) -> Value {
        self.wait(|_, message| message["id"] == id && message["method"].is_null())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        let mut reply = self.reply(id);
        assert!(reply["error"].is_null(), "{method}: {reply}");
        reply["result"].take()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.version += 1;
        let document = json!({"uri": uri, "languageId": "fopl", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn edit(&mut self, uri: &str, range: Value, text: &str) {
        self.version += 1;
        let (document, changes) =
            (json!({"uri": uri, "version": self.version}), json!([{"range": range, "text": text}]));
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    /// Waits until the text that was last sent has all its diagnostics, and gives its verdicts.
    pub fn settle(&mut self) -> Vec<String> {
        let notice = self
            .wait(|client, it| it["params"]["settled"] == true && it["params"]["version"] == client.version);
        notice["params"]["verdicts"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["verdict"].as_str().unwrap().to_owned())
            .collect()
    }

    pub fn codes(&self, uri: &str) -> Vec<&str> {
        self.diagnostics.get(uri).into_iter().flatten().map(|it| it["code"].as_str().unwrap()).collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
