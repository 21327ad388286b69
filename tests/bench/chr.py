#!/usr/bin/env python3
"""Times `fopl chr run` beside SWI-Prolog's CHR, and fails if a target is missed.

Both run the same file: a program of corpus/chr, plus rules that generate its input. Times are CPU
seconds, the least of several runs. fopl's is that of the whole process, with the answer printed.
SWI-Prolog's is that of the goal alone, compiled with debugging off and all optimisation on.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = ":- use_module(library(chr)).\n"
OPTIMISED = LIBRARY + ":- chr_option(debug, off).\n:- chr_option(optimize, full).\n"
LEAST_SPEED_UP = 2
MOST_GROWTH = 15

GRAPH = """
:- chr_constraint graph(+int, +int).
graph(N, N) <=> true.
graph(I, N) <=> A is (I + 1) mod N, B is (I * 7 + 3) mod N, C is (I * 31 + 17) mod N,
    U is I * 13 mod 19 + 1, V is I * 29 mod 23 + 1, W is I * 37 mod 17 + 1,
    edge(I, A, U), edge(I, B, V), edge(I, C, W), J is I + 1, graph(J, N).
"""

UNIONS = """
:- chr_constraint elements(+int), unions(+int, +int, +int).
elements(0) <=> true.
elements(N) <=> M is N - 1, make(M), elements(M).
unions(0, _, _) <=> true.
unions(K, N, S) <=> T is S * 48271 mod 2147483647, U is T * 48271 mod 2147483647,
    A is T mod N, B is U mod N, union(A, B), J is K - 1, unions(J, N, U).
"""


@dataclass(frozen=True)
class Problem:
    name: str
    program: str
    goal: str
    generator: str = ""


def union_find(size: int) -> Problem:
    goal = f"elements({size}), unions({size}, {size}, 1)"
    return Problem(f"union-find, {size:,} elements", "union_find", goal, UNIONS)


CYCLE = ", ".join(f"leq(X{i}, X{(i + 1) % 60})" for i in range(60))
PROBLEMS = [
    Problem("primes to 5,000", "primes", "upto(5000)"),
    Problem("leq, a cycle of 60", "leq", CYCLE),
    Problem("shortest paths, 100 nodes", "paths", "graph(0, 100)", GRAPH),
    union_find(100_000),
]


def write(problem: Problem, folder: Path) -> Path:
    rules = (ROOT / "corpus/chr" / f"{problem.program}.chr").read_text(encoding="utf-8")
    path = folder / "rules.chr"
    path.write_text(rules.replace(LIBRARY, OPTIMISED) + problem.generator, encoding="utf-8")
    return path


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ours(fopl: str, path: Path, goal: str) -> tuple[float, int]:
    """The time, and the number of constraints left."""
    command = [fopl, "chr", "run", str(path), goal, "--limit", str(10**10)]
    before = children_seconds()
    answer = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return children_seconds() - before, sum(" = " not in line for line in answer.splitlines())


def peer(path: Path, goal: str) -> tuple[float, int]:
    timed = (
        f"consult('{path}'), garbage_collect, statistics(cputime, Start), {goal}, statistics(cputime, End), "
        "aggregate_all(count, current_chr_constraint(_), Left), Spent is End - Start, "
        "format('~f ~d', [Spent, Left])"
    )
    command = ["swipl", "-O", "--stack-limit=4g", "-q", "-g", timed, "-t", "halt"]
    seconds, left = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()
    return float(seconds), int(left)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fopl", default=os.environ.get("FOPL", str(ROOT / "target/release/fopl")))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    runs = range(options.runs)
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for problem in PROBLEMS:
            path = write(problem, Path(folder))
            seconds, left = min(ours(options.fopl, path, problem.goal) for _ in runs)
            peer_seconds, peer_left = min(peer(path, problem.goal) for _ in runs)
            if left != peer_left:
                sys.exit(f"{problem.name}: fopl leaves {left} constraints, SWI-Prolog {peer_left}")
            speed_up = peer_seconds / seconds
            print(f"{problem.name:32} {seconds:6.3f} s   SWI-Prolog {peer_seconds:6.3f} s   {speed_up:5.1f} times")
            met &= speed_up >= LEAST_SPEED_UP
        # The sizes alternate, so that each pair meets the same load on the machine.
        sizes = (union_find(100_000), union_find(1_000_000))
        path = write(sizes[0], Path(folder))
        pairs = [[ours(options.fopl, path, size.goal)[0] for size in sizes] for _ in runs]
        growth = statistics.median(large / small for small, large in pairs)
        print(f"{sizes[1].name:32} {min(large for _, large in pairs):6.3f} s   {growth:.1f} times the cost of a tenth")
        met &= growth <= MOST_GROWTH
    print("every target is met" if met else "a target is missed")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
