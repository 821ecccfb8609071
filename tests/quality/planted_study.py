"""One study of clean data, planted faults and tables with obvious answers."""

import numpy as np
import pandas as pd

from natalis import simulate
from natalis.simulate import Scenario, Survey

DECLINE = Scenario(
    tfr={1985: 6.8, 2020: 4.0}, q5={1980: 0.16, 2020: 0.07}, urban_fertility_ratio=0.8
)
SCENARIOS = (DECLINE, Scenario(tfr=6.5, q5=0.15), Scenario(tfr=1.8, mean_age=30, q5=0.01))
DATE = 2015.5
DIMENSIONS = ["residence", "region", "education"]
BENCHMARK = {"population": "Clean 0", "source": "Truth", "date": 2013.0, "years": 5}


class PlantedStudy:
    def __init__(self, folder):
        self.folder = folder
        self.datasets = []
        self.sizes = {}
        self._add_clean()
        self._add_faulty_censuses()
        self._add_faulty_surveys()
        self._add_tables()

    def as_dict(self):
        return {
            "title": "Planted faults",
            "datasets": self.datasets,
            "trends": [{"population": "moved_by_trend", "cutoff_year": {"moved_by_trend": 2008}}],
            "benchmarks": [{**BENCHMARK, "tfr": DECLINE.true_tfr(2010.5, 2015.5)}],
        }

    def _add_clean(self):
        for seed, scenario in enumerate(SCENARIOS):
            population = {
                "population": f"Clean {seed}",
                "by": DIMENSIONS if seed == 0 else ["region"],
            }
            census = simulate.simulate_census(scenario, DATE, 60_000 // 3**seed, seed=seed)
            self._census(f"clean_census_{seed}", census, scenario, **population)
            survey = simulate.simulate_survey(scenario, DATE, 6_000 // 3**seed, seed=seed)
            self._survey(f"clean_survey_{seed}", survey, **population)

    def _add_faulty_censuses(self):
        census = simulate.simulate_census(DECLINE, DATE, 40_000, seed=10)
        age, is_female = census["age"], census["sex"] == 2
        draws = np.random.default_rng(0).random(len(census))
        is_rural = census["residence"] == "rural"

        faulty = simulate.omit_infants(simulate.heap_ages(census), seed=1)
        self._census("faulty", simulate.record_childless_as_unknown(faulty, seed=2))
        self._census("none_aged_0", census[(age > 0) & (census["region"] == census["region"][0])])
        self._census("no_girls", census[~((age < 5) & is_female & (draws < 0.7))])
        rural = census.assign(age=simulate.heap_ages(census)["age"].where(is_rural, age))
        self._census("heaped_rural", rural, by=["residence"])

        untidy = census.assign(
            age=age.astype("Int16").mask(census.index < 1_200),
            sex=census["sex"]
            .astype("Int16")
            .mask((census.index >= 1_190) & (census.index < 1_230)),
        )
        self._census("untidy_census", pd.concat([untidy, untidy.tail(7)]))

    def _add_faulty_surveys(self):
        survey = simulate.simulate_survey(DECLINE, DATE, 5_000, seed=11)
        heaped = simulate.heap_deaths_at_12_months(survey, share=0.8)
        self._survey("moved", simulate.displace_births(heaped, 2010))
        self._survey("moved_stated", simulate.displace_births(survey, 2012), cutoff_year=2012)
        self._survey("moved_by_trend", simulate.displace_births(survey, 2008))

        women, births = survey
        mother_birth = births["woman_id"].map(women.set_index("woman_id")["birth_cmc"])
        draws = np.random.default_rng(0).random(len(births))
        is_omitted = ((births["birth_cmc"] - mother_birth) // 60 == 5) & (draws < 0.6)
        is_omitted |= (births["sex"] == 2) & (draws > 0.8)
        self._survey("gaps", Survey(women, births[~is_omitted]))

        undated = women["birth_cmc"].astype("Int32").mask(women.index < 150)
        dates = births["birth_cmc"].astype("Int32").mask(births.index >= len(births) - 9)
        untidy = Survey(women.assign(birth_cmc=undated), births.assign(birth_cmc=dates))
        self._survey("untidy_survey", untidy)
        alone = births.assign(interview_cmc=int(women["interview_cmc"].max()))
        self._add("births_alone", {"births": alone})
        few = women[["birth_cmc", "interview_cmc"]].head(20)
        self._add("two_unweighted", {"women": few, "persons": pd.DataFrame({"age": [30]})})
        self.births_of_undated = int(births["woman_id"].isin(women["woman_id"][:150]).sum())

    def _add_tables(self):
        flat = dict.fromkeys(range(90), 1_000)
        self._table("flat", flat)
        self._table("sloping", {age: 10_000 - 100 * age for age in range(90)})
        self._table("all_on_zero", {age: 1_000 * (age % 10 == 0) for age in range(90)})
        self._table("on_nine", {age: 1_500 if age % 10 == 9 else 1_000 for age in range(90)})
        self._table("open_70", {**dict.fromkeys(range(70), 1_000), "70+": 20_000})
        self._table("open_60", {**dict.fromkeys(range(60), 1_000), "60+": 30_000})
        groups = {f"{age}-{age + 4}": 5_000 for age in range(0, 80, 5)}
        self._table("grouped", {**groups, "50-54": 8_000})

    def _census(self, name, persons, scenario=DECLINE, **settings):
        mortality = {"family": "west", **scenario.true_mortality(DATE)}
        settings = {"population": "Censuses", **settings}
        self._add(name, {"persons": persons}, date=DATE, mortality=mortality, **settings)

    def _survey(self, name, survey, **settings):
        self._add(name, {"women": survey.women, "births": survey.births}, **settings)

    def _add(self, name, frames, **settings):
        files = {input: self.folder / f"{name}_{input}.parquet" for input in frames}
        for input, frame in frames.items():
            frame.to_parquet(files[input], index=False)
            self.sizes[name, input] = len(frame)
        self.datasets.append({"id": name, **files, **settings})

    def _table(self, name, persons):
        path = self.folder / f"{name}.csv"
        rows = [(age, sex, n) for age, n in persons.items() for sex in ("male", "female")]
        pd.DataFrame(rows, columns=["age", "sex", "persons"]).to_csv(path, index=False)
        self.datasets.append(
            {"id": name, "population": "Tables", "date": DATE, "tables": {"age_sex": path}}
        )
