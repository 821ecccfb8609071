"""A closed population, grown one generation at a time from founders who have all died."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.random import Generator

from natalis.simulation import columns
from natalis.simulation.curves import (
    FEMALE,
    MALE,
    OLDEST_AGE,
    SHARE_MALE_AT_BIRTH,
    Floats,
    Integers,
)
from natalis.simulation.lives import Lives

NOBODY = -1
AGE_AT_MOVING = 15


@dataclass(frozen=True)
class People:
    """Everyone ever born, the dead included. `mother` is a position in these arrays."""

    mother: Integers
    born: Floats
    died: Floats
    sex: Integers
    childhood_residence: Integers
    residence: Integers
    """From AGE_AT_MOVING on."""
    education: Integers


def grow_population(lives: Lives, date: float, persons: int, rng: Generator) -> People:
    """A population whose expected number alive at `date` is `persons`."""
    scenario = lives.scenario
    # The villages bear more than their share; enough of their children move to town to keep the
    # urban share, and so the total's fertility, as the scenario states.
    born_urban = scenario.urban_share * scenario.residence_factors[1]
    chance_of_moving = (scenario.urban_share - born_urban) / (1 - born_urban)

    generations = [_founders(lives, date, persons, rng)]
    first_position = 0
    while len((parents := generations[-1]).born):
        women = np.flatnonzero(parents.sex == FEMALE)
        factor = columns.fertility_factor(
            scenario, parents.residence[women], parents.education[women]
        )
        births = lives.draw_births(
            parents.born[women], np.minimum(parents.died[women], date), factor, rng
        )
        # Founders stand for all earlier births.
        kept = births.date > date - OLDEST_AGE
        mother, born = women[births.mother[kept]], births.date[kept]
        birthplace = parents.residence[mother]
        generations.append(
            People(
                mother=first_position + mother,
                born=born,
                died=born + births.age_at_death[kept],
                sex=births.sex[kept],
                childhood_residence=birthplace,
                residence=birthplace | (rng.random(len(born)) < chance_of_moving),
                education=columns.draw_education(len(born), rng),
            )
        )
        first_position += len(parents.born)
    return People(
        *(np.concatenate([getattr(g, field.name) for g in generations]) for field in fields(People))
    )


def _founders(lives: Lives, date: float, persons: int, rng: Generator) -> People:
    births, ages = lives.expected_births(), date - lives.cohorts
    surviving = SHARE_MALE_AT_BIRTH * lives.survival(lives.cohorts, ages, MALE)
    surviving += (1 - SHARE_MALE_AT_BIRTH) * lives.survival(lives.cohorts, ages, FEMALE)
    girls = (births * (1 - SHARE_MALE_AT_BIRTH) * persons / (births @ surviving))[ages > OLDEST_AGE]
    cumulated = np.concatenate([[0], np.cumsum(girls)])
    edges = np.linspace(lives.origin, date - OLDEST_AGE, len(cumulated))
    born = np.interp(np.arange(0.5, cumulated[-1]), cumulated, edges)
    sex = np.full(len(born), FEMALE)
    residence = (rng.random(len(born)) < lives.scenario.urban_share).astype(np.int64)
    return People(
        mother=np.full(len(born), NOBODY),
        born=born,
        died=born + lives.draw_ages_at_death(born, sex, rng),
        sex=sex,
        childhood_residence=residence,
        residence=residence,
        education=columns.draw_education(len(born), rng),
    )
