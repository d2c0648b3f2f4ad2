"""TS 24.282 19.3.2 step 1 f: a client takes the MSCCK in an announcement."""

from conformance.api import (
    LISTENING,
    MBMS,
    REFUSAL,
    SUCCESS,
    TWINS,
    Bearer,
    Form,
    Group,
    Kms,
    Radio,
    control,
    expect,
    expect_none,
    expect_response,
    given,
    in_forms,
)

from .test_19_3_2 import MAPPING, starts_over

KEYS = ("mscck", "security.keys")
GUESSES = ("key-parameters", "bearer-control", "bearer-protection")


@in_forms(TWINS, "19.3.2/L2.1.f.ii", needs=KEYS, guesses="key-parameters")
def test_sound_key(radio: Radio, kms: Kms, form: Form) -> None:
    """The announcement of {} is accepted with an MSCCK that the participating function has signed."""
    with control():
        radio.announces(Bearer(form))

    expect_response(radio.announce(Bearer(form, mscck=kms.mscck())), SUCCESS)


@in_forms(TWINS, "19.3.2/L2.1.f.i", needs=KEYS)
def test_key_of_a_stranger(radio: Radio, kms: Kms, form: Form) -> None:
    """An MSCCK for {} with another initiator is refused with 488 and warning 136."""
    bearer = Bearer(form, mscck=(mscck := kms.mscck()).from_a_stranger())

    expect_response(radio.announce(bearer), 488, warning=136)

    with control():
        radio.announces(bearer.keyed(mscck))


@in_forms(TWINS, "19.3.2/L2.1.f.iii", needs=KEYS)
def test_forged_key(radio: Radio, kms: Kms, form: Form) -> None:
    """An MSCCK for {} that names the participating function, and that another has signed, is refused."""
    bearer = Bearer(form, mscck=(mscck := kms.mscck()).forged())

    expect_response(radio.announce(bearer), REFUSAL)

    with control():
        radio.announces(bearer.keyed(mscck))


@in_forms(TWINS, "19.3.2/L2.1.f.iv", needs=KEYS)
def test_altered_key(radio: Radio, kms: Kms, form: Form) -> None:
    """An MSCCK for {} that was altered after signing is refused with 488 and warning 136."""
    bearer = Bearer(form, mscck=(mscck := kms.mscck()).altered())

    expect_response(radio.announce(bearer), 488, warning=136)

    with control():
        radio.announces(bearer.keyed(mscck))


@in_forms(TWINS, "19.3.2/L2.1.f.v", "L2.1.f.vi", needs=(*KEYS, *MAPPING), guesses=GUESSES)
def test_protected_mapping(radio: Radio, kms: Kms, normal_group: Group, form: Form) -> None:
    """A client follows a mapping on {} that is protected with the announced MSCCK, and names its id."""
    with control():
        radio.was_mapped(Bearer(form), normal_group)
    radio.is_heard(bearer := Bearer(form, mscck=kms.mscck()))

    radio.maps(bearer, normal_group)

    expect(radio.follows(bearer), "L2.1.f.v", "L2.1.f.vi")


@in_forms(MBMS, "4.7A/p5", needs=(*KEYS, *MAPPING), guesses=GUESSES)
def test_new_mscck(radio: Radio, kms: Kms, normal_group: Group, form: Form) -> None:
    """When {} is announced again with another MSCCK, the client follows a mapping under the new one."""
    with control():
        session = radio.is_mapped(bearer := Bearer(form, mscck=kms.mscck()), normal_group)
    starts_over(radio, session, bearer, normal_group)

    radio.announces(rekeyed := bearer.keyed(kms.mscck()))
    radio.maps(rekeyed, normal_group)

    expect(radio.follows(rekeyed))


@in_forms(MBMS, "4.7A/p22", needs=(*KEYS, *MAPPING), guesses=GUESSES)
def test_revoked_mscck(radio: Radio, kms: Kms, normal_group: Group, form: Form) -> None:
    """Once the MSCCK of {} is revoked, the client follows a mapping in clear."""
    with control():
        session = radio.is_mapped(bearer := Bearer(form, mscck=(mscck := kms.mscck())), normal_group)
    starts_over(radio, session, bearer, normal_group)

    radio.announces(unkeyed := bearer.keyed(mscck.revoked()))
    radio.maps(unkeyed, normal_group)

    expect(radio.follows(unkeyed))


@in_forms(TWINS, "19.3.2/L2.1.f.iv", needs=(*KEYS, "enter_area"))
def test_refused_bearer(radio: Radio, kms: Kms, form: Form) -> None:
    """A client that has refused the MSCCK of {} does not go on to report listening."""
    radio.covers(bearer := Bearer(form, mscck=kms.mscck().altered()))

    with given():
        expect_response(radio.announce(bearer), REFUSAL)

    expect_none(radio.ever_says(bearer, LISTENING))
    with control():
        radio.is_heard(Bearer(form, mscck=kms.mscck()))


@in_forms(MBMS, "19.3.2/stale-mscck", needs=(*KEYS, *MAPPING), guesses=GUESSES)
def test_stale_mscck(radio: Radio, kms: Kms, normal_group: Group, form: Form) -> None:
    """A client follows no mapping on {} under an MSCCK that has been replaced."""
    with control():
        session = radio.is_mapped(bearer := Bearer(form, mscck=kms.mscck()), normal_group)
    starts_over(radio, session, bearer, normal_group)

    radio.announces(bearer.keyed(kms.mscck()))
    radio.maps(bearer, normal_group)

    expect_none(radio.follows(bearer))
