"""Proves the suite: it is silent on the reference, and names each seeded fault and nothing else."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, as_completed
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import NamedTuple

from conformance.model.result import CaseResult
from conformance.model.verdict import Verdict
from conformance.peers.board import Board
from conformance.plugin.applicability import obstacle
from conformance.plugin.processes import cores, workers
from conformance.plugin.proof import Fault
from conformance.plugin.reference import Reference, Setting
from conformance.plugin.runner import Runner
from conformance.plugin.selection import suite
from conformance.script.case import Case

WORKERS_A_CORE = 4  # they mostly wait
FAULTS_A_REFERENCE = 40  # starting one costs as much as several trials
MOST_TRIES = 8  # of the cases that judge a requirement only through a check
# A fault that leaves something out is seen by a time-out. Timer F is 64 times T1.
SHORT_WAITS = {"reaction": 1.5, "t1": 0.03, "response": 64 * 0.03, "setup": 5.0}


@dataclass
class Trial:
    """What the suite made of one fault."""

    fault: Fault
    results: list[CaseResult] = field(default_factory=list)

    @property
    def caught_by(self) -> list[str]:
        return [each.id for each in self.results if not _named(each).isdisjoint(self.fault.breaks)]

    @property
    def missed(self) -> list[str]:
        named = set().union(*map(_named, self.results))
        return [each for each in self.fault.breaks if each not in named]

    @property
    def problems(self) -> Iterator[str]:
        if self.missed:
            tried = "; ".join(f"{each.id}: {each.verdict} {each.reason}".strip() for each in self.results)
            yield f"no case reported {', '.join(self.missed)} ({tried or 'none judges it'})"
        for result in self.results:
            if result.verdict == Verdict.ERROR:
                yield f"{result.id} ended in error: {result.reason}"
            for each in result.findings:
                if each.requirement not in (*self.fault.breaks, *self.fault.trips):
                    observed = f"expected {each.expected}; observed {each.observed}"
                    yield f"{result.id} also reported {each.requirement}: {observed}"


@dataclass
class Proof:
    trials: list[Trial]
    noisy: list[CaseResult]  # cases that do not pass cleanly with no fault on
    unproved: list[str]  # cases that no fault made report one of their own requirements

    @property
    def holds(self) -> bool:
        return not (self.noisy or self.unproved or any(any(each.problems) for each in self.trials))


def prove(cases: Sequence[Case], faults: Sequence[Fault], progress: Callable[[Trial], None]) -> Proof:
    """Runs the cases clean, then each fault that they judge against the cases that judge it."""
    faults = sorted(faults, key=Setting.of)
    batches = _batches(faults)
    count = min(WORKERS_A_CORE * cores(), sum(map(len, batches.values()))) or 1
    clean: dict[Setting, list[CaseResult]] = {setting: [] for setting in batches}
    done: dict[str, Trial] = {}
    with TemporaryDirectory() as folder, workers(count, _trust_loopback) as pool:
        runs = {
            pool.submit(_run_clean, folder, each, [case.id for case in cases if each.is_home_of(case)]): each
            for each in batches
        }
        attempts: dict[Future[list[list[CaseResult]]], list[Fault]] = {}
        for run in as_completed(runs):
            setting = runs[run]
            clean[setting] = run.result()
            for batch in batches[setting]:
                plans = [_Plan.of(fault, clean[setting]) for fault in batch]
                attempts[pool.submit(_attempt_all, folder, setting, plans)] = batch
        for attempt in as_completed(attempts):
            for fault, results in zip(attempts[attempt], attempt.result(), strict=True):
                done[fault.name] = Trial(fault, results)
                progress(done[fault.name])
    trials = [done[fault.name] for fault in faults]
    ran = [result for results in clean.values() for result in results]
    tried = [result for trial in trials for result in trial.results]
    shown = {result.id for result in tried if not _named(result).isdisjoint(result.requirements)}
    noisy = [each for each in ran if each.verdict != Verdict.PASS or each.findings]
    return Proof(trials, noisy, [case.id for case in cases if case.id not in shown])


def _named(result: CaseResult) -> set[str]:
    return {finding.requirement for finding in result.findings}


def _batches(faults: Sequence[Fault]) -> dict[Setting, list[list[Fault]]]:
    batches = {}
    for setting in dict.fromkeys(map(Setting.of, faults)):
        own = [fault for fault in faults if Setting.of(fault) == setting]
        count = math.ceil(len(own) / FAULTS_A_REFERENCE)
        batches[setting] = [own[start::count] for start in range(count)]
    return batches


class _Plan(NamedTuple):
    """The ids of the cases for one fault."""

    fault: str
    breaks: frozenset[str]
    naming: list[str]  # they name its requirement, and all run
    checking: list[str]  # they checked it in passing, and run until one tells

    @staticmethod
    def of(fault: Fault, clean: Sequence[CaseResult]) -> "_Plan":
        breaks = frozenset(fault.breaks)
        naming = [each.id for each in clean if not breaks.isdisjoint(each.requirements)]
        checking = [
            each.id for each in clean if not breaks.isdisjoint(each.checked) and each.id not in naming
        ]
        # Spread over the suite, since neighbours tend to send the same kind of message.
        return _Plan(fault.name, breaks, naming, checking[:: max(1, len(checking) // MOST_TRIES)])


def _trust_loopback() -> None:
    """With so short a T1, a busy machine causes repeats. Taken for loss, they would excuse a late message."""
    Board.may_lose = False


def _run_clean(folder: str, setting: Setting, ids: Sequence[str]) -> list[CaseResult]:
    with setting.reference(Path(mkdtemp(dir=folder), "bench.yaml")) as reference:
        applicable = [case.id for case in suite() if case.id in ids and not obstacle(case, reference.bench)]
        return [replace(each, trace=()) for each in _run(reference, "", applicable)]


def _attempt_all(folder: str, setting: Setting, plans: Sequence[_Plan]) -> list[list[CaseResult]]:
    with setting.reference(Path(mkdtemp(dir=folder), "bench.yaml")) as reference:
        return [_attempt(reference, plan) for plan in plans]


def _attempt(reference: Reference, plan: _Plan) -> list[CaseResult]:
    results = _run(reference, plan.fault, plan.naming) if plan.naming else []
    # A busy machine can keep a case from its purpose. What the first try found counts all the same.
    unreached = [each.id for each in results if each.verdict == Verdict.INCONC]
    for each in (*plan.checking, *unreached):
        if plan.breaks.difference(*map(_named, results)):
            results += _run(reference, plan.fault, [each])
    return results


def _run(reference: Reference, fault: str, ids: Sequence[str]) -> list[CaseResult]:
    """Only the users whom the cases name are put on the air, which is most of the cost of a short run."""
    reference.switch(fault)
    bench, cases = reference.bench, [case for case in suite() if case.id in ids]
    named = {"alice", "bob", *(name for case in cases for name in case.peers)}
    users = {name: user for name, user in bench.users.items() if name in named}
    # With no fault on, nothing is waited out, and a short time would only make a busy machine noisy.
    waits = SHORT_WAITS if fault else SHORT_WAITS | {"reaction": bench.timers.reaction}
    timers = bench.timers.model_copy(update=waits)
    # The secrets are those of a reference that ends with the proof, and masking them costs time.
    runner = Runner(bench.model_copy(update={"users": users, "timers": timers}), seed=0, keep_secrets=True)
    try:
        for case in cases:
            runner.attempt(case)
    finally:
        runner.close()
    return runner.results()
