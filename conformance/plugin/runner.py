"""Runs cases against one bench, and keeps their records open for what comes late."""

import time
import traceback
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from conformance.checks import CHECKS
from conformance.model.bench import Bench
from conformance.model.driver import ControlError
from conformance.model.result import NOT_RUN, CaseResult, combined
from conformance.model.verdict import Verdict
from conformance.peers.sockets import CannotRun
from conformance.peers.testbed import Testbed
from conformance.plugin.applicability import control_needs, obstacle
from conformance.plugin.pulse import Pulse, heard
from conformance.plugin.recovery import Recovery
from conformance.report.masking import Mask
from conformance.script.case import Case, CaseError
from conformance.script.record import Ended, Record, running

INTERRUPTED = "interrupted"


class Runner:
    """Its results are plain data without secrets: the bench's, its key file's, and any on the wire."""

    def __init__(
        self,
        bench: Bench,
        seed: int,
        *,
        strict: bool = False,
        keep_secrets: bool = False,
    ) -> None:
        self.bench = bench
        self.stopped = ""  # why no further case can run
        self.unfinished: list[str] = []  # the cases that the stop may have spoilt
        self.records: list[Record] = []
        self.mask = Mask.of(bench)
        self._masked: set[bytes] = set()
        self._seed = seed
        self._strict = strict
        self._keep_secrets = keep_secrets
        self._testbed: Testbed | None = None
        self._recovery: Recovery  # of that testbed
        self._unopened: Exception | None = None  # kept for the first case, which shows it
        self._pulse = Pulse(self._rerun)
        self._forsaken: set[Record] = set()  # those that ran against a system that was gone
        self._told: dict[Record, int] = {}  # how many findings `fresh` has given of each

    def results(self) -> list[CaseResult]:
        """One for each call of `run`, with all that has come since."""
        return [self._result(record) for record in self.records]

    def fresh(self, *, everything: bool = False) -> list[CaseResult]:
        """One for each case that has run, or has got a finding, since the last call."""
        counts = {record: len(record.findings) for record in self.records}
        changed = {each.case.id for each in counts if each.case and self._told.get(each) != counts[each]}
        self._told = counts
        tries: dict[str, list[CaseResult]] = {}
        for record in self.records:
            if record.case and (everything or record.case.id in changed):
                tries.setdefault(record.case.id, []).append(self._result(record))
        return [combined(each) for each in tries.values()]

    def _result(self, record: Record) -> CaseResult:
        result = record.result(self._strict)
        if record in self._forsaken:  # its silence breaks no requirement of this case
            reason = f"the system has stopped answering: {result.reason}"
            result = replace(
                result, verdict=Verdict.INCONC, reason=reason, checked=(), findings=(), unreached=""
            )
        if keyring := self._testbed and self._testbed.board.keyring:  # it learns keys as the run goes on
            fresh = set(keyring.secrets()) - self._masked
            self._masked |= fresh
            self.mask.add(each.hex() for each in fresh)
        return result if self._keep_secrets else self.mask.case(result)

    def open(self) -> Testbed:
        """Gets everyone on the air, unless that is done. The first case that needs them does so too."""
        if self._testbed is None:
            self._testbed = Testbed(self.bench)
            try:
                self._testbed.open()
            except Exception as error:
                self._unopened = error
            self._recovery = Recovery(self._testbed)
        return self._testbed

    def close(self) -> None:
        if self._testbed:
            testbed, self._testbed = self._testbed, None
            testbed.close()

    def run(self, case: Case, fixtures: Mapping[str, Any] | None = None) -> CaseResult:
        self.attempt(case, fixtures)
        return self._result(self.records[-1])

    def attempt(self, case: Case, fixtures: Mapping[str, Any] | None = None) -> bool:
        """Says whether the case has run."""
        record, was_stopped = Record(case, self.bench, self._seed), self.stopped
        self.records.append(record)
        try:
            self._try(case, record, fixtures or {})
            if self._testbed and self._testbed.board.current is record:
                by_hand = self._testbed.control.operator and (control_needs(case) or case.folder == "client")
                self._pulse.take(record, repeatable=not (fixtures or by_hand))
                self.take_pulse()
        finally:
            if self.stopped and not was_stopped and case.id not in self.unfinished:
                self.unfinished.append(case.id)
        return record.result(self._strict).ran

    def prevented(self, case: Case, cause: str, verdict: Verdict) -> None:
        """For a case that pytest did not call, because of a fixture or a mark."""
        self.records.append(record := Record(case, self.bench, self._seed))
        if reason := obstacle(case, self.bench):
            record.not_applicable(reason)
        else:
            record.worsen(verdict, f"pytest did not start the case: {cause}")

    def take_pulse(self, *, last: bool = False) -> None:
        """Stops the run if the system no longer answers."""
        if self.stopped or self._testbed is None:
            return
        pulse = self._pulse
        if reason := pulse.failure(ever_heard=self._testbed.board.heard, last=last):
            self._stop(reason)
            silent = (each for each in pulse.suspects if not heard(each, "sip", "http", "msrp"))
            self._forsaken.update(silent if pulse.proven else ())
            self._told = {each: count for each, count in self._told.items() if each not in self._forsaken}

    def _stop(self, reason: str) -> None:
        self.stopped = reason
        self.unfinished += [each.case.id for each in self._pulse.suspects if each.case]

    def _rerun(self, earlier: Record) -> Record:
        """It counts for nothing but the pulse."""
        assert earlier.case is not None
        record = Record(earlier.case, self.bench, self._seed)
        self._try(earlier.case, record, {})
        return record

    def _try(self, case: Case, record: Record, fixtures: Mapping[str, Any]) -> None:
        try:
            if reason := obstacle(case, self.bench):
                raise record.not_applicable(reason)
            self._perform(case, record, self._ready(case, record), fixtures)
        except Ended:
            pass
        except KeyboardInterrupt:
            self.stopped = INTERRUPTED
            record.inconclusive(INTERRUPTED)
            raise
        except (ControlError, CaseError) as error:
            record.worsen(Verdict.ERROR, str(error))
        except BaseException as error:  # also pytest.skip or sys.exit, which must not leave a pass behind
            culprit = "the case" if case.owner else "the tester"
            record.worsen(Verdict.ERROR, f"{culprit} broke: {error!r}{_place(case, error)}")
            record.notes.append(traceback.format_exc())

    def _ready(self, case: Case, record: Record) -> Testbed:
        """The testbed, once all that the case needs is in place."""
        if self.stopped:
            raise record.inconclusive(NOT_RUN + self.stopped)
        testbed = self.open()
        error, self._unopened = self._unopened, None
        if isinstance(error, CannotRun):
            self.stopped = str(error)
            record.trace += testbed.setup.trace
            raise record.inconclusive(self.stopped)
        if error:
            raise error
        try:
            self._recovery.before(record)
        except CannotRun as obstruction:
            self._stop(str(obstruction))
            raise record.inconclusive(NOT_RUN + self.stopped) from None
        for user in (testbed.users[name] for name in case.peers if name in testbed.users):
            if user.failure:
                record.trace += [each for each in testbed.setup.trace if each.party == user.station.party]
                raise record.inconclusive(f"set-up failed: {user.failure}")
        if lacking := [need for need in control_needs(case) if need not in testbed.control.capabilities]:
            raise record.inconclusive(
                f"the control driver lacks {' and '.join(lacking)}, which a claimed feature needs"
            )
        return testbed

    def _perform(self, case: Case, record: Record, testbed: Testbed, fixtures: Mapping[str, Any]) -> None:
        start = time.monotonic()
        testbed.board.current = record
        token = running.set(record)
        try:
            if control_needs(case):
                testbed.control.require()
            if {"client", "radio", "cell", "carousel"}.intersection(case.peers):
                testbed.control.begin(case.id)
            variant = {case.variant.PARAMETER: case.variant} if case.variant else {}
            case.function(**{name: testbed.peer(name) for name in case.peers}, **variant, **fixtures)
            _audit(case, record)
        finally:
            record.seconds = time.monotonic() - start
            try:
                self._recovery.after(record)
            except CannotRun as obstruction:
                self.stopped = str(obstruction)
            running.reset(token)


def _place(case: Case, error: BaseException) -> str:
    """The last line of the case's file on the way to the error."""
    file = Path(case.function.__code__.co_filename)
    lines = [each.lineno for each in traceback.extract_tb(error.__traceback__) if each.filename == str(file)]
    return f" ({file.name}:{lines[-1]})" if lines else ""


def _audit(case: Case, record: Record) -> None:
    """A case that ran to its end without a finding must have done what it declares."""
    unjudged = [each for each in case.requirements if each not in record.checked]
    # A failure in passing decides the verdict, but a baseline that tolerates it must learn of the rest.
    in_passing = [each.severity for each in record.findings if each.requirement not in case.requirements]
    unexplained = not record.findings or ("fail" in in_passing and len(in_passing) == len(record.findings))
    if unjudged and unexplained and set(unjudged) <= {check.requirement for check in CHECKS}:
        raise record.inconclusive(f"no message showed what {', '.join(unjudged)} is about")
    if record.findings:
        return
    if unjudged:
        raise CaseError(f"the case names {', '.join(unjudged)}, but did not judge it")
    if record.needs_control and not record.controlled:
        raise CaseError("the case expects a silence or a refusal, but runs no control exchange")
