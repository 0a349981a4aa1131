"""10,000 small areas under 100 parents, by single ages, for 25 years.

The fit is timed through split_sums.c, which is split_areas() without the writing of its 50
million rows.  NumPy starts with its arrays in memory, so our time is given both
without and with the reading of the tables.
"""

import os
import statistics
import subprocess
import tempfile
from typing import Callable, NamedTuple

import numpy as np

from harness import (Session, median_seconds, report, report_faster, report_within,
                     require_agreement)

PARENTS, SIBLINGS, AGES, YEARS = 100, 100, 101, 25
TOLERANCE = 1e-10

TABLES = f"""
SELECT setseed(0.5);
CREATE TABLE cells AS
SELECT sex, age, exp(-(age / 60.0) ^ 2)::float8 AS pattern
FROM unnest('{{male,female}}'::text[]) sex, generate_series(0, {AGES - 1}) age;
CREATE TABLE places AS
SELECT 10000 + i AS area, i / {SIBLINGS} AS parent, 5 + 50 * random() AS size,
       random() - 0.5 AS tilt, 0.8 + 0.4 * random() AS earlier
FROM generate_series(0, {PARENTS * SIBLINGS - 1}) i;
CREATE TABLE areas AS
SELECT area, parent, 2020 AS year, sex, age,
       size * pattern * exp(tilt * age / 50) * (0.5 + random()) AS population
FROM places, cells;
INSERT INTO areas
SELECT area, a.parent, 2010, sex, NULL, sum(population * earlier)
FROM areas a JOIN places USING (area) GROUP BY 1, 2, 4;
CREATE TABLE parents AS
SELECT parent AS area, 2020 + ahead AS year, sex, age,
       total * exp(ahead * (0.005 + age / 4000.0)) AS population
FROM (SELECT parent, sex, age, sum(population) AS total FROM areas WHERE year = 2020
      GROUP BY 1, 2, 3) AS sums, generate_series(1, {YEARS}) ahead;
CREATE TABLE tenth_areas AS SELECT * FROM areas WHERE parent < {PARENTS // 10};
CREATE TABLE tenth_parents AS SELECT * FROM parents WHERE area < {PARENTS // 10};
"""


class Problem(NamedTuple):
    """A fit for each parent, sex and year."""

    seeds: np.ndarray    # by parent, sex, area and age
    earlier: np.ndarray  # totals by parent, sex and area
    ages: np.ndarray     # by parent, sex, year and age


def load(session: Session) -> Problem:
    def array(rows: str, order: str, last_axis: str, *shape: int) -> np.ndarray:
        lines = session.run(f"SELECT array_agg(population ORDER BY {last_axis}) FROM {rows} "
                            f"GROUP BY {order} ORDER BY {order}")
        return np.array([line[0] for line in lines]).reshape(PARENTS, 2, *shape)

    return Problem(array("areas WHERE year = 2020", "parent, sex, area", "age", SIBLINGS, AGES),
                   array("areas WHERE year = 2010", "parent, sex", "area", SIBLINGS),
                   array("parents", "area, sex, year", "age", YEARS, AGES))


