#!/usr/bin/env python3
"""Times `fopl chem` at two sizes, and fails if a target is missed.

Times are CPU seconds of the whole process, the least of several runs. Every answer is checked.
"""

import argparse
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

MOST_SECONDS = 5
MOST_GROWTH = 15


@dataclass(frozen=True)
class Case:
    command: str
    file: str
    text: str
    answer: str


def maximum(numbers: list[int]) -> Case:
    text = ", ".join(map(str, numbers)) + ",\nmax = !gamma(X, Y) [X >= Y] -> (X)"
    return Case("run", "max.gamma", text, f"{max(numbers)}\n<max>\n")


def random_maximum(size: int) -> Case:
    return maximum(random.Random(1).sample(range(10**9), size))


def sorted_maximum(size: int) -> Case:
    return maximum(list(range(size)))


def loop(rounds: int) -> Case:
    text = f"{{ int i; int sum; while i < {rounds} do {{ sum := sum + i; i := i + 1 }} }}"
    return Case("agree", "loop.l", text, "agree\n")


def linked_list(length: int) -> Case:
    """As many objects, and then as many frames."""
    example = Path(__file__).resolve().parents[2] / "corpus/chem/list.l"
    return Case("agree", "list.l", example.read_text(encoding="utf-8").replace("i < 3", f"i < {length}"), "agree\n")


FAMILIES: list[tuple[str, Callable[[int], Case], int]] = [
    ("maximum of random numbers", random_maximum, 100_000),
    ("maximum of sorted numbers", sorted_maximum, 100_000),
    ("translated loop, rounds", loop, 10_000),
    ("translated list, nodes", linked_list, 2_000),
]


def measure(fopl: str, case: Case) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, case.file).write_text(case.text, encoding="utf-8")
        command = [fopl, "chem", case.command, str(Path(folder, case.file)), "--limit", str(10**9)]
        start = resource.getrusage(resource.RUSAGE_CHILDREN)
        answer = subprocess.check_output(command, text=True)
        end = resource.getrusage(resource.RUSAGE_CHILDREN)
    if answer != case.answer:
        sys.exit(f"{case.file}: wanted {case.answer!r}, got {answer[:200]!r}")
    return end.ru_utime - start.ru_utime + end.ru_stime - start.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fopl", default=os.environ.get("FOPL", "target/release/fopl"))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    missed = []
    for name, make, size in FAMILIES:
        # The sizes alternate, so that each pair meets the same load on the machine.
        pairs = [[measure(options.fopl, make(n)) for n in (size, 10 * size)] for _ in range(options.runs)]
        growth = statistics.median(large / small for small, large in pairs)
        small, large = map(min, zip(*pairs))
        print(f"{name:28}{size:8,}: {small:6.3f} s   ten times: {large:6.3f} s, {growth:.1f} times as much")
        if small >= MOST_SECONDS or growth > MOST_GROWTH:
            missed.append(name)
    if missed:
        sys.exit(f"missed: {'; '.join(missed)}")
    print("every target is met")


if __name__ == "__main__":
    main()
