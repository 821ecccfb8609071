"""A cluster sample of women aged 15-49, with their birth histories."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from natalis.simulation import columns
from natalis.simulation.curves import FEMALE, Floats, Integers, month_code
from natalis.simulation.lives import Births, Lives
from natalis.simulation.scenario import Scenario

_WOMEN_IN_A_CLUSTER = 25
_URBAN_OVERSAMPLING = 1.5
_ASSISTED_BY_RESIDENCE = np.array([0.4, 0.75])


class Survey(NamedTuple):
    women: pd.DataFrame
    births: pd.DataFrame

    def write(self, folder: Path, name: str) -> dict[str, str]:
        """Write two Parquet files, and return them as the keys of a study's dataset."""
        files = {part: str(folder / f"{name}_{part}.parquet") for part in self._fields}
        for frame, file in zip(self, files.values(), strict=True):
            frame.to_parquet(file, index=False, compression="zstd")
        return files


def simulate_survey(
    scenario: Scenario,
    date: float,
    women: int = 4_000,
    *,
    seed: int = 0,
    clusters: int | None = None,
    regions: int = 4,
    fieldwork_months: float = 4,
    cluster_variation: float = 0.1,
) -> Survey:
    """Interview `women`, by default 25 to a cluster, in fieldwork centred on `date`.

    Towns are oversampled, and the weights undo that. `cluster_variation` is the standard deviation
    of the clusters' relative fertility, which gives the sample a design effect.
    """
    clusters = clusters or max(2, women // _WOMEN_IN_A_CLUSTER)
    if not 2 <= clusters <= women:
        raise ValueError("A survey needs at least two clusters, and a woman in each")
    if not 0 <= cluster_variation <= 0.5:
        raise ValueError("cluster_variation must lie between 0 and 0.5")
    rng = np.random.default_rng(seed)
    lives = Lives(scenario, date + fieldwork_months / 24)

    cluster = np.arange(women) * clusters // women
    residence, weight = _sample_design(scenario, cluster, rng)
    region = cluster % regions
    education = columns.draw_education(women, rng)
    interview = date + (rng.random(clusters)[cluster] - 0.5) * fieldwork_months / 12
    birth_cmc = month_code(interview) - _draw_ages_in_months(lives, date, women, rng)
    born = 1900 + (birth_cmc - 1 + rng.random(women)) / 12

    cluster_factor = 1 + cluster_variation * np.sqrt(3) * rng.uniform(-1, 1, clusters)
    factor = columns.fertility_factor(scenario, residence, education) * cluster_factor[cluster]
    births = lives.draw_births(born, interview, factor, rng)
    age = interview[births.mother] - births.date
    alive = births.age_at_death > age
    at_home = (
        alive
        & (age < columns.draw_age_at_leaving_home(len(age), rng))
        & (rng.random(len(age)) >= columns.chance_of_fostering(scenario, age))
    )
    respondents = pd.DataFrame(
        {
            "woman_id": np.arange(1, women + 1),
            "cluster_id": cluster + 1,
            "stratum_id": 2 * region + residence + 1,
            "weight": weight,
            "birth_cmc": birth_cmc,
            "interview_cmc": month_code(interview),
            "children_ever_born": np.bincount(births.mother, minlength=women),
            "children_surviving": np.bincount(births.mother[alive], minlength=women),
            "children_at_home": np.bincount(births.mother[at_home], minlength=women),
            **columns.dimensions(residence, region, education, regions),
        }
    )
    return Survey(respondents, _birth_history(births, interview, residence, rng))


def _sample_design(
    scenario: Scenario, cluster: Integers, rng: Generator
) -> tuple[Integers, Floats]:
    """Each woman's residence, and a weight that restores the population's urban share."""
    clusters, share = int(cluster[-1]) + 1, scenario.urban_share
    sampled_share = _URBAN_OVERSAMPLING * share / (1 + (_URBAN_OVERSAMPLING - 1) * share)
    urban_clusters = np.clip(round(clusters * sampled_share), 1, clusters - 1)
    residence = (cluster < urban_clusters).astype(np.int64)
    weight = rng.uniform(0.7, 1.3, clusters)[cluster]
    wanted = len(cluster) * np.array([1 - share, share])
    return residence, (weight * (wanted / np.bincount(residence, weight))[residence]).round(6)


def _draw_ages_in_months(lives: Lives, date: float, women: int, rng: Generator) -> Integers:
    months = np.arange(15 * 12, 50 * 12)
    born = date - months / 12
    living = np.interp(born, lives.cohorts, lives.expected_births())
    living *= lives.survival(born, months / 12, FEMALE)
    return rng.choice(months, size=women, p=living / living.sum())


def _birth_history(
    births: Births, interview: Floats, residence: Integers, rng: Generator
) -> pd.DataFrame:
    order = np.lexsort((births.date, births.mother))
    mother, date, age_at_death = (
        values[order] for values in (births.mother, births.date, births.age_at_death)
    )
    alive = date + age_at_death > interview[mother]
    delivery = np.cumsum(np.diff(date, prepend=0) != 0) - 1
    assisted = rng.random(len(date))[delivery] < _ASSISTED_BY_RESIDENCE[residence[mother]]
    is_recent = month_code(interview[mother]) - month_code(date) < 60
    return pd.DataFrame(
        {
            "woman_id": mother + 1,
            "birth_cmc": month_code(date),
            "sex": births.sex[order],
            "alive": alive,
            "age_at_death_months": pd.arrays.IntegerArray((age_at_death * 12).astype(int), alive),
            "assisted_delivery": pd.arrays.BooleanArray(assisted, ~is_recent),
        }
    )
