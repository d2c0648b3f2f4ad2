"""TS 24.282 19.3.2: a client takes an announcement. What it stores shows in what it then reports."""

from conformance.api import (
    FLAVOURS,
    FORMS,
    LISTENING,
    NOT_LISTENING,
    SERVICE,
    SUCCESS,
    TWINS,
    Bearer,
    Form,
    Group,
    Network,
    Radio,
    Session,
    control,
    expect,
    expect_none,
    expect_response,
    given,
    happens,
    in_forms,
    response_to,
    verify,
)

MAPPING = ("enter_area", "delivery")


def starts_over(radio: Radio, session: Session, bearer: Bearer, group: Group) -> None:
    """A new session takes the place of a mapped one, for which the client need not report listening twice."""
    radio.unmaps(bearer, group)
    with given():
        expect_response(session.end(), SUCCESS)
    radio.session(bearer, group)


def is_remembered(radio: Radio, bearer: Bearer) -> None:
    """An early report is allowed, but takes no memory. Then one on bad radio has to show it."""
    is_early = radio.reports_early(bearer)
    radio.covers(bearer)
    expect(radio.ever_says(bearer, LISTENING))
    if is_early:
        with given():
            radio.fades()
            expect(radio.says(bearer, NOT_LISTENING))


@in_forms(FLAVOURS, "19.3.2/L2.1.b.i", needs="enter_area")
def test_stored(radio: Radio, form: Form) -> None:
    """A client remembers {} while it is outside the area, also when another one is announced."""
    bearer = Bearer(form)
    radio.announces(bearer)
    radio.announces(bearer.sibling())

    is_remembered(radio, bearer)


@in_forms(FLAVOURS, "19.3.2/L2.1.a.i", needs="enter_area")
def test_replaced(radio: Radio, form: Form) -> None:
    """When {} is announced again for another place, the client goes by the new one."""
    bearer = Bearer(form)
    moved = bearer.moved()
    radio.announces(bearer)
    radio.announces(moved)

    is_remembered(radio, moved)


@in_forms((*FORMS, SERVICE), "19.3.2/L2.1.h", needs="enter_area")
def test_already_in_the_area(radio: Radio, form: Form) -> None:
    """A client that is in the area of {} reports listening as soon as that is announced."""
    bearer = Bearer(form)
    radio.covers(bearer)

    expect_response(radio.announce(bearer), SUCCESS)

    expect(radio.says(bearer, LISTENING))


@in_forms(FLAVOURS, "19.3.2/L2.1.e", needs="enter_area")
def test_two_announcers(radio: Radio, form: Form) -> None:
    """A report on {} goes to the PSI that announced it, though another has announced before and since."""
    bearer = Bearer(form)
    radio.announces(bearer.sibling(psi=radio.other_psi))
    radio.announces(bearer)
    radio.announces(bearer.sibling(psi=radio.other_psi))

    radio.covers(bearer)

    with given():
        report = expect(radio.ever_says(bearer, LISTENING))
    verify(report, request_uri=radio.psi)


@in_forms(TWINS, "19.3.2/L2.1.g", needs=MAPPING, guesses=("bearer-control", "bearer-framing"))
def test_general_purpose_subchannel(radio: Radio, network: Network, normal_group: Group, form: Form) -> None:
    """In the area of {}, a client hears a mapping on its subchannel: it reports so, or takes the data."""
    bearer, item = Bearer(form), form.item(network.correspondent)
    radio.is_heard(bearer)
    session = radio.session(bearer, normal_group)

    radio.maps(bearer, normal_group)
    if not happens(radio.follows(bearer)):
        radio.carries(bearer, session, item)

    expect(radio.follows(bearer) | network.notification(item))


@in_forms(TWINS, "19.3.2/L2.1.d", needs=MAPPING, guesses="bearer-control")
def test_gpms(radio: Radio, normal_group: Group, form: Form) -> None:
    """A client finds the general purpose subchannel of {} on the third line of the SDP."""
    with control():
        radio.was_mapped(Bearer(form), normal_group)
    bearer = Bearer(form, lines=("message", "message", "application"))
    radio.announces(bearer)
    radio.covers(bearer)

    radio.maps(bearer, normal_group)

    expect(radio.follows(bearer))


