import json
import socket
import sys
import threading
from contextlib import ExitStack, contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import yaml
from typer.testing import CliRunner

from conformance.cli import app
from conformance.model.bench import Control
from conformance.net import tls
from conformance.plugin.reference import Reference
from support.runs import mcdata_test, run_cases

ALICE = {"impu": "sip:alice@example.test", "mcdata_id": "sip:alice.mcdata@example.test"}
STAGES = ["name resolution", "transport", "TLS", "registration", "authorisation", "affiliation", "storage"]


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    with ExitStack() as stack:

        @cache
        def started(role, **options):
            return stack.enter_context(
                Reference(role, tmp_path_factory.mktemp(role) / "bench.yaml", **options)
            )

        yield started


def bench_of(reference, **changes):
    """A key is written with __ for each dot, and None removes it."""
    reference.switch()
    keys = yaml.safe_load(reference.bench_path.read_text())
    for name, value in changes.items():
        *sections, last = name.split("__")
        section = keys
        for each in sections:
            section = section[each]
        section.pop(last) if value is None else section.update({last: value})
    return written(reference.bench_path.parent, **keys)


def written(folder, **keys):
    (folder / "changed.yaml").write_text(yaml.safe_dump(keys))
    return folder / "changed.yaml"


def server_at(folder, address, role="server", **keys):
    system = {"role": role, "sip": address, "psi": "sip:mcdata@example.test"} | keys.pop("system", {})
    return written(folder, system=system, users={"alice": ALICE}, **keys)


def doctor(path):
    done = CliRunner().invoke(app, ["doctor", str(path)], catch_exceptions=False)
    lines = [line for line in done.output.splitlines() if line.startswith(("OK ", "SKIP ", "FAIL "))]
    return done.exit_code, {line[6:23].strip(): line for line in lines}, done.output


def failure(path, stage, *words):
    """The stage is the last that is tried, and its line has these words."""
    code, stages, output = doctor(path)
    assert (code, list(stages)[-1]) == (1, stage), output
    assert [name for name, line in stages.items() if line.startswith("FAIL")] == [stage]
    assert all(word in stages[stage] for word in words), output
    assert "cases for this role apply" in output
    return output


@contextmanager
def bound(kind):
    """A port that is ours, and that neither answers nor accepts."""
    with socket.socket(type=kind) as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


@contextmanager
def web(status, headers=(), body=b"", context=None):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(status)
            for name, value in (*headers, ("Content-Length", len(body))):
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *arguments: None
        if context:
            server.socket = context.wrap_socket(
                server.socket, server_side=True, do_handshake_on_connect=False
            )
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http{'s' if context else ''}://127.0.0.1:{server.server_port}/files"
        finally:
            server.shutdown()
            thread.join()


@pytest.mark.parametrize(
    ("role", "options", "skipped"),
    [
        ("server", {}, []),
        ("server", {"transport": "tls"}, []),
        ("participating", {"access": "core"}, ["TLS"]),
        ("controlling", {"transport": "tcp"}, STAGES[2:6]),
        ("storage", {}, STAGES[3:6]),
        ("client", {}, ["TLS"]),
    ],
)
def test_the_reference_is_healthy(reference, role, options, skipped):
    code, stages, output = doctor(bench_of(reference(role, **options)))

    assert code == 0, output
    assert list(stages) == (
        [*STAGES[:3], "control", *STAGES[3:]] if role == "client" else [*STAGES, "control"]
    )
    assert [name for name, line in stages.items() if not line.startswith("OK")] == skipped


def test_a_run_works_after_it(reference):
    server = reference("server")
    doctor(bench_of(server, control="none"))

    bench = server.bench.model_copy(update={"control": Control()})
    assert [each.verdict for each in run_cases(bench, "controlling/10.2.4.4.2/two-payloads")] == ["pass"]


def test_it_counts_the_cases_as_list_does_and_says_what_unlocks_the_rest(reference):
    path = bench_of(reference("server"), groups__disabled=None)
    listed = json.loads(CliRunner().invoke(app, ["list", "--bench", str(path), "--json"]).output)["cases"]
    ours = [case for case in listed if not case["id"].startswith("client/")]

    output = doctor(path)[2]

    assert f"{sum(case['applies'] for case in ours)} of the {len(ours)} cases" in output
    assert "    1  needs groups.disabled in the bench\n" in output


def test_a_bad_bench(tmp_path):
    code, stages, output = doctor(written(tmp_path, system={"role": "server"}))

    assert (code, stages) == (2, {})
    assert "system.sip: is needed" in output


def test_no_case_applies(reference):
    assert doctor(bench_of(reference("server"), users={}))[0] == 5


def test_a_name_that_does_not_resolve(tmp_path, monkeypatch):
    def unknown(*arguments, **keys):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)

    failure(server_at(tmp_path, "core.example.test"), "name resolution", "core.example.test", "system.sip")


@pytest.mark.parametrize("key", ["sip", "proxy"])
def test_a_refused_connection(tmp_path, key):
    with bound(socket.SOCK_STREAM) as address:
        path = server_at(tmp_path, "127.0.0.1:9", system={key: f"{address};transport=tcp"})
        failure(path, "transport", "refused", f"check system.{key}")


def test_a_port_of_the_tester_is_taken(tmp_path):
    with bound(socket.SOCK_DGRAM) as address:
        path = written(tmp_path, system={"role": "client"}, tester={"sip": address}, users={"alice": ALICE})
        failure(path, "transport", "change tester.sip")


@pytest.mark.parametrize(
    ("role", "stage", "method"),
    [("controlling", "transport", "OPTIONS"), ("server", "registration", "REGISTER")],
)
def test_silence(tmp_path, role, stage, method):
    with bound(socket.SOCK_DGRAM) as address:
        path = server_at(tmp_path, address, role, timers={"response": "50ms"})
        output = failure(path, stage, "no final response", "check system.sip")

    assert f"sent to {address} over UDP\n    {method} sip:" in output
    assert "nothing came back" in output
    assert "OK    transport" not in output


