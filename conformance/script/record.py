"""All that happens in one case, and the verdict that follows from it."""

import random
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from uuid import UUID

from conformance.checks.registry import Judgement
from conformance.model.bench import Bench
from conformance.model.requirement import catalogue
from conformance.model.result import CaseResult
from conformance.model.trace import Frame
from conformance.model.verdict import Finding, Verdict
from conformance.script.case import Case
from conformance.script.events import Answered, Awaited, Event, Received, Shown
from conformance.wire.clause15 import FdSignalling, SdsSignalling

MOST_FRAMES = 10_000
MOST_NOTES = 100
MOST_OCTETS = 48 * 2**20  # that the system may make one case hold; beyond them it is a flood
MOST_FINDINGS = 1000
LONGEST_TEXT = 2000  # characters on each side of a finding
_OVERHEAD = 4096  # octets that a message takes besides its own
_IN_MEMORY = 2**20  # of a body that its frame omits; a larger one is on disk


class Ended(Exception):
    """The case cannot go on. Its record says why."""


@dataclass(frozen=True)
class Watch:
    """A forbidden event. It stays forbidden until the run ends."""

    awaited: Awaited[Event]
    breach: Callable[[Event], None]


class Record:
    """The case's thread reads it while the event loop adds to it, also after the case has ended."""

    def __init__(self, case: Case | None, bench: Bench, seed: int) -> None:
        self.case = case
        self.bench = bench
        self.random = random.Random(f"{seed}/{case and case.id}")
        self.began = time.time()
        self.changed = threading.Condition()
        self.trace: list[Frame] = []
        self.events: list[Event] = []  # those that no expectation has taken
        self.watches: list[Watch] = []
        self.messages: dict[UUID, UUID] = {}  # Message ID to Conversation ID, sent or received
        self.accepted: dict[UUID, Answered] = {}  # by Message ID, until it is seen to arrive
        self.checked: dict[str, None] = {}
        self.findings: list[Finding] = []
        self.unconfirmed: list[Finding] = []  # wrong refusals, which count once the control has worked
        self.notes: list[str] = []
        self.cleanups: list[Callable[[], object]] = []
        self.phase = ""  # "the preamble" or "the control exchange", in which nothing is judged
        self._excuse = ""
        guessed = dict.fromkeys([*(case.guesses if case else ()), *bench.security.guesses])
        self.guesses = [each for each in guessed if each not in bench.confirmed]  # until the system shows one
        self.unanswered = ""  # a request that got no answer at all
        self.signed_off = False  # whether a refusal shows that the set-up does not hold
        self.needs_control = False
        self.controlled = False
        self.responsive = False  # whether an expected event has come
        self.lossy = False  # whether retransmissions show that the network loses SIP datagrams
        self.octets = 0  # that the system has made it hold
        self.flooded = False  # then what else comes is refused unread
        self.seconds = 0.0
        self._ending = (Verdict.PASS, "")

    @property
    def excuse(self) -> str:
        """Why a missed expectation could not be pinned on the system."""
        if self._excuse or not self.guesses:
            return self._excuse
        codings = " and ".join(self.guesses)
        return f"the coding of {codings} is our guess; list it in 'confirmed' if the system shares it"

    @excuse.setter
    def excuse(self, reason: str) -> None:
        self._excuse = reason

    def shares(self, coding: str) -> None:
        """The system has shown that it reads this coding as we do."""
        self.guesses = [each for each in self.guesses if each != coding]

    def note(self, text: str) -> None:
        """For what the system can cause at will."""
        if len(self.notes) < MOST_NOTES and text not in self.notes:
            self.notes.append(text)

    def add_frame(self, frame: Frame, most: int = MOST_OCTETS) -> None:
        with self.changed:
            if self.flooded:
                return
            if not frame.outgoing and frame.protocol != "bearer":  # there, one file is many frames
                self.octets += len(frame.data) + min(frame.omitted, _IN_MEMORY) + _OVERHEAD
            if self.octets > most:
                self.flooded = True
                self.excuse = f"the system sent more than the {most} octets that are kept of one case"
                self.worsen(Verdict.INCONC, self.excuse)
            elif len(self.trace) < MOST_FRAMES:
                self.trace.append(frame)

    def add_event(self, event: Event) -> None:
        with self.changed:
            for watch in [each for each in self.watches if each.awaited.matches(event)]:
                self.watches.remove(watch)
                watch.breach(event)
            if len(self.events) < MOST_FRAMES and not self.flooded:
                self.events.append(event)
                sent = event.message.signalling if isinstance(event, Received) else None
                if isinstance(sent, FdSignalling | SdsSignalling):
                    self.messages.setdefault(sent.message_id, sent.conversation_id)
            self.changed.notify_all()

    def first(self, awaited: Sequence[Awaited[Event]], seconds: float) -> Event | None:
        """Waits for an event that matches, and leaves it where it is."""

        def found() -> Event | None:
            return next(
                (event for event in self.events if any(each.matches(event) for each in awaited)), None
            )

        on_screen = all(each.looks and each.kind is Shown for each in awaited)
        with self.changed:
            event = self.changed.wait_for(found, 0 if on_screen else seconds)
        for each in awaited if seconds else ():
            event = event or self._ask_operator(each, seconds if on_screen else 0)
        return event

    def _ask_operator(self, awaited: Awaited[Event], seconds: float) -> Event | None:
        """Only the answer counts: what came on the wire while the operator thought is too late."""
        for look in awaited.looks:
            known = len(self.events)
            look(seconds)
            for told in [each for each in self.events[known:] if isinstance(each, Shown)]:
                if not awaited.matches(told):
                    raise self.inconclusive(f"an operator cannot tell the time of {awaited.description}")
                return told
            self.notes.append(f"the operator did not see {awaited.description}")
        return None

    def judge(
        self,
        requirements: Iterable[str],
        judgement: Judgement,
        frame: Frame | None,
        *,
        confirmed: bool = True,
    ) -> None:
        with self.changed:
            for requirement in requirements:
                self.checked[requirement] = None
                findings = self.findings if confirmed else self.unconfirmed
                texts = (requirement, judgement.expected[:LONGEST_TEXT], judgement.observed[:LONGEST_TEXT])
                if len(findings) >= MOST_FINDINGS and any(f.requirement == requirement for f in findings):
                    continue
                if not judgement.ok and all(
                    texts != (f.requirement, f.expected, f.observed) for f in findings
                ):
                    severity = catalogue()[requirement].severity
                    findings.append(Finding(requirement, severity, *texts[1:], self.number(frame)))

    def number(self, frame: Frame | None) -> int | None:
        return next((n for n, each in enumerate(self.trace, 1) if each is frame), None)

    def worsen(self, verdict: Verdict, reason: str) -> None:
        if _rank(verdict) > _rank(self._ending[0]):
            self._ending = (verdict, reason)

    def inconclusive(self, reason: str) -> Ended:
        self.worsen(Verdict.INCONC, reason)
        return Ended()

    def not_applicable(self, reason: str) -> Ended:
        self._ending = (Verdict.NONE, reason)
        return Ended()

    def wait_until(self, moment: float) -> None:
        time.sleep(max(0.0, moment - time.time()))

    def result(self, strict: bool) -> CaseResult:
        assert self.case is not None
        with self.changed:
            findings = self.findings + (self.unconfirmed if self.controlled else [])
            failing = [each for each in findings if strict or each.severity == "fail"]
            verdict, reason = self._ending
            if failing and verdict != Verdict.ERROR:
                first = failing[0]
                verdict = Verdict.FAIL
                reason = f"{first.requirement}: expected {first.expected}; observed {first.observed}"
            return CaseResult(
                self.case.id,
                self.case.purpose,
                verdict,
                reason,
                self.seconds,
                self.case.requirements,
                tuple(self.checked),
                tuple(findings),
                tuple(self.notes),
                tuple(self.trace),
                # A baseline that tolerates the failure must not hide that the case fell short.
                unreached=self._ending[1]
                if (verdict, self._ending[0]) == (Verdict.FAIL, Verdict.INCONC)
                else "",
            )


def _rank(verdict: Verdict) -> int:
    return list(Verdict).index(verdict)


running: ContextVar[Record] = ContextVar("running")
