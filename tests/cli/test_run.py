import json
import re
import signal
import socket
import subprocess
import sys

import pytest

from conformance.plugin.reference import Reference
from support import ROOT
from support.runs import COMMAND, cases_in, mcdata_test

EXAMPLE = (ROOT / "fixtures/benches/server.yaml").read_text()
ONE_CASE = "controlling/10.2.4.4.2/two-payloads"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Reference("server", tmp_path_factory.mktemp("server") / "bench.yaml") as reference:
        yield reference


@pytest.fixture
def bench(server):
    server.switch()
    return server.bench_path


def example(folder, address, *edits):
    text = EXAMPLE.replace("127.0.0.1:5060", str(address)).replace("quiet: 1s", "quiet: 50ms")
    for old, new in edits:
        text = text.replace(old, new)
    (folder / "bench.yaml").write_text(text)
    return folder / "bench.yaml"


def test_the_example_bench_fits_the_reference_command(tmp_path):
    command = [*COMMAND, "reference", "--role", "server", "--sip", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as reference:
        try:
            address = re.search(r"127\.0\.0\.1:\d+", reference.stdout.readline())[0]
            done = mcdata_test("run", example(tmp_path, address), "--out", tmp_path / "out")
        finally:
            reference.terminate()

    assert done.returncode == 0, done.stdout
    cases = cases_in(tmp_path / "out")
    assert cases[ONE_CASE]["verdict"] == "pass"
    assert cases["controlling/10.2.4.4.2/disabled-group"]["reason"] == "needs groups.disabled in the bench"
    assert "\x1b" not in done.stdout


def test_plain_pytest_gives_the_same_verdicts_and_files(server, bench, tmp_path):
    selectors = ["19.2.4", ONE_CASE]
    own = mcdata_test("run", bench, *selectors, "--out", tmp_path / "own")
    arguments = ["--pyargs", "conformance.testcases", f"--bench={bench}", "--out=plain"]
    arguments += [f"--select={each}" for each in selectors]
    plain = subprocess.run([sys.executable, "-m", "pytest", *arguments], cwd=tmp_path, check=False)

    assert (own.returncode, plain.returncode) == (0, 0)
    assert len(cases_in(tmp_path / "own")) == 3
    for view in (lambda folder: {k: v["verdict"] for k, v in cases_in(folder).items()}, _files):
        assert view(tmp_path / "own") == view(tmp_path / "plain")


def _files(folder):
    return sorted(each.relative_to(folder) for each in folder.rglob("*"))


def test_a_warning_fails_only_under_strict(server, bench, tmp_path):
    from conformance.plugin.proof import find_fault

    fault = find_fault("10.2.4.4.2/empty-list")
    with Reference(fault.role, tmp_path / "bench.yaml", fault=fault.name) as reference:
        command = ["run", reference.bench_path, "*/no-recipient", "--out", tmp_path]
        lenient, strict = mcdata_test(*command), mcdata_test(*command, "--strict")

    assert (lenient.returncode, strict.returncode) == (0, 1)
    assert "warning" in lenient.stdout


def test_the_seed_fixes_payloads_but_not_identifiers(bench, tmp_path):
    def upload(name, seed):
        mcdata_test("run", bench, "storage/10.2.3.2/download", "--seed", seed, "--out", tmp_path / name)
        (capture,) = (tmp_path / name).glob("pcaps/*.pcap")
        return re.search(rb"octet-stream\r\n\r\n(.{100})", capture.read_bytes(), re.S)[1]

    assert upload("a", 5) == upload("b", 5) != upload("c", 6)


def test_a_wrong_bench_gets_one_message(tmp_path):
    done = mcdata_test("run", example(tmp_path, "127.0.0.1:9", ("  role:", "  rol:")), cwd=tmp_path)

    assert done.returncode == 2
    assert done.stderr == f"{tmp_path / 'bench.yaml'}:6: system.rol: unknown key; did you mean 'role'?\n"
    assert not (tmp_path / "reports").exists()


def test_a_selector_that_matches_nothing_is_bad_usage(bench, tmp_path):
    done = mcdata_test("run", bench, "19.2.44", cwd=tmp_path)

    assert (done.returncode, done.stderr) == (
        2,
        "the selector '19.2.44' matches no case; did you mean '19.2.4'?\n",
    )


def test_nothing_ran(bench, tmp_path):
    assert mcdata_test("run", bench, "client", "--out", tmp_path).returncode == 5


def test_an_unreachable_system_stops_the_run_with_results_on_disk(tmp_path):
    with socket.socket() as closed:  # bound, so that nothing else takes the port, but not listening
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]};transport=tcp"
        done = mcdata_test("run", example(tmp_path, address), "--out", tmp_path)

    assert done.returncode == 3
    assert "the system cannot be reached" in done.stdout
    assert "check system.sip" in done.stdout
    assert {case["verdict"] for case in cases_in(tmp_path).values()} == {"inconc", "none"}


def test_a_port_in_use_is_named(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        tester = f"tester: {{http: '127.0.0.1:{taken.getsockname()[1]}'}}\naccess:"
        path = example(tmp_path, server.bench.system.sip.address, ("access:", tester))
        done = mcdata_test("run", path, "--out", tmp_path)

    assert done.returncode == 3
    assert "free the port, or change tester.http" in done.stdout
    assert "Traceback" not in done.stderr


def test_ctrl_c_keeps_the_results_so_far(server, bench, tmp_path):
    path = example(tmp_path, server.bench.system.sip.address, ("quiet: 50ms", "quiet: 60s"))
    command = [*COMMAND, "run", path, "6.3.1.1/unknown-kind", ONE_CASE, "--out", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        assert run.stdout.readline().startswith("PASS")
        run.send_signal(signal.SIGINT)
        rest = run.communicate(timeout=30)[0]

    assert run.returncode == 3
    assert "Stopped early: interrupted" in rest
    verdicts = [case["verdict"] for case in cases_in(tmp_path).values() if case["verdict"] != "none"]
    assert verdicts == ["pass", "inconc"]


def test_list_says_why_a_case_does_not_apply(tmp_path):
    done = mcdata_test(
        "list", "19.2.4/user-not-served", "--bench", example(tmp_path, "127.0.0.1:9"), "--json"
    )

    (case,) = json.loads(done.stdout)["cases"]
    assert case["requirements"] == ["24.282/19.2.4/1"]
    assert (case["applies"], case["reason"]) == (False, "needs mbms in supports")


def test_selfcheck_names_the_cases_that_caught_each_fault():
    done = mcdata_test("selfcheck", "client/10.2.1.2.1/two-payloads", "--json")

    assert done.returncode == 0
    entry = json.loads(done.stdout)["faults"][0]
    assert entry["requirements"] == ["24.282/10.2.1.2.1/3"]
    assert entry["caught_by"] == ["client/10.2.1.2.1/two-payloads", "client/10.2.1.2.1/three-payloads"]
