"""Finds the tool, and keeps it as a child process that speaks the protocol of `dfo pipe`."""

import contextlib
import json
import logging
import os
import queue
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from ._result import Fields

log = logging.getLogger("dfo")

# Seconds that the tool gets to end its programs and close its history.
PATIENCE = 30


def find() -> list[str]:
    """The command for the tool: the one that DFO names, else the wheel's own, else the one on the path."""
    if named := os.environ.get("DFO"):
        if named.endswith(".dll") and os.path.isfile(named):
            return [shutil.which("dotnet") or "dotnet", named]
        if found := shutil.which(named):
            return [found]
        raise FileNotFoundError(f"The variable DFO names {named!r}, which is no program.")
    own = Path(__file__).parent / "bin" / ("dfo.exe" if sys.platform == "win32" else "dfo")
    if found := str(own) if own.is_file() else shutil.which("dfo"):
        return [found]
    raise FileNotFoundError("The dfo tool was not found. Put it on the path, or name it in the variable DFO.")


class Tool:
    """One run of the tool. Its messages arrive in `events`, and None follows the last."""

    def __init__(self) -> None:
        self.events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._complaints: list[str] = []

        # In a group of its own the tool gets no Ctrl-C, which might reach it before it is ready to answer.
        self._process = subprocess.Popen(
            [*find(), "pipe"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=sys.platform != "win32",
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._readers = [threading.Thread(target=read, daemon=True) for read in (self._read_messages, self._read_log)]
        for reader in self._readers:
            reader.start()

    def send(self, message: dict[str, Any]) -> None:
        """Sends a line. If the tool has ended, its exit code says why."""
        line = json.dumps(message, allow_nan=False).encode() + b"\n"
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.write(line)
            self._process.stdin.flush()

    def next_event(self) -> Any:
        # Windows delivers Ctrl-C only between waits.
        while True:
            with contextlib.suppress(queue.Empty):
                return self.events.get(timeout=0.1)

    def close(self) -> None:
        """Cancels the run unless it has ended, and leaves no process behind."""
        assert self._process.stdin
        try:
            self.send({"cancel": True})
            with contextlib.suppress(OSError):
                self._process.stdin.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(PATIENCE)
        finally:
            self._process.kill()
            self._process.wait()
        for reader in self._readers:
            reader.join(PATIENCE)

    def fault(self) -> Exception:
        """Why the tool ended without a result."""
        code = self._process.returncode
        message = " ".join(self._complaints).removeprefix("dfo: ") or f"The dfo tool ended with exit code {code}."
        return ValueError(message) if code == 2 else RuntimeError(message)

    def _read_messages(self) -> None:
        assert self._process.stdout
        try:
            with self._process.stdout as lines:
                for line in lines:
                    self.events.put(json.loads(line, object_hook=Fields))
        except ValueError:
            self._complaints.append(f"{self._process.args!r} does not speak the protocol.")
        finally:
            self.events.put(None)

    def _read_log(self) -> None:
        assert self._process.stderr
        with self._process.stderr as lines:
            for line in (raw.decode(errors="replace").strip() for raw in lines):
                if line.startswith("warning: "):
                    log.warning("%s", line.removeprefix("warning: "))
                else:
                    log.info("%s", line)

                    # Progress starts with the time.
                    if not line[:1].isdigit():
                        self._complaints.append(line)
