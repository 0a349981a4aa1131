"""The same projection in NumPy, with arrays by lane (an area or a trajectory), sex and age."""

from dataclasses import dataclass
from typing import Iterator

import numpy as np

from harness import Session
from workload import AGES

SRB = 1.05
E0_STEP = 0.25
MOTHERS = slice(15, 50)
CENSUS = "SELECT population FROM {}.census ORDER BY area, sex DESC, age"
LEVELS = "SELECT tfr, e0_male, e0_female, net_migration FROM {}.assumptions ORDER BY area, year"

# Lanes are taken in blocks that stay in the CPU's cache, which is NumPy's fastest.
BLOCK = 125


@dataclass
class Patterns:
    """What all lanes share: the model's rates by sex and e0, and two age schedules."""

    mx: np.ndarray
    a0: np.ndarray
    fertility: np.ndarray
    migration: np.ndarray


@dataclass
class Year:
    population: np.ndarray
    births: np.ndarray
    deaths: np.ndarray
    net_migration: np.ndarray
    births_by_mother: np.ndarray


def read_patterns(session: Session, schema: str) -> Patterns:
    model = np.array(session.run(f"""
        SELECT mx, ax FROM unnest('{{male,female}}'::text[]) AS wanted,
             generate_series(20, 100, {E0_STEP}) AS e0,
             popproj.model_life_table('cd_west', wanted, e0, options => '{{"ages": "single"}}')
        ORDER BY wanted DESC, e0, age""")).reshape(2, -1, AGES, 2)
    shares = np.array(session.run(f"SELECT share FROM {schema}.fertility ORDER BY age"))[:, 0]
    age = np.arange(AGES)
    peak = 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20)))
    return Patterns(model[..., 0].copy(), model[:, :, 0, 1].copy(), shares / shares.sum(),
                    0.02 * np.exp(-0.1 * age) + peak + 0.003)


def survival_ratios(patterns: Patterns, e0: np.ndarray) -> np.ndarray:
    """Life tables for life expectancies by lane and sex."""
    place = (np.clip(e0, 20, 100 - 1e-9) - 20) / E0_STEP
    row = place.astype(int)
    weight = place - row
    sex = np.arange(2)
    mx = patterns.mx[sex, row]
    mx += weight[..., None] * (patterns.mx[sex, row + 1] - mx)
    a0 = patterns.a0[sex, row] * (1 - weight) + patterns.a0[sex, row + 1] * weight

    qx = mx / (1 + 0.5 * mx)
    qx[..., 0] = mx[..., 0] / (1 + (1 - a0) * mx[..., 0])
    lx = np.ones_like(mx)
    np.cumprod(1 - qx[..., :-1], axis=-1, out=lx[..., 1:])
    lived = lx * qx / mx
    lived[..., -1] = lx[..., -1] / mx[..., -1]

    ratios = np.empty_like(mx)
    ratios[..., 0] = lived[..., 0]
    np.divide(lived[..., 1:], lived[..., :-1], out=ratios[..., 1:])
    ratios[..., -1] = lived[..., -1] / (lived[..., -2] + lived[..., -1])
    return ratios


def step(start: np.ndarray, survival: np.ndarray, asfr: np.ndarray, migrants: np.ndarray) -> Year:
    half = 0.5 * migrants
    joined = start + half
    at_risk = np.empty_like(start)
    at_risk[..., 1:] = joined[..., :-1]
    at_risk[..., -1] += joined[..., -1]
    at_risk[..., 0] = 0

    end = at_risk * survival
    deaths = at_risk - end
    end += half
    by_mother = asfr * 0.5 * (joined[:, 1, MOTHERS] + end[:, 1, MOTHERS])
    births = by_mother.sum(axis=1)[:, None] * (np.array([SRB, 1]) / (1 + SRB))
    end[..., 0] += births * survival[..., 0]
    deaths[..., 0] = births * (1 - survival[..., 0])

    net = half.copy()
    net[..., 1:] += half[..., :-1]
    net[..., -1] += half[..., -1]
    return Year(end, births, deaths, net, by_mother)


def project(patterns: Patterns, base: np.ndarray, tfr: np.ndarray, e0: np.ndarray,
            net_migration: np.ndarray) -> Iterator[Year]:
    """Each year after the base year; the levels are by year, then lane."""
    population = base
    survival = survival_ratios(patterns, e0[0])
    for year in range(1, len(tfr)):
        earlier, survival = survival, survival_ratios(patterns, e0[year])
        movers = population * patterns.migration
        total = 0.5 * (net_migration[year - 1] + net_migration[year])
        movers *= (total / movers.sum(axis=(1, 2)))[:, None, None]
        asfr = 0.5 * (tfr[year - 1] + tfr[year])[:, None] * patterns.fertility
        result = step(population, 0.5 * (earlier + survival), asfr, movers)
        population = result.population
        yield result


def blocks(lanes: int) -> Iterator[slice]:
    return (slice(first, first + BLOCK) for first in range(0, lanes, BLOCK))


def yearly(knots: np.ndarray) -> np.ndarray:
    """From figures by lane and fifth year to figures by year and lane."""
    years = np.arange(5 * knots.shape[1] - 4)
    knot = np.minimum(years // 5, knots.shape[1] - 2)
    weight = (years / 5 - knot)[:, None]
    return (knots[:, knot] * (1 - weight) + knots[:, knot + 1] * weight).swapaxes(0, 1).copy()


def read_areas(session: Session, schema: str) -> tuple[np.ndarray, np.ndarray]:
    """The census, and the levels by year and area: TFR, e0 of each sex, and net migration."""
    base = np.array(session.run(CENSUS.format(schema))).reshape(-1, 2, AGES)
    levels = np.array(session.run(LEVELS.format(schema)))
    return base, yearly(levels.reshape(len(base), -1, 4))


def project_block(patterns: Patterns, base: np.ndarray, levels: np.ndarray) -> Iterator[Year]:
    return project(patterns, base, levels[..., 0], levels[..., 1:3], levels[..., 3])
