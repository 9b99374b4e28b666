import json
import os
import pty
import re
import select
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

import qsolve
from qsolve.cli.main import COMMANDS, main

QSOLVE = [sys.executable, "-m", "qsolve"]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_exit_statuses(tmp_path):
    folder = tmp_path / "c"
    for arguments, status, exit_code in [
        (["distance", "bb:72"], "exact", 0),
        (["distance", "qr:101", "--timeout", 0], "bounds", 3),
        (["prove", "bb:72", "--at-least", 6, "--certificate", folder], "proved", 0),
        (["prove", "bb:72", "--at-least", 7], "refuted", 1),
        (["prove", "qr:101", "--at-least", 17, "--timeout", 0], "unknown", 3),
        (["verify", folder], "valid", 0),
        (["verify", folder, "--code", "bb:90"], "invalid", 1),
        (["verify", tmp_path], "invalid", 1),
        (["info", "bb:72"], "valid", 0),
    ]:
        done = run(*arguments, "--json")
        assert (json.loads(done.stdout)["status"], done.exit_code, done.stderr) == (status, exit_code, "")
        assert run(*(arguments[:-2] if status == "proved" else arguments)).exit_code == exit_code


@pytest.mark.parametrize(
    ("text", "message"),
    [("XX\nZI\n", "do not commute"), ("XXX\nZZ\n", "line 2"), ("XXQ\n", "'Q'"), ("", "empty")],
)
def test_bad_input(text, message, tmp_path):
    (tmp_path / "code.txt").write_text(text)
    done = run("distance", tmp_path / "code.txt")
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "code.txt" in done.stderr
    assert message in done.stderr


def test_a_misspelt_family():
    assert "toric" in run("distance", "torc:3").stderr


def test_an_inexact_result_never_reads_as_a_distance():
    first = run("distance", "qr:101", "--timeout", 0).stdout.splitlines()[0]
    assert re.fullmatch(r"\[\[101,1\]\]: 1 <= d <= \d+, not exact", first)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example(command):
    assert re.search(rf"Examples?:\s+qsolve .*{command}", run(command, "--help").stdout, re.DOTALL)


def test_a_full_disk_leaves_no_certificate(tmp_path):
    source = """if True:
        import resource, qsolve.cli.main
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000, 2_000))
        qsolve.cli.main.main()"""
    for proof in ("tree", "lrat"):
        arguments = ["prove", "bb:288", "--at-least", "18", "--proof", proof, "--certificate", tmp_path / "c"]
        done = subprocess.run([sys.executable, "-B", "-c", source, *arguments], capture_output=True, text=True)
        assert (done.returncode, done.stdout, done.stderr.count("\n"), os.listdir(tmp_path)) == (4, "", 1, [])


@pytest.mark.parametrize("engine", ["auto", "cluster", "infoset", "sat", "cpsat"])
def test_ctrl_c_on_a_terminal(engine, tmp_path):
    """Progress shows both bounds; Ctrl-C then prints them, certifies them, and leaves no process."""
    certificate = [] if engine == "cpsat" else ["--certificate", tmp_path / "c"]
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [*QSOLVE, "distance", "qr:101", "--engine", engine, "--json", "--threads", "2", *certificate],
        stdout=subprocess.PIPE,
        stderr=theirs,
        start_new_session=True,
        env=os.environ | {"TERM": "xterm"},
    )
    try:
        shown = b""
        while len(re.findall(rb"\d+ <= d <= \d+: ruling out", shown)) < 8:
            assert select.select([ours], [], [], 60)[0]
            shown += os.read(ours, 4096)
        os.killpg(process.pid, signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)
    assert (process.returncode, result["status"]) == (130, "bounds")
    assert not certificate or qsolve.verify(tmp_path / "c").lower == result["lower"]
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