def damped_totals(seed: np.ndarray, earlier: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """One parent's targets, by sex, year and area."""
    latest = seed.sum(axis=2)
    ahead = np.arange(1.0, YEARS + 1)[:, None]
    shares = latest[:, None] * (latest / earlier)[:, None] ** (0.05 * (ahead - ahead ** 2 / 60))
    return shares * (ages.sum(axis=2) / shares.sum(axis=2))[..., None]


def fit_in_place(seed: np.ndarray, totals: np.ndarray, ages: np.ndarray) -> float:
    """Raking as it is usually written: no copies, and a year at a time, to stay in the cache."""
    squares = 0.0
    cells = np.empty_like(seed)
    across, down = np.ones(AGES), np.ones(SIBLINGS)
    for year in range(YEARS):
        np.copyto(cells, seed)
        factors = totals[:, year] / (cells @ across)
        while True:
            cells *= factors[:, :, None]
            cells *= (ages[:, year] / (down @ cells))[:, None, :]
            factors = totals[:, year] / (cells @ across)
            if np.abs(factors - 1).max() <= TOLERANCE:
                break
        squares += np.vdot(cells, cells)
    return squares


def fit_by_products(seed: np.ndarray, totals: np.ndarray, ages: np.ndarray) -> float:
    """All years at once as matrix products, which needs a seed that is the same in each."""
    turned = seed.transpose(0, 2, 1)
    sums = seed.sum(axis=2)[:, None]
    while True:
        rows = totals / sums
        columns = ages / (rows @ seed)
        sums = columns @ turned
        if np.abs(rows * sums / totals - 1).max() <= TOLERANCE:
            break
    squares = 0.0
    cells = np.empty_like(seed)
    for year in range(YEARS):
        np.multiply(seed, rows[:, year, :, None], out=cells)
        cells *= columns[:, year, None, :]
        squares += np.vdot(cells, cells)
    return squares


def in_numpy(problem: Problem, fit: Callable[..., float]) -> float:
    return sum(fit(seed, damped_totals(seed, earlier, ages), ages)
               for seed, earlier, ages in zip(*problem))


def declare_sum_of_squares(session: Session, folder: str) -> None:
    headers = subprocess.check_output([os.environ.get("PG_CONFIG", "pg_config"),
                                       "--includedir-server"], text=True).strip()
    library = f"{folder}/split_sums.so"
    os.chmod(folder, 0o755)
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-Isrc", "-I", headers, "-o", library,
                    "test/bench/split_sums.c"], check=True)
    session.run("SELECT popproj.split_areas('SELECT 1 AS pop', 'SELECT 1 AS area, 1 AS pop')")
    session.run("CREATE FUNCTION sum_of_squares(text, text, jsonb DEFAULT '{}') RETURNS float8 "
                f"AS '{library}', 'split_sum_of_squares' LANGUAGE c STABLE")
    session.run("CREATE FUNCTION fit_seconds() RETURNS float8 "
                f"AS '{library}', 'split_fit_seconds' LANGUAGE c")


def compare_with_numpy(session: Session) -> None:
    problem = load(session)
    fits = []

    def split() -> float:
        squares = session.value("SELECT sum_of_squares('parents', 'areas')")
        fits.append(session.value("SELECT fit_seconds()"))
        return squares

    works = [split, lambda: in_numpy(problem, fit_in_place),
             lambda: in_numpy(problem, fit_by_products)]
    ours, *theirs = (work() for work in works)
    require_agreement("the fit", max(abs(ours / other - 1) for other in theirs), 1e-9)

    whole, in_place, by_products = median_seconds(*works)
    fit = statistics.median(fits[1:])
    report_faster("raking, less the reading of the census, against NumPy", fit, in_place, 3)
    for what, own, other in (("with the reading", whole, in_place),
                             ("without, against matrix products", fit, by_products)):
        print(f"    {what}: {other / own:.2f} x ({own * 1e3:.0f} ms against {other * 1e3:.0f} ms)")


def measure_whole_call() -> None:
    session = Session()

    def split(prefix: str, rows: int) -> None:
        count = session.value(
            f"SELECT count(*) FROM popproj.split_areas('{prefix}parents', '{prefix}areas')")
        require_agreement("the number of rows", abs(count - rows), 0)

    rows = PARENTS * SIBLINGS * 2 * AGES * YEARS
    times = median_seconds(lambda: split("", rows), lambda: split("tenth_", rows // 10), runs=3)
    report_within("split_areas, all rows: ten times the areas", *times, 12)
    megabytes = session.peak_private_megabytes()
    report("split_areas, all rows: the backend's memory", megabytes, "MB", megabytes < 500,
           "under 500")

    # PostgreSQL writes a function's rows to a temporary file, and that need not scale either.
    plain = ("WITH plain AS MATERIALIZED (SELECT generate_series(1, {}), repeat('x', 70)) "
             "SELECT count(*) FROM plain")
    many, few = median_seconds(lambda: session.run(plain.format(rows)),
                               lambda: session.run(plain.format(rows // 10)), runs=3)
    print(f"    ten times as many plain rows of that size: {many / few:.2f} x time")


def main() -> None:
    session = Session()
    session.run(TABLES)
    session.run("VACUUM ANALYZE")
    with tempfile.TemporaryDirectory() as folder:
        declare_sum_of_squares(session, folder)
        compare_with_numpy(session)
    measure_whole_call()


if __name__ == "__main__":
    main()
