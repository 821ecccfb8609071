import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from unittest.mock import Mock

import duckdb
import pytest

from natalis.study.loader import load_study
from natalis.udfs.bridge import register_udfs
from natalis.warehouse.build import EXAMPLE, Build
from natalis.warehouse.options import with_environment
from natalis.worker import Worker
from support import ENVIRONMENT


@pytest.fixture
def worker():
    with closing(Worker()) as worker:
        worker.start()
        yield worker


def test_calls_run_in_the_other_process_only_between_start_and_close():
    worker = Worker()
    assert worker.run(os.getpid) == os.getpid()
    worker.start()
    assert worker.run(os.getpid) != os.getpid()
    worker.close()
    assert worker.run(os.getpid) == os.getpid()


def test_each_thread_gets_its_own_answer(worker):
    with ThreadPoolExecutor(4) as threads:
        sizes = threads.map(lambda n: len(worker.run(bytes, n)), range(0, 400_000, 10_000))
    assert list(sizes) == list(range(0, 400_000, 10_000))


def test_printing_does_not_garble_the_answers(worker):
    worker.run(print, "chatter")
    assert worker.run(os.getpid) != os.getpid()


def test_an_error_is_raised_here_and_printed_nowhere(capfd, worker):
    with pytest.raises(ValueError, match="invalid literal"):
        worker.run(int, "five")
    assert capfd.readouterr().err == ""


def test_the_work_goes_on_when_the_other_process_is_killed(worker):
    os.kill(worker.run(os.getpid), 9)
    assert worker.run(pow, 2, 10) == 1024


def test_a_call_is_made_here_while_the_other_process_stays_busy(worker, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(worker.run, Path.read_text, pipe)
        with pipe.open("w") as writer:  # This returns once the other process has opened it too.
            assert worker.run(os.getpid) == os.getpid()
            writer.write("done")
        assert waiting.result() == "done"


def test_an_interrupted_call_leaves_no_reply_for_the_next(worker, monkeypatch):
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(pickle, "load", Mock(side_effect=KeyboardInterrupt))
        worker.run(pow, 2, 3)
    assert worker.run(pow, 2, 10) == 1024


@pytest.mark.parametrize(
    ("is_rebuild", "has_new_counts", "threads", "starts"),
    [
        (False, False, 2, True),
        (True, False, 2, False),
        (True, True, 2, True),
        (False, True, 1, False),
    ],
)
def test_a_build_starts_it_only_with_estimates_to_make_and_a_thread_to_spare(
    tmp_path, is_rebuild, has_new_counts, threads, starts
):
    study = with_environment(load_study(EXAMPLE), threads=str(threads))
    with closing(Build(tmp_path, study)) as build:
        if is_rebuild:
            build.estimates.save()
        build.start_worker(has_new_counts)
        assert (build.worker.run(os.getpid) != os.getpid()) == starts


def test_it_does_not_outlive_a_killed_build():
    script = (
        "import os; from natalis.worker import Worker; worker = Worker(); worker.start(); "
        "print(worker.run(os.getpid) != os.getpid(), flush=True); os.kill(os.getpid(), 9)"
    )
    # This returns only once every process that shares the standard error has ended.
    ended = subprocess.run(
        [sys.executable, "-c", script], env=ENVIRONMENT, capture_output=True, text=True, timeout=60
    )
    assert (ended.stdout, ended.stderr) == ("True\n", "")


def test_an_estimator_gives_the_same_in_either_process(worker):
    query = """
        select actuarial_mortality(list({
            'cluster_id': cluster, 'age_months': age::integer, 'alive': 50 + cluster * age,
            'dead': cluster, 'unweighted_alive': 50, 'unweighted_dead': 1
        } order by cluster, age), true)
        from range(1, 6) as clusters (cluster), range(0, 60, 12) as ages (age)
    """
    answers = []
    for helper in (None, worker):
        with duckdb.connect() as connection:
            register_udfs(connection, helper)
            answers.append(connection.execute(query).fetchall())
    assert answers[0] == answers[1]
    assert any(row["std_error"] for row in answers[0][0][0])
    assert worker.run(os.getpid) != os.getpid()
