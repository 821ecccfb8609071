"""Who lives with whom. Nobody joins a household of another residence than their own."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from natalis.simulation import columns
from natalis.simulation.curves import FEMALE, Flags, Floats, Integers
from natalis.simulation.population import NOBODY
from natalis.simulation.scenario import Scenario

HEAD, SPOUSE, CHILD, CHILD_IN_LAW, GRANDCHILD, PARENT, PARENT_IN_LAW = range(1, 8)
OTHER_RELATIVE, FOSTER_CHILD, UNRELATED, NIECE_OR_NEPHEW = range(10, 14)

# A few are reported as the head's own child, as in real rosters.
_YOUNG_GUESTS = {FOSTER_CHILD: 0.35, NIECE_OR_NEPHEW: 0.3, OTHER_RELATIVE: 0.27, CHILD: 0.08}
_ADULT_GUESTS = {OTHER_RELATIVE: 0.6, UNRELATED: 0.4}
_RELATIONSHIP_OF_CHILD = np.full(NIECE_OR_NEPHEW + 1, OTHER_RELATIVE)
_RELATIONSHIP_OF_CHILD[[HEAD, SPOUSE]] = CHILD
_RELATIONSHIP_OF_CHILD[[CHILD, CHILD_IN_LAW]] = GRANDCHILD


@dataclass(frozen=True)
class Living:
    age: Floats
    sex: Integers
    residence: Integers
    mother: Integers
    """Her position among the living, or NOBODY."""
    has_given_birth: Flags


def form_households(
    living: Living, scenario: Scenario, rng: Generator
) -> tuple[Integers, Integers]:
    """Each person's head of household, and their relationship to that head."""
    count, age = len(living.age), living.age
    is_woman = living.sex == FEMALE
    mother = _in_same_residence(living, living.mother)
    age_at_leaving = columns.draw_age_at_leaving_home(count, rng) + np.where(is_woman, 0, 3)
    is_young = age < age_at_leaving
    is_fostered = ~living.has_given_birth & (
        rng.random(count) < columns.chance_of_fostering(scenario, age)
    )
    with_mother = is_young & (mother != NOBODY) & ~is_fostered
    needs_home = is_young & ~with_mother & ~living.has_given_birth
    is_adult = ~with_mother & ~needs_home

    head = np.where(is_adult, np.arange(count), NOBODY)
    relationship = np.where(is_adult, HEAD, 0)

    def move(movers: Integers, hosts: Integers, code: int | Integers) -> None:
        head[movers], relationship[movers] = head[hosts], code

    def keeps_house(persons: Integers) -> Flags:
        return (persons != NOBODY) & np.isin(relationship[persons], (HEAD, SPOUSE))

    wives, husbands = _couples(living, is_adult, rng)
    move(wives, husbands, SPOUSE)
    is_single = is_adult.copy()
    is_single[wives] = is_single[husbands] = False

    # The bounds on age keep a couple that moves from also being a host.
    his_mother = mother[husbands]
    stays = keeps_house(his_mother) & (age[his_mother] >= 40) & (age[wives] < 30)
    stays &= rng.random(len(wives)) < 0.2
    move(husbands[stays], his_mother[stays], CHILD)
    move(wives[stays], his_mother[stays], CHILD_IN_LAW)

    is_host = np.zeros(count, dtype=bool)
    is_host[his_mother[stays]] = is_host[mother[with_mother]] = True
    carers = np.flatnonzero(keeps_house(np.arange(count)) & (mother != NOBODY) & ~is_single)
    carers = carers[(is_single & ~is_host & (age >= 60))[mother[carers]]]
    widows, first_carer = np.unique(mother[carers], return_index=True)
    carers = carers[first_carer]
    move(widows, carers, np.where(relationship[carers] == HEAD, PARENT, PARENT_IN_LAW))

    grandmother = _in_same_residence(
        living, np.where(living.mother != NOBODY, living.mother[living.mother], NOBODY)
    )
    taken_in = np.flatnonzero(needs_home & keeps_house(grandmother) & (rng.random(count) < 0.5))
    move(taken_in, grandmother[taken_in], GRANDCHILD)

    lodges = is_single & ~is_woman & (rng.random(count) < 0.6)
    for is_guest, codes in (
        (needs_home & (head == NOBODY), _YOUNG_GUESTS),
        (lodges, _ADULT_GUESTS),
    ):
        for residence in np.unique(living.residence):
            is_here = living.residence == residence
            guests = np.flatnonzero(is_guest & is_here)
            hosts = np.flatnonzero((relationship == HEAD) & is_here & ~lodges)
            if len(hosts):
                code = rng.choice(list(codes), size=len(guests), p=list(codes.values()))
                move(guests, rng.choice(hosts, size=len(guests)), code)
            else:
                head[guests], relationship[guests] = guests, HEAD

    while len(waiting := np.flatnonzero(head == NOBODY)):
        children = waiting[head[mother[waiting]] != NOBODY]
        move(children, mother[children], _RELATIONSHIP_OF_CHILD[relationship[mother[children]]])
    return head, relationship


def _in_same_residence(living: Living, relative: Integers) -> Integers:
    return np.where(living.residence[relative] == living.residence, relative, NOBODY)


def _couples(living: Living, is_adult: Flags, rng: Generator) -> tuple[Integers, Integers]:
    """Wives and their husbands, matched roughly by rank of age."""
    is_woman = living.sex == FEMALE
    chance = np.where(is_woman, np.interp(living.age, [45, 80], [0.85, 0.3]), 0.92)
    marries = is_adult & (rng.random(len(chance)) < chance)
    wives: list[Integers] = []
    husbands: list[Integers] = []
    for residence in np.unique(living.residence):
        is_here = marries & (living.residence == residence)
        women, men = np.flatnonzero(is_here & is_woman), np.flatnonzero(is_here & ~is_woman)
        pairs = min(len(women), len(men))
        for candidates, chosen in ((women, wives), (men, husbands)):
            spouses = rng.permutation(candidates)[:pairs]
            chosen.append(spouses[np.argsort(living.age[spouses] + rng.normal(0, 2, pairs))])
    return np.concatenate(wives), np.concatenate(husbands)
