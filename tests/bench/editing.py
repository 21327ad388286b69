#!/usr/bin/env python3
"""Times `fopl lsp` on a library whose modules import each other in a chain, and fails if a target is missed.

The library is a folder of files m00000.fopl, m00001.fopl, … that are not changed. An edit puts a type error in a
function body or takes it out, and is timed until its diagnostics arrive. Times are wall-clock medians, with the
server's CPU time beside them, so run it on an idle machine. Memory is the resident set that Linux reports.
"""

import argparse
import json
import os
import queue
import resource
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = {**os.environ, "FOPL_NO_CACHE": "1"}
LEAST_SPEED_UP = 30
SLOWEST_REQUEST = 0.050
MOST_GROWTH = 1.2
SAMPLES = 40

BODY = "self.width * 2"
HARD = """fun collatz (n :: NAT) :: BOOL = true, n < 2, collatz (n / 2), n % 2 == 0, collatz (3 * n + 1), otherwise
theorem hard (n :: NAT) : collatz n
"""

Json = dict[str, Any]


class Server:
    def __init__(self, fopl: Path, folder: Path) -> None:
        command = [str(fopl), "lsp", "--timeout", "3600"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=ENVIRONMENT)
        self.messages: queue.Queue[Json] = queue.Queue()
        self.serial = 0
        threading.Thread(target=self.listen, daemon=True).start()
        options = {"verdicts": True}
        self.request("initialize", {"rootUri": folder.as_uri(), "capabilities": {}, "initializationOptions": options})
        self.send({"method": "initialized", "params": {}})

    def listen(self) -> None:
        assert self.process.stdout
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            self.messages.put(json.loads(self.process.stdout.read(int(header.split(b":")[1]))))

    def send(self, message: Json) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait(self, test: Callable[[Json], bool]) -> Json:
        while not test(message := self.messages.get(timeout=300)):
            pass
        return message

    def request(self, method: str, params: Json) -> Any:
        self.serial += 1
        self.send({"id": self.serial, "method": method, "params": params})
        return self.wait(lambda message: message.get("id") == self.serial)["result"]

    def change(self, method: str, document: Json, **more: Any) -> list[Json]:
        """Sends a new version of a document, and gives its first diagnostics."""
        self.serial += 1
        params = {"textDocument": {**document, "version": self.serial}, **more}
        self.send({"method": f"textDocument/{method}", "params": params})
        published = self.wait(lambda it: "diagnostics" in it.get("params", {}) and it["params"].get("version") == self.serial)
        return list(published["params"]["diagnostics"])

    def open(self, uri: str, text: str) -> None:
        self.change("didOpen", {"uri": uri, "languageId": "fopl", "text": text})

    def statistic(self, index: int) -> int:
        return int(Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()[index - 3])

    def cpu_seconds(self) -> float:
        return (self.statistic(14) + self.statistic(15)) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        return self.statistic(24) * os.sysconf("SC_PAGE_SIZE") / 1e6

    def rest(self) -> None:
        """Waits until the whole workspace has been checked and proved."""
        while True:
            before = self.cpu_seconds()
            time.sleep(3)
            if self.cpu_seconds() - before < 0.05:
                return


class Module:
    """An open file, in which the end of one body is typed over."""

    def __init__(self, server: Server, path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        self.server, self.uri, self.edits = server, path.as_uri(), 0
        self.line, self.column = next((n, len(it) - 1) for n, it in enumerate(text.splitlines()) if it.endswith(BODY))
        server.open(self.uri, text)

    def position(self, column: int) -> Json:
        return {"line": self.line, "character": column}

    def edit(self) -> None:
        """No text comes twice, so nothing that the server remembers can answer for it."""
        self.edits += 1
        is_wrong = self.edits % 2 == 1
        span = {"start": self.position(self.column), "end": self.position(999)}
        change = {"range": span, "text": f"[{self.edits}]" if is_wrong else f"{self.edits}"}
        diagnostics = self.server.change("didChange", {"uri": self.uri}, contentChanges=[change])
        assert bool(diagnostics) == is_wrong, diagnostics

    def ask(self, method: str) -> None:
        position = self.position(self.column - len("width * "))
        assert self.server.request(f"textDocument/{method}", {"textDocument": {"uri": self.uri}, "position": position})


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def cold_check(fopl: Path, folder: Path) -> tuple[float, float]:
    """The median wall-clock time, and the mean CPU time."""
    command = [str(fopl), "check", "--no-prove", str(folder)]
    times = [seconds(lambda: subprocess.run(command, check=True, capture_output=True, env=ENVIRONMENT)) for _ in range(5)]
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return statistics.median(times), (usage.ru_utime + usage.ru_stime) / len(times)


def report(text: str, is_met: bool) -> bool:
    print(text + ("" if is_met else "  MISSED"), flush=True)
    return is_met


def time_edits(name: str, module: Module, cold: float) -> bool:
    module.server.rest()
    before = module.server.cpu_seconds()
    median = statistics.median(seconds(module.edit) for _ in range(SAMPLES))
    cpu = (module.server.cpu_seconds() - before) / SAMPLES
    text = f"edit in the {name} module: {median * 1e3:.1f} ms ({cpu * 1e3:.1f} ms CPU), 1/{cold / median:.0f} of a cold check"
    return report(text, median * LEAST_SPEED_UP <= cold)


def measure_memory(modules: list[Module]) -> bool:
    server, sizes = modules[0].server, []
    for count in (500 - 2 * SAMPLES, 4500):
        for number in range(count):
            modules[number // 10 % 2].edit()
            if number % 100 == 99:
                # A pause in typing, in which proofs start.
                time.sleep(0.3)
        server.rest()
        sizes.append(server.megabytes())
    text = f"memory: {sizes[0]:.0f} MB after 500 edits, {sizes[1]:.0f} MB after 5,000"
    return report(text, sizes[1] <= sizes[0] * MOST_GROWTH)


def time_requests(module: Module) -> bool:
    module.server.open("untitled:hard", HARD)
    time.sleep(1)
    results = []
    for method in ("hover", "completion"):
        times = []
        for _ in range(SAMPLES):
            # Each request comes after an edit, so its file must be analysed again.
            module.edit()
            times.append(seconds(partial(module.ask, method)))
        text = f"{method} during a proof: {statistics.median(times) * 1e3:.1f} ms, at worst {max(times) * 1e3:.1f} ms"
        results.append(report(text, max(times) < SLOWEST_REQUEST))
    lenses = module.server.request("textDocument/codeLens", {"textDocument": {"uri": "untitled:hard"}})
    assert "pending" in lenses[0]["command"]["title"], "the hard proof ended too soon"
    return all(results)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=lambda text: Path(text).resolve())
    parser.add_argument("--fopl", type=Path, default=ROOT / "target/release/fopl")
    args = parser.parse_args()
    paths = sorted(args.library.glob("m*.fopl"))
    cold, cpu = cold_check(args.fopl, args.library)
    print(f"cold check of {len(paths)} modules: {cold * 1e3:.0f} ms ({cpu * 1e3:.0f} ms CPU)", flush=True)
    server = Server(args.fopl, args.library)
    try:
        first, last = Module(server, paths[0]), Module(server, paths[-1])
        results = [time_edits("first", first, cold), time_edits("last", last, cold)]
        results += [measure_memory([first, last]), time_requests(last)]
    finally:
        server.process.kill()
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
