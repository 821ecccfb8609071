"""A build, a killed build and a rebuild in one folder, against a clean one from the wheel."""

import os
import shutil
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import duckdb
import pytest
import yaml

from natalis.simulate import Scenario, simulate_census, simulate_survey
from support import COMMAND, ENVIRONMENT, ROOT, Warehouse, assert_same_results, dbt, natalis

AWKWARD = 'it\'s {{ 1 / 0 }} <b>"é"</b>; --'
NO_NETWORK = """
import os, sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.sendto"):
        print("network call:", event, arguments, file=sys.stderr)
        os._exit(3)

sys.addaudithook(refuse)
"""


def write_study(folder, q5, datasets):
    entries = {
        "survey": {"women": "women.csv", "births": "births.csv", "by": ["region"]},
        "census": {
            "date": 2019.5,
            "persons": "census.parquet",
            "mortality": {"family": "west", "q5": q5, "q45_15": 0.2},
        },
        "dropped_later": {"women": "dropped.csv", "births": "births.csv"},
    }
    study = {
        "datasets": [{"id": name, "population": AWKWARD, **entries[name]} for name in datasets]
    }
    (folder / "study.yml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return folder / "study.yml"


def published_bytes(out):
    files = [out / "results.duckdb", out / "report.html", *(out / "results").iterdir()]
    return {path.name: path.read_bytes() for path in files}


def cache_stamps(out):
    folders = (out / "cache" / name for name in ("microdata", "tabulations"))
    return {path: path.stat().st_mtime_ns for folder in folders for path in folder.iterdir()}


def estimate_stamps(out):
    return {path.stem: path.stat().st_mtime_ns for path in out.glob("cache/estimates/*/*")}


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("études [1] o'clock")
    out = folder / "out"
    women, births = simulate_survey(Scenario(), date=2015.5, women=1_500, seed=1)
    women["region"] = women["cluster_id"].mod(2).map({0: AWKWARD, 1: "=1+1"})
    women.to_csv(folder / "women.csv", index=False)
    women.assign(weight=1).to_csv(folder / "dropped.csv", index=False)
    births.to_csv(folder / "births.csv", index=False)
    simulate_census(Scenario(), date=2019.5, persons=20_000, seed=2).to_parquet(
        folder / "census.parquet"
    )
    seen = SimpleNamespace(folder=folder)

    study = write_study(folder, 0.1, ["survey", "census", "dropped_later"])
    Warehouse(out, natalis("build", study, "--out", out))
    seen.first, seen.first_cache = published_bytes(out), cache_stamps(out)
    seen.first_estimates = estimate_stamps(out)

    seen.study = write_study(folder, 0.2, ["survey", "census"])
    command = [*COMMAND, "build", study, "--out", out, "--verbose"]
    with subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as doomed:
        next(line for line in doomed.stdout if "OK created" in line)
        seen.rival = natalis("build", study, "--out", out)
        doomed.kill()
    seen.after_kill = published_bytes(out)

    with duckdb.connect(out / "results.duckdb", read_only=True) as reader:
        seen.rebuilt = Warehouse(out, natalis("build", study, "--out", out))
        seen.open_reader_saw = reader.sql("select count(*) from run.datasets").fetchall()[0][0]
    return seen


def test_a_killed_build_leaves_the_last_results(history):
    assert history.after_kill == history.first


def test_a_second_build_into_the_folder_is_refused(history):
    assert history.rival.returncode == 1
    assert "Another build is writing" in history.rival.stderr


def test_a_rebuild_succeeds_under_an_open_reader(history):
    assert history.open_reader_saw == 3
    assert history.rebuilt.value("select count(*) from run.datasets") == 2


def test_nothing_of_a_removed_dataset_lingers(history):
    for table in history.rebuilt.tables():
        assert "dropped_later" not in history.rebuilt.frame(f"from {table}").to_csv(), table
    assert "dropped_later" not in (history.rebuilt.out / "report.html").read_text(encoding="utf-8")
    estimates = [path.read_bytes() for path in history.rebuilt.out.glob("cache/estimates/*/*")]
    assert any(b"survey" in kept for kept in estimates)
    assert not any(b"dropped_later" in kept for kept in estimates)
    assert len(cache_stamps(history.rebuilt.out)) < len(history.first_cache)


def test_a_changed_assumption_reads_and_tabulates_nothing_again(history):
    stamps = cache_stamps(history.rebuilt.out)
    assert stamps
    assert stamps.items() <= history.first_cache.items()


def test_a_changed_assumption_makes_again_only_the_estimates_that_rest_on_it(history):
    first, rebuilt = history.first_estimates, estimate_stamps(history.rebuilt.out)
    assert rebuilt["own_children"] != first["own_children"]
    assert rebuilt["own_children_4p"] == first["own_children_4p"]


def test_awkward_text_stays_text(history):
    assert history.rebuilt.rows(
        "select distinct population, category from estimates.total_fertility "
        "where dimension = 'region' order by 2"
    ) == [(AWKWARD, "=1+1"), (AWKWARD, AWKWARD)]


def test_the_terminal_ends_with_headlines_and_no_dbt_log(history):
    printed = history.rebuilt.process.stdout
    tfr = history.rebuilt.value(
        "select tfr from estimates.total_fertility "
        "where method = 'birth_history' and dimension = 'total' and years_before_to = 3"
    )
    assert f"{tfr:.2f}" in printed
    assert "Findings: " in printed
    assert "results.duckdb" in printed
    assert "OK created" not in printed
    log = (history.rebuilt.out / "logs" / "dbt.log").read_text(encoding="utf-8")
    assert "OK created" in log
    assert "START unit_test" not in log
    assert "[debug]" not in log


def test_a_clean_build_from_the_wheel_is_offline_and_equals_the_rebuild(history, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path],
        cwd=ROOT,
        check=True,
    )
    [wheel] = tmp_path.glob("*.whl")
    installed, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    zipfile.ZipFile(wheel).extractall(installed)
    (installed / "sitecustomize.py").write_text(NO_NETWORK)
    elsewhere.mkdir()
    before = set(installed.rglob("*"))
    environment = {"PYTHONPATH": str(installed), "PYTHONDONTWRITEBYTECODE": "1"}

    process = natalis("build", history.study, cwd=elsewhere, env=environment)

    assert_same_results(Warehouse(elsewhere / "warehouse", process), history.rebuilt)
    assert set(installed.rglob("*")) == before
    assert os.listdir(elsewhere) == ["warehouse"]


@pytest.fixture
def copied(history, tmp_path):
    return shutil.copytree(history.rebuilt.out, tmp_path / "out")


def test_a_selection_runs_but_does_not_publish(history, copied):
    before = published_bytes(copied)
    process = dbt("build", "--select", "micro_population+1", out=copied, study=history.study)
    assert process.returncode == 0, process.stdout
    assert "Only a whole `dbt build` publishes" in process.stdout
    assert published_bytes(copied) == before


def test_bad_input_stops_either_command_with_a_short_message(history, copied, tmp_path):
    (tmp_path / "women.csv").write_text("birth_cmc,interview_cmc\n1000,1380\nsoon,1380\n")
    (tmp_path / "study.yml").write_text("datasets:\n  - {id: bad, women: women.csv}\n")
    before = published_bytes(copied)
    for process in (
        natalis("build", tmp_path / "study.yml", "--out", copied),
        dbt("build", out=copied, study=tmp_path / "study.yml"),
    ):
        printed = process.stdout + process.stderr
        assert process.returncode != 0
        assert "women.csv, line 3" in printed
        assert "soon" in printed
        assert "Traceback" not in printed
    assert published_bytes(copied) == before
