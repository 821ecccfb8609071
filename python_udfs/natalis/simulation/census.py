"""A census of a closed population, as a roster of persons in households."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from natalis.simulation import columns
from natalis.simulation.curves import FEMALE, Flags, Integers, month_code
from natalis.simulation.households import Living, form_households
from natalis.simulation.lives import Lives
from natalis.simulation.population import AGE_AT_MOVING, NOBODY, People, grow_population
from natalis.simulation.scenario import Scenario

_SMALLEST_CENSUS = 1_000
_YOUNGEST_ASKED_ABOUT_BIRTHS = 12


def simulate_census(
    scenario: Scenario,
    date: float,
    persons: int = 100_000,
    *,
    seed: int | tuple[int, ...] = 0,
    regions: int = 4,
    clusters: int | None = None,
) -> pd.DataFrame:
    """Everyone alive at `date`: about `persons` rows, since the population grows by chance.

    With `clusters`, the roster also has `cluster_id`, as a household survey would.
    """
    if persons < _SMALLEST_CENSUS:
        raise ValueError(f"A population of under {_SMALLEST_CENSUS} persons might die out")
    rng = np.random.default_rng(seed)
    people = grow_population(Lives(scenario, date), date, persons, rng)
    is_alive = people.died > date
    alive = np.flatnonzero(is_alive)
    position = np.where(is_alive, np.cumsum(is_alive) - 1, NOBODY)
    age = date - people.born[alive]
    answers = _fertility_answers(people, date, alive)
    living = Living(
        age=age,
        sex=people.sex[alive],
        residence=np.where(
            age < AGE_AT_MOVING, people.childhood_residence[alive], people.residence[alive]
        ),
        mother=position[people.mother[alive]],
        has_given_birth=answers["children_ever_born"] > 0,
    )
    head, relationship = form_households(living, scenario, rng)

    # Households are numbered at random within region and residence, as clusters need.
    region = rng.integers(regions, size=len(alive))[head]
    place = (2 * region + living.residence) * len(alive) + rng.permutation(len(alive))[head]
    order = np.argsort((place * 16 + relationship) * 128 - age.astype(int), kind="stable")
    starts_household = np.diff(head[order], prepend=NOBODY) != 0
    household = np.cumsum(starts_household)
    line = np.empty(len(alive), dtype=np.int64)
    line[order] = np.arange(len(alive)) - np.flatnonzero(starts_household)[household - 1] + 1

    with_mother = (living.mother != NOBODY) & (head[living.mother] == head)
    answers["children_at_home"] = np.bincount(living.mother[with_mother], minlength=len(alive))
    not_asked = (living.sex != FEMALE) | (age < _YOUNGEST_ASKED_ABOUT_BIRTHS)

    def column(values: Integers, is_blank: Flags) -> pd.arrays.IntegerArray:
        return pd.arrays.IntegerArray(values.astype(np.int16)[order], is_blank[order])

    roster = pd.DataFrame(
        {
            "household_id": household,
            "line": line.astype(np.int16)[order],
            "sex": living.sex.astype(np.int16)[order],
            "age": age.astype(np.int16)[order],
            "relationship": relationship.astype(np.int16)[order],
            "mother_line": np.where(with_mother, line[living.mother], 0).astype(np.int16)[order],
            "mother_alive": (living.mother != NOBODY)[order],
            **{
                name: column(values, ~living.has_given_birth if "last_birth" in name else not_asked)
                for name, values in answers.items()
            },
            **columns.dimensions(
                living.residence[order], region[order], people.education[alive][order], regions
            ),
        }
    )
    if clusters:
        roster.insert(0, "cluster_id", (household - 1) * clusters // household[-1] + 1)
    return roster


def _fertility_answers(people: People, date: float, alive: Integers) -> dict[str, Integers]:
    has_mother = people.mother != NOBODY
    mother, born = people.mother[has_mother], people.born[has_mother]

    def children(counts: Flags | slice) -> Integers:
        return np.bincount(mother[counts], minlength=len(people.born))[alive]

    last_birth = np.full(len(people.born), 1900.0)
    np.maximum.at(last_birth, mother, born)
    years, months = np.divmod(month_code(last_birth[alive]) - 1, 12)
    return {
        "children_ever_born": children(slice(None)),
        "children_surviving": children(people.died[has_mother] > date),
        "births_last_year": children(born > date - 1),
        "last_birth_year": 1900 + years,
        "last_birth_month": months + 1,
    }


def write_census(
    path: Path,
    scenario: Scenario,
    date: float,
    persons: int,
    *,
    seed: int = 0,
    regions: int = 4,
    chunk_size: int = 500_000,
) -> int:
    """Write a census of any size to one Parquet file, and return its number of persons.

    Each chunk is a closed population of its own, so memory does not grow with `persons`.
    """
    chunks = -(-persons // chunk_size)
    rosters = (
        simulate_census(scenario, date, persons // chunks, seed=(seed, chunk), regions=regions)
        for chunk in range(chunks)
    )
    first = next(rosters)
    schema = pa.Schema.from_pandas(first, preserve_index=False)
    written = households = 0
    with pq.ParquetWriter(path, schema) as writer:
        for roster in itertools.chain([first], rosters):
            roster["household_id"] += households
            households = int(roster["household_id"].iloc[-1])
            written += len(roster)
            writer.write_table(pa.Table.from_pandas(roster, schema), row_group_size=122_880)
    return written
