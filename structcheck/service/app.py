"""Putting the service together, and running it."""

import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from jinja2 import ChoiceLoader, FileSystemLoader, PackageLoader

from structcheck.errors import CaseError, SetupError
from structcheck.report.html import environment
from structcheck.service import cases, jobs
from structcheck.service.dispatch import Dispatcher
from structcheck.service.guard import Guard
from structcheck.service.intake import BadInputError, Desk
from structcheck.service.schemas import Fault, Refusal
from structcheck.service.settings import Settings
from structcheck.service.store import Store
from structcheck.version import VERSION

HERE = Path(__file__).parent
MISSING = "is missing; send it as a form field, as in curl -F case=@lift.toml"
ABOUT = (
    "Verify, optimize and batch jobs. If the service has a token, send it with every request as"
    " 'Authorization: Bearer TOKEN'."
)


def create_app(settings: Settings) -> FastAPI:
    """Opens the store at once, so that a folder that cannot be used is refused before listening."""
    store = Store(settings.folder)
    service = jobs.Service(
        settings, store, Dispatcher(store, settings), Desk(settings), Desk(settings)
    )

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        service.checks.open()
        service.dispatcher.start()
        with closing(store), closing(service.checks), closing(service.drawings):
            yield
            service.dispatcher.close()

    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(
        title="structcheck",
        version=VERSION,
        description=ABOUT,
        openapi_url="/v1/openapi.json",
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    app.include_router(jobs.router)
    app.include_router(cases.router)
    app.mount("/static", StaticFiles(directory=HERE / "static"))
    app.add_middleware(Guard, settings=settings)
    for error in (BadInputError, RequestValidationError, SetupError):
        app.add_exception_handler(error, _refuse)
    if settings.token:
        scheme = {"token": {"type": "http", "scheme": "bearer"}}
        app.openapi()["components"]["securitySchemes"] = scheme
        app.openapi()["security"] = [{"token": []}]
    loaders = [FileSystemLoader(HERE / "templates"), PackageLoader("structcheck.report")]
    templates = environment().overlay(loader=ChoiceLoader(loaders))

    @app.get("/", include_in_schema=False)
    def page() -> HTMLResponse:
        return HTMLResponse(templates.get_template("page.html").render(version=VERSION))

    @app.get("/docs", include_in_schema=False)
    def docs() -> HTMLResponse:
        return HTMLResponse(templates.get_template("docs.html").render(api=app.openapi()))

    return app


def _refuse(request: Request, error: Any) -> JSONResponse:
    if isinstance(error, SetupError):
        return JSONResponse(Refusal(detail=str(error)).model_dump(), 503)
    if isinstance(error, BadInputError):
        faults = error.faults
    else:
        faults = [
            Fault(
                key=str(e["loc"][:2][-1]), message=MISSING if e["type"] == "missing" else e["msg"]
            )
            for e in error.errors()[:8]
        ]
    detail = "\n".join(str(CaseError(f.message, f.key, f.file)) for f in faults)
    return JSONResponse(Refusal(detail=detail, errors=faults).model_dump(), 422)


def run_service(settings: Settings, port: int, announce: Callable[[str], None]) -> None:
    """Serve until interrupted. `announce` is told the address, once connections are taken."""
    six = ":" in settings.host
    try:
        listener = socket.create_server(
            (settings.host, port), family=socket.AF_INET6 if six else socket.AF_INET, backlog=1024
        )
    except OSError as error:
        raise CaseError(
            f"cannot listen on {settings.host}, port {port} ({error.strerror}); choose another"
            " --port or --host"
        ) from None
    with listener:
        # Connections inherit this. Without it, each short answer waits 40 ms for an ACK.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        config = uvicorn.Config(
            create_app(settings), log_level="warning", ws="none", timeout_graceful_shutdown=5
        )
        host = f"[{settings.host}]" if six else settings.host
        announce(f"http://{host}:{listener.getsockname()[1]}")
        uvicorn.Server(config).run([listener])