def test_a_certificate_that_is_not_trusted(reference):
    failure(
        bench_of(reference("server", transport="tls"), system__ca=None), "TLS", "not trusted", "system.ca"
    )


def test_a_port_that_does_not_speak_tls(tmp_path):
    with web(200) as url:
        system = {"role": "storage", "storage": url.replace("http:", "https:")}
        failure(written(tmp_path, system=system, timers={"response": "1s"}), "TLS", "check system.storage")


def test_a_server_that_wants_a_client_certificate(tmp_path):
    authority = tls.Authority.load_or_create(ca := tmp_path / "ca.pem")
    with web(200, context=authority.server_context("127.0.0.1", client_ca=ca)) as url:
        path = server_at(tmp_path, f"{url.split('/')[2]};transport=tls", system={"ca": "ca.pem"})
        failure(path, "TLS", "tester.client_certificate")


def test_a_wrong_password(reference):
    path = bench_of(reference("server"), users__carol__password="wrong")

    output = failure(path, "registration", "carol", "401", "users.carol.password")

    assert "\n    REGISTER sip:example.test" in output
    assert "\n    SIP/2.0 401 " in output
    assert f'response="{"*" * 32}"' in output


def test_a_wrong_token(reference):
    output = failure(
        bench_of(reference("server"), users__bob__token="stale"), "authorisation", "users.bob.token"
    )

    assert "\n    Event: poc-settings" in output
    assert "\n    SIP/2.0 403 " in output


def test_a_refused_affiliation(reference):
    path = bench_of(reference("server"), setup=["register", "affiliate"])

    assert "\n    Event: presence" in failure(path, "affiliation", "alice", "403", "and setup")


def test_a_storage_that_refuses_the_token(reference):
    path = bench_of(reference("storage"), users__alice__token="stale-secret")

    output = failure(path, "storage", "upload", "users.alice.token")

    assert "Bearer ***" in output
    assert "stale-secret" not in output


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((404,), ["404", "check system.storage"]),
        ((201,), ["no usable Location"]),
        ((201, [("Location", "http://127.0.0.2:9/a")]), ["add 127.0.0.2 to allow_hosts"]),
        ((200, [("Location", "/a")], b"other"), ["differs from what was uploaded"]),
    ],
)
def test_a_storage_that_misbehaves(tmp_path, answer, words):
    with web(*answer) as url:
        path = written(tmp_path, system={"role": "storage", "storage": url}, users={"alice": ALICE})
        assert f"\n    HTTP/1.0 {answer[0]} " in failure(path, "storage", *words)


def test_a_provisioned_file(tmp_path):
    with web(200, body=b"plan") as url:
        system = {"role": "storage", "file": {"url": url, "path": "copy"}}
        path = written(tmp_path, system=system, users={"alice": ALICE})
        (tmp_path / "copy").write_bytes(b"plan")
        assert doctor(path)[0] == 0
        (tmp_path / "copy").write_bytes(b"plot")
        failure(path, "storage", "differs", "system.file")


def test_what_the_system_sends_cannot_drive_the_terminal(tmp_path):
    with web(500, body=b"\x1b[2Jdisk full") as url:
        path = written(tmp_path, system={"role": "storage", "storage": url}, users={"alice": ALICE})
        assert "\\x1b[2Jdisk full" in failure(path, "storage")


def test_an_adapter_that_is_not_there_or_broken(reference):
    with bound(socket.SOCK_STREAM) as address:
        failure(
            bench_of(reference("storage"), control=f"http://{address}"), "control", "refused", "control.url"
        )
    with web(404) as url:
        failure(
            bench_of(reference("storage"), control=url), "control", "/capabilities gave 404", "control.url"
        )


def test_a_driver_that_lacks_actions(reference):
    control = {"driver": "command", "command": [sys.executable, "-c", "print('{}')"]}

    code, _, output = doctor(bench_of(reference("client"), control=control, setup=[]))

    assert code == 3
    assert "  send_file\n" in output.partition("will be inconc")[2]


def test_a_client_with_another_password(reference):
    path = bench_of(reference("client"), users__alice__password="other", timers__setup="1s")

    output = failure(path, "registration", "did not prove the password", "users.alice.password")

    assert "received from 127.0.0.1" in output
    assert "\n    SIP/2.0 401 " in output


def test_a_client_that_does_not_come(tmp_path):
    keys = {"tester": {"sip": "127.0.0.1:0"}, "timers": {"setup": "10ms"}, "users": {"alice": ALICE}}

    failure(
        written(tmp_path, system={"role": "client"}, **keys), "registration", "nothing came", "tester.sip"
    )


def test_a_console_whose_code_page_lacks_a_letter(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with web(500, body="\u0421\u0431".encode()) as url:
        path = written(tmp_path, system={"role": "storage", "storage": url}, users={"alice": ALICE})
        assert "\\u0421\\u0431" in mcdata_test("doctor", path).stdout


def test_a_further_worker_is_tried_with_its_own_users(reference):
    system = reference("server", workers="2")
    keys = yaml.safe_load(system.bench_path.read_text())
    keys["workers"][0]["users"]["alice"]["token"] = "forged"
    path = str(written(system.bench_path.parent, **keys))

    first, second, third = (CliRunner().invoke(app, ["doctor", path, f"--worker={n}"]) for n in (1, 2, 3))

    assert (first.exit_code, second.exit_code, third.exit_code) == (0, 1, 2)
    assert "users.alice.token" in second.output and "provides for 2 workers" in third.output
