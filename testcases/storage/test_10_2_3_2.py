"""TS 24.282 10.2.3.2: the media storage function serves a download."""

from conformance.api import (
    REFUSAL,
    SUCCESS,
    Answered,
    Bench,
    File,
    HostedStorage,
    User,
    case,
    control,
    expect_response,
    in_editions,
    other_than,
    parts_of,
    require,
    response_to,
    some,
    verify,
)

PARTS = ("24.282/10.2.3.2/range-ignored", "23.282/6.6.3.1.4/p3")


@in_editions("24.282/10.2.3.2/2", "23.282/6.6.3.1.4/p2", "23.282/7.5.2.3.2/L2.3.p2", needs="fd-http")
def test_download(storage: HostedStorage, alice: User) -> None:
    """A GET for a stored file is answered with 200 and the file."""
    file = storage.add()

    answer = response_to(storage.download(file, by=alice))

    verify(answer, "2", "p2", "L2.3.p2", status=200, body=file.content)


@case("24.282/10.2.3.2/p1", needs="fd-http")
def test_no_token(storage: HostedStorage, alice: User) -> None:
    """A GET without an access token is refused."""
    file = storage.add()

    expect_response(storage.download(file, by=alice, token=""), REFUSAL)

    with control():
        storage.fetched(file, by=alice)


@case("24.282/10.2.3.2/p1", needs="fd-http")
def test_false_token(storage: HostedStorage, alice: User) -> None:
    """A GET whose access token is not valid is refused."""
    file = storage.add()

    expect_response(storage.download(file, by=alice, token="not-a-token"), REFUSAL)

    with control():
        storage.fetched(file, by=alice)


@case("24.282/10.2.3.2/1", needs="fd-http")
def test_reception_control(storage: HostedStorage, barred: User, alice: User) -> None:
    """A GET from a user who is not allowed to download files is refused with 403."""
    file = storage.add()

    expect_response(storage.download(file, by=barred), 403)

    with control():
        storage.fetched(file, by=alice)


@case("24.282/10.2.3.2/not-found", needs="fd-http")
def test_missing_file(storage: HostedStorage, alice: User) -> None:
    """A GET for a file that is not there is answered with 404."""
    expect_response(storage.download(storage.missing(), by=alice), 404)

    with control():
        storage.fetched(storage.add(), by=alice)


def _verify_parts(answer: Answered, file: File, *spans: range) -> None:
    """RFC 7233 lets a server ignore Range, so in rel-18 the whole file only earns a warning."""
    if verify(answer, "range-ignored", status=other_than(200)) or answer["body"] != file.content:
        verify(answer, "p3", status=206, ranges=parts_of(file, *spans))


@in_editions(*PARTS, needs="fd-http")
def test_single_range(storage: HostedStorage, alice: User) -> None:
    """A GET for a range in the middle of a file is answered with those octets."""
    file = storage.add()
    first, last = len(file.content) // 3, len(file.content) // 2

    answer = response_to(storage.download(file, by=alice, ranges=f"{first}-{last}"))

    _verify_parts(answer, file, range(first, last + 1))


@in_editions(*PARTS, needs="fd-http")
def test_suffix_range(storage: HostedStorage, alice: User) -> None:
    """A GET for the last octets of a file is answered with those."""
    file = storage.add()
    size = len(file.content)
    count = size // 4 + 1

    answer = response_to(storage.download(file, by=alice, ranges=f"-{count}"))

    _verify_parts(answer, file, range(size - count, size))


@in_editions(*PARTS, needs="fd-http")
def test_multiple_ranges(storage: HostedStorage, alice: User) -> None:
    """A GET for the start and the end of a file is answered with both."""
    file = storage.add()
    size = len(file.content)
    head, tail = size // 5, size * 4 // 5

    answer = response_to(storage.download(file, by=alice, ranges=f"0-{head},{tail}-"))

    _verify_parts(answer, file, range(head + 1), range(tail, size))


@case("fd-mbms/10.2.3.2/2.b", "2", needs="fd-http", edition="fd-mbms")
def test_partial_content(storage: HostedStorage, alice: User) -> None:
    """A GET for the rest of a file is answered with 206 and that part, under a true Content-Range."""
    file = storage.add()
    first = len(file.content) // 2

    answer = response_to(storage.download(file, by=alice, ranges=f"{first}-"))

    require(answer, "2.b", status=206)
    require(answer, "2", ranges=some)
    verify(answer, "2.b", ranges=parts_of(file, range(first, len(file.content))))


@case("rfc7233/4.4/unsatisfiable", needs="fd-http")
def test_unsatisfiable_range(storage: HostedStorage, alice: User) -> None:
    """A GET for a range beyond the end of a file is answered with 416."""
    file = storage.add()

    expect_response(storage.download(file, by=alice, ranges=f"{len(file.content)}-"), 416)

    with control():
        storage.fetched(file, by=alice)


@case("23.282/6.6.3.1.4/p2", needs=("fd-http", "system.storage"))
def test_large_file(bench: Bench, storage: HostedStorage, alice: User) -> None:
    """A large file comes back whole."""
    file = storage.add(bench.limits.large_file)

    verify(response_to(storage.download(file, by=alice)), status=SUCCESS, body=file.content)
