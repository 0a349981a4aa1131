-- Zambia, 2023-2047, as the Zambia Statistics Agency projected it.
-- Run it in "make psql" with \i doc/examples/zambia.sql.  It leaves only temporary tables.

-- Net migration is not printed; the published totals, births and deaths imply these figures.
CREATE TEMP VIEW zambia_assumptions AS
SELECT *, 1.03 AS srb,
       CASE WHEN area = 'national' THEN CASE year WHEN 2023 THEN 25700 WHEN 2047 THEN 10700 END END AS net_migration
FROM zambia.assumptions;

-- The census of 2022 is not printed either, so the first projected year is the base.
CREATE TEMP VIEW zambia_base AS SELECT * FROM zambia.population_by_age WHERE year = 2023;

-- Models stand in for the age patterns, and are bent to meet e0, IMR and U5MR together.
CREATE TEMP TABLE zambia_nation AS
SELECT * FROM popproj.project($$SELECT * FROM zambia_base WHERE area = 'national'$$,
                              $$SELECT * FROM zambia_assumptions WHERE area = 'national'$$,
                              model => 'cd_north', options => '{"fertility_region": "sub_saharan_africa"}');

-- Nor is the move to the towns printed.  Its rate is taken from the first year: the part of
-- urban growth that births and deaths do not explain, per rural person.
CREATE TEMP VIEW zambia_flows AS
WITH totals AS (SELECT area, year, sum(population) AS population FROM zambia.population_by_age GROUP BY area, year)
SELECT 'rural' AS origin, 'urban' AS destination,
       (max(population) - min(population) - avg(births - deaths))
           / (SELECT population FROM totals WHERE area = 'rural' AND year = 2023) AS rate
FROM totals JOIN zambia.published_indicators USING (area, year) WHERE area = 'urban' AND year IN (2023, 2024);

-- Rural and urban areas have their own rates, and are held to the nation's people, births and deaths.
CREATE TEMP TABLE zambia_residence AS
SELECT * FROM popproj.project($$SELECT * FROM zambia_base WHERE area IN ('rural', 'urban')$$,
                              $$SELECT * FROM zambia_assumptions WHERE area IN ('rural', 'urban')$$,
                              flows => 'zambia_flows', control => 'zambia_nation',
                              model => 'cd_north', options => '{"fertility_region": "sub_saharan_africa"}');

\pset title 'Against the published tables, in all and by sex and age'
SELECT area, year, projected::int, observed AS published, percent_error::numeric(4, 2), mape::numeric(4, 2)
FROM popproj.evaluate('TABLE zambia_nation UNION ALL TABLE zambia_residence', 'zambia.population_by_age')
WHERE year IN (2035, 2047);

-- The provinces are held to the nation too.  Only their totals by sex are printed, so they
-- start with the nation's ages.
CREATE TEMP TABLE zambia_province_base AS
SELECT * FROM popproj.split_areas($$SELECT * FROM zambia_base WHERE area = 'national'$$,
                                  'SELECT * FROM zambia.provinces WHERE year = 2023', 'constant');
CREATE TEMP TABLE zambia_provinces AS
SELECT * FROM popproj.project('zambia_province_base',
                              'SELECT * FROM zambia_assumptions WHERE area IN (SELECT area FROM zambia.provinces)',
                              control => 'zambia_nation',
                              model => 'cd_north', options => '{"fertility_region": "sub_saharan_africa"}');

\pset title 'Provinces in 2047, without the migration between them, which is not printed'
SELECT area, projected::int, observed AS published, percent_error::numeric(4, 1)
FROM popproj.evaluate('zambia_provinces', 'zambia.provinces_total') WHERE year = 2047;

-- Districts and wards are shares of their parents.  These, in one province, are invented.
CREATE TEMP TABLE zambia_wards AS
SELECT * FROM popproj.split_areas($$SELECT * FROM zambia_provinces WHERE area = 'Lusaka'$$, method => 'constant', areas =>
    $$SELECT *, 2023 AS year FROM (VALUES
          ('District A', 'Lusaka', 2000000), ('Ward A1', 'District A', 1200000), ('Ward A2', 'District A', 800000),
          ('District B', 'Lusaka', 1200000), ('Ward B1', 'District B', 700000), ('Ward B2', 'District B', 500000)
      ) AS areas (area, parent, population)$$);

\pset title 'Children of school age in 2035, by ward'
SELECT parent, area, age_group, sum(population)::int AS children
FROM popproj.age_groups('zambia_wards', '{3-5,6-11,12-17}')
WHERE year = 2035 AND level = 2 GROUP BY parent, area, age, age_group ORDER BY area, age;

\pset title 'Findings in our provinces, districts and wards, and in the published variants'
SELECT * FROM popproj.check_projection('zambia_provinces', parent => 'zambia_nation')
UNION ALL SELECT * FROM popproj.check_projection('zambia_wards', parent => 'zambia_provinces')
UNION ALL SELECT * FROM popproj.check_projection('zambia.published_variants');
\pset title
