-- Assertions that the pgTAP tests share.

-- A gap is NULL when nothing was compared, which must not pass.  It is printed, to be read.
CREATE FUNCTION at_most(gap float8, bound float8, description text) RETURNS text
LANGUAGE sql RETURN ok(coalesce(gap <= bound, false),
    format('%s (%s, limit %s)', description, coalesce(to_char(gap, '9.99EEEE'), 'NULL'), bound));

-- A NULL on one side, as from a row that an outer join did not find, is an endless gap.
CREATE FUNCTION gap(got float8, expected float8) RETURNS float8
LANGUAGE sql IMMUTABLE RETURN CASE WHEN got IS NOT DISTINCT FROM expected THEN 0
                                   ELSE coalesce(abs(got - expected), 'Infinity') END;

CREATE FUNCTION relative_gap(got float8, expected float8) RETURNS float8
LANGUAGE sql IMMUTABLE RETURN gap(got, expected) / greatest(abs(expected), 1e-30);

CREATE FUNCTION first_age(label text) RETURNS int
LANGUAGE sql IMMUTABLE RETURN substring(label FROM '^\d+')::int;

-- The query fails with this SQLSTATE and a hint, and "message detail" is LIKE the pattern.
CREATE FUNCTION refuses(query text, state text, pattern text, description text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
BEGIN
    EXECUTE query;
    RETURN fail(description) || E'\n' || diag('no error was raised');
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
    IF SQLSTATE = state AND SQLERRM || ' ' || detail LIKE pattern AND hint <> '' THEN
        RETURN pass(description);
    END IF;
    RETURN fail(description) || E'\n' || diag(concat_ws(E'\n', SQLSTATE, SQLERRM, detail, hint));
END $$;

-- The worst breach of population = the cohort a step earlier + step x its events.
CREATE FUNCTION worst_imbalance(projection regclass, step int DEFAULT 1) RETURNS float8
LANGUAGE plpgsql AS $$
DECLARE
    worst float8;
BEGIN
    EXECUTE format($q$
        WITH earlier AS (
            SELECT scenario, area, year + $1 AS year, sex,
                   least(age + $1, (SELECT max(age) FROM %1$s)) AS age, sum(population) AS population
            FROM %1$s GROUP BY 1, 2, 3, 4, 5)
        SELECT max(gap(p.population, coalesce(e.population, 0)
                                     + $1 * (births - deaths + net_migration))
                   / greatest(p.population, e.population, $1 * births, 1))
        FROM %1$s p LEFT JOIN earlier e USING (scenario, area, year, sex, age)
        WHERE year > (SELECT min(year) FROM %1$s)$q$, projection) INTO worst USING step;
    RETURN worst;
END $$;
