import shutil
import sys

import pytest

from tests.config.servers import Server, run


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """A data folder that `token` made with no server running, and the token that it printed."""
    folder = tmp_path_factory.mktemp("migrated") / "data"
    result = run("--data-dir", folder, "token", "engineer", "--create")
    assert result.returncode == 0, result.stderr
    [token] = result.stdout.splitlines()
    return folder, token


@pytest.fixture
def data_dir(migrated, tmp_path):
    """A copy of that folder, under a private one, in a path with a space and Korean letters."""
    private = tmp_path / "내 문서"
    private.mkdir(mode=0o700)
    yield shutil.copytree(migrated[0], private / "고장 data")
    shutil.rmtree(private)


@pytest.fixture
def serve(tmp_path, data_dir, migrated):
    if sys.platform == "win32":
        pytest.skip("these tests send POSIX signals")
    servers = []

    def start(folder=data_dir, **options):
        server = Server(folder, tmp_path / f"serve-{len(servers)}.log", **options)
        servers.append(server)
        server.token = migrated[1]
        server.wait_until_ready()
        return server

    yield start
    for server in servers:
        server.clean_up()
