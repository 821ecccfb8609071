"""Columns that surveys and censuses share."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from natalis.simulation.curves import Floats, Integers
from natalis.simulation.scenario import EDUCATION_SHARES, EDUCATIONS, RESIDENCES, Scenario


def draw_education(count: int, rng: Generator) -> Integers:
    return rng.choice(len(EDUCATIONS), size=count, p=EDUCATION_SHARES)


def fertility_factor(scenario: Scenario, residence: Integers, education: Integers) -> Floats:
    return scenario.residence_factors[residence] * scenario.education_factors[education]


def chance_of_fostering(scenario: Scenario, age: Floats) -> Floats:
    return scenario.fostered_share * np.minimum(age / 7.5, 2)


def draw_age_at_leaving_home(count: int, rng: Generator) -> Floats:
    return 16 + rng.gamma(2, 2.5, count)


def dimensions(
    residence: Integers, region: Integers, education: Integers, regions: int
) -> dict[str, pd.Categorical]:
    region_names = [f"region {number:02d}" for number in range(1, regions + 1)]
    return {
        "residence": pd.Categorical.from_codes(residence, pd.Index(RESIDENCES)),
        "region": pd.Categorical.from_codes(region, pd.Index(region_names)),
        "education": pd.Categorical.from_codes(education, pd.Index(EDUCATIONS)),
    }
