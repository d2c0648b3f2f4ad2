"""Tells a system that has stopped answering from one that leaves some cases without an answer."""

import re
from collections.abc import Callable

from conformance.model.verdict import Verdict
from conformance.plugin.applicability import control_needs, disturbs
from conformance.script.record import Record

SILENT_CASES = 2  # in a row, after which the witness runs again
UNHEARD_CASES = 3  # with unanswered requests, which end a run in which the system has sent nothing
UNWITNESSED_CASES = 5  # and which end one that has no witness
# A proxy says these in place of a system that is gone.
_OF_A_PROXY = re.compile(rb"SIP/2\.0 (100|408|480|503|504)\b|HTTP/1\.[01] 50[234]\b")


class Pulse:
    """The witness is an earlier case in which the system answered. No text obliges it to answer OPTIONS."""

    def __init__(self, rerun: Callable[[Record], Record]) -> None:
        self.suspects: list[Record] = []  # those that did not pass, from the last sign of life on
        self.proven = False  # whether the silence is known not to be that of these cases alone
        self._rerun = rerun
        self._witness: Record | None = None
        self._had_witness = False

    def take(self, record: Record, *, repeatable: bool) -> None:
        """Notes a case that has run."""
        passed, answered = record.result(strict=False).verdict is Verdict.PASS, _answered(record)
        if passed or answered:
            self.suspects = []
        if not passed:
            self.suspects.append(record)
        assert record.case is not None
        if answered and repeatable and not disturbs(record.case, record.bench):
            self._witness = min(self._witness or record, record, key=_cost)

    def failure(self, *, ever_heard: bool, last: bool = False) -> str:
        """Why the run must end, if it must. After the `last` case, one silence is worth a look."""
        silent = [each for each in self.suspects if not _answered(each)]
        unanswered = [each.unanswered for each in silent if each.unanswered]
        if not ever_heard and len(unanswered) >= (1 if last else UNHEARD_CASES):
            return f"the system cannot be reached: {unanswered[0]}; check its address in the bench"
        if self._witness is None:
            if len(unanswered) < UNWITNESSED_CASES:
                return ""
            self.proven = self._had_witness
            return f"the system has stopped answering, in {len(unanswered)} cases in a row: {unanswered[0]}"
        if len(silent) < (1 if last else SILENT_CASES):
            return ""
        again = self._rerun(self._witness)
        if _answered(again):
            self.suspects = []
            return ""
        if again.result(strict=False).verdict is Verdict.ERROR and not again.unanswered:
            self._witness, self._had_witness = None, True  # without its adapter, it cannot reach the system
            return ""
        self.proven = True
        assert silent[0].case and again.case
        return (
            f"the system has stopped answering: it has been silent since {silent[0].case.id},"
            f" also in a repeat of {again.case.id}, which it had answered"
        )


def heard(record: Record, *protocols: str) -> bool:
    """Whether the system itself sent something in this case. A trace may also quote the set-up."""
    frames = (each for each in list(record.trace) if not each.outgoing and each.time >= record.began)
    return any(each.protocol in protocols and not _OF_A_PROXY.match(each.data) for each in frames)


def _answered(record: Record) -> bool:
    """A server's storage may outlive the rest of it."""
    return heard(record, "http" if record.case and record.case.folder == "storage" else "sip")


def _cost(record: Record) -> tuple[bool, bool, bool, float]:
    """The best witness depends on nothing but the system's signalling, and is quick."""
    case = record.case
    assert case is not None
    return case.folder == "storage", bool(control_needs(case)), "storage" in case.peers, record.seconds
