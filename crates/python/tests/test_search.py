"""A search shares the process, can be stopped, and leaves nothing behind."""

import os
import signal
import threading
import time
from pathlib import Path

import networkx as nx
import pmuplace
import pytest

# No solver proves this in any time that a test would wait.
HARD = nx.random_regular_graph(5, 4000, seed=1)
linux = pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="it looks for threads in /proc")


def running():
    """This process's threads, and its children."""
    threads = set(os.listdir("/proc/self/task"))
    children = set()
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            if f"\nPPid:\t{os.getpid()}\n" in status.read_text():
                children.add(status.parent.name)
        except OSError:
            continue
    return threads, children


def assert_nothing_more_than(before):
    # The kernel lists a thread for a moment after it is joined.
    time.sleep(0.05)
    assert [now - then for now, then in zip(running(), before, strict=True)] == [set(), set()]


@linux
@pytest.mark.parametrize("solver", ["exact", "bilp", "rqp"])
def test_another_thread_runs_and_its_ctrl_c_stops_the_search(solver, tmp_path):
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    before = running()
    timer = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        pmuplace.solve(HARD, solver=solver, time_limit=120, output=tmp_path / "result")
    timer.join()
    assert_nothing_more_than(before)
    assert not (tmp_path / "result").exists()
    assert pmuplace.solve("ieee118", solver="bilp").count == 32


@linux
def test_nothing_runs_on_after_the_time_limit():
    before = running()
    placement = pmuplace.solve(HARD, solver="bilp", time_limit=0.5)
    assert_nothing_more_than(before)
    assert placement.status == "feasible" and nx.is_dominating_set(HARD, placement.pmus)


def test_highs_proves_the_same_in_a_process_of_its_own():
    placement = pmuplace.solve("ieee300", solver="bilp", presolve="none")
    assert (placement.count, placement.status) == (87, "optimal")


def test_calls_in_several_threads_keep_their_own_networks():
    counts = {}

    def solve(size):
        counts[size] = pmuplace.solve(nx.path_graph(3 * size), solver="bilp").count

    threads = [threading.Thread(target=solve, args=(size,)) for size in range(1, 9)]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert counts == {size: size for size in range(1, 9)}


def test_progress_is_shown_on_request(capsys):
    pmuplace.solve(HARD, time_limit=0.3)
    assert capsys.readouterr().err == ""
    placement = pmuplace.solve(HARD, time_limit=2, progress=True)
    shown = capsys.readouterr().err
    assert " best " in shown and f"{placement.count} PMUs" in shown.split("\r")[-1]
