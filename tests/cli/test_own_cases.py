import re
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from conformance.cli import app
from conformance.model.requirement import catalogue
from conformance.plugin.reference import Reference
from support import own
from support.runs import cases_in, mcdata_test

OURS = "controlling/9.2.2.4/one-to-one"
MORE = '''
import pytest

@case("acme/sds/any-letter")
def test_fails(alice, bob, status):
    """It expects what a fixture says."""
    expect_response(alice.transmit(short_data(), bob), status)

@case("acme/sds/any-letter")
def test_skips(alice):
    """It leaves by a way of pytest."""
    pytest.skip("not today")

@case("acme/sds/any-letter")
def test_lacks_a_fixture(alice, missing):
    """It never starts."""
'''


@pytest.fixture(autouse=True)
def _nothing_stays_loaded():
    """A listing in this process imports the files, and adopts their requirements."""
    modules, requirements = set(sys.modules), set(catalogue())
    yield
    for name in [each for each in sys.modules.keys() - modules if "test_sds" in each]:
        del sys.modules[name]
    for key in catalogue().keys() - requirements:
        del catalogue()[key]


@pytest.mark.parametrize("plain", [False, True])
def test_they_run_with_the_suite_and_show_in_its_report(tmp_path, plain):
    folder = own.acme(tmp_path, MORE)
    (folder / "conftest.py").write_text("import pytest\n@pytest.fixture\ndef status():\n    return 200\n")
    with Reference("controlling", tmp_path / "bench.yaml"):
        if plain:
            command = "pytest --pyargs conformance.testcases acme --import-mode=importlib --bench bench.yaml"
            words = [sys.executable, "-m", *command.split(), "--select=acme", f"--select={OURS}", "--out=out"]
            done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
        else:
            (tmp_path / "conftest.py").write_text("raise RuntimeError('it lies above the folder')")
            done = mcdata_test("run", "bench.yaml", "acme", OURS, "--cases=acme", "--out=out", cwd=tmp_path)

    assert done.returncode == 1, done.stdout + done.stderr
    verdicts = {key.rpartition("/")[2]: case["verdict"] for key, case in cases_in(tmp_path / "out").items()}
    expected = {
        "one-to-one": "pass",
        "umlauts": "pass",
        "fails": "fail",
        "skips": "error",
        "lacks-a-fixture": "error",
    }
    assert verdicts == expected
    for text in (done.stdout, (tmp_path / "out/report.html").read_text()):
        assert "controlling/sds/acme/fails" in text and "short data may hold any letter of Unicode" in text
    assert "--cases acme" in done.stdout
    assert re.search(r"not today.* \(test_sds.py:\d+\)", done.stdout)


def listed(folder):
    return CliRunner().invoke(app, ["list", "acme", "--cases", str(folder)])


def test_they_are_listed(tmp_path):
    assert listed(own.acme(tmp_path)).stdout.startswith(f"{own.ID}\n  Short data with letters")


@pytest.mark.parametrize(
    ("file", "more", "message"),
    [
        ("controlling/test_sds.py", "def (", "test_sds.py:12: cannot be loaded: SyntaxError"),
        ("controlling/test_sds.py", "import absent", "test_sds.py:12: cannot be loaded: ModuleNotFoundError"),
        ("controlling/test_sds.py", "case('acme/a/b')(test_umlauts)", "unknown requirement 'acme/a/b'"),
        ("controlling/test_sds.py", "def test_bare(): ...", "test_bare is no case: it lacks @case"),
        ("controlling/test_sds__more.py", own.CASE, f"2 cases have the id {own.ID}"),
        ("test_sds.py", own.CASE, "unknown case folder 'acme'"),
        ("conftest.py", "1 / 0", "conftest.py:1: cannot be loaded: ZeroDivisionError"),
        (
            "requirements.tsv",
            "24.282/1/1\tshall\tours",
            "requirements.tsv:3: '24.282/1/1' is not of the form",
        ),
        ("requirements.tsv", "acme/a/b\tmust\tthis", "requirements.tsv:3: the level is shall or should"),
    ],
    ids=range(9),
)
def test_what_does_not_load_is_named(tmp_path, file, more, message):
    with (own.acme(tmp_path) / file).open("a", encoding="utf-8") as text:
        text.write(more)

    done = listed(tmp_path / "acme")

    assert done.exit_code == 2
    assert message in done.stderr and len(done.stderr.splitlines()) == 1
