"""The typer application, and what happens around every command."""

import os
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from umop.base.errors import UsageError, did_you_mean
from umop.cli.output import guarded

_COMMANDS = (
    "plan",
    "query",
    "simulate",
    "verify",
    "export",
    "check",
    "explain",
    "translate",
    "compare",
    "plugins",
    "generate",
)
_OWN_OPTIONS = ("-h", "--help", "--version")


def _application(commands: Iterable[str]) -> typer.Typer:
    """Typer inspects every command that it is given, so a run gives it only the one it needs."""
    app = typer.Typer(
        help="Universal plans for worlds that do not do as they are told.\n\n"
        "plan is the default command: umop [OPTIONS] FILE [PROBLEM]. See umop plan --help.",
        rich_markup_mode=None,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        callback=_options,
    )
    for name in commands:
        module = import_module(f"umop.cli.{name}")
        if name == "generate":
            app.add_typer(module.app, name=name)
        else:
            app.command()(getattr(module, name))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"umop {version('umop')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def _command_first(args: list[str]) -> list[str]:
    """The command may follow options, and is `plan` if none is named."""
    if args and args[0] in (*_COMMANDS, *_OWN_OPTIONS):
        return args
    for position, word in enumerate(args):
        before = args[position - 1] if position else ""
        is_value = before.startswith("-") and before != "--json" and "=" not in before
        if not is_value and not word.startswith("-"):
            if word not in (*_COMMANDS, "help") or os.path.exists(word):
                break
            rest = args[:position] + args[position + 1 :]
            return [*rest[:1], "--help"] if word == "help" else [word, *rest]
    return ["plan", *args]


def _reject_misspelt_command(word: str) -> None:
    if word.isalpha() and not os.path.exists(word) and (hint := did_you_mean(word, _COMMANDS)):
        raise UsageError(f"{word} is neither a command nor a file", hint=hint)


def run(args: list[str]) -> int:
    """Run a command line, and give its exit code."""
    args = _command_first(args)

    def invoke() -> int:
        if args[0] == "plan" and args[1:]:
            _reject_misspelt_command(args[1])
        app = _application(_COMMANDS if args[0] in _OWN_OPTIONS else args[:1])
        try:
            return int(app(args, prog_name="umop", standalone_mode=False) or 0)
        except SystemExit as error:
            if isinstance(error.__context__, BrokenPipeError):  # typer makes exit code 1 of it
                raise error.__context__ from None
            raise
        except typer.TyperException as error:
            message = error.format_message().rstrip(".")
            if "\n" in message:  # a group without arguments shows its help
                print(message)
                return 2
            raise UsageError(message, hint=f"see umop {args[0]} --help") from None

    return guarded(invoke, as_json=args[0] in ("plan", "explain") and "--json" in args)
