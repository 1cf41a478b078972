"""The reference cases beside the checkout. Tests that use them vanish when the folder is absent."""

import json
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def files(pattern):
    return sorted(SHARED.glob(pattern))


def expectations(folder):
    """(path, algorithm, expected fields) for each answer in the folder's expected.json."""
    listing = SHARED / folder / "expected.json"
    if not listing.exists():
        return []
    answers = json.loads(listing.read_text())
    return [
        (SHARED / folder / name, algo, fields) for name in answers for algo, fields in answers[name].items()
    ]
