"""The DHS model survey, and a simulated one, written in other ways: no estimate may change."""

import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from made_files import Reader, write
from natalis.simulate import Scenario, simulate_survey

WOMEN = ["caseid", "v000", "v001", "v002", "v003", "v005", "v008", "v011", "v021", "v025"]
SLOTS = [f"{slot:02}" for slot in range(1, 21)]
HISTORY = [f"b{item}_{slot}" for item in (3, 4, 5, 7) for slot in SLOTS]
RESIDENCE = {1: "urban", 2: "rural"}


@pytest.fixture(scope="module")
def rewritten(shared, tmp_path_factory):
    """Datasets of a study, by id."""
    folder = tmp_path_factory.mktemp("rewritten")
    original = shared / "data" / "dhs_model" / "ZZIR62DT.zip"
    with zipfile.ZipFile(original) as archive:
        ir, _ = pyreadstat.read_dta(
            archive.extract("ZZIR62FL.DTA", folder), usecols=WOMEN + HISTORY
        )
    ir = ir.astype(dict.fromkeys(HISTORY, float))
    br = pd.wide_to_long(ir, ["b3", "b4", "b5", "b7"], "caseid", "slot", "_").dropna(subset="b3")

    def mics(frame):
        names = {"v001": "HH1", "v002": "HH2", "v003": "LN", "v008": "WDOI", "v011": "WDOB"}
        names |= {"v021": "PSU", "v025": "HH6"}
        return frame[list(names)].rename(columns=names).assign(wmweight=frame.v005 / 1e6)

    refusal = pd.DataFrame({"HH1": [1], "HH2": 99, "LN": 1, "WM17": 3, "wmweight": 0})
    wm = pd.concat([mics(ir).assign(WM17=1), refusal])
    bh = mics(br).assign(BH3=br.b4, BH4C=br.b3, BH5=2 - br.b5, BH9C=br.b7)

    ethiopian = ir.assign(v000="ET7")
    ethiopian[["v008", "v011", *HISTORY[:20]]] -= 92

    shuffled = ir.sample(frac=1, random_state=1).assign(v005=lambda frame: frame.v005 * 1000)
    halves = [
        write(folder / "a.csv", shuffled[:3000]),
        write(folder / "b.parquet", shuffled[3000:]),
    ]

    women = ir.rename(columns={"caseid": "woman_id", "v011": "birth_cmc", "v008": "interview_cmc"})
    women = women.assign(weight=ir.v005, cluster_id=ir.v021, residence=ir.v025.map(RESIDENCE))
    births = br.reset_index()[["caseid", "b3", "b4", "b5", "b7"]]
    births.columns = ["woman_id", "birth_cmc", "sex", "alive", "age_at_death_months"]
    return {
        "original": {"layout": "dhs", "women": original},
        "mics6": {
            "layout": "mics6",
            "women": write(folder / "wm.sav", wm, {"HH6": RESIDENCE}),
            "births": write(folder / "bh.sav", bh),
        },
        "ethiopian": {"layout": "dhs", "women": write(folder / "ETIR.dta", ethiopian)},
        "reshuffled": {"layout": "dhs", "women": {"file": halves}},
        "long_csv": {
            "women": write(folder / "women.csv", women.drop(columns=HISTORY)),
            "births": write(folder / "births.csv", births),
        },
    }


@pytest.fixture(scope="module")
def warehouse(rewritten, build):
    datasets = [{"id": name, "by": ["residence"], **entry} for name, entry in rewritten.items()]
    return build({"datasets": datasets})


@pytest.mark.parametrize("name", ["mics6", "ethiopian", "reshuffled", "long_csv"])
def test_the_rewritten_survey_gives_the_same_rates_errors_and_dates(warehouse, name):
    for table, key, value in (
        ("total_fertility", "years_before_to", "tfr"),
        ("fertility_rates", "years_before_to, age_from", "asfr"),
    ):
        sql = (
            f"select category, years_before_from, {key}, reference_date, {value}, std_error "
            f"from estimates.{table} where dataset_id = ? and method = 'birth_history' "
            f"order by category, years_before_from, {key}"
        )
        expected = warehouse.frame(sql, "original")
        assert set(expected.category) == {"total", "urban", "rural"}
        pd.testing.assert_frame_equal(warehouse.frame(sql, name), expected, rtol=1e-8)


def test_the_births_file_and_the_mics_files_hold_the_same_children(read, rewritten, shared):
    sql = "select cluster_id, interview_cmc, b.* exclude (woman_id) from m.births as b "
    sql += "inner join m.women using (woman_id) order by all"
    expected = read(**rewritten["original"]).sql(sql)
    assert len(expected) == 23_666
    assert read(layout="dhs", births=shared / "data/dhs_model/ZZBR62FL.SAV").sql(sql) == expected
    unassisted = [(*row[:-1], None) for row in expected]
    assert sorted(read(**rewritten["mics6"]).sql(sql), key=str) == sorted(unassisted, key=str)


RATES = """
    select category, (interview_cmc - women.birth_cmc) // 60 as age_group,
        sum(weight * coalesce(recent, 0)) / sum(weight), count(distinct cluster_id)
    from m.women inner join m.subgroups using (subgroup_id)
    left join (select woman_id, count(*) as recent from m.births where birth_cmc > 1350 group by 1)
        using (woman_id)
    group by all order by all
"""


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    survey = simulate_survey(Scenario(), date=2015.5, women=300, seed=1)
    reader = Reader(tmp_path_factory.mktemp("simulated"))
    return survey, reader(women=survey.women, births=survey.births, by=["residence"]).sql(RATES)


@settings(max_examples=8, suppress_health_check=list(HealthCheck))
@given(
    seed=st.integers(0, 1000),
    scale=st.sampled_from([1e-9, 0.37, 1, 1e6]),
    share=st.floats(0.01, 0.99),
    formats=st.tuples(*[st.sampled_from(["csv", "parquet"])] * 2),
)
def test_row_order_weight_scale_and_splitting_change_no_rate(
    simulated, read, seed, scale, share, formats
):
    survey, expected = simulated
    entry = {}
    women = survey.women.assign(weight=survey.women.weight * scale)
    for input, frame in (("women", women), ("births", survey.births)):
        frame = frame.sample(frac=1, random_state=seed)
        halves = (frame[: int(share * len(frame))], frame[int(share * len(frame)) :])
        paths = [read.folder / f"{input}_{at}.{format}" for at, format in enumerate(formats)]
        entry[input] = {"file": [write(*pair) for pair in zip(paths, halves, strict=True)]}
    found = read(**entry, by=["residence"]).sql(RATES)
    assert [row[:2] for row in found] == [row[:2] for row in expected]
    np.testing.assert_allclose([row[2:] for row in found], [row[2:] for row in expected])