@in_forms(TWINS, "19.3.2/L2.1.c", needs=MAPPING, guesses="bearer-control")
def test_own_sdp(radio: Radio, normal_group: Group, form: Form) -> None:
    """A client uses {} with the SDP that came with it, and not with that of an earlier one."""
    with control():
        earlier = Bearer(form)
        session = radio.is_mapped(earlier, normal_group)
    starts_over(radio, session, earlier, normal_group)
    bearer = Bearer(form, lines=("application", "message", "message"))
    radio.announces(bearer)
    radio.covers(bearer)

    radio.maps(bearer, normal_group)

    expect(radio.follows(bearer))


@in_forms(TWINS, "19.3.2/p1", needs=MAPPING, guesses="bearer-control")
def test_earlier_subchannel(radio: Radio, normal_group: Group, form: Form) -> None:
    """A client keeps the general purpose subchannel of {} when a later announcement has another."""
    with control():
        radio.was_mapped(Bearer(form), normal_group)
    bearer = Bearer(form)
    radio.announces(bearer)
    radio.announces(Bearer(form))
    radio.covers(bearer)

    radio.maps(bearer, normal_group)

    expect(radio.follows(bearer))


@in_forms(TWINS, "19.3.2/p2", needs=MAPPING, guesses="bearer-control")
def test_earlier_media_line(radio: Radio, normal_group: Group, form: Form) -> None:
    """A client reads a mapping on {} against that one's SDP, though a later SDP lacks the line."""
    with control():
        radio.was_mapped(Bearer(form), normal_group)
    bearer = Bearer(form, lines=("application", "message", "message"))
    radio.announces(bearer)
    radio.announces(Bearer(form, general_purpose=bearer.general_purpose))
    radio.covers(bearer)

    radio.maps(bearer, normal_group)

    expect(radio.follows(bearer))


@in_forms((*FORMS, SERVICE), "19.3.2/L2.2.a", needs="enter_area")
def test_cancelled(radio: Radio, form: Form) -> None:
    """A client that enters the area of {} after its cancellation does not report listening."""
    bearer = Bearer(form)
    radio.announces(bearer)
    radio.lets_report(bearer)  # an announcement alone may prompt one
    radio.cancels(bearer)

    radio.covers(bearer)

    expect_none(radio.says(bearer, LISTENING))
    with control():
        radio.is_heard(Bearer(form))


@in_forms(TWINS, "19.3.2/L2.2.b", needs=MAPPING, guesses="bearer-control")
def test_stops_listening(radio: Radio, normal_group: Group, form: Form) -> None:
    """Once {} is cancelled, a client no longer acts on a mapping on its subchannel."""
    bearer = Bearer(form)
    radio.is_heard(bearer)
    radio.cancels(bearer)
    radio.session(bearer, normal_group)

    radio.maps(bearer, normal_group)

    expect_none(radio.follows(bearer))
    with control():
        live = Bearer(form)
        radio.is_heard(live)
        radio.maps(live, normal_group)
        expect(radio.follows(live))


@in_forms(FLAVOURS, "19.3.2/several", needs="enter_area")
def test_mixed(radio: Radio, form: Form) -> None:
    """One message cancels {} and announces another. The prose allows that, and the schema does not."""
    old = Bearer(form)
    new = old.sibling()
    radio.is_heard(old)

    response_to(radio.announce(new, cancelled=[old]))

    expect(radio.says(old, NOT_LISTENING))
    radio.covers(new)
    expect(radio.says(new, LISTENING))


@in_forms(FLAVOURS, "D.5.3/p1", needs="enter_area")
def test_unknown_content(radio: Radio, form: Form) -> None:
    """A client ignores unknown elements and attributes in the announcement of {}."""
    with control():
        radio.is_heard(Bearer(form))
    bearer = Bearer(form)

    expect_response(radio.announce(bearer, extended=True), SUCCESS)
    radio.covers(bearer)

    expect(radio.says(bearer, LISTENING))
