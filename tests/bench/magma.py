"""Scores fopl, E and cvc5 on implications between magma laws.

PAIRS has a law, a goal and `true` or `false` on each line, between tabs; a law is written as `x = y * x`. Each run
is a new process, and its time is CPU time (user + system). The peers are told the answer: a true pair goes to E and
a false one to cvc5, which looks for finite models. The other peer gets a pair only if the first fails on it.
`--mirror` exchanges the operands of every `*`, which keeps each answer.

usage: python3 tests/bench/magma.py PAIRS [--seconds S] [--mirror] [--no-peers]
"""

import argparse
import json
import re
import sys
import tempfile
from collections import Counter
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pairs", type=Path)
    parser.add_argument("--fopl", default="target/release/fopl")
    parser.add_argument("--seconds", type=int, default=5)
    parser.add_argument("--mirror", action="store_true")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    rows = [line.split("\t") for line in options.pairs.read_text().splitlines() if not line.startswith("#")]
    provers = {"fopl": run_fopl, "E": run_e, "cvc5": run_cvc5}
    solved: dict[str, list[float]] = {prover: [] for prover in provers}
    tried, wrong = Counter[str](), 0
    with tempfile.TemporaryDirectory() as folder:
        for law, goal, truth in rows:
            problem = parse(law, options.mirror), parse(goal, options.mirror)
            peers = ["E", "cvc5"] if truth == "true" else ["cvc5", "E"]
            for prover in ["fopl", *([] if options.no_peers else peers)]:
                answer, seconds = provers[prover](*problem, options, Path(folder))
                tried[prover] += 1
                if answer != (truth == "true"):
                    wrong += answer is not None
                    print(f"{prover}: {'unknown' if answer is None else 'WRONG'}: {law} implies {goal}", flush=True)
                    continue
                solved[prover].append(seconds)
                if prover != "fopl":
                    break
    for prover, count in tried.items():
        print(verdict_line(prover, solved[prover], count))
    if not options.no_peers:
        print(verdict_line("E and cvc5 together", solved["E"] + solved["cvc5"], len(rows)))
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
