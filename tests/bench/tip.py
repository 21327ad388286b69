"""Scores fopl on a folder of TIP problems, and optionally cvc5 beside it.

Each problem is imported, then checked in a new process with the proof cache off. Times are CPU time (user +
system) of the checking process. `--disguise` first renames every function, constructor and sort, and shuffles the
imported definitions, to show that no score rests on a name or an order.

usage: python3 tests/bench/tip.py FOLDER [--false] [--seconds S | --steps N] [--peer] [--disguise SEED] [--only REGEX]
"""

import argparse
import json
import os
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

TOKEN = re.compile(r";[^\n]*|\|[^|]*\||[()]|[^\s()]+")
Tree = str | list["Tree"]


def timed(command: list[str], limit: float) -> tuple[str, float]:
    """The standard output of a command, and its CPU time."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before, environment = spent(), {**os.environ, "FOPL_NO_CACHE": "1"}
    try:
        output = subprocess.run(command, capture_output=True, text=True, timeout=limit, env=environment, check=False).stdout
    except subprocess.TimeoutExpired:
        output = ""
    return output, spent() - before


def parse(text: str) -> list[Tree]:
    stack: list[list[Tree]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        elif not token.startswith(";"):
            stack[-1].append(token)
    return stack[0]


def show(tree: Tree, rename: Callable[[str], str] = str) -> str:
    return rename(tree) if isinstance(tree, str) else "(" + " ".join(show(part, rename) for part in tree) + ")"


def without_parameters(tree: Tree) -> Tree:
    return tree[2] if tree[0] == "par" else tree


def declared_names(command: Tree) -> list[Tree]:
    """The sorts, constructors, selectors and functions that a command introduces."""

    def members(datatype: Tree) -> list[Tree]:
        constructors = without_parameters(datatype)
        return [name for c in constructors for name in [c[0], *(field[0] for field in c[1:])]]

    if command[0] == "declare-datatype":
        return [command[1], *members(command[2])]
    if command[0] == "declare-datatypes":
        return [*(sort[0] for sort in command[1]), *(name for d in command[2] for name in members(d))]
    if command[0] == "define-funs-rec":
        return [without_parameters(signature)[0] for signature in command[1]]
    return [command[1]] if str(command[0]).startswith(("define-", "declare-")) else []


def renamed(text: str, generator: random.Random) -> str:
    commands = parse(text)
    names = [str(name) for command in commands for name in declared_names(command)]
    fresh = {name: f"n{number}" for name, number in zip(names, generator.sample(range(10**6), len(names)))}
    return "\n".join(show(command, lambda token: fresh.get(token, token)) for command in commands)


def shuffled(source: str, generator: random.Random) -> str:
    items = re.split(r"(?m)^(?=(?:class|fun|Val|assume|theorem) )", source)
    definitions = [item for item in items if item.startswith(("class", "fun"))]
    generator.shuffle(definitions)
    return "".join(definitions + [item for item in items if not item.startswith(("class", "fun"))])


def run_fopl(problem: Path, options: argparse.Namespace, folder: Path) -> tuple[str, float]:
    text, generator = problem.read_text(), random.Random(options.disguise)
    (folder / "goal.smt2").write_text(text if options.disguise is None else renamed(text, generator))
    source, _ = timed([options.fopl, "import", str(folder / "goal.smt2")], 60)
    if not source:
        return "inexpressible", 0
    (folder / "goal.fopl").write_text(source if options.disguise is None else shuffled(source, generator))
    budget = ["--steps", options.steps] if options.steps else ["--timeout", str(options.seconds)]
    output, seconds = timed([options.fopl, "check", "--format", "json", *budget, str(folder / "goal.fopl")], 120)
    theorems = json.loads(output)["theorems"] if output else []
    return (theorems[-1]["verdict"] if theorems else "broken"), seconds


def for_cvc5(text: str) -> str:
    """The problem in plain SMT-LIB. It has no polymorphic functions, so each type parameter becomes one sort."""
    sort = "Nat" if "Nat" in TOKEN.findall(text) else "Int"

    def plain(tree: Tree, parameters: Tree) -> Tree:
        if isinstance(tree, str):
            return sort if tree in parameters else re.sub(r"^(?=[-+*<>=/]+\d|[+&=/]{2}$)", "f", tree.strip("|"))
        parts = [plain(part, parameters) for part in tree]
        if parts[:1] == ["_"]:
            return ["as", parts[1], ["list", parts[2]]] if parts[1] == "nil" else parts[1]
        if parts[:1] == ["=>"] and all(part in (sort, "Bool") for part in parts[1:]):
            return ["->", *parts[1:]]
        return parts[1:] if parts[:1] == ["@"] else parts

    commands: list[Tree] = []
    for command in parse(text):
        if command[0] == "prove":
            goal = plain(without_parameters(command[1]), command[1][1] if command[1][0] == "par" else [])
            commands.append(["assert", ["not", goal]])
        elif str(command[0]).startswith("define-fun") and command[2][:1] == ["par"]:
            commands.append(plain([command[0], command[1], *command[2][2], command[3]], command[2][1]))
        else:
            commands.append(plain(command, []))
    logic = "HO_ALL" if "@" in TOKEN.findall(text) else "ALL"
    return "\n".join([f"(set-logic {logic})", *map(show, commands), "(check-sat)"])


def run_cvc5(problem: Path, seconds: float, folder: Path) -> tuple[bool, float]:
    (folder / "peer.smt2").write_text(for_cvc5(problem.read_text()))
    output, spent = timed(["cvc5", "--quant-ind", "--conjecture-gen", str(folder / "peer.smt2")], seconds)
    return output.strip() == "unsat", spent


def verdict_line(name: str, times: list[float], count: int) -> str:
    return f"{name}: solved {len(times)} of {count}, median {1000 * statistics.median(times or [0]):.0f} ms"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fopl", default="target/release/fopl")
    parser.add_argument("--false", action="store_true", help="the problems are false")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--steps", help="a budget in steps, in place of the time")
    parser.add_argument("--peer", action="store_true", help="also run cvc5, on true problems")
    parser.add_argument("--disguise", type=int, metavar="SEED")
    parser.add_argument("--only", default="", metavar="REGEX")
    options = parser.parse_args()
    truth = "refuted" if options.false else "proved"
    problems = [path for path in sorted(options.folder.glob("*.smt2")) if re.search(options.only, path.stem)]
    times, wrong = [], 0
    with tempfile.TemporaryDirectory() as folder:
        for problem in problems:
            verdict, seconds = run_fopl(problem, options, Path(folder))
            print(f"{problem.stem:40} {verdict:14} {1000 * seconds:8.0f} ms", flush=True)
            times += [seconds] if verdict == truth else []
            wrong += verdict not in (truth, "unknown", "inexpressible")
        print(verdict_line("fopl", times, len(problems)))
        if options.peer:
            runs = [run_cvc5(problem, options.seconds, Path(folder)) for problem in problems]
            print(verdict_line("cvc5", [seconds for solved, seconds in runs if solved], len(problems)))
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
