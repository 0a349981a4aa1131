"""The projection of 3,000 areas over 50 years, against NumPy in memory."""

import ctypes
import glob
import subprocess
import tempfile

import numpy as np

import numpy_projection as baseline
from harness import Session, median_seconds, report_faster, report_within, require_agreement
from workload import BASE_YEAR, create_workload, sources

AREAS = 3000
YEARS = 50

session = Session()
create_workload(session, "w", AREAS, YEARS)
patterns = baseline.read_patterns(session, "w")
base, levels = baseline.read_areas(session, "w")


def bench_step() -> None:
    survival = baseline.survival_ratios(patterns, levels[0, :, 1:3])
    asfr = levels[0, :, :1] * patterns.fertility
    migrants = 0.1 * base * patterns.migration
    with tempfile.NamedTemporaryFile(suffix=".so") as library:
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-Isrc", "-Wl,-Bsymbolic", "-o",
                        library.name, "test/bench/step.c", *glob.glob("src/demography/*.o"),
                        "-lgsl", "-lgslcblas"], check=True)
        kernel = ctypes.CDLL(library.name)

    def ours() -> np.ndarray:
        population = base.copy()
        kernel.project_areas(AREAS, YEARS, *(array.ctypes.data_as(ctypes.c_void_p)
                                             for array in (survival, asfr, migrants, population)))
        return population

    def numpy() -> np.ndarray:
        population = base.copy()
        for block in baseline.blocks(AREAS):
            people = population[block]
            for _ in range(YEARS):
                year = baseline.step(people, survival[block], asfr[block], migrants[block])
                people = year.population
            population[block] = people
        return population

    require_agreement("the step", np.abs(ours() / numpy() - 1).max(), 1e-12)
    times = median_seconds(ours, numpy)
    report_faster(f"the step alone ({times[0] / base.size / YEARS * 1e9:.2f} ns a cell)", *times, 8)


def bench_indicators() -> None:
    def indicators(more: str = "") -> float:
        return session.value(f"SELECT sum(population) FILTER (WHERE year = {BASE_YEAR + YEARS}) "
                             f"FROM popproj.project_indicators({sources('w')}{more})")

    def numpy() -> float:
        total = 0.0
        for block in baseline.blocks(AREAS):
            years = baseline.project_block(patterns, base[block], levels[:, block])
            total += [year.population.sum(axis=(1, 2)) for year in years][-1].sum()
        return total

    require_agreement("project_indicators", abs(indicators() / numpy() - 1), 1e-4)
    model, own, theirs = median_seconds(indicators, lambda: indicators(", 'w.mortality'"), numpy)
    report_within("project_indicators, model mortality, against NumPy", model, theirs, 1)
    report_within("with own mortality moved to e0, against model mortality", own, model, 3)


bench_step()
bench_indicators()
