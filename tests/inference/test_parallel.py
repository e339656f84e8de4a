"""A seed gives one result, wherever and however the work is run."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import nx_misssbm as ms
from nx_misssbm._base.parallel import sharing
from nx_misssbm._data import masks
from nx_misssbm._inference.search import Search
from tests.simulated import DESIGNS, covariates_for, sample


def graph(design="node", n=200):
    return sample(design, n, np.random.default_rng(0))[0]


def outcome(G, **options):
    fit = ms.fit_sbm(G, range(1, 6), seed=0, write=False, **options)
    return [candidate.icl for candidate in fit.candidates], fit.membership.tobytes()


@pytest.fixture
def chunked(monkeypatch):
    """Treat every graph as a large one, whose E-steps run in chunks."""
    monkeypatch.setattr(masks, "_LARGE", 1)


@pytest.mark.parametrize("design", DESIGNS)
def test_threads_across_fits(design):
    G, options = graph(design), {"design": design, **covariates_for(design)}
    assert outcome(G, n_jobs=1, **options) == outcome(G, n_jobs=3, **options)


@pytest.mark.usefixtures("chunked")
@pytest.mark.parametrize("design", ["double-standard", "block-node", "degree"])
def test_threads_within_a_fit(design):
    G = graph(design)
    assert outcome(G, design=design, n_jobs=1) == outcome(G, design=design, n_jobs=2)
    assert ms.adjusted_rand(G, ms.fit_sbm(G, design=design, seed=0), "block") > 0.95


@pytest.mark.parametrize("design", ["node", "dyad"])
@pytest.mark.parametrize("options", [{}, {"covariates": ["x"]}, {"method": "mean-field"}], ids=str)
@pytest.mark.filterwarnings("ignore:The number of hidden edges is in doubt")
def test_processes(design, options):
    G = graph(design, 60)
    with joblib.parallel_config(backend="loky", n_jobs=2):
        assert outcome(G, **options) == outcome(G, n_jobs=1, **options)


def small_fit():
    ms.fit_sbm(nx.karate_club_graph(), 1)


def pool_sizes(call):
    """Of the thread pools that it opens."""
    sizes, start = set(), ThreadPoolExecutor.__init__

    def record(pool, max_workers, **options):
        sizes.add(max_workers)
        start(pool, max_workers, **options)

    small_fit()  # any compiling comes here
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ThreadPoolExecutor, "__init__", record)
        call()
    return sizes


def test_n_jobs_follows_joblib_and_else_takes_every_core():
    assert pool_sizes(small_fit) == {joblib.cpu_count()}
    with joblib.parallel_config(n_jobs=1):
        assert pool_sizes(small_fit) == {1}


def threads_started(**options):
    """By a search, by `fit_links` and by `estimate`, on a graph that is cut into chunks."""
    started, start, G = [], threading.Thread.start, graph(n=60)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(masks, "_LARGE", 1)
        patch.setattr(threading.Thread, "start", lambda self: started.append(self) or start(self))
        links = ms.fit_links(G, ms.fit_sbm(G, 2, "node", seed=0, **options), seed=0, **options)
        ms.estimate(G, links, statistics=["density"], n_draws=4, seed=0, **options)
    return len(started)


def test_no_thread_starts_where_one_core_was_given():
    assert threads_started(n_jobs=2) > threads_started(n_jobs=1) == 0
    with joblib.parallel_config(backend="sequential"):
        assert threads_started() == threads_started(n_jobs=2) == 0


@pytest.mark.parametrize("limit", [1, 2])
def test_a_worker_of_joblibs_keeps_to_its_share(limit):
    with joblib.parallel_config(backend="loky", inner_max_num_threads=limit):
        found = joblib.Parallel(2)([joblib.delayed(pool_sizes)(small_fit)] * 2)
    assert found == [{min(limit, joblib.cpu_count())}] * 2
    in_threads = joblib.Parallel(2, backend="threading")
    assert pool_sizes(lambda: in_threads([joblib.delayed(small_fit)()] * 2)) == {1}


def hostile_host():
    """Fit from several threads at once, and then in forked children."""
    masks._LARGE = 1
    G = graph(n=100)
    expected = outcome(G, design="node", n_jobs=2)
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(lambda _: outcome(G, design="node", n_jobs=2), range(4)))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        tasks = [pool.apply_async(outcome, [G], {"design": "node", "n_jobs": 2}) for _ in range(2)]
        results += [task.get() for task in tasks]
    assert results == [expected] * 6


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.parametrize("layer", ["workqueue", "default"])
def test_users_own_threads_and_forks(layer):
    """Numba fixes its threading layer once a process, and aborts the process if it is misused."""
    program = "from tests.inference.test_parallel import hostile_host; hostile_host()"
    subprocess.run(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"NUMBA_THREADING_LAYER": layer},
        check=True,
        timeout=300,
    )


def test_a_fit_still_warns_after_estimates_in_several_threads():
    G = ms.observe(nx.karate_club_graph(), "node", rho=0.7, seed=0)
    options = {"statistics": "density", "n_draws": 10, "n_jobs": 1}
    ms.estimate(G, seed=0, **options)  # imports may add filters
    # `pytest.warns` would put its own filter before any that the threads had left.
    with warnings.catch_warnings(record=True, action="always") as caught:
        before = list(warnings.filters)
        with ThreadPoolExecutor(4) as threads:
            list(threads.map(lambda seed: ms.estimate(G, seed=seed, **options), range(8)))
        assert warnings.filters == before
        caught.clear()
        ms.fit_sbm(nx.karate_club_graph(), init="club", max_iter=1)
    assert any(issubclass(warning.category, ms.FitWarning) for warning in caught)


@pytest.fixture
def client():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_dask_runs_no_more_tasks_at_once_than_n_jobs():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}

    def span(pause, _):
        start = time.monotonic()
        time.sleep(pause)
        return start, time.monotonic(), os.getpid()

    with (
        distributed.Client(n_workers=1, threads_per_worker=4, **local),
        joblib.parallel_config(backend="dask"),
    ):
        with sharing(0.0, 1) as mapped:
            assert {process for *_, process in mapped(span, range(4))} == {os.getpid()}
        with sharing(0.05, 2) as mapped:
            start, end, process = np.transpose(list(mapped(span, range(8))))
    assert os.getpid() not in process
    assert max(np.sum((start <= moment) & (moment < end)) for moment in start) <= 2


def test_dask_gets_the_graph_once_and_survives_a_lost_worker(client, monkeypatch):
    G = graph(n=300)
    expected, copies, rounds = outcome(G), [], []
    pickled, run = masks.Mask.__reduce__, Search.keep
    monkeypatch.setattr(masks.Mask, "__reduce__", lambda mask: copies.append(1) or pickled(mask))
    with joblib.parallel_config(backend="dask"):
        assert outcome(G) == expected
        assert len(copies) <= 3 < len(expected[0])

        def run_and_kill(*arguments):
            if len(rounds) == 1:
                victim = min(client.run(os.getpid).values())
                threading.Timer(0.01, os.kill, [victim, 9]).start()
            rounds.append(run(*arguments))

        monkeypatch.setattr(Search, "keep", run_and_kill)
        assert outcome(G) == expected
        assert len(rounds) > 2


@pytest.mark.parametrize("n_jobs", [1, None])
def test_blas_keeps_to_one_thread_until_the_call_ends(n_jobs):
    def threads(_=None):
        return max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")

    G = ms.observe(nx.karate_club_graph(), "node", rho=0.7, seed=0)
    with threadpool_limits(2):
        result = ms.estimate(G, statistics={"threads": threads}, n_draws=2, seed=0, n_jobs=n_jobs)
        assert (result["threads"].value, threads()) == (1, 2)
