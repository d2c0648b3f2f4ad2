import json
from dataclasses import replace

import jsonschema
import pytest
import yaml
from report.samples import STEP_6, case, every_verdict, gated, hostile, run

from conformance.report import baseline, results_json, schemas
from support import ROOT
from support.runs import mcdata_test


def without_traces(result):
    return replace(result, trace=(), attempts=tuple(replace(each, trace=()) for each in result.attempts))


def test_the_documented_keys(tmp_path):
    results_json.write(run(case()), path := tmp_path / "results.json")
    document = json.loads(path.read_text())
    assert document["format"] == 1
    assert document["system"] == {"name": "Example server", "role": "controlling", "edition": "rel-18"}
    [written] = document["cases"]
    assert {"id", "verdict", "reason", "seconds", "requirements", "findings"} < set(written)
    assert "trace" not in written
    assert written["findings"] == [
        {
            "requirement": STEP_6,
            "severity": "fail",
            "expected": "403 with Warning 210",
            "observed": "202 Accepted after 3 ms",
            "message": 2,
        }
    ]


@pytest.mark.parametrize("results", [run(), every_verdict(), hostile(), gated()])
def test_all_but_the_traces_comes_back(results, tmp_path):
    results_json.write(results, path := tmp_path / "results.json")
    read = results_json.read(path)
    assert read == replace(results, cases=[without_traces(each) for each in results.cases])
    jsonschema.validate(json.loads(path.read_text()), json.loads(schemas.results()))
    assert read.exit_code == results.exit_code


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"\xff{", "not JSON"),
        (b"[]", "not a results file"),
        (b'{"format": 2}', "format 2, but this version reads format 1"),
        (b'{"format": 1, "system": {}, "cases": []}', "name: Field required"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(content, cause, tmp_path):
    path = tmp_path / "old.json"
    if content:
        path.write_bytes(content)
    with pytest.raises(results_json.ResultsError, match=f"old.json: {cause}"):
        results_json.read(path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"verdict": "fail"', '"verdict": "bad"', "cases.3.verdict: Input should be 'none'"),
        ("controlling/10.2.4.4.2/pass", "pass", "cases.1.id: String should match"),
        ("10.2.4.4.2/pass", "10.2.4.4.2/fail", "the case controlling/10.2.4.4.2/fail is there twice"),
        ("1750000000.25", "1e300", "started: Input should be less"),
    ],
)
def test_a_wrong_value_is_named(old, new, cause, tmp_path):
    results_json.write(every_verdict(), path := tmp_path / "results.json")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(results_json.ResultsError, match=cause):
        results_json.read(path)


def test_a_killed_run_is_told_from_another_folder(tmp_path):
    (tmp_path / "journal.jsonl").touch()
    with pytest.raises(results_json.ResultsError, match="run --resume"):
        results_json.read(tmp_path)


def test_a_folder_stands_for_its_results(tmp_path):
    with pytest.raises(results_json.ResultsError, match="not a run folder"):
        results_json.read(tmp_path)
    for name in "ab":
        (tmp_path / name).mkdir()
        results_json.write(run(name=name), tmp_path / name / "results.json")
    assert results_json.read(tmp_path / "b").name == "b"
    with pytest.raises(results_json.ResultsError, match="holds 2 runs; name one"):
        results_json.read(tmp_path)


@pytest.mark.parametrize("file", ["results", "baseline"])
def test_the_stored_schema_is_the_one_that_the_command_prints(file):
    printed = json.loads(mcdata_test("schema", file).stdout)
    jsonschema.Draft202012Validator.check_schema(printed)
    assert printed == json.loads((ROOT / f"fixtures/schemas/{file}.schema.json").read_text())


def test_the_schema_names_every_key_that_is_written(tmp_path):
    results_json.write(gated(), path := tmp_path / "results.json")
    closed = json.loads(schemas.results())
    for each in (closed, *closed["$defs"].values()):
        each["additionalProperties"] = False
    document = json.loads(path.read_text())
    jsonschema.validate(document, closed)
    del document["cases"][0]["findings"]
    with pytest.raises(jsonschema.ValidationError, match="'findings' is a required"):
        jsonschema.validate(document, closed)


def test_the_schema_of_a_baseline_takes_an_empty_one():
    jsonschema.validate(yaml.safe_load(baseline.EMPTY), json.loads(schemas.baseline()))
