import pytest
from service.running import serving

TOKEN = "the secret of these tests"


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """One service for all tests, since its three processes are slow to start."""
    folder = tmp_path_factory.mktemp("service")
    with serving(folder, "--queue", "2", token=TOKEN) as (process, client):
        client.process, client.folder, client.token = process, folder, TOKEN
        yield client
