"""A stored refresh against the round trip: COPY out, NumPy, COPY the rows back, and an index."""

import io

import numpy as np

import numpy_projection as baseline
from harness import Session, median_seconds, report_faster, require_agreement
from workload import AGES, BASE_YEAR, create_workload, sources

AREAS = 3000
YEARS = 50

# Binary COPY is the fastest way back: NumPy lays out its rows, and nothing is formatted or parsed.
HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
TRAILER = b"\xff\xff"
FIGURES = "population, births, deaths, net_migration, births_by_mother"


def copy_out(session: Session, query: str) -> np.ndarray:
    text = io.StringIO()
    session.cursor.copy_expert(f"COPY ({query}) TO STDOUT", text)
    return np.fromstring(text.getvalue(), sep=" ")


def binary_rows(columns: list[np.ndarray | None]) -> bytes:
    """Columns that broadcast to one shape, each of one width; None is NULL."""
    given = [column for column in columns if column is not None]
    fields = [np.array(len(columns), ">i2")]
    for column in columns:
        fields.append(np.array(-1 if column is None else column.itemsize, ">i4"))
        fields += [] if column is None else [column]
    rows = np.empty(np.broadcast_shapes(*(column.shape for column in given)),
                    [("", field.dtype.newbyteorder(">")) for field in fields])
    for name, field in zip(rows.dtype.names, fields):
        rows[name] = field
    return rows.tobytes()


def year_rows(names: np.ndarray, year: int, figures: list[np.ndarray | None]) -> bytes:
    return b"".join(
        binary_rows([np.array(b"default"), names[:, None], np.array(year, np.int32), np.array(sex),
                     np.arange(AGES, dtype=np.int32),
                     *(None if figure is None else figure[:, i] for figure in figures)])
        for i, sex in enumerate((b"male", b"female")))


def figures_of(year: baseline.Year) -> list[np.ndarray | None]:
    births, by_mother = np.zeros((2, *year.population.shape))
    births[..., 0] = year.births
    by_mother[:, 1, baseline.MOTHERS] = year.births_by_mother
    return [year.population, births, year.deaths, year.net_migration, by_mother]


def round_trip(session: Session, patterns: baseline.Patterns) -> None:
    names = np.array(session.run("SELECT area FROM w.areas ORDER BY area"), "S")[:, 0]
    base = copy_out(session, baseline.CENSUS.format("w")).reshape(AREAS, 2, AGES)
    levels = baseline.yearly(copy_out(session, baseline.LEVELS.format("w")).reshape(AREAS, -1, 4))

    # Autovacuum would run on into the refresh's time.
    session.run("DROP TABLE IF EXISTS plain; "
                "CREATE TABLE plain OF popproj.projection_row WITH (autovacuum_enabled = false)")
    for block in baseline.blocks(AREAS):
        rows = [HEADER, year_rows(names[block], BASE_YEAR, [base[block], None, None, None, None])]
        years = baseline.project_block(patterns, base[block], levels[:, block])
        rows += (year_rows(names[block], BASE_YEAR + 1 + i, figures_of(year))
                 for i, year in enumerate(years))
        session.cursor.copy_expert(
            f"COPY plain (scenario, area, year, sex, age, {FIGURES}) FROM STDIN (FORMAT binary)",
            io.BytesIO(b"".join([*rows, TRAILER])), 1 << 20)
    session.run("CREATE INDEX ON plain (area, year, scenario)")


def main() -> None:
    session = Session()
    create_workload(session, "w", AREAS, YEARS)
    patterns = baseline.read_patterns(session, "w")

    # From the fourth run on, each also drops the oldest.
    session.run(f"SELECT popproj.create_projection('p', {sources('w')})")
    for _ in range(2):
        session.run("SELECT popproj.refresh('p', force => true)")
    times = median_seconds(lambda: session.run("SELECT popproj.refresh('p', force => true)"),
                           lambda: round_trip(session, patterns), runs=3)

    sums = ("SELECT count(*), sum(population * age), sum(births), sum(deaths), sum(net_migration), "
            "sum(births_by_mother) FROM {} WHERE area <= 'area 00300'")
    ours, theirs = (np.array(session.run(sums.format(name))) for name in ("p.population", "plain"))
    require_agreement("stored and copied rows", np.abs(ours / theirs - 1).max(), 1e-4)
    report_faster("a refresh, against the round trip through NumPy", *times, 10)


main()
