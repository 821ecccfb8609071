"""A population's true fertility and mortality, over calendar time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from natalis.simulation import curves
from natalis.simulation.curves import FEMALE, MALE, SHARE_MALE_AT_BIRTH, Floats

TimePath = float | Mapping[float, float] | Mapping[int, float]
"""A constant, or values by decimal year: linear between them, level before and after."""
Sex = Literal["male", "female", "both"]

RESIDENCES = ("rural", "urban")
EDUCATIONS = ("none", "primary", "secondary")
EDUCATION_SHARES = np.array([0.25, 0.45, 0.30])


@dataclass(frozen=True)
class Scenario:
    """With the two ratios left at 1, every category has the rates of the total."""

    tfr: TimePath = 5.0
    mean_age: TimePath = 28.5
    """Of the fertility schedule, which lies wholly within ages 15 to 49."""
    q5: TimePath = 0.1
    """Both sexes."""
    q45_15: TimePath | None = None
    """Women. By default it follows `q5` as in the Coale-Demeny West family."""
    twin_share: float = 0.015
    """Of deliveries."""
    sterile_share: float = 0.03
    fostered_share: float = 0.08
    """Of children aged 7 with a living mother; it rises in proportion to age, up to 14."""
    urban_share: float = 0.3
    urban_fertility_ratio: float = 1.0
    """Urban over rural."""
    education_fertility_ratio: float = 1.0
    """Each level of education over the one below."""

    def __post_init__(self) -> None:
        limits: dict[str, tuple[float, float]] = {
            "tfr": (0.5, 10),
            "mean_age": curves.MEAN_AGE_RANGE,
            "q5": (0, 0.5),
            "q45_15": (0, 0.8),
            "twin_share": (0, 0.5),
            "sterile_share": (0, 0.5),
            "fostered_share": (0, 0.5),
            "urban_share": (0.05, 0.95),
            "urban_fertility_ratio": (0.3, 1),
            "education_fertility_ratio": (0.5, 1),
        }
        for name, (low, high) in limits.items():
            given = getattr(self, name)
            values = list(given.values()) if isinstance(given, Mapping) else [given]
            if given is not None and not (values and all(low <= v <= high for v in values)):
                raise ValueError(f"{name} must lie between {low} and {high}, not {given}")

    def true_tfr(
        self,
        start: float,
        end: float | None = None,
        *,
        residence: str | None = None,
        education: str | None = None,
    ) -> float:
        """Mean period TFR between two dates, or the TFR at one."""
        level = _along(self.tfr, _dates(start, end)).mean()
        return float(level * self._category_factor(residence, education))

    def true_asfr(
        self,
        start: float,
        end: float | None = None,
        *,
        width: int = 5,
        residence: str | None = None,
        education: str | None = None,
    ) -> Floats:
        """Rates from age 15 to 49 in groups of 5 years or 1, each age counting equally."""
        months = np.arange(curves.FERTILE_YEARS * 12) + 0.5
        rates = self.fertility(curves.FIRST_FERTILE_AGE + months[:, None] / 12, _dates(start, end))
        by_group = rates.mean(axis=1).reshape(-1, width * 12).mean(axis=1)
        return by_group * self._category_factor(residence, education)

    def true_mean_age(self, start: float, end: float | None = None) -> float:
        dates = _dates(start, end)
        return float(np.average(_along(self.mean_age, dates), weights=_along(self.tfr, dates)))

    def true_q(
        self, age: float, start: float, end: float | None = None, *, sex: Sex = "both"
    ) -> float:
        """Period probability of dying before `age` years, at one date or between two."""
        boys, girls = (
            -np.expm1(-self.cumulative_hazard(age, _dates(start, end), code).mean())
            for code in (MALE, FEMALE)
        )
        share_boys = {"male": 1, "female": 0, "both": SHARE_MALE_AT_BIRTH}[sex]
        return float(share_boys * boys + (1 - share_boys) * girls)

    def true_mortality(self, date: float) -> dict[str, list[float]]:
        """`q5` and `q45_15` in the three five-year periods before `date`, as a study gives them."""
        periods = [(date - back - 5, date - back) for back in (0, 5, 10)]

        def women_surviving(age: int, period: tuple[float, float]) -> float:
            return 1 - self.true_q(age, *period, sex="female")

        return {
            "q5": [self.true_q(5, *period) for period in periods],
            "q45_15": [1 - women_surviving(60, p) / women_surviving(15, p) for p in periods],
        }

    def fertility(self, age: ArrayLike, date: ArrayLike) -> Floats:
        """Births per woman-year at an exact age and date."""
        return _along(self.tfr, date) * curves.fertility_density(age, _along(self.mean_age, date))

    def cumulative_hazard(self, age: ArrayLike, date: ArrayLike, sex: int) -> Floats:
        """-log l(age) in the period life table of `date`."""
        q5 = _along(self.q5, date)
        q45_15 = curves.usual_q45_15(q5) if self.q45_15 is None else _along(self.q45_15, date)
        return curves.cumulative_hazard(age, q5, q45_15, sex)

    @property
    def residence_factors(self) -> Floats:
        """Fertility of each of RESIDENCES over that of all women."""
        ratios = np.array([1, self.urban_fertility_ratio])
        return ratios / (ratios @ [1 - self.urban_share, self.urban_share])

    @property
    def education_factors(self) -> Floats:
        ratios = self.education_fertility_ratio ** np.arange(len(EDUCATIONS), dtype=float)
        return ratios / (ratios @ EDUCATION_SHARES)

    def _category_factor(self, residence: str | None, education: str | None) -> float:
        factor = 1.0
        if residence is not None:
            factor *= self.residence_factors[RESIDENCES.index(residence)]
        if education is not None:
            factor *= self.education_factors[EDUCATIONS.index(education)]
        return factor


def _along(path: TimePath, date: ArrayLike) -> Floats:
    years, values = np.array(sorted(path.items()) if isinstance(path, Mapping) else [(0, path)]).T
    return np.asarray(np.interp(np.asarray(date, dtype=float), years, values))


def _dates(start: float, end: float | None) -> Floats:
    """Mid-points of equal steps, over which a mean stands for the period."""
    steps = 120
    return start + (0 if end is None else end - start) * (np.arange(steps) + 0.5) / steps
