"""A search in the pool: no node is ever lost, whatever the threads do."""

from collections import Counter

import numpy as np

from hslub import Problem
from hslub.parallel import frontier
from hslub.parallel.facts import Solution, Split
from hslub.parallel.pool import Pool
from hslub.parallel.search import Search
from hslub.solving.checkpoint import search_file
from hslub.techniques.common.exhaustive import nodes_to_hold

NOTHING = np.zeros(0, np.int64)


def ask(search, thread, cutoff=100):
    search.split(Split("s", -1, NOTHING, [], 0, 0, 1), thread)
    return [lease for _, lease in search.leases(cutoff)]


def give_back(search, lease, path=(), children=(), closed=1.0, seconds=0.01):
    search.split(
        Split("s", lease.node, np.array(path, np.int64), [*children], closed, seconds, 0), 0
    )


def branched():
    search = Search("s")
    (root,) = ask(search, 0)
    give_back(search, root, [8, 16], [(1, 98, 0.5), (2, 97, 0.25), (2, 99, 0.25)], closed=0)
    return search


def test_a_node_that_is_out_still_holds_the_bound_down_and_returns_if_its_thread_dies():
    search = branched()
    (lease,) = ask(search, 1, cutoff=98)
    assert (lease.decisions.tolist(), search.bound(98)) == ([8, 17], 97)
    search.release(1)
    assert search.bound(98) == 97
    (again,) = ask(search, 0, cutoff=98)
    assert again.decisions.tolist() == [8, 17]
    give_back(search, again)
    assert search.bound(98) == 98


def test_a_silent_threads_answer_counts_if_it_is_the_first():
    search = branched()
    (lease,) = ask(search, 1, cutoff=98)
    search.suspend(1)
    (again,) = ask(search, 0, cutoff=98)
    give_back(search, lease, [32], [(1, 97, 1.0)], closed=0)
    give_back(search, again)  # ignored, or the child would be lost
    assert (again.node, search.bound(98), search.whole.closed) == (lease.node, 97, 0)


def test_a_thread_that_wakes_keeps_what_nobody_took_and_gets_what_it_asked_for():
    search = branched()
    (lease,) = ask(search, 1, cutoff=98)
    search.split(Split("s", -1, NOTHING, [], 0, 0, 1), 1)
    search.suspend(1)
    assert not list(search.leases(98)) and not search.explored(98).starved
    search.reinstate(1)
    assert search.whole.holder(lease.node) == 1
    assert [thread for thread, _ in search.leases(99)] == [1]


def test_the_thread_that_holds_fewest_is_served_first():
    search = Search("s", frontier.Frontier([frontier.ROOT] * 10))
    for thread, wanted in enumerate([8, 1, 8]):
        search.split(Split("s", -1, NOTHING, [], 0, 0, wanted), thread)
    assert search.explored(1).starved
    served = Counter(thread for thread, _ in search.leases(1))
    assert (served[1], sorted(served.values()), search.explored(1).starved) == (1, [1, 4, 5], False)


def test_a_refuted_target_is_a_bound_and_leaves_the_whole_tree_open():
    search = branched()
    (lease,) = ask(search, 0, cutoff=1000)
    assert 97 < lease.target < 1000 and not len(lease.decisions) and search.bound(1000) == 97
    give_back(search, lease)
    list(search.leases(1000))
    assert (search.bound(1000), len(search.whole.nodes())) == (lease.target, 3)


def test_a_full_frontier_stops_growing(monkeypatch):
    monkeypatch.setattr(frontier, "_MOST_NODES", 50)
    tree, most = frontier.Frontier(), 0
    while leased := tree.lease(0, 100):
        children = [(1, 0, 0.5)] * 2 * (leased[1].length < 11)
        tree.split(Split("s", leased[0], np.array([4]), children, not children, 0, 0))
        most = max(most, len(tree.nodes()))
    assert most <= 50 + 11 and tree.closed == 1


def test_what_is_saved_includes_the_nodes_that_are_out(tmp_path):
    search = branched()
    ask(search, 0, cutoff=2**70)
    ask(search, 1, cutoff=2**70)
    (tmp_path / "file").write_bytes(search_file.dump([search], "tag", 2**70))
    (again,), *rest = search_file.load(tmp_path / "file")
    assert (rest, again.target, again.seconds) == (["tag", 2**70], search.target, search.seconds)

    def listed(search):
        return [
            sorted((n.bound, n.decisions.tolist()) for n in each.nodes())
            for each in search.frontiers
        ]

    assert listed(again) == listed(search) == [[(97, [8, 17]), (98, [9]), (99, [8, 16])], [(0, [])]]


def test_a_new_thread_hears_of_the_ub_given_before_there_is_any_solution():
    pool = Pool(Problem("any", (2,), ()), ceiling=7)
    assert pool.facts()[0] == Solution(7, None)


def test_a_thread_holds_more_nodes_only_while_it_would_wait_for_them():
    assert nodes_to_hold(2, arrived=1, last_dive=0.01) == 2
    assert nodes_to_hold(2, arrived=0, last_dive=0.01) == 3
    assert nodes_to_hold(9, arrived=5, last_dive=0.01) == 8
    assert nodes_to_hold(2, arrived=0, last_dive=0.25) == 2
    assert nodes_to_hold(48, arrived=0, last_dive=0.001) == 48
