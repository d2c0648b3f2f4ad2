"""Opens the peers that a bench calls for, gets everyone on the air, and hands the peers to cases."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any
from uuid import uuid4

from conformance.checks.keyring import Keyring
from conformance.model import bench as model
from conformance.model.bench import Bench
from conformance.model.driver import ControlError
from conformance.model.errors import UsageError
from conformance.model.trace import Address
from conformance.net.errors import NetError
from conformance.peers import client_setup, keys
from conformance.peers.access import Access
from conformance.peers.air import Air
from conformance.peers.attachment import Attachment, SetupFailed
from conformance.peers.bmsc import Bmsc
from conformance.peers.board import Board
from conformance.peers.carousel import Carousel
from conformance.peers.cell import Cell
from conformance.peers.client import Client
from conformance.peers.control import Control, System, load_driver
from conformance.peers.controlling import Controlling
from conformance.peers.core import Core, Handset
from conformance.peers.hosted import HostedStorage
from conformance.peers.ingest import Ingest
from conformance.peers.kms import Kms
from conformance.peers.network import Network
from conformance.peers.radio import Radio
from conformance.peers.requests import Group
from conformance.peers.sealing import Sealing
from conformance.peers.sign_on import SignOn
from conformance.peers.sockets import CannotRun, listening
from conformance.peers.station import Station
from conformance.peers.storage import Storage
from conformance.peers.unsealing import Unsealing
from conformance.peers.user import User
from conformance.script.case import GROUP_PARAMETERS
from conformance.script.record import Record
from conformance.wire import sip

GOODBYE_SECONDS = 2.0


class Testbed:
    __test__ = False
    station: Station  # at tester.sip, where the system speaks SIP

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.setup = Record(None, bench, 0)
        self.board = Board(bench, self.setup)
        self.control = Control(self.board, load_driver(bench))
        self.users = {name: User(self.board, name, account) for name, account in bench.users.items()}
        self._peers: dict[str, Any] = {"bench": bench, "server": System(self.control), **self.users}
        self._peers |= {
            key: Group(bench.groups[name]) for key, name in GROUP_PARAMETERS.items() if name in bench.groups
        }
        self.attachments: dict[str, Attachment] = {}
        self._peers["sign_on"] = SignOn(self.attachments, self.control)
        self._own: dict[str, Any] = {}  # the peers that last for one case
        self._owner = self.setup
        self._sealing: tuple[Sealing, Unsealing] | tuple[None, None] = None, None
        self._closers: list[Callable[[], Awaitable[None]]] = [self.control.close]

    def open(self) -> None:
        try:
            self.board.run(self._open())
        except (NetError, ControlError, UsageError) as error:
            raise CannotRun(str(error)) from None

    def close(self) -> None:
        self.board.current = self.setup
        self.board.run(self._close())
        self.board.close()

    def sign_on_again(self) -> None:
        self.board.current = self.setup
        self.board.run(self._sign_on())

    def peer(self, name: str) -> Any:
        if name == "nobody" or (name == "stranger" and name not in self.users):
            return self._invented_user(name)
        if name == "unknown_group":
            return Group(_sibling(self.bench.groups.get("normal") or self.users["alice"].id, uuid4().hex[:8]))
        if name in self._peers:
            return self._peers[name]
        if self._owner is not self.board.current:
            self._own, self._owner = {}, self.board.current
        if name not in self._own:
            self._own[name] = self._for_one_case(name)
        return self._own[name]

    def _for_one_case(self, name: str) -> Any:
        match name:
            case "radio":
                assert isinstance(self.station, Access)
                psi = self.bench.system.mbms_psi or _sibling(self.station.psi, "mcdata-mbms")
                return Radio(self.station, self.control, psi)
            case "carousel":
                return Carousel(*map(self.peer, ("radio", "network", "storage", "client")))
            case "kms":
                radio = self.peer("radio") if isinstance(self.station, Access) else None
                return Kms(self.station, radio)
            case "cell":
                return Cell(self._air, self.control, self._peers["controlling"])
        raise KeyError(name)

    async def _open(self) -> None:
        role = self.bench.system.role
        await self.control.open()
        if "reset" in self.control.capabilities:
            await self.control.ask("reset", {})
        self._peers["storage"] = await self._open_storage()
        if role == "client":
            await self._meet_client()
        elif role != "storage":
            await self._meet_server()

    async def _close(self) -> None:
        goodbyes = asyncio.gather(
            *(each.detach() for each in self.attachments.values()), return_exceptions=True
        )
        with suppress(TimeoutError):
            await asyncio.wait_for(goodbyes, GOODBYE_SECONDS)
        for close in self._closers:
            await close()

    async def _open_storage(self) -> Storage | HostedStorage:
        system, tester = self.bench.system, self.bench.tester
        if system.role != "client" and (system.storage or system.file):
            return HostedStorage(self.board, self.users.get("alice"))
        storage = Storage(self.board)
        sockets = self.board.sockets
        bind = tester.http or sockets.any_port()
        await listening(
            "tester.http", storage.open(bind, sockets.server_tls(bind.host) if tester.https else None)
        )
        self._closers.append(storage.close)
        return storage

    async def _meet_client(self) -> None:
        bench = self.bench
        alice, bob = (bench.users.get(name) for name in ("alice", "bob"))
        assert alice is not None
        correspondent = bob.mcdata_id if bob else _sibling(alice.mcdata_id, "bob")
        psi = bench.tester.psi or bench.system.psi or _sibling(alice.mcdata_id, "mcdata")
        storage = self._peers["storage"]
        self._load_keys(psi)
        access = Access(self.board, storage.url, psi, correspondent)
        self.station = access
        await self._open_station(access, 5060)
        self._peers |= {"network": Network(access, storage), "client": Client(self.control, correspondent)}
        if "register" in self.control.capabilities and bench.setup:
            await self.control.ask("register", {})
        for step in bench.setup:
            if step == "affiliate" and not bench.groups:
                continue
            await client_setup.taken(access, step, self.setup)

    async def _meet_server(self) -> None:
        bench = self.bench
        role = bench.system.role
        party = {"controlling": "participating", "participating": "controlling"}.get(role, "core")
        assert bench.system.psi is not None
        psi = bench.tester.psi or _sibling(bench.system.psi, party)
        self._load_keys(psi)
        self._core = Core(self.board, party if role == "controlling" or bench.access == "ue" else "core")
        self.station = self._core
        await self._open_station(self._core, 0)
        self._peers["controlling"] = Controlling(self._core, psi)
        for user in self.users.values():
            user.station = self._core if user.asserted else Handset(self.board, user.name)
            if not user.asserted:
                await self._open_station(user.station, None)
        if role != "controlling":
            self._air = Air(self.board)
            self._closers.append(self._air.close)
            await self._air.open()
            if bench.bearer.xmb:
                self._closers.append((await Ingest(self.board).open(bench.bearer.xmb)).close)
            self._peers["bmsc"] = Bmsc(self._air)
            self.attachments.update({name: Attachment(user) for name, user in self.users.items()})
            await self._sign_on()

    async def _sign_on(self) -> None:
        await asyncio.gather(*map(self._attach, self.attachments.values()))

    def _load_keys(self, psi: str) -> None:
        if path := self.bench.security.keys:
            keyring = self.board.keyring = Keyring(keys.read(path))
            self._sealing = Sealing(self.bench, keyring, psi), Unsealing(self.board, keyring, psi)

    async def _attach(self, attachment: Attachment) -> None:
        attachment.user.failure = ""
        try:
            await attachment.attach()
        except SetupFailed as error:
            attachment.user.failure = str(error)
        except NetError as error:
            if not self.board.heard:
                key = self.board.bench.system.first_hop_key
                raise CannotRun(f"the system cannot be reached: {error}; check {key}") from None
            attachment.user.failure = f"the set-up of {attachment.user.name} got no answer: {error}"

    async def _open_station(self, station: Station, default_port: int | None) -> None:
        """With no `default_port` the station is a handset, which takes any port."""
        tester, sockets = self.bench.tester, self.board.sockets
        station.sealing, station.unsealing = self._sealing
        if default_port is None:
            await station.open(sockets.any_port())
        else:
            await station.open(
                tester.sip.address if tester.sip else Address(sockets.host, default_port), tester.msrp
            )
        self._closers.append(station.close)

    def _invented_user(self, name: str) -> User:
        assert self.bench.system.psi is not None
        identity = _sibling(self.bench.system.psi, f"{name}-{uuid4().hex[:8]}")
        user = User(self.board, name, model.User(impu=identity, mcdata_id=identity))
        user.station = self._core
        return user


def _sibling(uri: str, user: str) -> str:
    """Another identity in the same domain."""
    host = "example.test" if uri.lower().startswith("tel:") else sip.Uri.parse(uri).hostport
    return f"sip:{user}@{host}"
