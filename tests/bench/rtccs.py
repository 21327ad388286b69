"""Builds and minimises systems of about 50,000 and 500,000 states with `fopl rtccs lts`.

The large one must take under 30 s and 2 GB, and at most 15 times as long as a tenth of its states.
Times are CPU time (user + system), the least of several runs. Growth is the median ratio of a large
run to the small run just before it, scaled to exactly ten times the states.

usage: python3 tests/bench/rtccs.py [--fopl BINARY] [--runs N] [FAMILY...]
"""

import argparse
import math
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

MOST_SECONDS = 30
MOST_MEGABYTES = 2000
MOST_GROWTH = 15


@dataclass(frozen=True)
class System:
    text: str
    states: int
    minimal_states: int


def timer(large: bool) -> System:
    """One long chain, which a refinement by rounds would take quadratic time over."""
    states = 500_000 if large else 50_000
    return System(f"Main = <0, 'ring.0>_{states - 2};", states, states)


def ring(actions: list[str]) -> str:
    return f"(rec X: {'.'.join(actions)}.X)"


def counters(large: bool) -> System:
    """Independent counters that show only their overflow, so no state is told apart at once."""
    sizes = [10] * (5 if large else 4) + [5]
    parts = [ring([f"up{n}"] * (size - 1) + [f"carry{n}"]) for n, size in enumerate(sizes)]
    return System(f"Main = {' | '.join(parts)};", math.prod(sizes), math.prod(sizes))


def twins(large: bool) -> System:
    """Separate counters with the same labels: nondeterministic, and most states merge."""
    count = 5 if large else 4
    parts = [ring(["up"] * 9 + ["carry"])] * count + [ring(["step"] * 4 + ["wrap"])]
    return System(f"Main = {' | '.join(parts)};", 5 * 10**count, 5 * math.comb(count + 9, 9))


def switches(large: bool) -> System:
    """Many small parts, and so twenty transitions a state."""
    count = 19 if large else 16
    parts = " | ".join(ring([f"on{n}", f"off{n}"]) for n in range(count))
    return System(f"Main = {parts};", 2**count, 2**count)


def pipeline(large: bool) -> System:
    """One-place buffers that pass two values along restricted channels."""
    cells = 12 if large else 10
    parts = " | ".join(f"Cell[c{n}/get, c{n + 1}/put]" for n in range(cells))
    hidden = ", ".join(f"c{n}" for n in range(1, cells))
    text = f"values 0, 1; Cell = get(x).'put(x).Cell; Main = ({parts}) \\ {{{hidden}}};"
    return System(text, 3**cells, 3**cells)


FAMILIES = {family.__name__: family for family in (timer, counters, twins, switches, pipeline)}


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float
    transitions: int


def measure(fopl: str, system: System) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        source, listing = Path(folder, "system.ccs"), Path(folder, "system.txt")
        source.write_text(system.text)
        command = [fopl, "rtccs", "lts", str(source), "Main"]
        with listing.open("w") as out:
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=out).pid, 0)
        with listing.open() as lines:
            heading = lines.readline().split()
    if status != 0 or heading[1] != str(system.minimal_states):
        sys.exit(f"wrong answer for {system.text}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, int(heading[3]))


def require_all_built(fopl: str, system: System) -> None:
    """The system must really have that many states before it is minimised."""
    command = [fopl, "rtccs", "lts", "-", "Main", "--limit", str(system.states - 1)]
    if subprocess.run(command, input=system.text, capture_output=True, text=True, check=False).stdout != "unknown\n":
        sys.exit(f"fewer than {system.states} states were built for {system.text}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--fopl", default=os.environ.get("FOPL", "target/release/fopl"))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    print("| system | states built | minimal states | minimal transitions | seconds | MB | time for 10× states |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    missed = []
    for name in options.families:
        small, large = FAMILIES[name](False), FAMILIES[name](True)
        require_all_built(options.fopl, large)
        pairs = [(measure(options.fopl, small), measure(options.fopl, large)) for _ in range(options.runs)]
        cost = min(after for _, after in pairs)
        ratio = statistics.median(after.seconds / before.seconds for before, after in pairs)
        growth = ratio ** (1 / math.log10(large.states / small.states))
        sizes = f"{large.states:,} | {large.minimal_states:,} | {cost.transitions:,}"
        print(f"| {name} | {sizes} | {cost.seconds:.1f} | {cost.megabytes:.0f} | {growth:.1f}× |", flush=True)
        if cost.seconds >= MOST_SECONDS or cost.megabytes >= MOST_MEGABYTES or growth > MOST_GROWTH:
            missed.append(name)
    if missed:
        sys.exit(f"over a bound: {', '.join(missed)}")


if __name__ == "__main__":
    main()
