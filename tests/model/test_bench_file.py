import pytest

from conformance.model.bench_file import BenchError
from conformance.plugin.loading import load_bench
from support import ROOT

EXAMPLES = sorted((ROOT / "fixtures/benches").glob("*.yaml"))
SERVER = (ROOT / "fixtures/benches/server.yaml").read_text()


def load(folder, content):
    path = folder / "bench.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_bench(path)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_load(path):
    assert f"role: {load_bench(path).system.role}" in path.read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding):
    text = SERVER.replace("Example server", "Leitstelle Köln")

    assert load(tmp_path, text.replace("\n", "\r\n").encode(encoding)) == load(tmp_path, text)


@pytest.mark.parametrize(
    ("old", "new"),
    [("32s", "32 s"), ("32s", "32000ms"), ("32s", "32S"), ("role: server", "role: Server"), ("sds,", "SDS,")],
)
def test_other_spellings_change_nothing(tmp_path, old, new):
    assert load(tmp_path, SERVER.replace(old, new)) == load(tmp_path, SERVER)


@pytest.mark.parametrize(
    "password", ["no", "ON", "000010", "0x1F", "12:30", "1e3", "null", "~", "2024-01-02"]
)
def test_values_stay_text(tmp_path, password):
    bench = load(tmp_path, SERVER.replace("alice: {", f"alice: {{password: {password}, "))

    assert bench.users["alice"].password == password


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("timers:", "timer:", ":18: timer: unknown key; did you mean 'timers'?"),
        ("bob:", "bobby:", ":15: users.bobby: unknown key; did you mean 'bob'?"),
        ("role: server", "role: sever", ":6: system.role: 'sever' is not known; did you mean 'server'?"),
        ("32s", "32", ":18: timers.response: '32' is not a duration"),
        ("access: ue", "access: ue\naccess: core", ":10: access: is repeated; it first stands on line 9"),
        ("  role:", "\trole:", ":6: not valid YAML: a tab"),
        ("  psi: sip:mcdata@example.test", "", ":4: system.psi: is needed for the role server"),
        ("format: 1", "format: 2", ":3: format: this tester reads format 1, not format 2"),
        ("format: 1", "format: 2\nnovel: 3", ":3: format: this tester reads format 1, not format 2"),
        ("5060", "70000", ":7: system.sip: '127.0.0.1:70000' is not an address"),
        ("control: none", "control: htp", ":19: control.driver: 'htp' is not known; did you mean 'http'?"),
        ("control: none", "control: {driver: http}", ":19: control.url: needs the adapter's"),
        ("access: ue", "access:\u00a0ue", ":9: a no-break space (U+00A0), where YAML takes a plain space"),
        ("  role:", "\u00a0\u00a0role:", ":6: a no-break space"),
        ("access: ue", "access: ue\u200b", ":9: a zero width space"),
        ('"sip:bob@example.test"', "\u201csip:bob@example.test\u201d", ":15: a left double quotation mark"),
        ("Example server", "\u2018Example\u2019", ":5: a left single quotation mark"),
        ("  bob: {", "  alice: {", ":15: users.alice: is repeated; it first stands on line 14"),
        ("Example server", "!secret", ":5: system.name: a value that starts with ! or & needs quotes"),
        ("Example server", "!top secret", ":5: system.name: a value that starts with ! or & needs quotes"),
        ("Example server", "&secret", ":5: system.name: a value that starts with ! or & needs quotes"),
        ("Example server", "*secret", ":5: not valid YAML: a value that starts with * needs quotes"),
        (
            "Example server",
            "${UNSET_IN_TESTS}",
            ":5: system.name: the environment variable UNSET_IN_TESTS is not",
        ),
        ("Example server", "${A-B}", ":5: system.name: write a variable as ${NAME}"),
        (
            "alice: {",
            "alice: {token: ${TOKEN}, ",
            ":14: not valid YAML: inside { } or [ ], a variable needs quotes",
        ),
        ("access: ue", "access: &a [*a]", "an alias refers to itself"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(BenchError) as error:
        load(tmp_path, SERVER.replace(old, new))

    assert str(error.value).startswith(str(tmp_path / "bench.yaml"))
    assert message in str(error.value)


@pytest.mark.parametrize("content", [b"", b"- a", b"\x89PNG\r\n\x1a\n\x00"])
def test_a_file_that_is_no_bench(tmp_path, content):
    with pytest.raises(BenchError, match=r"bench\.yaml"):
        load(tmp_path, content)


@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_line_ends_keep_the_line_numbers(tmp_path, end):
    with pytest.raises(BenchError, match=r":18: timers\.response"):
        load(tmp_path, SERVER.replace("32s", "32").replace("\n", end))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("access: ue", "access: UE"),
        ("rel-18 ", "Rel-18 "),
        ("[register,", "[Register,"),
        ("control: none", "control: None"),
        ("5060 ", "5060;Transport=UDP "),
        ("access: ue", "access:"),
        ("access: ue", "access: ue # \u201cthe\u00a0handsets\u201d"),
        ("format: 1", '---\nformat: "1"'),
        ("access: ue", "tester: {https: TRUE, msrps: no}"),
    ],
)
def test_more_ways_to_write_the_same(tmp_path, old, new):
    assert old in SERVER
    assert load(tmp_path, SERVER.replace(old, new)) == load(tmp_path, SERVER)


