"""TS 24.282 10.2.4.3.2: the terminating participating function passes FD messages to the client."""

from conformance.api import (
    REFUSAL,
    Bench,
    Controlling,
    Files,
    NetworkNotificationType,
    User,
    case,
    control,
    expect,
    expect_none,
    expect_response,
    given,
    including,
    names,
    notice_of,
    offer_of,
    passed_on,
    require,
    response_to,
    verify,
)


@case("24.282/10.2.4.3.2/7", "2", "5-bis", "6", needs="fd-http")
def test_offer(bench: Bench, controlling: Controlling, storage: Files, alice: User, bob: User) -> None:
    """An offer goes to the public user identity that is bound to its recipient, with its bodies."""
    offer = offer_of(storage.add())

    controlling.send(offer, sender=alice, to=bob)

    request = expect(passed_on(offer), "7")
    verify(request, "2", recipient=bob.id)
    # In fd-mbms, step 4 leaves the function free to add the payloads of a user service.
    payloads = including(*offer.payloads) if bench.edition == "fd-mbms" else offer.payloads
    verify(request, "5-bis", parts=including(names.INFO), message_id=offer.message_id, payloads=payloads)


@case("24.282/10.2.4.3.2/7", "6", needs="fd-http", alone=True)
def test_network_notification(controlling: Controlling, storage: Files, alice: User, bob: User) -> None:
    """An FD NETWORK NOTIFICATION goes to the client too."""
    offer = controlling.delivers_file(storage.add(), sender=alice, to=bob)

    controlling.send(notice_of(offer), sender=alice, to=bob)

    verify(expect(bob.network_notification(offer)), notification_type=NetworkNotificationType.EXPIRED)


@case("24.282/10.2.4.3.2/3", needs="fd-http", alone=True)
def test_no_binding(controlling: Controlling, storage: Files, alice: User, bob: User, nobody: User) -> None:
    """An offer for an MCData ID that is bound to no public user identity is refused with 404."""
    file = storage.add()
    offer = offer_of(file)

    expect_response(controlling.send(offer, sender=alice, to=nobody), 404)

    expect_none(passed_on(offer))
    with control():
        controlling.delivers_file(file, sender=alice, to=bob)


@case("24.282/10.2.4.3.2/L2.1", "L2.2", needs="fd-http", alone=True)
def test_client_accepts(controlling: Controlling, storage: Files, alice: User, bob: User) -> None:
    """The client's 200 is passed back to the controlling function."""
    offer = offer_of(storage.add())

    with given():
        request = controlling.send(offer, sender=alice, to=bob)
        expect(bob.receives(offer))

    expect_response(request, 200, "L2.1", "L2.2")


@case("24.282/10.2.4.3.2/L3.3", "L3.1", "L3.2", needs="fd-http", alone=True)
def test_client_refuses(controlling: Controlling, storage: Files, alice: User, bob: User) -> None:
    """The client's refusal is passed back to the controlling function, with all its Warning header fields."""
    offer = offer_of(storage.add())
    bob.refuses(480, (110, "user declined the call invitation"), (231, "user deferred the call invitation"))

    with given():
        request = controlling.send(offer, sender=alice, to=bob)
        expect(bob.receives(offer))

    answer = response_to(request, "L3.3")
    require(answer, "L3.1", "L3.3", status=REFUSAL)
    verify(answer, "L3.2", warnings=including(110, 231))
