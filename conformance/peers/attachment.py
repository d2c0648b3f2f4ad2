"""Gets a user on the air towards a server, keeps the user there, and undoes it."""

import asyncio
from collections.abc import Awaitable, Sequence
from dataclasses import replace
from uuid import uuid4

from conformance.checks.publications import FOR_GOOD
from conformance.model import cast
from conformance.model.bench import SETUP
from conformance.net.errors import NetError
from conformance.net.sip import Hop
from conformance.peers.requests import BASE, icsi_ref, identity_headers, with_parts
from conformance.peers.user import User
from conformance.script.events import Answered
from conformance.wire import mime, names, sip
from conformance.wire.errors import WireError
from conformance.wire.xml import Affiliation, McdataInfo, PocSettings

REGISTRATION_SECONDS = 3600
FEATURES = f";+{names.TAG_SDS};+{names.TAG_FD};{icsi_ref(names.ICSI, names.ICSI_SDS, names.ICSI_FD)}"


class SetupFailed(Exception):
    """The text names the user, the step, what came back and the keys to check."""

    def __init__(self, text: str, answer: Answered) -> None:
        super().__init__(text)
        self.answer = answer


class Attachment:
    def __init__(self, user: User) -> None:
        self.user = user
        self._bench = user.board.bench
        self._call_id = uuid4().hex
        self._cseq = 0
        self._refresher: asyncio.Task[None] | None = None
        self._pings: asyncio.Future[None] | None = None
        self._tags: dict[str, str] = {}  # of the publication of each event

    async def attach(self) -> None:
        """Raises SetupFailed for a refusal, NetError where no answer comes."""
        for task in filter(None, (self._refresher, self._pings)):
            task.cancel()
        for step in SETUP:
            if step in self._bench.setup:
                await self.take(step)

    async def take(self, step: str) -> Answered | None:
        """One step of set-up, unless this user has no need of it."""
        name, known_to_mcdata = self.user.name, self.user.name != "stranger"
        if step == "register" and (known_to_mcdata or self._bench.access == "ue"):
            keys = f"users.{name}.impu, its password, access and setup"
            answer = await self._step("registration", self.register(), keys)
            self._refresher = asyncio.create_task(self._refresh(answer))
            if self._bench.dialect.keep_alive and not self.user.asserted:
                self._pings = self.user.station.endpoint.keep_alive(self._hop, self._bench.timers.keep_alive)
            return answer
        if step == "authorise" and known_to_mcdata:
            keys = f"users.{name}.token, system.psi and setup"
            return await self._step("service authorisation", self.authorise(), keys)
        if step == "affiliate" and self.groups:
            keys = f"users.{name}.mcdata_id, groups and setup"
            return await self._step("affiliation", self.affiliate(self.groups), keys)
        return None

    @property
    def _hop(self) -> Hop:
        return self.user.station.first_hop(self.user.hop)

    @property
    def groups(self) -> list[str]:
        named = self._bench.groups
        return [named[each] for each in cast.AFFILIATIONS.get(self.user.name, ()) if each in named]

    async def register(self) -> Answered:
        answer = await self.user.transact(self._register(REGISTRATION_SECONDS))
        if answer.response.status < 300 and not self.user.asserted:
            self.user.station.service_route = answer.response.headers.values("Service-Route")
        return answer

    async def authorise(self, token: str | None = None) -> Answered:
        info = McdataInfo(access_token=token or self.user.account.token, client_id=self.user.client_id)
        settings = mime.Part(names.POC_SETTINGS, PocSettings(self.user.client_id).encode())
        return await self._publish("poc-settings", FOR_GOOD, info, settings)

    async def affiliate(self, groups: Sequence[str]) -> Answered:
        """To these groups alone. A server answers first and affiliates then, so it gets the quiet time."""
        pidf = Affiliation(self.user.id, self.user.client_id, tuple(groups), uuid4().hex).encode()
        info = McdataInfo(request_uri=self.user.id)
        answer = await self._publish("presence", FOR_GOOD if groups else 0, info, mime.Part(names.PIDF, pidf))
        self.user.board.settled = answer.time + self._bench.timers.quiet
        return answer

    async def detach(self) -> None:
        if self._pings:
            self._pings.cancel()
        for event in [each for each in ("presence", "poc-settings") if each in self._tags]:
            await self._publish(event, 0, McdataInfo(request_uri=self.user.id))
        if self._refresher:
            self._refresher.cancel()
            await self.user.transact(self._register(0))

    async def _step(self, name: str, exchange: Awaitable[Answered], keys: str) -> Answered:
        answer = await exchange
        if answer.response.status >= 300:
            user = self.user.name
            keys = f"users.{user}.password and username" if answer.response.status in (401, 407) else keys
            raise SetupFailed(f"the {name} of {user} was answered with {answer}; check {keys}", answer)
        return answer

    async def _publish(self, event: str, seconds: int, info: McdataInfo, *documents: mime.Part) -> Answered:
        headers = identity_headers(self.user.impu, BASE, asserted=self.user.asserted)
        headers += [("Event", event), ("Expires", str(seconds))]
        headers += [("SIP-If-Match", self._tags[event])] if event in self._tags else []
        parts = [mime.Part(names.INFO, info.encode()), *documents]
        answer = await self.user.transact(
            with_parts("PUBLISH", self.user.psi, self.user.impu, headers, parts)
        )
        if answer.response.status == 412 and seconds and event in self._tags:  # RFC 3903 5
            del self._tags[event]
            return await self._publish(event, seconds, info, *documents)
        if answer.response.status < 300:
            self._tags.pop(event, None)
            if seconds and (tag := answer.response.headers.get("SIP-ETag")):
                self._tags[event] = tag
        return answer

    def _register(self, seconds: int) -> sip.Request:
        user, endpoint = self.user, self.user.station.endpoint
        self._cseq += 5  # answers to challenges take the numbers in between
        domain = sip.Uri.parse(user.psi if user.impu.lower().startswith("tel:") else user.impu).hostport
        contact = f"<{endpoint.contact(user.name, self._hop.transport)}>"
        expires = ("Expires", str(seconds))

        def register(uri: str, sender: str, headers: list[tuple[str, str]], body: bytes = b"") -> sip.Request:
            return sip.request(
                "REGISTER",
                uri,
                sender=sender,
                to=user.impu,
                headers=headers,
                body=body,
                call_id=self._call_id,
                cseq=self._cseq,
            )

        own = register(f"sip:{domain}", user.impu, [("Contact", contact + FEATURES), expires])
        if not user.asserted:
            return own
        # The third-party REGISTER of TS 24.229 5.4.1.7, with the handset's own as its body.
        core = endpoint.contact("scscf", self._hop.transport)
        via = endpoint.via("udp")
        body = bytes(replace(own, headers=own.headers.add("Via", via)))
        return register(
            user.psi, core, [("Contact", f"<{core}>"), expires, ("Content-Type", "message/sip")], body
        )

    async def _refresh(self, answer: Answered) -> None:
        try:
            while answer.response.status < 300:
                await asyncio.sleep(max(1, self._granted(answer)) / 2)
                answer = await self.register()
            self.user.failure = f"the registration of {self.user.name} was not renewed: {answer}"
        except NetError as error:
            self.user.failure = f"the registration of {self.user.name} was not renewed: {error}"

    def _granted(self, answer: Answered) -> int:
        """The shortest time that the response names: refreshing early does no harm."""
        headers = answer.response.headers
        values = headers.all("Expires")
        for contact in headers.values("Contact"):
            try:
                values.append(sip.NameAddr.parse(contact).params.get("expires") or "")
            except WireError:
                continue
        return min(
            [REGISTRATION_SECONDS, *(int(each) for each in values if each.isdecimal() and len(each) < 12)]
        )
