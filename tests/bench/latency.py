#!/usr/bin/env python3
"""Times one-line questions beside z3, and a second `check` against the first. It fails if a target is missed.

Times are CPU seconds (user and system) of the whole process, the median of several runs.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MOST_SECONDS = 0.010
MOST_SHARE_OF_FIRST = 1 / 5

NUMBERS = "(declare-const x Int) (declare-const y Int) (declare-fun f (Int) Int)"
DECLARATIONS = "Val x y :: INT  Val f :: INT -> INT  Var v :: INT"


@dataclass(frozen=True)
class Question:
    left: str
    right: str
    smt: str
    holds: bool = True


QUESTIONS = [
    Question("x + y", "y + x", "(= (+ x y) (+ y x))"),
    Question("v <- x; f v", "f x", "(= (let ((v x)) (f v)) (f x))"),
    Question("(x + y) * (x - y)", "x * x - y * y", "(= (* (+ x y) (- x y)) (- (* x x) (* y y)))"),
    Question("x, x >= y, y, otherwise", "y, y >= x, x, otherwise", "(= (ite (>= x y) x y) (ite (>= y x) y x))"),
    Question("x - y", "y - x", "(= (- x y) (- y x))", holds=False),
]


def cpu_seconds(command: list[str], environment: dict[str, str], wanted: str) -> float:
    """Runs a command whose output must hold `wanted`."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | environment) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if wanted not in f"\n{output}":
        sys.exit(f"{command} printed:\n{output}")
    return usage.ru_utime + usage.ru_stime


def questions(fopl: str, folder: Path, runs: int) -> bool:
    print(f"{'question':56}{'fopl':>9}{'z3':>10}")
    is_met = True
    for question in QUESTIONS:
        script = folder / "question.smt2"
        script.write_text(f"{NUMBERS} (assert (not {question.smt})) (check-sat)\n", encoding="utf-8")
        equal = [fopl, "equal", "--no-cache", "--with", DECLARATIONS, question.left, question.right]
        verdict, answer = ("\nproved\n", "\nunsat\n") if question.holds else ("\nrefuted\n", "\nsat\n")
        pairs = [(cpu_seconds(equal, {}, verdict), cpu_seconds(["z3", str(script)], {}, answer)) for _ in range(runs)]
        ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
        print(f"{question.left + ' ≡ ' + question.right:56}{ours * 1e3:6.1f} ms{theirs * 1e3:7.1f} ms")
        is_met &= ours < MOST_SECONDS and ours <= theirs
    return is_met


def recheck(fopl: str, folder: Path, library: Path, runs: int) -> bool:
    pairs = []
    for run in range(runs):
        environment = {"FOPL_NO_CACHE": "", "FOPL_CACHE_DIR": str(folder / f"cache{run}")}
        pairs.append([cpu_seconds([fopl, "check", str(library)], environment, "no errors") for _ in range(2)])
    first, second = (float(statistics.median(times)) for times in zip(*pairs, strict=True))
    print(f"\ncheck {library.name}: first {first:.3f} s, second {second:.3f} s, a share of {second / first:.3f}")
    return second <= first * MOST_SHARE_OF_FIRST


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fopl", default=str(ROOT / "target/release/fopl"))
    parser.add_argument("--library", type=Path, default=ROOT / "tests/bench/proofs.fopl", help="what to check twice")
    parser.add_argument("--runs", type=int, default=30)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        results = [
            questions(options.fopl, Path(folder), options.runs),
            recheck(options.fopl, Path(folder), options.library, max(1, options.runs // 10)),
        ]
    if not all(results):
        sys.exit("a target is missed")


if __name__ == "__main__":
    main()
