#!/usr/bin/env python3
"""Gives fopl input that is huge or that doubles on each line, in 6 GB of address space.

Each must end within ten seconds, in an answer or a `limit` error. The exit status is 1 if any does not.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

SECONDS = 10
CONFINED = ["sh", "-c", f'ulimit -v {6 << 20}; ulimit -t {2 * SECONDS}; exec "$@"', "sh"]
OUTPUT_BYTES = 1 << 20
LONG = 200_000
# Just inside the reader's limit of depth, so that every later stage sees it.
DEEP = 3_900
DOUBLINGS = 60

PAIR = "class Pair (A B :: TYPE) constructor pair (first :: A) (second :: B) end\n"
TREE = "class Tree constructor leaf constructor node (left right :: Self) end\n"


def lines(line: Callable[[int], str], count: int = DOUBLINGS) -> str:
    return "".join(line(i) + "\n" for i in range(count))


def expressions() -> Iterator[tuple[str, str, str]]:
    """The name, declarations and text of expressions that may mention `x :: INT`."""
    for size, count in [("long", LONG), ("deep", DEEP)]:
        yield f"{size}-parentheses", "", "(" * count + "x" + ")" * count
        yield f"{size}-sum", "", " + ".join(["x"] * count)
        yield f"{size}-product", "", " * ".join(["x"] * count)
        yield f"{size}-list", "", "[" + ", ".join(["x"] * count) + "]"
        yield f"{size}-append", "", " ++ ".join(["[x]"] * count)
        yield f"{size}-nested-list", "", "[" * count + "x" + "]" * count
        yield f"{size}-bindings", "", "y = x;\n" + "y = y + 1;\n" * count + "y"
        yield f"{size}-assignments", "", "y <- x;\n" + "y <- y + 1;\n" * count + "y"
        yield f"{size}-guards", "", lines(lambda i: f"{i}, x == {i},", count // 2) + "0, otherwise"
        kept = lines(lambda i: f"y{i} = x + {i};", count // 2)
        yield f"{size}-kept-bindings", "", kept + " + ".join(f"y{i}" for i in range(count // 2))
        yield f"{size}-functions", "", "fn (y :: INT) => " * (count // 2) + "x"
        yield f"{size}-cases", "", "case [x] of | nil => 0 | cons x _ => " * (count // 4) + "x" + " end" * (count // 4)
        yield f"{size}-string", "", '"' + "a" * count + '"'
    yield "numeral-million", "", "x + " + "7" * 1_000_000
    yield "numeral-longest", "", "x * " + "7" * 99_000
    for count in [21, 22]:
        yield f"numeral-computed-{count}", "", "y = x;\n" + "y = y * y;\n" * count + "y"
    last = f"x{DOUBLINGS}"
    for name, step in [("doubled", "{0} + {0}"), ("squared", "{0} * {0}"), ("squared-plus", "{0} * {0} + 1")]:
        for start in ["x", "2"]:
            for word, binder in [("value", "="), ("object", "<-")]:
                chain = lines(lambda i: f"x{i + 1} {binder} {step.format(f'x{i}')};")  # noqa: B023
                yield f"{name}-{word}-from-{start}", "", f"x0 {binder} {start};\n{chain}{last}"
        chain = lines(lambda i: f"Val x{i + 1} :: INT = {step.format(f'x{i}')}")  # noqa: B023
        yield f"{name}-vals", "Val x0 :: INT = 2\n" + chain, last
    twice = lines(lambda i: f"fun f{i + 1} (n :: INT) :: INT = f{i} (f{i} n)")
    yield "doubled-calls", "fun f0 (n :: INT) :: INT = n + 1\n" + twice, f"f{DOUBLINGS} x"
    yield "doubled-list", "", "x0 = [x];\n" + lines(lambda i: f"x{i + 1} = x{i} ++ x{i};") + last
    yield "doubled-tree", TREE, "x0 = leaf;\n" + lines(lambda i: f"x{i + 1} = node x{i} x{i};") + last
    yield "doubled-pair", PAIR, "x0 = x;\n" + lines(lambda i: f"x{i + 1} = pair x{i} x{i};") + last
    yield "doubled-alias", PAIR, "T0 = INT;\n" + lines(lambda i: f"T{i + 1} = Pair T{i} T{i};") + "fn (p :: T60) => p"
    nested = lines(lambda i: f"fun f{i + 1} (A :: TYPE) (a :: A) = f{i} (f{i} a)")
    yield "doubled-result", PAIR + "fun f0 (A :: TYPE) (a :: A) = pair a a\n" + nested, f"f{DOUBLINGS} x"


def programs() -> Iterator[tuple[str, str, str]]:
    """The name, command and text of each trial."""
    for name, declarations, text in expressions():
        function = f"{declarations}fun big (x :: INT) = {text}\n"
        yield f"{name}/run", "run", function + "main big 3\n"
        yield f"{name}/total", "check", function + "assert total big\n"
        yield f"{name}/true", "check", function + "theorem t (x :: INT) : big (x + 0) ≡ big x\n"
        yield f"{name}/false", "check", function + "theorem t (x :: INT) : big (x + 1) ≡ big x\n"
        yield f"{name}/stated", "check", f"{declarations}theorem t (x :: INT) : ({text}) ≡ (x = x + 1; {text})\n"
        yield f"{name}/fmt", "fmt", function
    wide = 5_000
    known = lines(lambda i: f"fun known{i} :: INT = 1", wide)
    yield "unknown-names", "check", known + lines(lambda i: f"fun use{i} :: INT = missing{i}", wide)
    heirs = lines(lambda i: f"class C{i + 1} inherit C{i} method m{i} :: INT = {i} end", 300)
    yield "heirs", "check", "class C0 constructor c end\n" + heirs
    diamond = "type A{1} Super T{0} end type B{1} Super T{0} end type T{1} Super A{1}, B{1} end"
    diamonds = "type T0 selector n :: INT end\n" + lines(lambda i: diamond.format(i, i + 1))
    yield "diamonds", "check", diamonds + "class C Typeof T60 constructor c (n :: INT) end\nassert T60 ≤ T0\n"
    grown = lines(lambda i: f"type T{i + 1} (A :: TYPE) Super T{i} (Pair A A) end")
    yield "doubled-supertype", "check", PAIR + "type T0 (A :: TYPE) selector a :: A end\n" + grown
    fields = lines(lambda i: f"class C{i + 1} constructor c{i + 1} (a b :: C{i}) end")
    claim = "theorem t (p q :: C60) : p ≡ q\n"
    yield "doubled-fields", "check", "class C0 constructor c0 (n :: INT) end\n" + fields + claim
    yield "many-theorems", "check", lines(lambda i: f"theorem t{i} (x :: INT) : x + {i} ≡ {i} + x", 1_000)


def trial(fopl: str, command: str, file: Path) -> tuple[float, bool, str]:
    """The seconds that a run takes, whether it ends well, and a line about it."""
    with tempfile.TemporaryFile() as output:
        start = time.monotonic()
        environment = {**os.environ, "FOPL_NO_CACHE": "1"}
        child = subprocess.Popen([*CONFINED, fopl, command, str(file)], stdout=output, stderr=output, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.monotonic() - start
        output.seek(0)
        text = output.read().decode(errors="replace")
    child.returncode = os.waitstatus_to_exitcode(status)
    is_short = command == "run" or len(text) < OUTPUT_BYTES
    is_well = 0 <= child.returncode <= 3 and seconds < SECONDS and is_short and "bug in fopl" not in text
    first = text.partition("\n")[0][:90]
    return seconds, is_well, f"{usage.ru_maxrss >> 10:5} MB  exit {child.returncode}  {len(text):8} bytes  {first}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="run only the trials whose names contain one of these")
    parser.add_argument("--fopl", default="target/release/fopl")
    parser.add_argument("--keep", type=Path, help="a folder to leave the inputs in")
    options = parser.parse_args()
    times, failures = [], 0
    with tempfile.TemporaryDirectory() as scratch:
        for name, command, text in programs():
            if options.only and not any(part in name for part in options.only):
                continue
            file = (options.keep or Path(scratch)) / f"{name.replace('/', '-')}.fopl"
            file.write_text(text, encoding="utf-8")
            seconds, is_well, line = trial(options.fopl, command, file)
            times.append(seconds)
            failures += not is_well
            print(f"{'ok  ' if is_well else 'FAIL'} {name:36} {seconds:5.2f} s {line}", flush=True)
    print(f"{len(times)} trials, {failures} failed; the slowest took {max(times):.1f} s")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
