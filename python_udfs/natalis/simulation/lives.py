"""Draws of births and deaths whose expected rates are exactly the scenario's."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from natalis.simulation.curves import (
    FEMALE,
    FERTILE_YEARS,
    FIRST_FERTILE_AGE,
    MALE,
    OLDEST_AGE,
    SHARE_MALE_AT_BIRTH,
    Floats,
    Integers,
)
from natalis.simulation.scenario import Scenario

HISTORY_YEARS = OLDEST_AGE + FIRST_FERTILE_AGE + FERTILE_YEARS
"""Back to the birth of the oldest mother of the oldest living person."""

_SHORTEST_INTERVAL = 0.8
_USUAL_INTERVAL = 2.4
_INTERVAL_SHAPE = 3
_PERSISTENCE = 0.35
_COHORTS_A_YEAR = 4
_AGES = np.concatenate([np.arange(60) / 12, np.arange(5, OLDEST_AGE + 1)])


@dataclass(frozen=True)
class Births:
    mother: Integers
    """Position among the women given."""
    date: Floats
    sex: Integers
    age_at_death: Floats
    """In years, whether or not that age has been reached yet."""


class Lives:
    """The cohorts born in the 150 years before `date`."""

    def __init__(self, scenario: Scenario, date: float) -> None:
        self.scenario = scenario
        self.origin = date - HISTORY_YEARS
        steps = np.arange(HISTORY_YEARS * _COHORTS_A_YEAR)
        self.cohorts = self.origin + (steps + 0.5) / _COHORTS_A_YEAR
        self._hazards = np.stack([self._cohort_hazards(sex) for sex in (MALE, FEMALE)])
        fertile_ages = FIRST_FERTILE_AGE + np.arange(0.25, FERTILE_YEARS, 0.25)
        self._peak_rate = scenario.fertility(fertile_ages[:, None], self.cohorts).max()

    def _cohort_hazards(self, sex: int) -> Floats:
        """Cumulated along each cohort's life, every age at the mortality of its own date."""
        dates = self.cohorts[:, None] + (_AGES[:-1] + _AGES[1:]) / 2
        at_end = self.scenario.cumulative_hazard(_AGES[1:], dates, sex)
        at_start = self.scenario.cumulative_hazard(_AGES[:-1], dates, sex)
        return np.pad(np.cumsum(at_end - at_start, axis=1), ((0, 0), (1, 0)))

    def _cohort(self, born: Floats) -> Integers:
        position = ((born - self.origin) * _COHORTS_A_YEAR).astype(np.int64)
        return np.clip(position, 0, len(self.cohorts) - 1)

    def survival(self, born: Floats, age: Floats, sex: int) -> Floats:
        step = np.interp(age, _AGES, np.arange(len(_AGES)))
        below = np.minimum(step.astype(np.int64), len(_AGES) - 2)
        table, cohort = self._hazards[sex - 1], self._cohort(born)
        low, high = table[cohort, below], table[cohort, below + 1]
        return np.where(age < OLDEST_AGE, np.exp(-(low + (step - below) * (high - low))), 0)

    def draw_ages_at_death(self, born: Floats, sex: Integers, rng: Generator) -> Floats:
        table = self._hazards.reshape(-1, len(_AGES))
        row = (sex - 1) * len(self.cohorts) + self._cohort(born)
        endured = rng.exponential(size=len(born))
        # Lifting each row above the one before lets one interpolation invert them all.
        lift = (table.max() + 1) * np.arange(len(table))
        ages = np.interp(
            np.minimum(endured, table[row, -1]) + lift[row],
            (table + lift[:, None]).ravel(),
            np.tile(_AGES, len(table)),
        )
        return np.asarray(ages)

    def draw_births(self, born: Floats, until: Floats, factor: Floats, rng: Generator) -> Births:
        """Births before `until` to women whose fertility is `factor` times the scenario's.

        Each woman meets chances of a delivery at realistic intervals, in a stationary renewal
        process, and takes each with probability rate × mean interval. Her luck tends to persist
        from one chance to the next, which bunches her births without changing any rate.
        """
        scenario = self.scenario
        factor = factor / (1 - scenario.sterile_share) / (1 + scenario.twin_share)
        interval = min(_USUAL_INTERVAL, 0.99 / (self._peak_rate * factor.max(initial=1)))
        if interval <= _SHORTEST_INTERVAL:
            raise ValueError("This fertility would need births less than ten months apart")
        scale = (interval - _SHORTEST_INTERVAL) / _INTERVAL_SHAPE
        until = np.minimum(until, born + FIRST_FERTILE_AGE + FERTILE_YEARS)

        women = np.flatnonzero(rng.random(len(born)) >= scenario.sterile_share)
        # The interval that spans her 15th birthday is length-biased, as stationarity requires.
        shape = _INTERVAL_SHAPE + (rng.random(len(women)) > _SHORTEST_INTERVAL / interval)
        spanning = _SHORTEST_INTERVAL + rng.gamma(shape, scale)
        date = born[women] + FIRST_FERTILE_AGE + rng.random(len(women)) * spanning
        luck = rng.random(len(women))
        mothers, dates = [women[:0]], [date[:0]]
        while (goes_on := date < until[women]).any():
            women, date, luck = women[goes_on], date[goes_on], luck[goes_on]
            rate = scenario.fertility(date - born[women], date) * factor[women]
            delivers = luck < rate * interval
            mothers.append(women[delivers])
            dates.append(date[delivers])
            date = date + _SHORTEST_INTERVAL + rng.gamma(_INTERVAL_SHAPE, scale, len(women))
            luck = np.where(rng.random(len(women)) < _PERSISTENCE, luck, rng.random(len(women)))

        mother, date = np.concatenate(mothers), np.concatenate(dates)
        children = 1 + (rng.random(len(mother)) < scenario.twin_share)
        mother, date = np.repeat(mother, children), np.repeat(date, children)
        sex = np.where(rng.random(len(mother)) < SHARE_MALE_AT_BIRTH, MALE, FEMALE)
        return Births(mother, date, sex, self.draw_ages_at_death(date, sex, rng))

    def expected_births(self) -> Floats:
        """Relative size of each of `cohorts`: stable growth for 50 years, then by renewal."""
        span = (FIRST_FERTILE_AGE + FERTILE_YEARS) * _COHORTS_A_YEAR
        ages = np.arange(span, 0, -1) / _COHORTS_A_YEAR
        dates = self.cohorts[span:, None]
        daughters = (
            self.scenario.fertility(ages, dates)
            * self.survival(dates - ages, ages, FEMALE)
            * (1 - SHARE_MALE_AT_BIRTH)
            / _COHORTS_A_YEAR
        )
        growth = 0.0
        for _ in range(20):  # Lotka's equation, with a generation of about 28 years
            growth += np.log(daughters[0] @ np.exp(-growth * ages)) / 28
        births = np.exp(growth * (self.cohorts - self.origin))
        for step, by_mothers_age in enumerate(daughters):
            births[step + span] = by_mothers_age @ births[step : step + span]
        return births
