"""The user of a client under test: what that user does, and is shown."""

import base64
from typing import Any
from uuid import UUID

from conformance.checks.addressing import FD
from conformance.peers.awaiting import Original
from conformance.peers.control import Control, System
from conformance.peers.files import FILE_NAME, some_content, some_text
from conformance.peers.items import TEXT, Flow, signalling_of
from conformance.peers.network import Network
from conformance.peers.requests import Group
from conformance.script.events import Awaited, Shown
from conformance.script.expect import expect, given
from conformance.script.record import running
from conformance.wire.clause15 import FdSignalling


class Client(System):
    def __init__(self, control: Control, correspondent: str) -> None:
        super().__init__(control)
        self._correspondent = correspondent

    def send_file(self, group: Group | None = None, **keys: Any) -> bytes:
        """Has the user send a new file to bob, or to a group, and gives its content."""
        content = some_content()
        encoded = base64.b64encode(content).decode()
        self._control.act("send_file", **self._target(group), name=FILE_NAME, content=encoded, **keys)
        return content

    def send_sds(self, group: Group | None = None, **keys: Any) -> None:
        if "binary" in keys:
            keys["binary"] = base64.b64encode(keys["binary"]).decode()
        self._control.act("send_sds", **self._target(group), **keys)

    def originate(self, flow: Flow, group: Group | None = None, **keys: Any) -> bytes:
        """Has the user send something in that flow, and gives the file's content or the text."""
        if keys.get("priority"):  # only a reset ends the state that it starts
            running.get().cleanups.append(lambda: self._control.attempt("reset"))
        if flow.service is FD:
            return self.send_file(group, plane="media" if flow.media else None, **keys)
        text = some_text(running.get().bench.octets("signalling_sds") + 1) if flow.media else TEXT
        self.send_sds(group, text=text, **keys)
        return text.encode()

    def send_status(self, group: Group, disposition: str | None = None) -> None:
        self._control.act("send_status", group=group.id, disposition=disposition)

    def start_session(self, group: Group | None = None) -> None:
        self._control.act("start_session", **self._target(group))

    def end_session(self) -> None:
        self._control.act("end_session")

    def accept(self, offer: Original) -> None:
        self._control.act("accept_file", message_id=self._once_shown(offer, "file_offered"))

    def reject(self, offer: Original) -> None:
        self._control.act("reject_file", message_id=self._once_shown(offer, "file_offered"))

    def defer(self, offer: FdSignalling) -> None:
        self._control.act("defer_file", message_id=self._once_shown(offer, "file_offered"))

    def try_to_accept(self, offer: FdSignalling) -> None:
        """For a client that may no longer offer the choice."""
        self._control.attempt("accept_file", message_id=offer.message_id)

    def try_to_defer(self, offer: FdSignalling) -> None:
        """For a client that may no longer offer the choice."""
        self._control.attempt("defer_file", message_id=offer.message_id)

    def terminate(self, offer: FdSignalling) -> None:
        self._control.act("terminate_file", message_id=offer.message_id)

    def read(self, sds: Original) -> None:
        self._control.act("read_sds", message_id=self._once_shown(sds, "sds_received"))

    def displays_on_arrival(self) -> None:
        self._control.act_for_the_case("display_on_arrival", {"on": False}, on=True)

    def shows(self, message: Original, to: str | None = None) -> Awaited[Shown]:
        return self.reports(
            "file_offered" if isinstance(signalling_of(message), FdSignalling) else "sds_received",
            message,
            to,
        )

    def is_shown(self, network: Network, offer: FdSignalling) -> Shown:
        """Has the offer delivered and presented, as a preamble or a control."""
        with given():
            network.deliver(offer)
            return expect(self.shows(offer))

    def reports(self, event: str, message: Original, to: str | None = None) -> Awaited[Shown]:
        """An event of the control interface about the message; `to` is "user" or "application"."""

        def matches(shown: Shown) -> bool:
            is_about = shown["event"] == event and shown["message_id"] == str(
                signalling_of(message).message_id
            )
            return is_about and to in (None, shown["to"])

        looks = self._control.looks(event, message_id=signalling_of(message).message_id, to=to)
        return Awaited(f"a {event} event" + (f" to the {to}" if to else ""), Shown, matches, looks)

    def _once_shown(self, message: Original, event: str) -> UUID:
        """A user cannot answer what is not on the screen yet."""
        if event in self._control.capabilities and not self._control.operator:
            record = running.get()
            record.first([self.reports(event, message)], record.bench.timers.reaction)
        return signalling_of(message).message_id

    def _target(self, group: Group | None) -> dict[str, str]:
        return {"group": group.id} if group else {"to": self._correspondent}
