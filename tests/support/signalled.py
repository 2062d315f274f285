"""Runs geobci, and raises the signal whose name appears in a file: ``signalled.py FILE ARGUMENTS``.

Windows sends Ctrl-C only through a console, which a test run may lack.
"""

import signal
import sys
import threading
import time
from pathlib import Path

from geobci.cli import main


def wait_for_signal(file):
    while not (file.exists() and (name := file.read_text())):
        time.sleep(0.05)
    signal.raise_signal(signal.Signals[name])


if __name__ == "__main__":
    threading.Thread(target=wait_for_signal, args=[Path(sys.argv.pop(1))], daemon=True).start()
    main()
