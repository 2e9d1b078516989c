"""The ``qtrend`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from qtrend import __version__

from . import _analyse, _book, _fit

__all__ = ["main"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"qtrend: error: {' '.join(message.split())} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the arguments after ``qtrend``, by default the process's, and return the exit status.

    Examples
    --------
    >>> from qtrend.cli import main
    >>> main(["--version"])
    qtrend ...
    0
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A column's name may hold characters that the terminal cannot show.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser().parse_args(argv)
        print(arguments.run(arguments), flush=True)
    except SystemExit as stop:
        return int(stop.code or 0)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        return _fail("There is not enough memory; use a part of the file, or fewer terms.")
    except OSError as error:
        return _fail(f"{error.strerror}: {error.filename}" if error.filename else str(error))
    except ValueError as error:
        return _fail(str(error))
    return 0


def _fail(message: str) -> int:
    print("qtrend: error:", *message.split(), file=sys.stderr)
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="qtrend", description="Quantile trends with robust intervals.")
    parser.add_argument("--version", action="version", version=f"qtrend {__version__}")
    commands = parser.add_subparsers(required=True, metavar="{analyse,fit,book}")
    for name, module in [("analyse", _analyse), ("fit", _fit), ("book", _book)]:
        command = commands.add_parser(
            name, help=module.HELP, description=module.HELP.capitalize() + ".", allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser
