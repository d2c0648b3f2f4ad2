"""The three JSON exchanges of the control interface, whatever carries them."""

import asyncio
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from conformance.model.driver import ControlError, Json, Outcome
from conformance.model.section import KeyProblem
from conformance.model.values import nearest

POLL_SECONDS = 5
MOST_OUTPUT = 64 * 2**20  # octets of one answer


class Routes(ABC):
    pause: float  # between polls, for an adapter that does not wait for events
    _poller: asyncio.Task[None] | None = None
    _failure: ControlError | None = None
    _last = 0  # the number of the latest event

    @abstractmethod
    async def capabilities(self) -> Json: ...

    @abstractmethod
    async def outcome(self, action: Json) -> Json: ...

    @abstractmethod
    async def events(self, after: int, wait: float) -> Json: ...

    async def open(self, report: Callable[[Json], None], broke: Callable[[str], None]) -> frozenset[str]:
        self._failure = None
        answer = await self.capabilities()
        names = [str(name) for key in ("actions", "events") for name in _field(answer, key, list, [])]
        if answer.get("events"):
            # After a break, what came meanwhile is still due, unless the adapter counts anew.
            last = _field(answer, "last", int, 0)
            self._last = min(self._last, last) if self._poller else last
            self._poller = asyncio.create_task(self._poll(report, broke))
        return frozenset(names)

    async def act(self, action: Json) -> Outcome:
        if self._failure:
            raise self._failure
        answer = await self.outcome(action)
        if answer.get("id") != action["id"] or answer.get("status") not in ("done", "refused"):
            raise ControlError(
                f"the answer to {action['action']} lacks its id, or a status of done or refused"
            )
        return Outcome(answer["status"] == "done", str(answer.get("reason", "")))

    async def close(self) -> None:
        if self._poller:
            self._poller.cancel()
            await asyncio.wait([self._poller])

    async def _poll(self, report: Callable[[Json], None], broke: Callable[[str], None]) -> None:
        try:
            while True:
                before = self._last
                for event in _field(await self.events(before, POLL_SECONDS), "events", list):
                    if (number := _field(event, "seq", int)) > self._last:
                        self._last = number
                        report(event)
                if self._last == before:
                    await asyncio.sleep(self.pause)
        except ControlError as error:
            self._failure = error
            broke(str(error))


def only(options: Mapping[str, Any], *known: str) -> None:
    for key in options.keys() - set(known):
        raise KeyProblem(f"unknown key; {nearest(key, ['driver', *known])}", key)


def _field(content: Any, key: str, kind: type, default: Any = None) -> Any:
    value = content.get(key, default) if isinstance(content, dict) else None
    if not isinstance(value, kind):
        raise ControlError(
            f"the control interface sent {json.dumps(content)[:200]}, whose '{key}' is no {kind.__name__}"
        )
    return value
