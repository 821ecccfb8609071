"""What one would write without natalis. Run as a script: the baseline's name, then its file."""

import sys

_SLOTS = [f"b3_{slot:02}" for slot in range(1, 21)]
_DESIGN = ["v005", "v008", "v011", "v021"]


def census(path: str) -> None:
    """One count by age, sex and parity, and one join of children to mothers."""
    import duckdb

    duckdb.read_parquet(path).create_view("persons")
    duckdb.execute(
        "select age, sex, children_ever_born, count(*) from persons group by all"
    ).fetchall()
    duckdb.execute("""
        select child.age, mother.age, count(*)
        from persons as child
        inner join persons as mother
            on child.household_id = mother.household_id and child.mother_line = mother.line
        where child.age < 15 and mother.sex = 2
        group by all
    """).fetchall()


def exposure_in_duckdb(path: str) -> None:
    """Births and exposure of the last three years, by cluster and age group."""
    import duckdb
    from polars_readstat import scan_readstat

    duckdb.register("women", scan_readstat(path).select(_DESIGN + _SLOTS).collect().to_arrow())
    duckdb.execute("""
        select v021, (v008 - ago - v011) // 60, sum(v005)
        from women, range(1, 37) as months (ago)
        group by all
    """).fetchall()
    duckdb.execute(f"""
        select v021, (born - v011) // 60, sum(v005)
        from (select *, unnest([{", ".join(_SLOTS)}]) as born from women)
        where v008 - born between 1 and 36
        group by all
    """).fetchall()


def tfr_in_pandas(path: str) -> None:
    """One TFR by Poisson regression, with a jackknife error."""
    import numpy as np
    import pandas as pd
    import statsmodels.api as sm

    with pd.read_stata(
        path, columns=_DESIGN + _SLOTS, convert_categoricals=False, chunksize=20_000
    ) as chunks:
        women = pd.concat(chunks).astype(float)
    weight = women["v005"] / 1e6

    def by_cluster(month: pd.Series, amount: pd.Series) -> pd.DataFrame:
        counts = amount.groupby([women["v021"], (month - women["v011"]) // 60]).sum()
        return counts.unstack().reindex(women["v021"].unique(), columns=range(3, 10)).fillna(0)

    years = np.sum([by_cluster(women["v008"] - ago, weight / 12) for ago in range(1, 37)], axis=0)
    recent = {slot: (women["v008"] - women[slot]).between(1, 36) for slot in _SLOTS}
    births = np.sum([by_cluster(women[slot], weight * recent[slot]) for slot in _SLOTS], axis=0)
    model = sm.GLM(births.sum(0), np.eye(7), sm.families.Poisson(), exposure=years.sum(0))
    tfr = 5 * np.exp(model.fit().params).sum()
    replicates = 5 * ((births.sum(0) - births) / (years.sum(0) - years)).sum(axis=1)
    print(tfr, np.sqrt((len(births) - 1) * np.mean((replicates - tfr) ** 2)))


if __name__ == "__main__":
    globals()[sys.argv[1]](sys.argv[2])
