"""Times `fopl check --no-prove` on a generated library, beside `ocamlc` on its twin, and at ten times the size.

GENERATOR is a script that takes a folder and a number of modules, and writes each module as FOPL and as OCaml.
fopl must be 10 times as fast as ocamlc. Ten times the size may cost 12 times the time and memory, and 2 GB.
Each figure is the least of several runs. The targets are held to wall time, so the machine must be idle.

usage: python3 tests/bench/check_speed.py GENERATOR [--fopl BINARY] [--modules N] [--runs N]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, order=True)
class Cost:
    wall_seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: list[str], folder: Path) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{command[0]} failed with status {process.returncode}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def report(name: str, command: list[str], folder: Path, runs: int) -> Cost:
    cost = min(measure(command, folder) for _ in range(runs))
    lines = sum(path.read_bytes().count(b"\n") for path in folder.glob("*.fopl"))
    print(f"| {name} | {lines:,} | {cost.wall_seconds:.2f} s | {cost.cpu_seconds:.2f} s | {cost.megabytes:.0f} MB |")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("generator", type=Path)
    parser.add_argument("--fopl", type=Path, default=os.environ.get("FOPL", "target/release/fopl"))
    parser.add_argument("--modules", type=int, default=200)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    fopl = [str(options.fopl.resolve()), "check", "--no-prove", "."]

    print("| checker | lines of FOPL | wall | CPU | memory |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        small, large = Path(scratch, "small"), Path(scratch, "large")
        for folder, modules in ((small, options.modules), (large, 10 * options.modules)):
            subprocess.run([sys.executable, options.generator, folder, str(modules)], check=True)
        twins = sorted(path.name for path in small.glob("*.ml"))
        peer = report("ocamlc", ["ocamlc", "-w", "-a", "-stop-after", "typing", "-c", *twins], small, options.runs)
        ours = report("fopl", fopl, small, options.runs)
        scaled = report("fopl", fopl, large, options.runs)

    targets = {
        "10 times as fast as ocamlc": 10 * ours.wall_seconds <= peer.wall_seconds,
        "at most 12 times the time": scaled.wall_seconds <= 12 * ours.wall_seconds,
        "at most 12 times the memory, and under 2 GB": scaled.megabytes <= min(12 * ours.megabytes, 2000),
    }
    if missed := [target for target, is_met in targets.items() if not is_met]:
        sys.exit("missed: " + "; ".join(missed))


if __name__ == "__main__":
    main()
