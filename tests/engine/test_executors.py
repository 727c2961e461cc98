import math
import os
import pickle
import socket
import subprocess
import sys
from itertools import count, islice

import pytest

import checker
from checker.engine import executors
from checker.engine.executors import open_executor
from checker.language.diagnostics import Problem


@pytest.fixture(scope="module", params=[1, 2])
def executor(request):
    with open_executor(jobs=request.param) as opened:
        yield opened


def test_results_come_in_order(executor):
    assert list(executor.map(math.isqrt, [n * n for n in range(30)])) == list(range(30))


def test_tasks_are_drawn_only_a_few_ahead(executor):
    endless = count()
    assert list(islice(executor.map(abs, endless), 3)) == [0, 1, 2]
    assert next(endless) < 12


def test_an_exception_comes_in_its_turn(executor):
    results = executor.map(math.sqrt, [4.0, -1.0, 9.0])
    assert next(results) == 2
    with pytest.raises(ValueError, match="math domain"):
        next(results)


def test_a_process_that_dies_is_a_problem():
    with open_executor(jobs=2) as pool, pytest.raises(Problem, match="worker process ended"):
        list(pool.map(os._exit, [1, 1]))


@pytest.mark.parametrize("options", [{"jobs": -1}, {"scheduler": " "}, {"jobs": 2, "scheduler": "unused"}])
def test_bad_options(options):
    with pytest.raises(Problem) as raised:
        open_executor(**options)
    assert raised.value.code == "bad-option"


@pytest.mark.parametrize("listening", [False, True])
def test_an_unreachable_scheduler_is_named(monkeypatch, listening):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(Problem, match=f"no Dask scheduler answers at `{address}`"):
            open_executor(scheduler=address)


def test_the_version_probe_holds_no_bytecode_and_names_a_worker_that_differs(monkeypatch):
    class Client:
        def __init__(self, *_, **__):
            self.wait_for_workers = self.close = lambda *_, **__: None
            self.nthreads = lambda: {"w": 1}

        def run(self, function, *arguments, on_error):
            # Plain pickle sends a function by name or not at all.
            assert pickle.loads(pickle.dumps(function))(*arguments) == checker.__version__
            return {"w": "0.0.1"}

    monkeypatch.setattr("distributed.Client", Client)
    with pytest.raises(Problem, match=r"worker at w has fatigue-checker 0\.0\.1"):
        open_executor(scheduler="unused")


def test_a_serial_run_imports_nothing_heavy():
    script = (
        "import sys; from checker.engine.executors import open_executor; list(open_executor().map(abs, [1, 2]));"
        "print([name for name in ('distributed', 'multiprocessing') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
