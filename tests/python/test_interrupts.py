"""A script that is interrupted or killed, as a process of its own."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

SCRIPT = """
import itertools, signal, sys, threading, dfo
signal.signal(signal.SIGINT, signal.default_int_handler)
calls, release = itertools.count(1), threading.Event()

def f(x):
    if next(calls) > 4:
        sys.stdout.write("stuck\\n")
        sys.stdout.flush()
        release.wait()
    return (x[0] - 3) ** 4 + (x[1] + 1) ** 4

result = dfo.minimize(f, [0, 0], workers=int(sys.argv[1]), history=sys.argv[2])
release.set()
print(result.stop, result.failures, result.f < 82)
"""


def stuck_script(workers: int, history: Path) -> tuple[subprocess.Popen[str], int]:
    """The script once an evaluation hangs, and its tool's process."""
    command = [sys.executable, "-c", SCRIPT, str(workers), str(history)]
    script = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)
    assert script.stdout
    assert script.stdout.readline() == "stuck\n"
    children = subprocess.check_output(["ps", "-o", "pid=", "--ppid", str(script.pid)], text=True)
    return script, int(children)


def is_running(process: int) -> bool:
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(process)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


@pytest.mark.parametrize("workers", [1, 3])
def test_ctrl_c_returns_the_best_point(workers: int, tmp_path: Path) -> None:
    script, tool = stuck_script(workers, tmp_path / "run.csv")
    os.killpg(script.pid, signal.SIGINT)

    assert script.communicate(timeout=60)[0].splitlines()[-1] == "cancelled 0 True"
    assert not is_running(tool)


def test_the_tool_does_not_outlive_a_killed_script(tmp_path: Path) -> None:
    script, tool = stuck_script(1, tmp_path / "run.csv")
    script.kill()
    script.communicate()
    deadline = time.monotonic() + 60
    while is_running(tool) and time.monotonic() < deadline:
        time.sleep(0.05)

    assert not is_running(tool)
    assert len((tmp_path / "run.csv").read_text().splitlines()) == 5
