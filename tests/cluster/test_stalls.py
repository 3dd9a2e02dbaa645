"""Workers that are suspended, and links that drop for a while."""

import contextlib

import pytest

import hslub
from hslub import InputError, Options, Status
from hslub.parallel.facts import Split
from hslub.parallel.hosts import dask_client, dask_workers
from hslub.parallel.hosts.cluster import ClusterHost
from hslub.parallel.hosts.dask_client import Connection
from tests.support.app import wait_for
from tests.support.cluster import Proxy, endless
from tests.support.stalling import only_the_tree_search, solving


def test_a_suspended_worker_holds_up_neither_a_run_nor_a_new_one(empty, samples, monkeypatch):
    empty.add_workers(1, 1)
    receive, searching = ClusterHost.receive, set()

    def noting(host, seconds):
        reports = receive(host, seconds)
        searching.update(index for index, report in reports if isinstance(report, Split))
        return reports

    with monkeypatch.context() as patch:
        only_the_tree_search(patch)
        patch.setattr(ClusterHost, "receive", noting)
        with solving(endless(), Options(scheduler=empty.address, threads=2)) as solve:
            wait_for(lambda: len(searching) == 2)
            empty.workers[0].suspend()
            wait_for(lambda: solve.doing() == ["silent", "tree"])
            assert solve.said("fell silent")[-1].warning
            empty.workers[0].resume()
            wait_for(lambda: solve.said("answered again") and solve.doing() == ["tree", "tree"])
            searching.clear()
            wait_for(lambda: len(searching) == 2)
    empty.solvers(0)

    empty.workers[0].suspend()
    options = Options(scheduler=empty.address, threads=1, preset="paper", time_limit=60)
    assert hslub.solve(hslub.read(samples / "satellite.wcsp"), options).status is Status.OPTIMAL

    empty.workers[1].suspend()
    monkeypatch.setattr(dask_workers, "_ANSWER_SECONDS", 0.1)
    monkeypatch.setattr(dask_client, "PATIENCE", 1)
    with pytest.raises(InputError, match=r"no workers that answer \(.* tcp://\S+ and 1 more\)"):
        Connection(empty.address, lambda: None)


def test_a_link_that_drops_for_longer_than_the_wait_for_workers(steady, monkeypatch):
    monkeypatch.setattr(dask_client, "PATIENCE", 1)
    call, ticks = dask_workers.RollCall.call, []

    async def dropping(roll_call):
        if not ticks:
            ticks.append(None)
            proxy.up.clear()
        return await call(roll_call)

    def tick():
        if ticks:
            ticks.append(None)
        if len(ticks) > 2 * dask_client.PATIENCE / dask_client._POLL_SECONDS:
            proxy.up.set()

    monkeypatch.setattr(dask_workers.RollCall, "call", dropping)
    with (
        Proxy(steady.address) as proxy,
        contextlib.closing(Connection(proxy.address, tick)) as link,
    ):
        assert len(link.workers) == 2
        assert link._client.rpc.timeout >= 30  # for every later connection
