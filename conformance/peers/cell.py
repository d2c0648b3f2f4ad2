"""The cell in which a server's users camp: what they are told of bearers, hear on them, and report."""

import time
from typing import Any

from conformance.checks.keying import REVOKED
from conformance.checks.message import contact_uri
from conformance.net.errors import NetError
from conformance.peers.air import Air
from conformance.peers.bearers import new_tmgi
from conformance.peers.control import Control
from conformance.peers.controlling import Controlling
from conformance.peers.delivery import Delivery, on_air
from conformance.peers.files import File, offer_of
from conformance.peers.flute_files import FILE
from conformance.peers.forms import SERVICE, Form
from conformance.peers.items import Item
from conformance.peers.requests import Group
from conformance.peers.user import User
from conformance.script.bearer_events import Announced, Broadcast, Downloaded
from conformance.script.events import Awaited, Received
from conformance.script.expect import abandon, expect, given
from conformance.script.matchers import one_of, present
from conformance.script.record import running
from conformance.script.responses import SUCCESS, expect_response
from conformance.wire.clause15 import FdDisposition, FdNotificationType, FdSignalling
from conformance.wire.sip import same_uri


class Cell:
    """One for each case. An announcement counts only if it comes after the latest action."""

    def __init__(self, air: Air, control: Control, controlling: Controlling) -> None:
        self.air = air
        self._control = control
        self._controlling = controlling
        self._moment = 0.0
        self._told: list[Awaited[Announced]] = []  # for each user, the cancellation that is still due
        self._bearers = 0  # that are announced
        self._keyed: tuple[Form, User] | None = None  # who has been sent a MuSiK
        self._groups: list[str] = []  # those that have had one of their own
        running.get().cleanups += [self._restore, self._revoke]

    def announce(self, form: Form, *users: User, group: Group | None = None, **keys: Any) -> None:
        self._act(
            "announce_bearer",
            to=[each.id for each in users],
            kind=form.kind,
            group=group and group.id,
            **keys,
        )
        self._bearers += 1
        self._told = [self._for(form, each).having(cancels=True) for each in users]

    def update(self) -> None:
        self._act("update_bearer")

    def rekey(self, *, revoke: bool = False) -> None:
        self._act("rekey_bearer", revoke=revoke)

    def download(self, form: Form, user: User, *groups: Group, revoke: bool = False) -> Awaited[Downloaded]:
        """The server is to send a MuSiK: an explicit one for these groups, or else the default one."""
        self._keyed = form, user
        self._groups += [each.id for each in groups]
        keys = {"explicit": bool(groups), "groups": [each.id for each in groups], "revoke": revoke}
        self._act("download_musik", to=[user.id], kind=form.column, **keys)
        return _download_for(user).since(self._moment)

    def downloaded(self, form: Form, user: User, *groups: Group) -> Downloaded:
        """The user has got a new MuSiK and has answered, as a preamble."""
        with given():
            download = expect(self.download(form, user, *groups).having(key=present))
        # The quiet time runs from our answer, which opening the key can hold up long after the arrival.
        running.get().wait_until(time.time() + self.air.board.bench.timers.quiet)
        return download

    def cancel(self) -> None:
        self._act("cancel_bearer")
        self._bearers -= 1

    def raise_priority(self) -> None:
        self._act("raise_priority")

    def broadcast_files(self, via: str | None = None) -> None:
        """Until the case ends, the server delivers files over a user service."""
        running.get().cleanups.append(lambda: self._control.attempt("broadcast_files", on=False))
        self._act("broadcast_files", on=True, via=via)

    def offered(self, file: File, sender: User, to: User, group: Group | None = None) -> Received:
        """The offer of a mandatory download with a report, as it reaches `to`: a preamble."""
        offer = offer_of(file, mandatory_download=True, disposition=FdDisposition.COMPLETED_UPDATE)
        with given():
            expect_response(self._controlling.transmit(Item(offer), sender, to, group), SUCCESS)
            return expect(to.receives(offer))

    def accept(self, offer: Received, sender: User, *members: User, group: Group | None = None) -> None:
        """A server may wait for that before it sends the file."""
        for member in members:
            member.notify(FdNotificationType.ACCEPTED, identifiers(offer), sender, group)

    def file_on_air(self, offer: Received) -> Awaited[Broadcast]:
        return on_air(FILE).preferably(mbms_url=offer["mbms_url"])

    def announcement(self, form: Form, user: User, **best: object) -> Awaited[Announced]:
        """Of several bearers in it, the one with these fields; by default the general purpose one."""
        usual = {"cancels": False} if form is SERVICE else {"gpms": present}
        return self._for(form, user).since(self._moment).preferably(**best or usual)

    def service(self, user: User, **fields: object) -> Awaited[Announced]:
        """The announcement of a user service that is not cancelled."""
        return self._for(SERVICE, user).having(cancels=False, **fields)

    def announced(self, form: Form, user: User, group: Group | None = None, **keys: Any) -> Announced:
        """The server has told the user of a new bearer, as a preamble."""
        with given():
            self.announce(form, user, group=group, **keys)
            return expect(self.announcement(form, user).having(tmgi=present))

    def reportable(self, form: Form, user: User) -> bytes:
        """A TMGI to report on. No clause says that a server must accept one that it never announced."""
        if "announce_bearer" in self._control.capabilities:
            return self.announced(form, user).tmgi
        running.get().excuse = "without the action announce_bearer, the report names an unknown bearer"
        return new_tmgi()

    def delivery(
        self, form: Form, sender: User, member: User, group: Group, item: Item | None = None, **keys: Any
    ) -> Delivery:
        """A session of the group runs by unicast, and the server is set to move it to a new bearer."""
        item = item or form.item(sender.id)
        with given():
            bearer = self.announced(form, member, group, **keys)
            self._tune(bearer)
            running.get().cleanups.append(
                lambda: self._control.attempt("use_bearer", group=group.id, on=False)
            )
            self._act("use_bearer", group=group.id, on=True)
            answer, session = self._controlling.hold(item, sender, member, group)
            invite = expect(member.receives(item) if item.file else member.is_invited())
            expect_response(answer, SUCCESS)
        return Delivery(form, bearer, member, group, session, contact_uri(invite.message) or "")

    def unmap(self, group: Group) -> None:
        self._act("use_bearer", group=group.id, on=False)

    def _tune(self, bearer: Announced) -> None:
        if bearer.general_purpose is None:
            raise abandon("the announcement names no general purpose subchannel")
        try:
            self.air.board.run(self.air.join(bearer.general_purpose))
        except NetError as error:
            raise abandon(f"{error}; check bearer.interface or bearer.tunnel") from None

    def _for(self, form: Form, user: User) -> Awaited[Announced]:
        def is_wanted(event: Announced) -> bool:
            is_half = event.half is None or (event.form == "coexistence") == (form.column == "coexistence")
            return is_half and same_uri(event.recipient or "", user.id)

        return Awaited(f"an announcement of {form.words} for {user.name}", Announced, is_wanted)

    def _act(self, action: str, **keys: Any) -> None:
        self._moment = time.time()
        self._control.act(action, **keys)

    def _revoke(self) -> None:
        """It waits for the revocation, which names no case and would be taken for a download of the next."""
        if self._keyed:
            (form, user), start, record = self._keyed, time.time(), running.get()
            keys = {
                "to": [user.id],
                "kind": form.column,
                "explicit": False,
                "groups": self._groups,
                "revoke": True,
            }
            if self._control.attempt("download_musik", **keys).done and not record.unanswered:
                revocation = _download_for(user).having(key_status=one_of(REVOKED, None)).since(start)
                record.first([revocation], record.bench.timers.reaction)

    def _restore(self) -> None:
        """It waits for the cancellations, since a server may use the TMGI again in the next case."""
        record = running.get()
        self.air.board.run(self.air.leave_all())
        for _ in range(self._bearers) if "cancel_bearer" in self._control.capabilities else ():
            start = time.time()
            if self._control.attempt("cancel_bearer").done and not record.unanswered:
                for each in self._told:
                    record.first([each.since(start)], record.bench.timers.reaction)


def identifiers(offer: Received) -> FdSignalling:
    """All that a notification on the offer needs."""
    return FdSignalling(conversation_id=offer["conversation_id"], message_id=offer["message_id"])


def _download_for(user: User) -> Awaited[Downloaded]:
    return Awaited(
        f"a MuSiK download for {user.name}", Downloaded, lambda event: event["recipient"] == user.id
    )
