"""The `umop` command."""

import os
import signal
import sys

from umop.base.processes.ownership import claim_process
from umop.base.streams import prepare_streams


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it cleans up, as Ctrl-C does
    try:
        claim_process()
        prepare_streams()
        from umop.cli.app import run

        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = 130
    sys.stderr.flush()
    os._exit(code)  # freeing every BDD node one by one can take seconds
