"""The `umop` command."""

import gc
import os
import signal
import sys

from umop.streams import prepare_streams


def main() -> None:
    # A run makes millions of long-lived objects and hardly any cycles, so collecting often only costs time.
    gc.set_threshold(200_000, 20, 100)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it cleans up, as Ctrl-C does
    try:
        prepare_streams()
        from umop.cli.app import run

        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = 130
    sys.stderr.flush()
    os._exit(code)  # freeing every BDD node one by one can take seconds
