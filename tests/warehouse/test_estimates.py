"""An estimate is made again whenever anything behind it has changed, and only then."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from natalis.readers.microdata import store
from natalis.warehouse.estimates import KeptEstimates

CELL = pa.struct({"cluster": pa.int64(), "births": pa.float64(), "label": pa.string()})
TYPES = (pa.list_(CELL), pa.string(), pa.list_(pa.float64()), pa.bool_())
# Few values, so that calls which differ in one place only are common.
CELLS = st.fixed_dictionaries(
    {
        "cluster": st.sampled_from([None, 0, 2**60, 2**60 + 1]),
        "births": st.sampled_from([None, 0.0, 1.0, 1 + 2**-52]),
        "label": st.sampled_from([None, "", "a", "ab", "b"]),
    }
)
CALLS = st.lists(
    st.tuples(
        st.none() | st.lists(CELLS, max_size=2),
        st.sampled_from([None, "", "None"]),
        st.none() | st.lists(st.sampled_from([None, 0.0]), max_size=2),
        st.none() | st.booleans(),
    ),
    min_size=1,
    max_size=6,
)
FIRST, SECOND = (([{"cluster": 1, "births": n, "label": "a"}], "", [], True) for n in (1.0, 2.0))


def build(cache, calls):
    """Applies an estimator that spells its arguments. Returns the calls that it had to make."""
    made = []

    def estimate(*columns):
        rows = list(zip(*(column.to_pylist() for column in columns), strict=True))
        made.extend(rows)
        return pa.array([[repr(row)] for row in rows])

    kept = KeptEstimates(cache)
    by_column = zip(zip(*calls, strict=True), TYPES, strict=True)
    columns = [pa.chunked_array([values], kind) for values, kind in by_column]
    given_calls = zip(*(column.to_pylist() for column in columns), strict=True)
    assert kept.apply("spell", estimate, *columns).to_pylist() == [[repr(c)] for c in given_calls]
    kept.save()
    return made


@given(CALLS, CALLS)
def test_each_call_gets_its_own_result_and_only_new_calls_are_made(tmp_path_factory, first, second):
    cache = tmp_path_factory.mktemp("estimates")
    assert build(cache, first) == first
    both = second + first[::-1]
    assert build(cache, both) == [call for call in second if call not in first]


def test_what_lies_under_a_null_does_not_count(tmp_path):
    kept, made = KeptEstimates(tmp_path), []

    def estimate(column):
        made.append(column)
        return pa.array([[1]])

    for hidden in (5.0, 6.0):
        values = pa.array(np.array([1.0, hidden]), mask=np.array([False, True]))
        kept.apply("one", estimate, pa.chunked_array([pa.ListArray.from_arrays([0, 2], values)]))
    assert len(made) == 1


def test_a_call_that_the_last_build_did_not_need_is_forgotten(tmp_path):
    build(tmp_path, [FIRST, SECOND])
    build(tmp_path, [FIRST])
    assert build(tmp_path, [FIRST, SECOND]) == [SECOND]


@pytest.mark.parametrize(
    "upgrade", [(store, "code_version", lambda *patterns: "new"), (np, "__version__", "99")]
)
def test_no_estimate_outlives_the_code_that_made_it(tmp_path, monkeypatch, upgrade):
    build(tmp_path, [FIRST])
    monkeypatch.setattr(*upgrade)
    assert build(tmp_path, [FIRST]) == [FIRST]


def test_a_damaged_file_only_costs_the_estimates(tmp_path):
    build(tmp_path, [FIRST])
    [file] = tmp_path.rglob("*.arrow")
    file.write_bytes(file.read_bytes()[:100])
    assert [build(tmp_path, [FIRST]), build(tmp_path, [FIRST])] == [[FIRST], []]
