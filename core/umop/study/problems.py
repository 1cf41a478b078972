"""From file arguments to the named problems of a study."""

from __future__ import annotations

import hashlib
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from umop.base.errors import InputError, printable
from umop.base.reading import read_source
from umop.base.source import Source
from umop.planning.registry import registry


class Instance(NamedTuple):
    name: str
    sources: list[Source]
    frontend: str | None
    constants: Mapping[str, int | str] = {}

    @property
    def digest(self) -> str:
        content = json.dumps(
            [self.frontend, *(source.text for source in self.sources), *sorted(self.constants.items())]
        )
        return hashlib.sha256(content.encode()).hexdigest()


def read_instances(files: Sequence[str], frontend: str | None) -> list[Instance]:
    groups = _paired([read_source(file) for file in dict.fromkeys(files)], frontend)
    instances = [Instance(name, group, frontend) for name, group in zip(_names(groups), groups, strict=True)]
    return sorted(instances, key=lambda instance: family_and_size(instance.name) or (instance.name, 0))


def constants_suffix(constants: Mapping[str, int | str]) -> str:
    """What follows the file's name in the name of a problem."""
    return printable("".join(f" {name}={value}" for name, value in constants.items()))


def family_and_size(name: str) -> tuple[str, int] | None:
    """`gripper-12` is size 12 of `gripper-N`. The size is the last number in the file's name."""
    found = re.search(r"([0-9]{1,15})[^0-9/]*$", name)
    return (f"{name[: found.start()]}N{name[found.end(1) :]}", int(found[1])) if found else None


def _paired(sources: list[Source], frontend: str | None) -> list[list[Source]]:
    kinds = [registry().frontend_for(source, frontend).part(source) for source in sources]
    folders = [Path(source.name).absolute().parent for source in sources]
    domains = [at for at, kind in enumerate(kinds) if kind == "domain"]
    groups, unused = [], set(domains)
    for at, source in enumerate(sources):
        if kinds[at] == "whole":
            groups.append([source])
        elif kinds[at] == "problem":
            beside = [domain for domain in domains if folders[domain] == folders[at]]
            fitting = beside if len(beside) == 1 else [domain for domain in beside or domains if domain < at]
            if not fitting:
                raise InputError(f"no domain for {source.name}", hint="give its domain file before it")
            unused.discard(fitting[-1])
            groups.append([sources[fitting[-1]], source])
    if unused:
        raise InputError(f"no problem for the domain {sources[min(unused)].name}", hint="give one after it")
    return groups


def _names(groups: list[list[Source]]) -> list[str]:
    """File names without endings, with as many folders as it takes to tell them apart."""
    paths = [Path(group[-1].name).absolute() for group in groups]
    choices = [
        [path.stem, f"{path.parent.name}/{path.stem}", group[-1].name][len(group) - 1 :]
        for path, group in zip(paths, groups, strict=True)
    ]
    for _ in range(2):
        uses = Counter(names[0] for names in choices)
        choices = [names[1:] if uses[names[0]] > 1 and names[1:] else names for names in choices]
    return [printable(names[0]) for names in choices]
