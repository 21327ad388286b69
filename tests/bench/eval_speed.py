#!/usr/bin/env python3
"""Times `fopl run` beside CPython on the same algorithms, and fails if fopl is slower.

Times are CPU seconds of the whole process, the least of several runs. Python uses its own lists where
FOPL has linked ones, and generators where FOPL has lazy lists.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Problem:
    name: str
    fopl: str
    python: str


FIBONACCI = Problem(
    "naive Fibonacci of 32",
    """
fun fib (n :: INT) :: INT = n, n < 2, fib (n - 1) + fib (n - 2), otherwise
main fib 32
""",
    """
def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)
print(fib(32))
""",
)

MERGE_SORT = Problem(
    "merge sort of 100,000 numbers",
    """
fun numbers (n seed :: INT) :: LIST INT =
  [], n == 0, cons seed (numbers (n - 1) (seed * 48271 % 2147483647)), otherwise
fun len (xs :: LIST INT) :: INT = case xs of | nil => 0 | cons _ r => 1 + len r end
fun take (n :: INT) (xs :: LIST INT) :: LIST INT =
  [], n == 0, case xs of | nil => [] | cons x r => cons x (take (n - 1) r) end, otherwise
fun drop (n :: INT) (xs :: LIST INT) :: LIST INT = xs, n == 0, drop (n - 1) xs.tail, otherwise
fun merge (xs ys :: LIST INT) :: LIST INT =
  case xs of
  | nil => ys
  | cons x r => case ys of
    | nil => xs
    | cons y s => cons x (merge r ys), x <= y, cons y (merge xs s), otherwise
    end
  end
fun sort (xs :: LIST INT) :: LIST INT =
  n = len xs; xs, n < 2, merge (sort (take (n / 2) xs)) (sort (drop (n / 2) xs)), otherwise
fun digest (sum :: INT) (xs :: LIST INT) :: INT =
  case xs of | nil => sum | cons x r => digest ((sum * 31 + x) % 1000000007) r end
main digest 0 (sort (numbers 100000 1))
""",
    """
def numbers(n, seed):
    result = []
    for _ in range(n):
        result.append(seed)
        seed = seed * 48271 % 2147483647
    return result
def merge(xs, ys):
    result, i, j = [], 0, 0
    while i < len(xs) and j < len(ys):
        if xs[i] <= ys[j]:
            result.append(xs[i])
            i += 1
        else:
            result.append(ys[j])
            j += 1
    return result + xs[i:] + ys[j:]
def sort(xs):
    n = len(xs)
    return xs if n < 2 else merge(sort(xs[:n // 2]), sort(xs[n // 2:]))
def digest(total, xs):
    for x in xs:
        total = (total * 31 + x) % 1000000007
    return total
print(digest(0, sort(numbers(100000, 1))))
""",
)

PRIMES = Problem(
    "the 3,000th of a stream of primes",
    """
fun from (n :: INT) :: LIST INT = cons n (from (n + 1))
fun strike (p :: INT) (xs :: LIST INT) :: LIST INT =
  case xs of | cons x r => cons x (strike p r), x % p != 0, strike p r, otherwise end
fun sieve (xs :: LIST INT) :: LIST INT = case xs of | cons p r => cons p (sieve (strike p r)) end
fun nth (n :: INT) (xs :: LIST INT) :: INT = xs.head, n == 1, nth (n - 1) xs.tail, otherwise
main nth 3000 (sieve (from 2))
""",
    """
import itertools, sys
sys.setrecursionlimit(100000)
def strike(p, xs):
    for x in xs:
        if x % p != 0:
            yield x
def sieve(xs):
    while True:
        p = next(xs)
        yield p
        xs = strike(p, xs)
print(next(itertools.islice(sieve(itertools.count(2)), 2999, None)))
""",
)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], runs: int) -> tuple[float, str]:
    """The least CPU time of the command, and what it prints."""
    times, output = [], ""
    for _ in range(runs):
        before = children_seconds()
        output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300).stdout
        times.append(children_seconds() - before)
    return min(times), output


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fopl", default=os.environ.get("FOPL", str(ROOT / "target/release/fopl")))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print(f"| program | fopl | CPython {sys.version.split()[0]} |\n|---|---|---|")
    slower = []
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "main.fopl"
        for problem in (FIBONACCI, MERGE_SORT, PRIMES):
            source.write_text(problem.fopl, encoding="utf-8")
            ours, answer = measure([options.fopl, "run", str(source)], options.runs)
            theirs, expected = measure([sys.executable, "-c", problem.python], options.runs)
            if answer != expected:
                sys.exit(f"{problem.name}: fopl printed {answer!r}, and Python {expected!r}")
            print(f"| {problem.name} | {ours:.2f} s | {theirs:.2f} s |")
            if ours > theirs:
                slower.append(problem.name)
    for name in slower:
        print(f"slower than CPython: {name}", file=sys.stderr)
    return 1 if slower else 0


if __name__ == "__main__":
    sys.exit(main())
