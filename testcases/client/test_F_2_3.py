"""TS 24.282 F.2.3: the timers of a client."""

from conformance.api import (
    Bench,
    Client,
    FdNotificationType,
    Network,
    SdsDisposition,
    SdsNotificationType,
    SdsSignalling,
    Storage,
    await_expiry,
    before_expiry,
    case,
    control,
    data_payload,
    expect,
    expect_none,
    expect_not_yet,
    just_before_expiry,
    offer_of,
    verify,
    verify_timer,
)


@case("24.282/F.2.3/TDU1", needs=("sds", "read_sds", "timers.tdu1"), official="6.1.2")
def test_read_after_tdu1(bench: Bench, client: Client, network: Network) -> None:
    """A message that is still unread when TDU1 runs out is reported DELIVERED then, and READ once shown."""
    sds = SdsSignalling(disposition=SdsDisposition.DELIVERY_AND_READ)

    taken = network.deliver(sds, data_payload("Report your position"))

    delivered = expect(network.notification(sds), after=bench.seconds("tdu1"))
    verify(delivered, notification_type=SdsNotificationType.DELIVERED)
    verify_timer(delivered, started=taken, seconds=bench.seconds("tdu1"))
    if expect_not_yet(network.notification_of(SdsNotificationType.READ, sds)):
        client.read(sds)
        verify(expect(network.notification(sds)), notification_type=SdsNotificationType.READ)


@case("24.282/F.2.3/TDU1", needs=("sds", "display_on_arrival", "timers.tdu1"), official="6.1.2")
def test_read_within_tdu1(bench: Bench, client: Client, network: Network) -> None:
    """A message that is shown on arrival stops TDU1, and is reported DELIVERED AND READ at once."""
    sds = SdsSignalling(disposition=SdsDisposition.DELIVERY_AND_READ)
    client.displays_on_arrival()

    with before_expiry(network.deliver(sds, data_payload("Report your position")), bench.seconds("tdu1")):
        report = expect(network.notification(sds))

    verify(report, notification_type=SdsNotificationType.DELIVERED_AND_READ)
    expect_none(network.notification(sds), seconds=bench.seconds("tdu1"))


@case("24.282/F.2.3/TDU2", needs=("fd-http", "defer_file", "timers.tdu2"))
def test_defer_within_tdu2(bench: Bench, client: Client, network: Network, storage: Storage) -> None:
    """TDU2 runs for its whole length: just before the end, the user can still defer."""
    offer = offer_of(storage.add())

    with just_before_expiry(network.deliver(offer), bench.seconds("tdu2")):
        client.try_to_defer(offer)

    expect(network.notification_of(FdNotificationType.DEFERRED, offer))


@case("24.282/F.2.3/TDU2-accept", needs=("fd-http", "accept_file", "timers.tdu2"))
def test_accept_after_tdu2(bench: Bench, client: Client, network: Network, storage: Storage) -> None:
    """The expiry of TDU2 sends nothing, and the user can still accept afterwards."""
    timely, offer = offer_of(storage.add()), offer_of(storage.add())
    with control():
        network.deliver(timely)
        client.accept(timely)
        expect(network.notification_of(FdNotificationType.ACCEPTED, timely))

    await_expiry(network.deliver(offer), bench.seconds("tdu2"))

    if expect_not_yet(network.notification(offer)):
        client.try_to_accept(offer)
        expect(network.notification_of(FdNotificationType.ACCEPTED, offer))
