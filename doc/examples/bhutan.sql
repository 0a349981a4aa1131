-- Bhutan, 2017-2047, as the National Statistics Bureau projected it.
-- Run it in "make psql" with \i doc/examples/bhutan.sql.  It leaves only temporary tables.

-- Fertility falls at a constant rate from 1.903 to 1.7 by 2032, so those two ends are enough.
CREATE TEMP VIEW bhutan_assumptions AS
SELECT scenario, year, CASE WHEN year IN (2017, 2032) THEN tfr END AS tfr, e0_male, e0_female, srb
FROM bhutan.assumptions;

-- The census's fertility rates give the age pattern, and the report's life tables that of mortality.
CREATE TEMP TABLE bhutan_nation AS
SELECT * FROM popproj.project('bhutan.census', 'bhutan_assumptions',
                              fertility => 'bhutan.asfr', mortality => 'bhutan.life_tables',
                              options => '{"interpolate": "exponential"}');

\pset title 'Against the published totals'
SELECT year, projected::int, observed AS published, percent_error::numeric(4, 2)
FROM popproj.evaluate('bhutan_nation', 'bhutan.published_totals') WHERE year % 5 = 2;

-- Only the medium variant's figures are at hand; the other five are the usual ones.
\pset title 'Six variants in 2047'
SELECT scenario, population::int, tfr::numeric(3, 2), e0::numeric(3, 1), median_age::numeric(3, 1),
       dependency_total::numeric(3, 1)
FROM popproj.project_indicators('bhutan.census', 'bhutan_assumptions', 'bhutan.asfr', 'bhutan.life_tables', options =>
         '{"interpolate": "exponential",
           "variants": ["high", "low", "constant_fertility", "constant_mortality", "zero_migration"]}')
WHERE year = 2047 ORDER BY population;

-- Tourists are carried forward on their own.  The growth rate is for illustration.
\pset title 'With tourists'
SELECT year, residents::int, value::int AS tourists, (residents + value)::int AS present
FROM popproj.trend('SELECT 2017 AS year, 8408 AS value', 2047, 'geometric', '{"growth_percent": 1.5}')
JOIN (SELECT year, sum(population) AS residents FROM bhutan_nation GROUP BY year) AS nation USING (year)
WHERE year % 10 = 7 ORDER BY year;

-- Towns keep the lead in growth that they had between the censuses.  That of 2005 gives only shares.
CREATE TEMP VIEW bhutan_residence AS
SELECT area, year, sex, age, population FROM bhutan.census_by_residence
UNION ALL SELECT 'urban', year, NULL, NULL, percent_urban FROM bhutan.urban_share WHERE year = 2005
UNION ALL SELECT 'rural', year, NULL, NULL, percent_rural FROM bhutan.urban_share WHERE year = 2005;

\pset title 'Urban and rural'
SELECT area, year, projected::int, observed AS published, percent_error::numeric(4, 2)
FROM popproj.evaluate($$SELECT * FROM popproj.split_areas('bhutan_nation', 'bhutan_residence', 'urgd')$$,
                      'bhutan.published_urban')
WHERE year % 10 = 7;

-- Districts' shares move in straight lines.  Their censuses are not at hand, so the report's
-- own first two dates stand in for them.
CREATE TEMP TABLE bhutan_districts AS
SELECT * FROM popproj.split_areas('bhutan_nation', 'SELECT * FROM bhutan.published_districts WHERE year <= 2027', 'linear');

\pset title 'Districts in 2047'
SELECT area, projected::int, observed AS published, percent_error::numeric(4, 2)
FROM popproj.evaluate('bhutan_districts', 'bhutan.published_districts') WHERE year = 2047;

\pset title 'School, working and old ages'
SELECT age_group, (sum(population) FILTER (WHERE year = 2017))::int AS "2017",
       (sum(population) FILTER (WHERE year = 2047))::int AS "2047"
FROM popproj.age_groups('bhutan_nation', '{6-12,13-18,15-64,65+}') GROUP BY age, age_group ORDER BY age;
\pset title
