"""`structcheck serve`."""

from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from structcheck.cli.batch import GIGABYTES, SECONDS, Jobs, Memory, Timeout
from structcheck.errors import SetupError

EXTRA = ("fastapi", "uvicorn", "python_multipart")


def serve(
    host: Annotated[
        str,
        typer.Option("--host", metavar="ADDRESS", help="Any but loopback needs a token."),
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option("--port", metavar="PORT", min=0, max=65535, help="0 takes a free one.")
    ] = 8000,
    data: Annotated[
        Path, typer.Option("--data", metavar="DIR", help="The folder that keeps the jobs.")
    ] = Path("structcheck-jobs"),
    token: Annotated[
        str,
        typer.Option(
            "--token",
            metavar="SECRET",
            envvar="STRUCTCHECK_TOKEN",
            show_default=False,
            help="What every request must carry.",
        ),
    ] = "",
    names: Annotated[
        list[str] | None,
        typer.Option(
            "--allow-host", metavar="NAME", help="A further name of this server. May be repeated."
        ),
    ] = None,
    jobs: Jobs = None,
    queue: Annotated[
        int, typer.Option("--queue", metavar="N", min=1, help="The most jobs that may wait.")
    ] = 1000,
    timeout: Timeout = SECONDS,
    memory: Memory = GIGABYTES,
) -> None:
    """Serve the page and the HTTP API until Ctrl-C."""
    if not all(map(find_spec, EXTRA)):
        raise SetupError(
            'serve needs an extra. Install it with: pip install "structcheck[service]"'
        )

    from structcheck.batch.workers import Allowance, processors
    from structcheck.service.settings import Settings

    allowance, workers = Allowance(timeout, memory), jobs or processors()
    settings = Settings(data, workers, allowance, queue, host, token.strip(), tuple(names or ()))

    from structcheck.service.app import run_service

    def announce(url: str) -> None:
        typer.echo(f"Serving on {url} with the jobs in {data}; Ctrl-C stops it.")

    with suppress(KeyboardInterrupt):
        run_service(settings, port, announce)
