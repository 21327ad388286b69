//! What only the running server can show: order, positions, the disk, and how it ends.

use serde_json::{Value, json};

use super::client::{Client, at, range};
use crate::support::Sandbox;

const QUICK: &[&str] = &["--steps", "30000"];

#[test]
fn edits_apply_in_order_and_positions_count_utf16() {
    let sandbox = Sandbox::new();
    let (mut client, uri) = (Client::start(&sandbox, QUICK), "untitled:Untitled-1");
    client.open(uri, "fun 𝔸定 = 1\r\nmain 𝔸定 + \r\n");
    for (column, digit) in (11..).zip("1234567890".repeat(20).chars()) {
        client.edit(uri, range(1, column, column), &digit.to_string());
        client.begin("textDocument/hover", at(uri, 1, 5));
    }
    client.edit(uri, range(1, 999, 999), " + nothing");
    client.settle();
    assert_eq!(client.codes(uri), ["unknown-name"]);
    assert_eq!(client.diagnostics[uri][0]["range"], range(1, 214, 221));
    assert_eq!(
        client.request("textDocument/definition", at(uri, 1, 7))[0],
        json!({"uri": uri, "range": range(0, 4, 7)})
    );

    client.edit(uri, range(0, 3, 3), "  ");
    let options = json!({"tabSize": 2, "insertSpaces": true});
    let edits =
        client.request("textDocument/formatting", json!({"textDocument": {"uri": uri}, "options": options}));
    assert!(edits[0]["newText"].as_str().unwrap().starts_with("fun 𝔸定 = 1\r\n"), "{edits}");
}

#[test]
fn the_diagnostics_are_the_command_lines() {
    let text = "import b\ntheorem t (n :: INT) : f n ≡ n\ntheorem u : f 1 ≡ 2\ntheorem v : true by ?\nmain 1 + true\n";
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", text).write("b.fopl", "fun f (n :: INT) = n + 1\n");
    let mut client = Client::start(&sandbox, QUICK);
    let uri = client.uri("a.fopl");
    client.open(&uri, text);
    assert_eq!(client.settle(), ["refuted", "proved", "unknown"]);
    let report: Value =
        serde_json::from_str(&sandbox.fopl(&["check", "--format=json", "--steps=30000"]).stdout).unwrap();
    let expected = report["diagnostics"].as_array().unwrap();
    assert_eq!(client.diagnostics[&uri].len(), 3);
    for (found, expected) in client.diagnostics[&uri].iter().zip(expected) {
        assert_eq!(found["code"], expected["code"]);
        assert_eq!(found["range"]["start"]["line"].as_u64().unwrap() + 1, expected["line"]);
        assert!(found["message"].as_str().unwrap().starts_with(expected["message"].as_str().unwrap()));
    }
    let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": uri}}));
    assert_eq!(lenses[1]["command"]["title"], "✓ proved");
    assert_eq!(
        client.request("workspace/executeCommand", lenses[0]["command"].clone())["verdict"],
        "refuted"
    );
}

#[test]
fn files_on_disk_are_noticed() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", "import b\ntheorem t : one ≡ 1\n");
    let mut client = Client::start(&sandbox, QUICK);
    let (a, b) = (client.uri("a.fopl"), client.uri("b.fopl"));
    client.wait(|client, _| client.codes(&a) == ["unknown-name"]);
    sandbox.write("b.fopl", "fun one = 2\nmain (");
    client.wait(|client, _| client.codes(&a) == ["refuted"] && client.codes(&b) == ["syntax"]);
    client.open(&b, "fun one = 1");
    client.wait(|client, _| client.codes(&a).is_empty() && client.codes(&b).is_empty());
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": b}}));
    client.wait(|client, _| client.codes(&a) == ["refuted"] && client.codes(&b) == ["syntax"]);
    std::fs::remove_file(sandbox.path().join("b.fopl")).unwrap();
    client.wait(|client, _| client.codes(&a) == ["unknown-name"] && client.codes(&b).is_empty());
}

