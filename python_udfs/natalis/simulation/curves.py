"""Age patterns of fertility and mortality. The mortality constants imitate Coale-Demeny West."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

MALE, FEMALE = 1, 2
SHARE_MALE_AT_BIRTH = 1.05 / 2.05
FIRST_FERTILE_AGE, FERTILE_YEARS = 15, 35
MEAN_AGE_RANGE = (23.0, 35.0)
OLDEST_AGE = 100

# Gives a standard deviation of age at childbearing near seven years.
_CONCENTRATION = 5.0
_MEAN_AGES = np.linspace(*MEAN_AGE_RANGE, 241)
_LOG_BETA = np.array(
    [
        math.lgamma(early) + math.lgamma(_CONCENTRATION - early) - math.lgamma(_CONCENTRATION)
        for early in _CONCENTRATION * (_MEAN_AGES - FIRST_FERTILE_AGE) / FERTILE_YEARS
    ]
)

_BOYS_Q5_OVER_AVERAGE = 1.07
_MENS_HAZARD_OVER_WOMENS = 1.2


def fertility_density(age: ArrayLike, mean_age: ArrayLike) -> Floats:
    """Share of the TFR for each year of age: a beta density on ages 15 to 50."""
    position = (np.asarray(age) - FIRST_FERTILE_AGE) / FERTILE_YEARS
    is_fertile = (position > 0) & (position < 1)
    position = np.where(is_fertile, position, 0.5)
    early = _CONCENTRATION * (np.asarray(mean_age) - FIRST_FERTILE_AGE) / FERTILE_YEARS
    log_density = (
        (early - 1) * np.log(position)
        + (_CONCENTRATION - early - 1) * np.log1p(-position)
        - np.interp(np.asarray(mean_age, dtype=float), _MEAN_AGES, _LOG_BETA)
    )
    return np.where(is_fertile, np.exp(log_density) / FERTILE_YEARS, 0.0)


def usual_q45_15(q5: Floats) -> Floats:
    """Women's adult mortality that goes with a level of child mortality in the West family."""
    return -np.expm1(-0.2964 * (-np.log1p(-q5) / 0.118) ** 0.635)


def cumulative_hazard(age: ArrayLike, q5: Floats, q45_15: Floats, sex: int) -> Floats:
    """-log l(age) in a life table with this q5 (both sexes) and q45_15 (women)."""
    age = np.asarray(age, dtype=float)
    girls_ratio = (1 - SHARE_MALE_AT_BIRTH * _BOYS_Q5_OVER_AVERAGE) / (1 - SHARE_MALE_AT_BIRTH)
    under_five = -np.log1p(-q5 * (_BOYS_Q5_OVER_AVERAGE if sex == MALE else girls_ratio))
    adult = -np.log1p(-q45_15) * (_MENS_HAZARD_OVER_WOMENS if sex == MALE else 1)
    # Deaths gather in infancy as mortality falls.
    infant_share = np.clip(0.72 - 0.11 * np.log(np.maximum(q5, 1e-9) / 0.1), 0.55, 0.9)
    childhood = (
        infant_share * np.minimum(age, 1) ** 0.32
        + (1 - infant_share) * _fading(age, 1, 5, rate=0.47)
        + 0.175 * _fading(age, 5, 15, rate=0.06)
    )
    return under_five * childhood + adult * _adult_hazard(age) / _adult_hazard(np.array(60.0))


def _fading(age: Floats, start: float, end: float, rate: float) -> Floats:
    """Rises from 0 at `start` to 1 at `end`, ever more slowly."""
    return np.expm1(-rate * (np.clip(age, start, end) - start)) / math.expm1(-rate * (end - start))


def _adult_hazard(age: Floats) -> Floats:
    """Cumulated from age 15: a level that is reached in the twenties, plus a Gompertz curve."""
    years = np.maximum(age - 15, 0)
    return 0.0115 * years + 0.042 * np.expm1(-years / 7) + 0.0067 * np.expm1(0.096 * years)


def month_code(date: ArrayLike) -> Integers:
    """The CMC of the month in which a decimal year falls."""
    return np.floor((np.asarray(date) - 1900) * 12).astype(np.int64) + 1
