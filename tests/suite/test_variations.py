"""Whatever the standards allow passes, with no finding."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from conformance.adapters.reference.styles import STYLES
from conformance.model.bench import ROLES
from conformance.plugin.proof import find_fault
from conformance.plugin.reference import Reference
from conformance.plugin.selection import suite
from support.runs import changed, complaints, run_cases

VARIATIONS = [
    *({"style": name} for name in STYLES),
    {"transport": "tcp", "access": "core"},
    {"transport": "tls"},
]


@pytest.mark.parametrize("options", VARIATIONS, ids=lambda options: "-".join(options.values()))
def test_the_suite_passes(options, tmp_path):
    def run(role):
        with Reference(role, tmp_path / role / "bench.yaml", **options) as reference:
            return complaints(run_cases(reference.bench))

    with ThreadPoolExecutor(3) as pool:
        assert [each for found in pool.map(run, ROLES) for each in found] == []


@pytest.mark.parametrize("style", STYLES)
def test_the_edition_fd_mbms_passes(style, tmp_path):
    cases = [case for case in suite() if case.edition == "fd-mbms"]

    def run(role):
        options = {"edition": "fd-mbms", "style": style, "tunnel": role == "client" and style == "ornate"}
        with Reference(role, tmp_path / role / "bench.yaml", **options) as reference:
            return complaints(run_cases(reference.bench, cases=cases))

    with ThreadPoolExecutor(2) as pool:
        assert [each for found in pool.map(run, ("client", "server")) for each in found] == []


def test_an_early_report_does_not_pass_for_a_stored_announcement(tmp_path):
    fault = find_fault("19.3.2/L2.1.b.i").name
    with Reference(
        "client", tmp_path / "bench.yaml", style="restless", fault=fault, transport="tcp"
    ) as reference:
        (result,) = run_cases(changed(reference.bench, timers={"reaction": 1}), "client/19.3.2/stored")

    assert result.verdict == "inconc" and "not-listening" in result.reason