#[test]
fn every_kind_of_request_is_answered() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, QUICK);
    let uri = client.uri("a.fopl");
    client
        .open(&uri, "type T end\nclass C Typeof T\n  constructor c\nend\nfun f (x :: T) = not (1 + 0 > 0)\n");
    assert_eq!(client.capabilities["typeHierarchyProvider"], true);
    let cases = [
        ("hover", (4, 4), "/contents/value", json!("fun f (x :: T) :: BOOL\n\npure · total")),
        ("completion", (4, 17), "/0/label", json!("x")),
        ("signatureHelp", (4, 21), "/signatures/0/parameters/0/label", json!("(b :: BOOL)")),
        ("typeDefinition", (4, 7), "/0/range", range(0, 5, 6)),
        ("implementation", (0, 5), "/0/range", range(1, 6, 7)),
        ("references", (0, 5), "/1/range", range(4, 12, 13)),
        ("documentHighlight", (0, 5), "/1/range", range(1, 15, 16)),
        ("prepareRename", (4, 4), "", range(4, 4, 5)),
        ("prepareTypeHierarchy", (1, 6), "/0/name", json!("C")),
        ("documentSymbol", (0, 0), "/2/containerName", json!("C")),
        ("foldingRange", (0, 0), "/0", json!({"startLine": 1, "endLine": 3})),
        ("selectionRange", (4, 22), "/0/parent/range", range(4, 22, 27)),
        ("semanticTokens/full", (0, 0), "/data/1", json!(5)),
        ("semanticTokens/range", (0, 0), "/data/1", json!(4)),
        ("inlayHint", (0, 0), "/0/label", json!(":: BOOL")),
        ("diagnostic", (0, 0), "/items", json!([])),
    ];
    for (method, (line, character), pointer, expected) in cases {
        let mut params = at(&uri, line, character);
        params["positions"] = json!([params["position"]]);
        (params["range"], params["context"]) =
            (range(4, 0, 99), json!({"includeDeclaration": false, "triggerKind": 1, "isRetrigger": false}));
        let result = client.request(&format!("textDocument/{method}"), params);
        assert_eq!(result.pointer(pointer), Some(&expected), "{method}: {result}");
    }
    let class = client.request("textDocument/prepareTypeHierarchy", at(&uri, 1, 6))[0].take();
    let parent = client.request("typeHierarchy/supertypes", json!({"item": class}))[0].take();
    assert_eq!(client.request("typeHierarchy/subtypes", json!({"item": parent}))[0], class);
    assert_eq!(client.request("workspace/symbol", json!({"query": "f"}))[0]["name"], "f");

    let params =
        json!({"textDocument": {"uri": uri}, "range": range(4, 22, 27), "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(actions[0]["title"], "Simplify to `1`");
    assert_eq!(client.request("workspace/executeCommand", actions[1]["command"].clone())["text"], "1");

    let not = client.request("textDocument/definition", at(&uri, 4, 17))[0].take();
    let copy =
        std::fs::read_to_string(not["uri"].as_str().unwrap().strip_prefix("file://").unwrap()).unwrap();
    assert!(
        copy.lines()
            .nth(not["range"]["start"]["line"].as_u64().unwrap() as usize)
            .unwrap()
            .starts_with("fun not")
    );
    let inside = json!({"textDocument": {"uri": not["uri"]}, "position": not["range"]["start"]});
    assert_eq!(client.request("textDocument/references", json!({"context": {"includeDeclaration": false}, "textDocument": inside["textDocument"], "position": inside["position"]}))[0]["uri"], uri);
}

/// True, and beyond the prover.
const ENDLESS: &str = "fun collatz (n :: NAT) :: BOOL = true, n < 2, collatz (n / 2), n % 2 == 0, collatz (3 * n + 1), otherwise
theorem hard (n :: NAT) : collatz n
";

#[test]
fn a_search_holds_nothing_up() {
    let sandbox = Sandbox::new();
    let (mut client, uri) = (Client::start(&sandbox, &["--timeout", "3600"]), "untitled:Untitled-1");
    client.open(uri, ENDLESS);
    client.wait(|client, _| client.shows_progress);
    let mut argument = at(uri, 0, 0);
    (argument["left"], argument["right"]) = (json!("collatz n"), json!("true"));
    let question =
        client.begin("workspace/executeCommand", json!({"command": "fopl.equal", "arguments": [argument]}));
    assert!(
        client.request("textDocument/hover", at(uri, 1, 9))["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("pending")
    );
    client.notify("$/cancelRequest", json!({"id": question}));
    assert_eq!(client.reply(question)["error"]["code"], -32800);
    client.edit(uri, range(1, 26, 99), "n ≥ 0");
    assert_eq!(client.settle(), ["proved"]);
    if client.shows_progress {
        client.wait(|client, _| !client.shows_progress);
    }
}

#[test]
fn a_bad_request_is_an_error_and_exit_tells_whether_shutdown_came() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let sandbox = Sandbox::new();
        let mut client = Client::start(&sandbox, QUICK);
        let requests = [
            ("textDocument/hover", at(&client.uri("missing.fopl"), 0, 0)),
            ("textDocument/hover", json!({})),
            ("workspace/executeCommand", json!({"command": "fopl.equal"})),
            ("no/such", json!({})),
        ];
        for (method, params) in requests {
            let id = client.begin(method, params);
            assert!(client.reply(id)["error"]["message"].is_string(), "{method}");
        }
        if shuts_down {
            client.request("shutdown", Value::Null);
        }
        client.notify("exit", Value::Null);
        // Standard input stays open, as some clients leave it.
        let _input = client.server.stdin.take();
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
    }
}
