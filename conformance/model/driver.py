"""What the tester asks of a control driver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

Json = Mapping[str, Any]


class ControlError(Exception):
    """The driver, or the adapter behind it, broke."""


@dataclass(frozen=True)
class Outcome:
    done: bool
    reason: str = ""  # why the system did not do it
    skipped: bool = False  # by an operator, so the system never got the chance


class Driver(Protocol):
    """Made as `Driver(options, timeout)` from the bench's `control` section; runs in the event loop."""

    async def open(self, report: Callable[[Json], None], broke: Callable[[str], None]) -> frozenset[str]:
        """Gives the names of the actions and events on offer, and from now on reports each event.

        After `broke` or a ControlError, the driver is closed and opened again.
        """

    async def act(self, action: Json) -> Outcome: ...

    async def close(self) -> None: ...


@runtime_checkable
class Attended(Protocol):
    """A driver that learns of an event only by asking a person.

    Its actions and looks also have `places`: words for each Message ID and Conversation ID of the case.
    """

    async def begin(self, case_id: str) -> Outcome:
        """Comes before a case that may ask, so that the person can tell its effects from earlier ones."""

    async def look(self, event: Json, seconds: float) -> Outcome:
        """Reports an event that has these keys, if it has happened or does within `seconds`.

        The event's `unseen` lists the keys that the person could not make out.
        """
