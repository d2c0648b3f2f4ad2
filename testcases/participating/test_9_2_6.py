"""TS 24.282 9.2.6 and 10.2.6: the participating function delivers a group's session over a bearer."""

from conformance.api import (
    CARRIERS,
    LISTENING,
    SUCCESS,
    TWINS,
    Cell,
    Form,
    Group,
    User,
    expect,
    expect_response,
    given,
    happens,
    holding,
    in_forms,
    one_of,
    present,
    verify,
)

from .test_19_2_3 import DELIVERY

UNCONFIRMED = ("bearer-control", "bearer-framing")


@in_forms(CARRIERS, "9.2.6/p4", needs=DELIVERY, guesses="bearer-control")
def test_mapping(cell: Cell, alice: User, bob: User, normal_group: Group, form: Form) -> None:
    """The mapping to {} gives its identifier, the group, and an address and port."""
    delivery = cell.delivery(form, alice, bob, normal_group)
    tmgi = delivery.bearer["tmgi"]

    delivery.reports(delivery.listening(LISTENING, general_purpose=True))

    with given():
        mapping = expect(delivery.mapping())
    verify(mapping, tmgi=one_of(tmgi, tmgi[:6]), group=normal_group.id, subchannel=present)


@in_forms(CARRIERS, "9.2.6/p2", needs=DELIVERY, guesses=UNCONFIRMED)
def test_onto_the_bearer(cell: Cell, alice: User, bob: User, normal_group: Group, form: Form) -> None:
    """The sender sends as ever when the session has moved to {}, and the data goes out there unchanged."""
    item = form.item(alice.id)
    delivery = cell.delivery(form, alice, bob, normal_group, item)
    delivery.is_mapped()
    delivery.reports(delivery.listening(LISTENING))

    expect_response(delivery.send(item), SUCCESS)

    verify(expect(delivery.data()), content=holding(*item.octets))


@in_forms(TWINS, "9.2.6/p3", "p2", needs=DELIVERY, guesses="bearer-control")
def test_unmapped(cell: Cell, alice: User, bob: User, normal_group: Group, form: Form) -> None:
    """When the server stops using {}, it unmaps the group, and the sender's session goes on by unicast."""
    delivery, item = cell.delivery(form, alice, bob, normal_group), form.item(alice.id)
    delivery.is_mapped()
    delivery.moves(delivery.listening(LISTENING))

    cell.unmap(normal_group)
    happens(delivery.unmapping())  # judged last: its absence only warns, and would end the case

    expect_response(delivery.send(item), SUCCESS, "p2")
    expect(bob.takes(item), "p2")
    verify(expect(delivery.unmapping(), "p3"), "p3", group=normal_group.id)
