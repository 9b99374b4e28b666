import json

import pytest
from click.testing import CliRunner

from qsolve.cli.main import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(main, line.split())


@pytest.mark.parametrize(
    ("line", "parameters"),
    [
        ("find-permutation rm:1,3 --distance 3", (8, 3, 3)),
        ("find-g 10 --best --engine cpsat", (10, 1, 4)),
        ("find-circulant 14 2 --distance 5", (14, 2, 5)),
        ("find-bicycle 3 3 4 --best", (18, 4, 4)),
    ],
)
@pytest.mark.parametrize("file", ["code.txt", "code.mtx"])
def test_the_saved_code_is_read_by_distance(line, parameters, file, run):
    found = run(f"{line} -o {file}")
    assert (found.exit_code, found.stdout.splitlines()[0]) == (0, "found: [[{},{},{}]]".format(*parameters))
    measured = json.loads(run(f"distance {file} --json").stdout)
    assert (measured["n"], measured["k"], measured["upper"]) == parameters


def test_none_and_unknown_write_no_file(run, tmp_path):
    none, unknown = run("find-g 9 --distance 4 -o code.txt"), run("find-g 9 --distance 4 -o code.txt --timeout 0")
    assert (none.exit_code, none.stdout) == (1, "none: no g of length 9 gives d >= 4\nevidence: search\n")
    assert (unknown.exit_code, unknown.stdout) == (3, "unknown: the time ran out\n")
    assert not list(tmp_path.iterdir())


def test_a_direct_sum_is_named(run, tmp_path):
    (tmp_path / "h.txt").write_text("110000\n000110\n001000\n")
    assert "direct sum of codes on 2 + 1 qubits" in run("find-permutation h.txt").stdout


@pytest.mark.parametrize("option", ["-o h.txt", "-o nowhere/code.txt", "-o .", "-o -", "--certificate h.txt"])
def test_a_bad_destination_is_refused_before_the_search(option, run, tmp_path):
    (tmp_path / "h.txt").write_text("1100\n")
    result = run(f"find-permutation h.txt {option}")
    assert (result.exit_code, result.stdout, (tmp_path / "h.txt").read_text()) == (2, "", "1100\n")


def test_the_result_is_printed_even_if_it_cannot_be_saved(run):
    result = run("find-g 5 --best --json -o code.alist")
    assert (result.exit_code, json.loads(result.stdout)["lower"]) == (2, 3)
