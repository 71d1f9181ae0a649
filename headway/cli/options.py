"""Several commands take these arguments and options."""

from pathlib import Path
from typing import Annotated

import typer

from headway.schemas.defaults import DEFAULT_STORE, STORE_VARIABLE

STORE = DEFAULT_STORE

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file, or the name of a packaged example.")
]
StoreOption = Annotated[
    str,
    typer.Option(
        "--store",
        metavar="DIR",
        envvar=STORE_VARIABLE,
        help="Where versions are: a folder or URL.",
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="A YAML value for a parameter, inputs.NAME, solver.KEY or name. May be repeated.",
    ),
]
WorkersOption = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", min=1, help="Local workers; by default one a core."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster, not a local one."),
]
OfflineOption = Annotated[bool, typer.Option("--offline", help="Use only cached downloads.")]
FreshOption = Annotated[
    bool, typer.Option("--fresh", help="Solve every point again, whatever is cached.")
]
TrustOption = Annotated[
    bool, typer.Option("--trust-code", help="Run a user's model from the version's own source.")
]
DataDocsOption = Annotated[
    Path | None,
    typer.Option("--data-docs", metavar="DIR", help="Write the validation's results as Data Docs."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
