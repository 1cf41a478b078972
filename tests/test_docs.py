"""The manual's commands, code, links and API list. docs/architecture.md gives the conventions."""

import doctest
import importlib
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import umop
from commands import EXAMPLES
from shared_cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PYTHON = shlex.quote(sys.executable)
SHELL_START = f'set -eo pipefail; python() {{ {PYTHON} "$@"; }}; umop() {{ python -m umop "$@"; }}\n'
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(path):
    return path.read_text(encoding="utf-8")


def prose_of(page):
    return BLOCK.sub("", text_of(page))


def run(command, folder, exit_code=0):
    done = subprocess.run(
        command,
        cwd=folder,
        input="",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=120,
    )
    assert done.returncode == exit_code, f"{command[-1]}\n{done.stdout}"
    return done.stdout


def run_shell(script, folder, exit_code=0):
    return run(["bash", "-c", SHELL_START + script], folder, exit_code)


def run_console(session, folder):
    for entry in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, shown = re.split(r"(?<!\\)\n", entry, maxsplit=1)
        exit_code = re.search(r"# exit (\d+)$", command)
        printed = run_shell(command, folder, int(exit_code[1]) if exit_code else 0)
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{command}\n{printed}"


def run_pycon(session, folder):
    (folder / "session.txt").write_text(session, encoding="utf-8")
    run([sys.executable, "-m", "doctest", "-o", "ELLIPSIS", "session.txt"], folder)


RUNNERS = {
    "sh": run_shell,
    "console": run_console,
    "pycon": run_pycon,
    "python": lambda code, folder: run([sys.executable, "-c", code], folder),
    "nadl": lambda code, _: umop.loads(code, frontend="nadl"),
}


@pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="the manual's commands need bash")
@each_page
def test_blocks_run_and_print_what_is_shown(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    text = text_of(page)
    for block in BLOCK.finditer(text):
        (language, code), before = block.groups(), text[: block.start()]
        if saved := re.search(r"`([\w-]+\.\w+)`:\s+\Z", before):
            (tmp_path / saved[1]).write_text(code, encoding="utf-8")
        elif quoted := re.search(r"From\s\[[^]]+\]\(([^)]+)\):\s+\Z", before):
            assert code in text_of(page.parent / quoted[1])
        elif language in RUNNERS and not code.startswith("# needs "):
            RUNNERS[language](code, tmp_path)


@each_page
def test_no_command_is_outside_a_tested_block(page):
    untested = [code for language, code in BLOCK.findall(text_of(page)) if language not in RUNNERS]
    assert not re.findall(r"^(?:\$ |>>> |umop ).*", "\n".join(untested), re.MULTILINE)
    assert not re.findall(r"^ {4}(?:\$ |>>> |umop ).*", prose_of(page), re.MULTILINE)


@each_page
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], link


def test_the_readme_links_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of(PAGES[0])] == []


def public_members(owner):
    declared = {*vars(owner), *inspect.get_annotations(owner)}
    return {name for name in declared if not name.startswith(("_", "test_"))}


@pytest.mark.parametrize("module_name", ["umop", "umop.formula", "umop.testing"])
def test_the_api_page_lists_exactly_the_public_names(module_name):
    module = importlib.import_module(module_name)
    section = text_of(ROOT / "docs/api.md").split(f"\n## {module_name}\n")[1].split("\n## ")[0]
    mentioned = {}
    for row in re.finditer(r"^\| `(\w+)(?:\.(\w+))?.*", section, re.MULTILINE):
        name, member = row.groups()
        mentioned.setdefault(name, set()).update(re.findall(r"[`.](\w+)", row[0]))
        assert member is None or member in public_members(getattr(module, name))
    assert sorted(mentioned) == sorted(module.__all__)
    for name, words in mentioned.items():
        owner = getattr(module, name)
        if inspect.isclass(owner) and owner.__module__.startswith("umop"):
            inherited = {word for base in owner.__mro__ for word in mentioned.get(base.__name__, ())}
            assert public_members(owner) <= words | inherited, name
