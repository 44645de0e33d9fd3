"""The guard around a stand-in for the service. Nothing here opens a socket."""

import asyncio
import base64
import sys

import httpx
import pytest
from starlette.responses import Response

from structcheck.batch.workers import Allowance
from structcheck.cli.serve import serve
from structcheck.errors import CaseError, SetupError
from structcheck.service.guard import Guard
from structcheck.service.settings import Settings

TOKEN = "sixteen or more letters"
SHARED = {"host": "0.0.0.0", "token": TOKEN, "names": ("lifts.test",)}
BEARER = {"Authorization": f"Bearer {TOKEN}"}


def settings(**given):
    return Settings(None, 1, Allowance(1, 1), 1, **given)


@pytest.mark.parametrize(
    ("given", "headers", "status"),
    [
        ({}, {}, 200),
        ({}, {"Host": "[::1]:8000"}, 200),
        ({}, {"Origin": "http://localhost:8000"}, 200),
        ({}, {"Host": "other.test:8000"}, 400),
        ({}, {"Host": "localhost.other.test"}, 400),
        ({}, {"Host": "192.0.2.1"}, 400),
        ({}, {"Origin": "http://localhost:9000"}, 403),
        ({}, {"Origin": "null"}, 403),
        (SHARED, {}, 401),
        (SHARED, {"Authorization": f"Bearer {TOKEN[:-1]}"}, 401),
        (SHARED, {"Authorization": "Basic ="}, 401),
        (SHARED, {"Authorization": b"Basic " + base64.b64encode(f"me:{TOKEN}".encode())}, 200),
        (SHARED, BEARER | {"Host": "192.0.2.1:8000"}, 200),
        (SHARED, BEARER | {"Host": "Lifts.test", "Origin": "https://lifts.test"}, 200),
        (SHARED, BEARER | {"Host": "other.test"}, 400),
        (SHARED, BEARER | {"Origin": "http://other.test"}, 403),
    ],
)
def test_host_origin_and_token(given, headers, status):
    async def ask():
        transport = httpx.ASGITransport(Guard(Response(), settings(**given)))
        async with httpx.AsyncClient(transport=transport, trust_env=False) as client:
            return await client.get("http://localhost:8000/", headers=headers)

    assert asyncio.run(ask()).status_code == status


@pytest.mark.parametrize(
    "given",
    [
        {"host": "0.0.0.0"},
        {"host": ""},
        {"host": "::"},
        {"names": ("lifts.test",)},
        {"host": "0.0.0.0", "token": "short"},
    ],
)
def test_only_loopback_does_without_a_good_token(given):
    with pytest.raises(CaseError, match="at least 16 characters"):
        settings(**given)


def test_a_missing_extra_gives_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    with pytest.raises(SetupError, match=r'pip install "structcheck\[service\]"'):
        serve(port=0)
