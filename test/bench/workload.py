"""The projection benchmarks' tables: areas with their own TFR, e0 and migration."""

from harness import Session

BASE_YEAR = 2020
AGES = 101


def create_workload(session: Session, schema: str, areas: int, years: int) -> None:
    """A census in single ages, assumptions every five years, and each area's own death rates."""
    session.run(f"""
        SELECT setseed(0.9);
        CREATE SCHEMA {schema};
        CREATE TABLE {schema}.areas AS
        SELECT 'area ' || lpad(n::text, 5, '0') AS area, 200 + 2000 * random() AS size,
               1.4 + 3 * random() AS tfr, 55 + 22 * random() AS e0, random() - 0.4 AS attraction
        FROM generate_series(1, {areas}) AS n;

        CREATE TABLE {schema}.census AS
        SELECT area, {BASE_YEAR} AS year, sex, age,
               size * (0.9 + 0.2 * random()) * exp(-age / 70.0 - (age / 80.0) ^ 5) AS population
        FROM {schema}.areas, unnest('{{male,female}}'::text[]) AS sex,
             generate_series(0, {AGES - 1}) AS age
        ORDER BY area, sex DESC, age;

        CREATE TABLE {schema}.assumptions AS
        SELECT area, {BASE_YEAR} + ahead AS year, 1.8 + (tfr - 1.8) * exp(-ahead / 40.0) AS tfr,
               e0 + 0.15 * ahead AS e0_male, e0 + 4 + 0.14 * ahead AS e0_female,
               size * attraction * (0.3 + 0.2 * random()) AS net_migration
        FROM {schema}.areas, generate_series(0, {years}, 5) AS ahead;

        CREATE TABLE {schema}.fertility AS
        SELECT age, exp(-(((age - 28) / 8.0) ^ 2))::float8 AS share
        FROM generate_series(15, 49) AS age;

        CREATE TABLE {schema}.mortality AS
        SELECT areas.area, sex, age_group, mx * (0.9 + 0.2 * random()) AS mx
        FROM {schema}.areas, unnest('{{male,female}}'::text[]) AS wanted,
             popproj.model_life_table('un_general', wanted, 65) AS t
        ORDER BY areas.area, sex, age
    """)
    for table in ("census", "assumptions", "fertility", "mortality"):
        session.run(f"VACUUM ANALYZE {schema}.{table}")


def sources(schema: str) -> str:
    return f"'{schema}.census', '{schema}.assumptions', '{schema}.fertility'"
