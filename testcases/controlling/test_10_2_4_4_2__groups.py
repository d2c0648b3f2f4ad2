"""TS 24.282 10.2.4.4.2 step 12: an FD request to a group."""

from conformance.api import (
    REFUSAL,
    SUCCESS,
    Bench,
    Files,
    Group,
    User,
    case,
    control,
    excluding,
    expect,
    expect_none,
    expect_response,
    given,
    metadata,
    offer_of,
    verify,
)

TO_A_GROUP = ("fd-http", "group")


@case("24.282/10.2.4.4.2/12.a", needs=TO_A_GROUP, alone=True)
def test_unknown_group(
    storage: Files, alice: User, bob: User, unknown_group: Group, normal_group: Group
) -> None:
    """A request to a group that has no group document is refused."""
    file = storage.add()

    expect_response(alice.send(offer_of(file), to=unknown_group), REFUSAL)

    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


@case("24.282/10.2.4.4.2/12.b", needs=TO_A_GROUP)
def test_disabled_group(
    storage: Files, alice: User, bob: User, disabled_group: Group, normal_group: Group
) -> None:
    """A request to a disabled group is refused with Warning 115."""
    file = storage.add()
    offer = offer_of(file)

    expect_response(alice.send(offer, to=disabled_group), 403, warning=115)

    expect_none(bob.receives(offer))
    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


@case("24.282/10.2.4.4.2/12.c", needs=TO_A_GROUP)
def test_not_a_member(storage: Files, outsider: User, alice: User, bob: User, normal_group: Group) -> None:
    """A request from a user who is not a member is refused with Warning 116."""
    file = storage.add()
    offer = offer_of(file)

    expect_response(outsider.send(offer, to=normal_group), 403, warning=116)

    expect_none(bob.receives(offer))
    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


@case("24.282/10.2.4.4.2/12.d", needs=TO_A_GROUP)
def test_fd_not_allowed(
    storage: Files, alice: User, bob: User, no_fd_group: Group, normal_group: Group
) -> None:
    """A request to a group that does not allow file distribution is refused with Warning 213."""
    file = storage.add()
    offer = offer_of(file)

    expect_response(alice.send(offer, to=no_fd_group), 403, warning=213)

    expect_none(bob.receives(offer))
    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


@case("24.282/10.2.4.4.2/12.e", needs=TO_A_GROUP)
def test_fd_not_supported(
    storage: Files, alice: User, bob: User, sds_only_group: Group, normal_group: Group
) -> None:
    """A request to a group whose services lack FD is refused with 488 and Warning 214."""
    file = storage.add()
    offer = offer_of(file)

    expect_response(alice.send(offer, to=sds_only_group), 488, warning=214)

    expect_none(bob.receives(offer))
    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


@case("24.282/10.2.4.4.2/12.f.i", needs=TO_A_GROUP)
def test_may_not_transmit(
    storage: Files, listener: User, alice: User, bob: User, normal_group: Group
) -> None:
    """A request from a member who may not transmit in the group is refused with Warning 201."""
    file = storage.add()
    offer = offer_of(file)

    expect_response(listener.send(offer, to=normal_group), 403, warning=201)

    expect_none(bob.receives(offer))
    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


# A server may learn a file's size from the storage or from the Metadata, so these offers have both.
@case("24.282/10.2.4.4.2/12.f.ii", needs=(*TO_A_GROUP, "limits.request_size"), guesses="metadata")
def test_request_too_large(
    bench: Bench, storage: Files, alice: User, bob: User, small_requests_group: Group
) -> None:
    """A request with more data than a member may send at once is refused with Warning 208."""
    limit = bench.octets("request_size")
    large, small = storage.add(limit + 1), storage.add(limit // 2)
    offer = offer_of(large, metadata=metadata(large))

    expect_response(alice.send(offer, to=small_requests_group), 403, warning=208)

    expect_none(bob.receives(offer))
    with control():
        alice.delivers(offer_of(small, metadata=metadata(small)), to=bob, group=small_requests_group)


@case(
    "24.282/10.2.4.4.2/12.f.iii", "size-warning", needs=(*TO_A_GROUP, "limits.file_size"), guesses="metadata"
)
def test_file_too_large(
    bench: Bench, storage: Files, alice: User, bob: User, small_files_group: Group
) -> None:
    """A file above the group's limit is refused with Warning 208; the 219 of later releases only warns."""
    limit = bench.octets("file_size")
    large, largest_allowed = storage.add(limit + 1), storage.add(limit)
    offer = offer_of(large, metadata=metadata(large))

    answer = expect_response(alice.send(offer, to=small_files_group), 403, warning=(208, 219))

    verify(answer, "size-warning", warnings=excluding(219))
    expect_none(bob.receives(offer))
    with control():
        allowed = offer_of(largest_allowed, metadata=metadata(largest_allowed))
        alice.delivers(allowed, to=bob, group=small_files_group)


@case("24.282/10.2.4.4.2/12.g", needs=TO_A_GROUP)
def test_not_affiliated(
    storage: Files, unaffiliated: User, alice: User, bob: User, normal_group: Group
) -> None:
    """A request from a member who is not affiliated is refused with Warning 120."""
    file = storage.add()
    offer = offer_of(file)

    expect_response(unaffiliated.send(offer, to=normal_group), 403, warning=120)

    expect_none(bob.receives(offer))
    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


@case("24.282/10.2.4.4.2/12.j", needs=TO_A_GROUP)
def test_only_affiliated_members(
    storage: Files, alice: User, bob: User, unaffiliated: User, normal_group: Group
) -> None:
    """A group's file does not reach a member who is not affiliated."""
    file = storage.add()
    offer = offer_of(file)

    with control():
        alice.delivers_file(file, to=unaffiliated)  # or the silence may be that of a user out of reach
        alice.delivers(offer, to=bob, group=normal_group)

    expect_none(unaffiliated.receives(offer))


@case("24.282/10.2.4.4.2/12.k", needs=TO_A_GROUP)
def test_nobody_affiliated(
    storage: Files, alice: User, bob: User, lonely_group: Group, normal_group: Group
) -> None:
    """A request to a group in which only the sender is affiliated is refused with Warning 198."""
    file = storage.add()

    expect_response(alice.send(offer_of(file), to=lonely_group), 403, warning=198)

    with control():
        alice.delivers_file(file, to=bob, group=normal_group)


@case("24.282/10.2.4.4.2/12.l", "24.282/10.2.4.4.1/identities", needs=TO_A_GROUP)
def test_group(storage: Files, alice: User, bob: User, carol: User, normal_group: Group) -> None:
    """A group's file reaches every affiliated member, and names its sender and the group."""
    offer = offer_of(storage.add())

    with given():
        expect_response(alice.send(offer, to=normal_group), SUCCESS)

    expect(bob.receives(offer))
    expect(carol.receives(offer))
