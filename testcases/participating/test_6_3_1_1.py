"""TS 24.282 6.3.1.1: a participating function tells the kinds of MESSAGE apart."""

from conformance.api import (
    MBMS,
    SUCCESS,
    Cell,
    Controlling,
    FdNotificationType,
    Files,
    SdsDisposition,
    SdsNotificationType,
    User,
    case,
    control,
    expect,
    expect_response,
    given,
    notice_of,
    offer_of,
    short_data,
)

from .test_19_2_3 import listening_to


@case("24.282/6.3.1.1/p1", needs=("sds", "mbms", "system.mbms_psi"), edition="rel-18")
def test_mbms_report(cell: Cell, alice: User, bob: User) -> None:
    """A MESSAGE to the MBMS PSI is taken as a listening status report."""
    with control():
        alice.delivers_sds(bob)

    expect_response(alice.send_mbms(listening_to(cell.reportable(MBMS, alice))), SUCCESS)


@case("24.282/6.3.1.1/p5", needs="sds", alone=True)
def test_originating_sds(alice: User, bob: User) -> None:
    """A user's MESSAGE with the SDS ICSI is taken as short data, and goes to the controlling function."""
    alice.delivers_sds(bob)


@case("24.282/6.3.1.1/p6", needs="fd-http", alone=True)
def test_discovery_request(controlling: Controlling, alice: User) -> None:
    """A user's discovery request is taken as one: it goes to the controlling function, or is answered."""
    expect_response(alice.discover_storage(), SUCCESS)

    expect(controlling.is_asked_for_storage() | alice.storage_url())


@case("24.282/6.3.1.1/p7", needs="fd-http", alone=True)
def test_discovery_response(controlling: Controlling, alice: User) -> None:
    """The controlling function's answer to a discovery request is taken as one, and reaches the user."""
    with given():
        expect_response(alice.discover_storage(), SUCCESS)

    expect_response(controlling.send_storage_url("https://storage.example.test/files", alice), SUCCESS)

    expect(alice.storage_url().having(controller_psi="https://storage.example.test/files"))


@case("24.282/6.3.1.1/p9", needs="fd-http", alone=True)
def test_originating_fd(storage: Files, alice: User, bob: User) -> None:
    """A user's MESSAGE with the FD ICSI is taken as an offer, and goes to the controlling function."""
    alice.delivers_file(storage.add(), bob)


@case("24.282/6.3.1.1/p10", needs="fd-http", alone=True)
def test_network_notification(controlling: Controlling, storage: Files, alice: User, bob: User) -> None:
    """An FD NETWORK NOTIFICATION is taken as one, and reaches the user."""
    offer = controlling.delivers_file(storage.add(), alice, bob)

    expect_response(controlling.send(notice_of(offer), sender=alice, to=bob), SUCCESS)

    expect(bob.network_notification(offer))


@case("24.282/6.3.1.1/p11", needs="sds", alone=True)
def test_terminating_sds(controlling: Controlling, alice: User, bob: User) -> None:
    """The controlling function's MESSAGE with the SDS ICSI is taken as short data, and reaches the user."""
    item = short_data()

    expect_response(controlling.transmit(item, alice, bob), SUCCESS)

    expect(bob.receives(item))


@case("24.282/6.3.1.1/p12", needs="fd-http", alone=True)
def test_terminating_fd(controlling: Controlling, storage: Files, alice: User, bob: User) -> None:
    """The controlling function's MESSAGE with the FD ICSI is taken as an offer, and reaches the user."""
    offer = offer_of(storage.add())

    expect_response(controlling.send(offer, sender=alice, to=bob), SUCCESS)

    expect(bob.receives(offer))


@case("24.282/6.3.1.1/p13", needs="sds", alone=True)
def test_sds_notification(controlling: Controlling, alice: User, bob: User) -> None:
    """A user's SDS NOTIFICATION is taken as a disposition, and goes to the controlling function."""
    item = short_data(disposition=SdsDisposition.DELIVERY)
    controlling.delivers(item, alice, bob)

    expect_response(bob.notify(SdsNotificationType.DELIVERED, item, alice), SUCCESS)

    expect(controlling.is_told(item))


@case("24.282/6.3.1.1/p14", needs="fd-http", alone=True)
def test_fd_notification(controlling: Controlling, storage: Files, alice: User, bob: User) -> None:
    """A user's FD NOTIFICATION is taken as a disposition, and goes to the controlling function."""
    offer = controlling.delivers_file(storage.add(), alice, bob)

    expect_response(bob.notify(FdNotificationType.ACCEPTED, offer, alice), SUCCESS)

    expect(controlling.is_told(offer))


@case("24.282/6.3.1.1/p18", needs="sds")
def test_unknown_kind(alice: User, bob: User) -> None:
    """A MESSAGE that is of no MCData kind is refused with 403."""
    expect_response(alice.send_unknown_kind(), 403)

    with control():
        alice.delivers_sds(to=bob)