@pytest.mark.parametrize("name", ["Leitstelle\u00a0Nord", "The \u201cbig\u201d one", "Größe \u2013 Café"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_typography_within_text_stays(tmp_path, name, encoding):
    assert load(tmp_path, SERVER.replace("Example server", name).encode(encoding)).system.name == name


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("cp1251", "Диспетчер"), ("cp1250", "Łódź"), ("gbk", "调度台"), ("cp932", "指令台")],
)
def test_another_code_page_is_harmless_in_a_comment_and_refused_in_a_value(tmp_path, encoding, words):
    assert load(tmp_path, f"# {words}\n{SERVER}".encode(encoding)) == load(tmp_path, SERVER)
    with pytest.raises(BenchError, match=r":5: .*save the file as UTF-8"):
        load(tmp_path, SERVER.replace("Example server", words).encode(encoding))


def test_a_pasted_line_does_not_spoil_the_others(tmp_path):
    content = SERVER.replace("Example server", "Köln").encode() + "# Büro\n".encode("cp1252")

    assert load(tmp_path, content).system.name == "Köln"


def test_a_cut_off_file(tmp_path):
    with pytest.raises(BenchError, match="starts as UTF-16, but is broken"):
        load(tmp_path, SERVER.encode("utf-16")[:-1])


@pytest.mark.parametrize("secret", ["no", "a: b # c", '"}], x', "${OTHER}", "two\nlines", "\\1"])
def test_a_variable_is_taken_as_it_is(tmp_path, monkeypatch, secret):
    monkeypatch.setenv("SECRET", secret)

    bench = load(tmp_path, SERVER.replace("alice: {", 'alice: {password: "${SECRET}", '))

    assert bench.users["alice"].password == secret


def test_variables_in_part_of_a_value_and_the_escape(tmp_path, monkeypatch):
    monkeypatch.setenv("HOST", "127.0.0.2")
    text = SERVER.replace("127.0.0.1", "${HOST}").replace(
        "Example server", "$${HOST} $HOST # ${UNSET_IN_TESTS}"
    )

    system = load(tmp_path, text).system

    assert (system.sip.address, system.name) == (("127.0.0.2", 5060), "${HOST} $HOST")


@pytest.mark.parametrize(
    ("content", "message"),
    [("", "the environment variable SECRET is empty"), ("hunter2", "'${SECRET}' is not")],
)
def test_a_message_names_the_variable_and_never_its_content(tmp_path, monkeypatch, content, message):
    monkeypatch.setenv("SECRET", content)

    with pytest.raises(BenchError) as error:
        load(tmp_path, SERVER.replace("sip:mcdata@example.test", "${SECRET}"))

    assert f":8: system.psi: {message}" in str(error.value)
    assert "hunter2" not in str(error.value)
