"""The `headway` command only parses arguments and prints.

Each command imports what it needs when it runs, so that `--help` answers at once.
"""

import gc
import sys
import traceback
from typing import Annotated

import typer

from headway import __version__
from headway.cli import lifecycle, report, sources, studies, upkeep, versions
from headway.cli.address_space import spare_address_space
from headway.cli.plain_text import printing_plainly
from headway.engine.execution.child_process import collect_garbage_rarely
from headway.schemas.errors import HeadwayError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for group in (studies, sources, versions, report, lifecycle, upkeep):
    app.add_typer(group.commands)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"headway {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Checked, versioned transport planning studies. Try: headway run shuttle"""


@printing_plainly()
def main() -> None:
    collect_garbage_rarely()
    spare_address_space()
    try:
        app(prog_name="headway")
    except HeadwayError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        from headway.models.loading.mistakes import authors_line, describe_error

        if authors_line(error):
            print(f"Error: {describe_error(error)}", file=sys.stderr)
            sys.exit(2)
        traceback.print_exc()
        sys.exit(70)  # It is Headway's fault. Python's own 1 would mean a published version.
    finally:
        gc.freeze()  # Otherwise Python spends seconds collecting the libraries on its way out.
