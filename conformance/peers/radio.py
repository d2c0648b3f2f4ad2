"""The network of a client under test, as far as bearers go: announcements, the cell, and what is on air."""

import asyncio
import time
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

from conformance.crypto import srtcp
from conformance.model.trace import Address
from conformance.net.bearer import Medium, Transmitter
from conformance.net.errors import NetError
from conformance.peers import requests
from conformance.peers.access import Access
from conformance.peers.bearers import Bearer, coding, new_tmgi
from conformance.peers.control import Control
from conformance.peers.envelope import Session
from conformance.peers.items import Item
from conformance.peers.parcels import Parcel
from conformance.peers.requests import Group
from conformance.script.bearer_events import Reported, hex_of
from conformance.script.events import Answered, Awaited
from conformance.script.expect import expect, given
from conformance.script.matchers import including, present
from conformance.script.record import Ended, running
from conformance.script.responses import SUCCESS, Transaction, expect_response
from conformance.wire import bearer as wire
from conformance.wire import mime
from conformance.wire.xml import Announcement, MbmsUsage, McdataInfo, mbms

T = TypeVar("T")
KINDS = {
    **dict.fromkeys((mbms.LISTENING, mbms.NOT_LISTENING), "listening"),
    **dict.fromkeys((mbms.SUSPENDING, mbms.NOT_SUSPENDING), "suspension"),
    **dict.fromkeys((mbms.JOIN, mbms.LEAVE), "join"),
}
MOST_REPEATS = 1000


class Radio:
    """One for each case. A report counts only if it comes after the latest change that could prompt it."""

    def __init__(self, access: Access, control: Control, psi: str) -> None:
        self.psi = psi
        self.other_psi = psi.replace(":", ":other-", 1)
        self._access = access
        self._board = access.board
        self._control = control
        self._live: dict[bytes | str, Bearer] = {}
        self._known: set[str] = set()
        self._moment = 0.0
        self._is_inside = False  # an area, as far as the client has been told
        self._indexes = count(1)
        self._transmitter: Transmitter | None = None
        self._mapped: dict[bytes, object] = {}  # by TMGI, a token for the mapping that is being repeated
        running.get().cleanups.append(self._restore)

    def announce(
        self, *bearers: Bearer, cancelled: Sequence[Bearer] = (), extended: bool = False
    ) -> Transaction:
        """One MESSAGE, with the description of the first."""
        every = (*bearers, *cancelled)
        for each in every:
            self._known.add(each.id)
            self._board.claim(each.id, each.id.lower())
            self._board.ledger.announcers[each.tmgi] = every[0].psi or self.psi
            self._live.pop(each.key, None)
        self._live |= {each.key: each for each in bearers}
        announcements = [self._announcement(each) for each in bearers]
        announcements += [self._announcement(each).cancellation() for each in cancelled]
        parts = [self._description(each) for each in bearers[:1]]
        parts.append(every[0].form.part(MbmsUsage(announcements=tuple(announcements)), extended=extended))
        self._moment = time.time()
        return self.post(parts, every[0].psi)

    def post(self, parts: Sequence[mime.Part], psi: str | None = None) -> Transaction:
        """A MESSAGE from the MBMS PSI, with these bodies and the client's MCData ID."""
        envelope = replace(self._access.envelope(None), identity=psi or self.psi)
        info = requests.bodies(McdataInfo(request_uri=envelope.info.request_uri), None, [])
        return envelope.post(requests.BASE, [*parts, *info])

    def announces(self, bearer: Bearer) -> Answered:
        with given():
            return expect_response(self.announce(bearer), SUCCESS)

    def cancels(self, bearer: Bearer) -> Answered:
        self._mapped.pop(bearer.tmgi, None)
        with given():
            return expect_response(self.announce(cancelled=[bearer]), SUCCESS)

    def covers(self, *bearers: Bearer) -> None:
        """The client enters a cell in which these are on air. A report may have come before, unprompted."""
        areas, tmgis = [hex_of(each.area) for each in bearers], [each.id for each in bearers]
        self._is_inside = True
        self._control.act("enter_area", areas=areas, tmgis=tmgis)

    def is_heard(self, bearer: Bearer) -> Reported:
        """The client is told of the bearer, enters its area and reports so: a preamble, or a control."""
        with given():
            self.announces(bearer)
            self.covers(bearer)
            if bearer.form.kind == mbms.MULTICAST:
                return expect(self.says(bearer, mbms.JOIN))
            return expect(self.says(bearer, mbms.LISTENING))

    def fades(self) -> None:
        if "set_radio" not in self._control.capabilities:
            raise running.get().inconclusive("the control driver lacks set_radio")
        self._moment = time.time()
        self._control.act_for_the_case("set_radio", {"good": True}, good=False)

    def suspends(self, bearer: Bearer, *, called_off: bool = False) -> None:
        """The RAN gives notice. Another bearer shares the MCH, and stays."""
        self._moment = time.time()
        others = [hex_of(new_tmgi())]
        self._control.act("notify_suspension", suspending=not called_off, tmgis=[bearer.id], others=others)

    def session(self, bearer: Bearer, group: Group, item: Item | None = None) -> Session:
        """A session of the group runs, by unicast so far. It is one for the item, which is held back."""
        envelope = self._access.envelope(group)
        with given():
            invite, session = envelope.hold(item or bearer.form.item(envelope.sender))
            expect_response(invite, SUCCESS)
        return session

    def maps(self, bearer: Bearer, group: Group) -> None:
        """Map Group To Bearer goes out, and again after each T1, since nothing acknowledges it."""
        self._moment = time.time()
        datagram = self._control_message(bearer, wire.Map(group.id, bearer.tmgi, bearer.subchannel))
        self.emit(bearer.general_purpose, [datagram()])
        token = self._mapped[bearer.tmgi] = object()
        self._board.spawn(self._repeat(bearer, datagram, token))

    def is_mapped(self, bearer: Bearer, group: Group, item: Item | None = None) -> Session:
        """The client listens to a session of the group on the bearer: a preamble, or a control."""
        with given():
            self.is_heard(bearer)
            session = self.session(bearer, group, item)
            self.maps(bearer, group)
            expect(self.follows(bearer))
        return session

    def unmaps(self, bearer: Bearer, group: Group) -> None:
        """Nothing need acknowledge it, yet it must not be overtaken by what follows by unicast."""
        self._mapped.pop(bearer.tmgi, None)
        self._moment = time.time()
        unmap = wire.Unmap(group.id, bearer.tmgi, bearer.subchannel)
        self.emit(bearer.general_purpose, [self._control_message(bearer, unmap)()])
        self.lets_report(bearer, mbms.NOT_LISTENING)

    def was_mapped(self, bearer: Bearer, group: Group) -> None:
        """The client follows a mapping, and the bearer is withdrawn again: a control that leaves nothing."""
        self.is_mapped(bearer, group)
        self.unmaps(bearer, group)
        self.cancels(bearer)

    def carries(self, bearer: Bearer, session: Session, item: Item, musik: Parcel | None = None) -> None:
        content_type, body = session.packed(item)
        if musik and self._access.sealing:
            parts = self._access.sealing.protected(mime.unpack(content_type, body), musik.key, lambda _: True)
            content_type, body = mime.multipart(parts)
        self.emit(bearer.media, wire.frame(content_type, body, self._board.bench.bearer.framing))

    def emit(self, destination: Address, datagrams: Sequence[bytes]) -> None:
        transmitter = self._on_air()

        async def send() -> None:
            for each in datagrams:
                transmitter.send(destination, each)

        self._run(send())

    def ever_says(self, bearer: Bearer, status: str) -> Awaited[Reported]:
        word = bearer.form.flavour.term(status)

        def is_wanted(event: Reported) -> bool:
            return event["status"] == word and bearer.id in event["tmgis"]

        return Awaited(f"a report of {word} for {bearer.id}", Reported, is_wanted)

    def says(self, bearer: Bearer, status: str) -> Awaited[Reported]:
        """A report of just that."""
        return self.ever_says(bearer, status).since(self._moment)

    def lets_report(self, bearer: Bearer, status: str = mbms.LISTENING) -> None:
        """Gives the client the quiet time for a report that it need not send."""
        running.get().first([self.says(bearer, status)], self._board.bench.timers.quiet)

    def reports_early(self, bearer: Bearer) -> bool:
        """Whether the client says that it listens, within the quiet time and before it is in the area."""
        return bool(
            running.get().first([self.ever_says(bearer, mbms.LISTENING)], self._board.bench.timers.quiet)
        )

    def follows(self, bearer: Bearer) -> Awaited[Reported]:
        """The report of a client that has taken a mapping."""
        return self.says(bearer, mbms.LISTENING).having(session_id=present)

    def report(self, bearer: Bearer, status: str, **best: object) -> Awaited[Reported]:
        """A report of that, or failing that a wrong one of its kind, for the case to judge."""
        word = bearer.form.flavour.term(status)

        def may_be(event: Reported) -> bool:
            is_about = bearer.id in event["tmgis"] or self._known.isdisjoint(event["tmgis"])
            return is_about and event["kind"] in (KINDS[status], None)

        awaited = Awaited(f"a report of {word} for {bearer.id}", Reported, may_be).since(self._moment)
        return awaited.preferably(status=word, tmgis=including(bearer.id), **best)

    def session_report(self, bearer: Bearer) -> Awaited[Reported]:
        """As `report`, of listening to a session. A repeat of the general purpose report is none."""
        awaited = self.report(bearer, mbms.LISTENING, session_id=present)
        description = f"{awaited.description} that names the session"
        return replace(awaited.having(general_purpose=None), description=description)

    def _announcement(self, bearer: Bearer) -> Announcement:
        return bearer.announcement(self._board.bench.groups.get("normal") or self.psi)

    def _control_message(self, bearer: Bearer, message: wire.Message) -> Callable[[], bytes]:
        """Gives the datagram for each time that it is sent: SRTCP takes a repeat for a replay."""
        bench, master = self._board.bench, bearer.mscck and bearer.mscck.master
        packet = wire.encode(message, coding(bench))
        return lambda: (
            srtcp.protect(packet, master, next(self._indexes), bench.security.cs_id) if master else packet
        )

    def _description(self, bearer: Bearer) -> mime.Part:
        if bearer.is_service:
            return bearer.service_description(self._on_air().source.host)
        return bearer.description(self._access.endpoint.advertised.host)

    def _on_air(self) -> Transmitter:
        if self._transmitter is None:
            keys = self._board.bench.bearer
            self._transmitter = self._run(
                Transmitter.open(Medium(str(keys.interface), keys.tunnel), self._board.tap)
            )
        return self._transmitter

    def _run(self, work: Coroutine[Any, Any, T]) -> T:
        try:
            return self._board.run(work)
        except NetError as error:
            raise running.get().inconclusive(f"{error}; check bearer.interface or bearer.tunnel") from None

    async def _repeat(self, bearer: Bearer, datagram: Callable[[], bytes], token: object) -> None:
        with suppress(NetError):
            for _ in range(MOST_REPEATS):
                await asyncio.sleep(self._board.bench.timers.t1)
                if self._mapped.get(bearer.tmgi) is not token or not self._transmitter:
                    return
                self._transmitter.send(bearer.general_purpose, datagram())

    def _restore(self) -> None:
        async def go_off_air() -> None:
            self._mapped.clear()
            if self._transmitter:
                self._transmitter.close()

        self._board.run(go_off_air())
        for bearer in list(self._live.values()) if not running.get().unanswered else ():
            with suppress(NetError, Ended):
                self.announce(cancelled=[bearer]).future.result()
        if self._is_inside:
            self._control.attempt("enter_area", areas=[], tmgis=[])
