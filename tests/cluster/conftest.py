import pytest

from tests.support.cluster import Cluster


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HSTUI_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    """Two workers with three slots in all, which no test may kill."""
    with Cluster(tmp_path_factory.mktemp("steady")) as cluster:
        cluster.add_workers(1, 2)
        yield cluster


@pytest.fixture
def empty(tmp_path_factory):
    """A scheduler with no workers yet."""
    with Cluster(tmp_path_factory.mktemp("empty")) as cluster:
        yield cluster
