"""The upper tester: asks the system for actions, and records the events that it reports."""

import json
import time
from collections.abc import Callable, Mapping
from functools import cache, partial
from importlib.metadata import entry_points
from typing import Any
from uuid import uuid4

from conformance.model.bench import Bench
from conformance.model.driver import Attended, ControlError, Driver, Json, Outcome
from conformance.model.section import KeyProblem
from conformance.model.trace import Frame
from conformance.model.values import nearest
from conformance.model.verdict import Verdict
from conformance.peers.board import Board
from conformance.script.events import Shown
from conformance.script.record import Ended, Record, running
from conformance.wire.clause15 import FdSignalling

ENTRY_POINTS = "mcdata_conformance.drivers"
RETRY_SECONDS = 0.5  # for an adapter that is restarting


def load_driver(bench: Bench) -> Driver | None:
    """Raises KeyProblem, counted from the `control` section."""
    name, options = bench.control.driver, bench.control.model_extra or {}
    if name == "none":
        return None
    return _factory(name)(options, bench.timers.response)


@cache
def _factory(name: str) -> Callable[..., Driver]:
    """Finding one reads the metadata of every installed package."""
    drivers = entry_points(group=ENTRY_POINTS)
    if name not in drivers.names:
        raise KeyProblem(
            f"'{name}' is not known; {nearest(name, ['none', *sorted(drivers.names)])}", "driver"
        )
    factory: Callable[..., Driver] = drivers[name].load()
    return factory


class Control:
    def __init__(self, board: Board, driver: Driver | None) -> None:
        self._board = board
        self._driver = driver
        self.operator = driver if isinstance(driver, Attended) else None
        self.capabilities: frozenset[str] = frozenset()
        self._broken = ""  # why, until it is mended
        self._looking: Record | None = None  # the latest case that has had a use for events
        self._lost = ""  # why it was given up

    async def open(self) -> None:
        if self._driver:
            self.capabilities = await self._driver.open(self._report, self._broke)

    async def close(self) -> None:
        if self._driver:
            await self._driver.close()

    def mend(self) -> bool:
        """Opens a driver that broke again, or gives it up. Says whether it has reset the system."""
        deadline = time.monotonic() + self._board.bench.timers.response
        while self._broken and not self._lost:
            try:
                return self._board.run(self._reopen())
            except ControlError as error:
                self._broken = str(error)
                if time.monotonic() + RETRY_SECONDS < deadline:
                    time.sleep(RETRY_SECONDS)
                else:
                    self._lost = str(error)
        return False

    async def _reopen(self) -> bool:
        assert self._driver is not None
        await self._driver.close()
        self._broken = ""
        await self._driver.open(self._report, self._broke)
        # An action that got no answer may have been taken all the same.
        return "reset" in self.capabilities and (await self.ask("reset", {})).done

    def require(self) -> None:
        if self._lost:
            raise ControlError(f"the adapter broke earlier, and did not come back: {self._lost}")

    async def ask(self, action: str, keys: Mapping[str, Any]) -> Outcome:
        assert self._driver is not None, f"the case must need {action}"
        self.require()
        request = {"id": uuid4().hex, "action": action} | {
            key: value for key, value in keys.items() if value is not None
        }
        plain = json.loads(json.dumps(request, default=str))
        self._board.tap(_frame(plain, outgoing=True))
        try:
            return await self._driver.act(self._placed(plain) if self.operator else plain)
        except ControlError as error:
            self._broken = str(error)
            raise

    def attempt(self, action: str, **keys: Any) -> Outcome:
        outcome = self._board.run(self.ask(action, keys))
        if outcome.skipped:  # nothing that follows can be pinned on the system
            running.get().excuse = outcome.reason
            running.get().worsen(Verdict.INCONC, outcome.reason)
        return outcome

    def act(self, action: str, **keys: Any) -> None:
        outcome = self.attempt(action, **keys)
        if not outcome.done:
            raise running.get().inconclusive(f"the system refused the action {action}: {outcome.reason}")

    def act_for_the_case(self, action: str, undoing: Mapping[str, Any], **keys: Any) -> None:
        """It is undone also if its answer is lost, since it may have been taken."""
        cleanups = running.get().cleanups
        cleanups.append(undo := partial(self.attempt, action, **undoing))
        try:
            self.act(action, **keys)
        except Ended:
            cleanups.remove(undo)
            raise

    def begin(self, case_id: str) -> None:
        if self.operator:
            _unless_skipped(self._board.run(self.operator.begin(case_id)))

    def looks(self, event: str, **keys: Any) -> tuple[Callable[[float], None], ...]:
        """For an `Awaited`: the way to ask for an event that no driver reports by itself."""
        if event not in self.capabilities:
            return ()
        self._looking = self._board.current
        self.require()
        if self._broken:
            raise ControlError(self._broken)
        if not (operator := self.operator):
            return ()
        wanted = {"event": event} | {key: str(value) for key, value in keys.items() if value is not None}
        return (
            lambda seconds: _unless_skipped(self._board.run(operator.look(self._placed(wanted), seconds))),
        )

    def _placed(self, keys: Json) -> Json:
        """Few screens show a UUID, so an operator is told which message of the case it belongs to."""
        messages = list(self._board.current.messages.items())
        places: dict[str, str] = {}
        for number, identifiers in enumerate(messages, 1):
            for identifier in identifiers:
                places.setdefault(str(identifier), f"message {number} of the {len(messages)} in this case")
        return {**keys, "places": places}

    def _report(self, event: Json) -> None:
        frame = _frame(event, outgoing=False)
        self._board.tap(frame)
        self._board.owner(frame).add_event(Shown(frame, event))

    def _broke(self, reason: str) -> None:
        self._broken = f"the control interface broke: {reason}"
        if self._looking is self._board.current:
            self._looking.worsen(Verdict.ERROR, self._broken)


def _unless_skipped(outcome: Outcome) -> None:
    if outcome.skipped:
        raise running.get().inconclusive(outcome.reason)


def _frame(content: Json, *, outgoing: bool) -> Frame:
    return Frame(time.time(), "control", "control", outgoing, json.dumps(content).encode())


class System:
    """The actions that any system can be asked for."""

    def __init__(self, control: Control) -> None:
        self._control = control

    def set_load(self, state: str) -> None:
        """`overloaded` or `queueing` until the case ends, or `normal`."""
        if state == "normal":
            self._control.act("set_load", state=state)
        else:
            self._control.act_for_the_case("set_load", {"state": "normal"}, state=state)

    def release_file(self, offer: FdSignalling, sender: str) -> None:
        self._control.act("release_file", message_id=offer.message_id, sender=sender)
