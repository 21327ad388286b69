"""Scores fopl, E and cvc5 on implications between magma laws.

PAIRS has a law, a goal and `true` or `false` on each line, between tabs, as in `x = y * x`. Each prover gets each
problem in a new process; cvc5 looks for finite models. Times are CPU time (user + system) of that process.
`--mirror` exchanges the operands of every `*`, which keeps each answer.

usage: python3 tests/bench/magma.py PAIRS [--seconds S] [--mirror] [--provers fopl,E,cvc5]
"""

import argparse
import json
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from tip import timed, verdict_line

Term = str | tuple["Term", "Term"]
Law = tuple[Term, Term]
Answer = tuple[bool | None, float]


def parse(text: str, mirror: bool) -> Law:
    def term(tokens: Iterator[str]) -> Term:
        token = next(tokens)
        if token != "(":
            return token
        left, right = term(tokens), term(tokens)
        return (right, left) if mirror else (left, right)

    left, right = (term(iter(re.findall(r"[a-z(]", f"({side})" if "*" in side else side))) for side in text.split("="))
    return left, right


def show(law: Law, equation: str, product: str, name: Callable[[str], str] = str) -> str:
    def term(part: Term) -> str:
        return name(part) if isinstance(part, str) else product.format(*map(term, part))

    return equation.format(*map(term, law))


def variables(law: Law) -> list[str]:
    return sorted(set(show(law, "{}{}", "{}{}")))


def run_fopl(law: Law, goal: Law, options: argparse.Namespace, folder: Path) -> Answer:
    def statement(sides: Law, sort: str) -> str:
        return f"({' '.join(variables(sides))} :: {sort}) : {show(sides, '{} ≡ {}', '({} * {})')}"

    path = folder / "goal.fopl"
    path.write_text(
        f"type MAGMA\n  method mul (other :: Self) :: Self\n  axiom law {statement(law, 'Self')}\nend\n"
        f"theorem goal (M :: TYPE ≤ MAGMA) {statement(goal, 'M')}\n",
        encoding="utf-8",
    )
    output, seconds = timed([options.fopl, "check", "--format", "json", f"--timeout={options.seconds}", str(path)], 120)
    return {"proved": True, "refuted": False}.get(json.loads(output)["theorems"][-1]["verdict"]), seconds


def run_e(law: Law, goal: Law, options: argparse.Namespace, folder: Path) -> Answer:
    def formula(sides: Law) -> str:
        return f"![{','.join(variables(sides)).upper()}]: {show(sides, '{} = {}', 'mul({},{})', str.upper)}"

    path = folder / "goal.p"
    path.write_text(f"fof(law, axiom, {formula(law)}).\nfof(goal, conjecture, {formula(goal)}).\n")
    output, seconds = timed(["eprover", "--auto", "--silent", f"--cpu-limit={options.seconds}", str(path)], 120)
    status = re.search(r"SZS status (Theorem|CounterSatisfiable)", output)
    return (status[1] == "Theorem" if status else None), seconds


def run_cvc5(law: Law, goal: Law, options: argparse.Namespace, folder: Path) -> Answer:
    def formula(sides: Law) -> str:
        return f"(forall ({' '.join(f'({v} M)' for v in variables(sides))}) {show(sides, '(= {} {})', '(mul {} {})')})"

    path = folder / "goal.smt2"
    path.write_text(
        "(set-logic UF)\n(declare-sort M 0)\n(declare-fun mul (M M) M)\n"
        f"(assert {formula(law)})\n(assert (not {formula(goal)}))\n(check-sat)\n"
    )
    output, seconds = timed(["cvc5", "--finite-model-find", f"--tlimit={1000 * options.seconds}", str(path)], 120)
    return {"unsat": True, "sat": False}.get(output.strip()), seconds


PROVERS = {"fopl": run_fopl, "E": run_e, "cvc5": run_cvc5}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pairs", type=Path)
    parser.add_argument("--fopl", default="target/release/fopl")
    parser.add_argument("--seconds", type=int, default=5)
    parser.add_argument("--mirror", action="store_true")
    parser.add_argument("--provers", default=",".join(PROVERS))
    options = parser.parse_args()
    rows = [line.split("\t") for line in options.pairs.read_text().splitlines() if not line.startswith("#")]
    solved: dict[str, dict[int, float]] = {prover: {} for prover in options.provers.split(",")}
    wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        for number, (law, goal, truth) in enumerate(rows):
            for prover, times in solved.items():
                problem = parse(law, options.mirror), parse(goal, options.mirror)
                answer, seconds = PROVERS[prover](*problem, options, Path(folder))
                if answer == (truth == "true"):
                    times[number] = seconds
                else:
                    wrong += answer is not None
                    print(f"{prover}: {'unknown' if answer is None else 'WRONG'}: {law} implies {goal}", flush=True)
    for prover, times in solved.items():
        print(verdict_line(prover, list(times.values()), len(rows)))
    peers = {number for prover, times in solved.items() if prover != "fopl" for number in times}
    if peers:
        print(f"the peers together: solved {len(peers)} of {len(rows)}")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
