"""Running umop as a user does."""

import json
import subprocess
import sys

from shared_cases import ROOT

UMOP = [sys.executable, "-m", "umop"]
EXAMPLES = ROOT / "examples"


def umop_run(*args, stdin="", **options):
    done = subprocess.run(
        [*UMOP, *map(str, args)], input=stdin, capture_output=True, encoding="utf-8", timeout=300, **options
    )
    assert "Traceback" not in done.stderr
    assert done.returncode != 70, done.stderr
    return done


def umop_json(*args, **options):
    return json.loads(umop_run(*args, "--json", **options).stdout)
