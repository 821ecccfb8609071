"""What the simulator draws must equal what it calls the truth, within sampling error."""

import numpy as np
import pandas as pd
import pytest

from natalis.simulate import Scenario, simulate_census, simulate_survey

SCENARIO = Scenario(
    tfr={1985: 7.0, 2020: 3.5},
    mean_age={1985: 30.0, 2020: 27.0},
    q5={1985: 0.2, 2020: 0.06},
    urban_fertility_ratio=0.7,
    education_fertility_ratio=0.9,
)


@pytest.fixture(scope="module")
def survey():
    return simulate_survey(
        SCENARIO, 2020.0, 200_000, seed=1, fieldwork_months=0, cluster_variation=0
    )


@pytest.fixture(scope="module")
def census():
    return simulate_census(SCENARIO, 2020.0, 500_000, seed=2)


def assert_within_sampling_error(observed, expected):
    """Poisson errors, widened for twins and weights."""
    assert np.all(np.abs(observed - expected) <= 4.5 * np.sqrt(expected) + 3)


def births_and_expected(women, births, year, **category):
    """By single age of the mother, over one calendar year."""
    months = (year - 1900) * 12 + np.arange(1, 13)

    def by_age(age_in_months, weight):
        return np.bincount(age_in_months // 12, weight / women.weight.mean(), 60)[15:50]

    exposure = sum(by_age(month - women.birth_cmc, women.weight / 12) for month in months)
    born = births[births.birth_cmc.isin(months)].merge(women, on="woman_id", suffixes=("_kid", ""))
    observed = by_age(born.birth_cmc_kid - born.birth_cmc, born.weight)
    return observed, exposure * SCENARIO.true_asfr(year, year + 1, width=1, **category)


@pytest.mark.parametrize("year", [2006, 2012, 2019])
def test_birth_histories_realise_the_true_rates(survey, year):
    observed, expected = births_and_expected(*survey, year)
    assert_within_sampling_error(observed, expected)
    assert_within_sampling_error(observed.sum(), expected.sum())


def test_fifteen_years_of_births_are_within_half_a_percent_of_the_truth(survey):
    observed, expected = np.sum(
        [births_and_expected(*survey, year) for year in range(2005, 2020)], axis=(0, 2)
    )
    assert observed / expected == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("category", [{"residence": "urban"}, {"education": "none"}])
def test_categories_realise_their_own_truth(survey, category):
    ((dimension, value),) = category.items()
    women = survey.women[survey.women[dimension] == value]
    observed, expected = births_and_expected(women, survey.births, 2018, **category)
    assert_within_sampling_error(observed.sum(), expected.sum())


def test_weights_undo_the_oversampling_of_towns(survey):
    is_urban = survey.women.residence == "urban"
    assert is_urban.mean() > 0.38
    assert np.average(is_urban, weights=survey.women.weight) == pytest.approx(0.3, abs=1e-4)


@pytest.mark.parametrize("months", [1, 12, 24, 60])
def test_children_die_at_the_true_rates(months):
    scenario = Scenario(q5=0.12)
    births = simulate_survey(scenario, 2020.0, 60_000, seed=3).births
    births = births[births.birth_cmc < (2014 - 1900) * 12]
    expected = len(births) * scenario.true_q(months / 12, 2010)
    assert_within_sampling_error((births.age_at_death_months < months).sum(), expected)


def test_infant_deaths_follow_changing_mortality(survey):
    year = (survey.births.birth_cmc - 1) // 12 + 1900
    for start in (1995, 2005, 2014):
        ages = survey.births.age_at_death_months[year.between(start, start + 4)]
        expected = len(ages) * SCENARIO.true_q(1, start, start + 5)
        assert_within_sampling_error((ages < 12).sum(), expected)


def test_birth_histories_look_like_real_ones(survey):
    women, births = survey
    intervals = births.groupby("woman_id").birth_cmc.diff().dropna()
    assert intervals[intervals > 0].min() >= 9
    assert 26 <= intervals.median() <= 38
    assert (intervals == 0).sum() / len(births) == pytest.approx(0.015, abs=0.002)
    assert (births.sex == 1).sum() / (births.sex == 2).sum() == pytest.approx(1.05, abs=0.015)
    completed = women.children_ever_born[women.interview_cmc - women.birth_cmc >= 45 * 12]
    assert 0.03 < (completed == 0).mean() < 0.07
    assert 2 < completed.std() < 3.2


def test_census_births_of_the_last_year_realise_the_true_rates(census):
    women = census[(census.sex == 2) & census.age.between(15, 50)]
    for residence, here in women.groupby("residence"):
        level = SCENARIO.true_tfr(2019.5, residence=residence) / SCENARIO.true_tfr(2019.5)
        # Over the past year, a woman now aged x was on average exactly x.
        expected = level * SCENARIO.fertility(here.age.to_numpy(float), 2019.5).sum()
        assert_within_sampling_error(here.births_last_year.sum(), expected)


def test_the_pyramid_is_smooth_and_of_the_size_asked_for(census):
    assert len(census) == pytest.approx(500_000, rel=0.04)
    for _, persons in census.groupby("sex"):
        counts = np.bincount(persons.age)[:75]
        assert_within_sampling_error(counts[2:-1], (counts[1:-2] + counts[3:]) / 2)


def test_the_truth_is_what_the_scenario_states():
    scenario = Scenario(tfr={2000: 6, 2010: 4}, q5={2000: 0.1, 2020: 0.06}, q45_15=0.25)
    assert scenario.true_tfr(2005) == pytest.approx(5)
    assert scenario.true_tfr(2005, 2015) == pytest.approx(4.25)
    rates = scenario.true_asfr(2000, 2010, width=1)
    assert rates.sum() == pytest.approx(5, rel=1e-4)
    assert np.average(np.arange(15.5, 50), weights=rates) == pytest.approx(28.5, abs=0.01)
    mortality = scenario.true_mortality(2020)
    assert mortality["q5"] == pytest.approx([0.065, 0.075, 0.085], abs=1e-4)
    assert mortality["q45_15"] == pytest.approx([0.25] * 3)


@pytest.mark.parametrize("e0", [50, 60, 70])
def test_mortality_is_near_coale_demeny_west(shared, e0):
    tables = pd.read_csv(shared / "data/life_tables/un_model_life_tables.csv")
    west = tables.query("family == 'CD_West' and sex == 'female' and e0 == @e0 and age <= 60")
    survivors = west.set_index("age").survivors
    girls_over_both = Scenario().true_q(5, 2000, sex="female") / Scenario().true_q(5, 2000)
    scenario = Scenario(q5=(1 - survivors[5]) / girls_over_both)
    simulated = [1 - scenario.true_q(age, 2000, sex="female") for age in survivors.index]
    assert simulated == pytest.approx(survivors.to_list(), abs=0.02)


def test_impossible_scenarios_are_refused():
    with pytest.raises(ValueError, match="q5 must lie between"):
        Scenario(q5={2000: 100})
    with pytest.raises(ValueError, match="months apart"):
        simulate_survey(Scenario(tfr=10, mean_age=23, sterile_share=0.5), 2020.0)
