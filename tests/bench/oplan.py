"""Times `fopl oplan run` beside the same programs in the Python that runs this script.

OPLAN must be no slower. Times are CPU time (user + system) of the whole process, the least of several runs.

usage: python3 tests/bench/oplan.py [--fopl BINARY] [--runs N]
"""

import argparse
import os
import platform
import resource
import subprocess
import sys
from pathlib import Path

CORPUS = Path(__file__).resolve().parents[2] / "corpus" / "oplan"

ACKERMANN = """
import sys
sys.setrecursionlimit(100_000)
def ack(x, y):
    if x == 0:
        return y + 1
    if y == 0:
        return ack(x - 1, 1)
    return ack(x - 1, ack(x, y - 1))
"""

TRIANGLE = """
def triangle(n):
    i = 0
    mrs = 0
    while i < n:
        i += 1
        mrs += i
    return mrs
"""

FIB_MOD = """
def add_mod(a, b, m):
    return (a + b) % m
def fib_mod(n, m):
    i, a, b = 0, 0, 1
    while i < n:
        i += 1
        if i % 2 == 0:
            a = add_mod(a, b, m)
        else:
            b = add_mod(a, b, m)
    return a if i % 2 == 0 else b
"""

PROBLEMS = [
    ("ackermann.op", "ack(3,9)", ACKERMANN),
    ("numbers.op", "triangle(20000000)", TRIANGLE),
    ("fibonacci.op", "fib_mod(10000000,1000000007)", FIB_MOD),
]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: list[str]) -> tuple[float, str]:
    before = children_seconds()
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return children_seconds() - before, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fopl", default=os.environ.get("FOPL", "target/release/fopl"))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    print(f"| call | fopl | {platform.python_implementation()} {platform.python_version()} |\n|---|--:|--:|")
    for file, call, python in PROBLEMS:
        commands = (
            [options.fopl, "oplan", "run", str(CORPUS / file), call, "--limit", "100000000"],
            [sys.executable, "-c", f"{python}print({call})"],
        )
        (ours, value), (theirs, expected) = (min(timed(each) for _ in range(options.runs)) for each in commands)
        print(f"| `{call}` | {ours:.2f} s | {theirs:.2f} s |")
        if value != expected or ours > theirs:
            sys.exit(f"{call}: slower, or the values differ: {value!r} and {expected!r}")


if __name__ == "__main__":
    main()
