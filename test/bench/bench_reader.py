"""Reading a clean tidy table, against a serial count(*) on it."""

from harness import Session, median_seconds, report, report_within, require_agreement

AREAS = 5000  # of 200 rows each

# structure_indicators() returns a row for each area, so nearly all its time is the reading.
READ = "SELECT sum(population) FROM popproj.structure_indicators('{}')"


def make_table(session: Session, name: str, areas: int, age: str, kind: str, order: str) -> None:
    session.run(f"""
        SELECT setseed(0.4);
        CREATE TABLE {name} AS
        SELECT 'area ' || area AS area, 2020 AS year, sex, {age} AS age,
               round(random() * 5000)::{kind} AS population
        FROM generate_series(1, {areas}) AS area, unnest(ARRAY['male', 'female']) AS sex,
             generate_series(0, 99) AS n
        ORDER BY {order}""")
    session.run(f"VACUUM (FREEZE, ANALYZE) {name}")


def time_reading(session: Session, what: str, age: str, kind: str, order: str) -> None:
    make_table(session, "census", AREAS, age, kind, order)
    people = session.value("SELECT sum(population::float8) FROM census")
    require_agreement(what, abs(session.value(READ.format("census")) - people), 0)
    ours, count = median_seconds(lambda: session.run(READ.format("census")),
                                 lambda: session.run("SELECT count(*) FROM census"), runs=9)
    report_within(f"reading 1 million rows: {what}", ours, count, 4)
    session.run("DROP TABLE census")


def bytes_per_row(session: Session, areas: int) -> float:
    make_table(session, f"census_{areas}", areas, "n", "float8", "1, 3, n")
    fresh = Session()
    fresh.run(READ.format("SELECT 1 AS population"))
    before = fresh.peak_private_megabytes()
    fresh.run(READ.format(f"census_{areas}"))
    return (fresh.peak_private_megabytes() - before) * 2**20 / (200 * areas)


def main() -> None:
    session = Session()
    labels = "CASE n WHEN 99 THEN '99+' ELSE n::text END"
    time_reading(session, "float8", "n", "float8", "1, 3, n")
    time_reading(session, "int, ages as labels", labels, "int", "1, 3, n")
    time_reading(session, "numeric", "n", "numeric", "1, 3, n")
    time_reading(session, "float8, shuffled", "n", "float8", "random()")

    small, large = bytes_per_row(session, AREAS), bytes_per_row(session, 4 * AREAS)
    report("memory a row at 4 million rows, against 1 million", large / small, "x",
           large / small <= 1.25, "at most 1.25", f"{large:.0f} against {small:.0f} bytes")


main()
