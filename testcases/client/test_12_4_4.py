"""TS 24.282 12.4.4: a client is told that a file is no longer available."""

from conformance.api import (
    REFUSAL,
    Bench,
    Client,
    Network,
    NetworkNotificationType,
    Storage,
    case,
    control,
    expect,
    expect_none,
    expect_response,
    extended_id,
    given,
    notice_of,
    offer_of,
    verify,
)

TOLD = ("fd-http", "file_unavailable")


@case("24.282/12.4.4/2", needs=("fd-http", "overload", "set_load"))
def test_overloaded(client: Client, network: Network, storage: Storage) -> None:
    """A client that refuses the notification for lack of resources answers 480 and does not pass it on."""
    offer = offer_of(storage.add())
    network.deliver(offer)
    client.set_load("overloaded")

    with given():
        refusal = expect_response(network.send(notice_of(offer)), REFUSAL)

    expect_none(client.reports("file_unavailable", offer))
    with control():
        client.set_load("normal")
        network.deliver(another := offer_of(storage.add()))
        network.deliver(notice_of(another))
    verify(refusal, status=480)


@case("24.282/12.4.4/3", "4", needs="fd-http")
def test_answered(network: Network, storage: Storage) -> None:
    """A client answers an FD NETWORK NOTIFICATION with 200."""
    offer = offer_of(storage.add())
    network.deliver(offer)

    expect_response(network.send(notice_of(offer)), 200, "3", "4")


@case("24.282/12.4.4/5", needs=TOLD)
def test_reason(client: Client, network: Network, storage: Storage) -> None:
    """A client tells a file that expired from one that was deleted."""
    for kind in NetworkNotificationType:
        offer = offer_of(storage.add())
        with given():
            network.deliver(offer)
            network.deliver(notice_of(offer, notification_type=kind))
            told = expect(client.reports("file_unavailable", offer))

        verify(told, reason=kind.name.lower())


@case("24.282/12.4.4/6", needs=(*TOLD, "applications.id"))
def test_for_an_application(bench: Bench, client: Client, network: Network, storage: Storage) -> None:
    """A notification with an Application ID is delivered to that application."""
    offer = offer_of(storage.add(), application_id=bench.applications.id)
    network.deliver(offer)

    network.deliver(notice_of(offer))

    told = expect(client.reports("file_unavailable", offer, to="application"))
    verify(told, application_id=bench.applications.id)


@case("24.282/12.4.4/6", needs=(*TOLD, "applications.extended_id"))
def test_for_an_extended_application(
    bench: Bench, client: Client, network: Network, storage: Storage
) -> None:
    """A notification with an Extended application ID is delivered to that application."""
    name = bench.applications.extended_id
    offer = offer_of(storage.add(), extended_application_id=extended_id(name))
    network.deliver(offer)

    network.deliver(notice_of(offer))

    told = expect(client.reports("file_unavailable", offer, to="application"))
    verify(told, extended_application_id=name)


@case("24.282/12.4.4/7", needs=TOLD)
def test_for_the_user(client: Client, network: Network, storage: Storage) -> None:
    """A notification that names no application is delivered to the user."""
    offer = offer_of(storage.add())
    network.deliver(offer)

    network.deliver(notice_of(offer))

    expect(client.reports("file_unavailable", offer, to="user"))
