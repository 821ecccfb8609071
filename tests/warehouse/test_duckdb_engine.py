from concurrent.futures import ThreadPoolExecutor

import pyarrow as pa
import pytest

from natalis.engines import Reused
from natalis.engines.duckdb_engine import DuckDBEngine
from natalis.study.model import Resources


@pytest.fixture
def engine(tmp_path):
    engine = DuckDBEngine(Resources(), tmp_path)
    yield engine
    engine.close()


def value(table):
    return table.column(0)[0].as_py()


def test_only_a_reused_relation_is_evaluated_once(engine):
    def draws(definition):
        return {value(engine.query("from a.drawn", {"a.drawn": definition})) for _ in range(3)}

    assert len(draws(Reused("select uuid()::varchar"))) == 1
    assert len(draws("select uuid()::varchar")) == 3


def test_datasets_that_share_names_and_sql_keep_their_own_rows_on_any_thread(engine):
    def doubled(number):
        relations = {
            "microdata.women": pa.table({"n": [number]}),
            "staging.doubled": Reused('select 2 * women.n as n from "work"."microdata"."women"'),
        }
        return value(engine.query("select doubled.n from staging.doubled", relations))

    numbers = [1, 2, 3] * 10
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(doubled, numbers)) == [2 * number for number in numbers]


def test_a_file_named_like_a_relation_is_left_alone(engine):
    path = "/data/my microdata.women.parquet"
    relations = {"microdata.women": "select 1"}
    assert value(engine.query(f"select '{path}' from microdata.women", relations)) == path
