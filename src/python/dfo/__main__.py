"""`python -m dfo` runs the tool, which a wheel does not put on the path."""

import os
import signal
import subprocess
import sys

from ._tool import find

if __name__ == "__main__":
    command = [*find(), *sys.argv[1:]]
    if sys.platform != "win32":
        os.execv(command[0], command)

    # The console sends Ctrl-C to the tool too, which then prints its result.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))
