-- What the tests of stored projections share.

-- The rows that one query has and the other lacks, to the last digit; NULL if both are empty.
CREATE FUNCTION rows_apart(one text, other text) RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
    apart bigint;
BEGIN
    EXECUTE format($q$
        WITH a AS (%s), b AS (%s)
        SELECT count(*) FROM ((TABLE a EXCEPT ALL TABLE b) UNION ALL (TABLE b EXCEPT ALL TABLE a)) AS t
        HAVING EXISTS (TABLE a)$q$, one, other) INTO apart;
    RETURN apart;
END $$;

CREATE TABLE census AS TABLE bhutan.census_by_residence;
CREATE TABLE rates AS SELECT *, 500 AS net_migration FROM bhutan.assumptions, unnest('{urban,rural}'::text[]) AS area;
CREATE TABLE next_census AS SELECT area, 2022 AS year, sex, age, population * 1.1 AS population FROM census;
CREATE VIEW national AS SELECT year, sex, age, sum(population) AS population FROM census GROUP BY 1, 2, 3;
