"""From one country in a new connection to 30,000 areas."""

from harness import Session, median_seconds, report, report_within
from workload import BASE_YEAR, create_workload, sources


def in_new_connection(query: str) -> None:
    session = Session()
    session.run(query)
    session.connection.close()


def bench_first_call(session: Session) -> None:
    for table, columns in (("census", "year int, sex text, age text, population int"),
                           ("assumptions", "scenario text, year int, tfr float8, e0_male float8, "
                                           "e0_female float8, srb float8")):
        session.run(f"CREATE TABLE {table} ({columns})")
        with open(f"doc/examples/data/bhutan/{table}.csv") as file:
            session.cursor.copy_expert(f"COPY {table} FROM STDIN CSV HEADER", file)
    query = "SELECT year, sum(population) FROM popproj.project('census', 'assumptions') GROUP BY 1"
    report_within("Bhutan, first call in a new connection, against SELECT 1", *median_seconds(
        lambda: in_new_connection(query), lambda: in_new_connection("SELECT 1"), runs=51), 5)


def peak_megabytes(query: str) -> float:
    session = Session()
    session.run(query)
    peak = session.peak_private_megabytes()
    session.connection.close()
    return peak


def bench_areas(session: Session) -> None:
    create_workload(session, "w", 3000, 50)
    create_workload(session, "many", 30000, 50)
    few, many = (f"SELECT count(*) FROM popproj.project_indicators({sources(schema)})"
                 for schema in ("w", "many"))
    report_within("30,000 areas against 3,000", *median_seconds(
        lambda: session.run(many), lambda: session.run(few)), 12)
    peak = peak_megabytes(many)
    report("the backend's memory for 30,000 areas", peak, "MB", peak < 1024, "under 1024")

    short, long = (peak_megabytes(f"SELECT count(*) FROM popproj.project({sources('w')}, "
                                  f"end_year => {BASE_YEAR + years})") for years in (5, 50))
    report("its memory for ten times the years of rows", long / short, "x memory",
           long / short < 1.1, "no growth", f"{long:.0f} MB against {short:.0f} MB")


main = Session()
bench_first_call(main)
bench_areas(main)
