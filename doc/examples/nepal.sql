-- Nepal, 2011-2031, as the Central Bureau of Statistics projected it.
-- Run it in "make psql" with \i doc/examples/nepal.sql.  It leaves only temporary tables.

-- The base is already smoothed.  The report used Spectrum, which gives a step the rates of its last year.
CREATE TEMP TABLE nepal_nation AS
SELECT * FROM popproj.project('nepal.census', 'nepal.assumptions', fertility => 'nepal.fertility_pattern',
                              options => '{"rates_at": "end"}');
CREATE TEMP VIEW nepal_medium AS SELECT * FROM nepal_nation WHERE scenario = 'medium';

\pset title 'Three variants in 2031'
SELECT scenario, population::int, median_age::numeric(3, 1), percent_0_14::numeric(3, 1), sex_ratio::numeric(4, 1)
FROM popproj.structure_indicators('nepal_nation') WHERE year = 2031 ORDER BY population;

\pset title 'Against the published medium variant, in all and by sex and age'
SELECT year, projected::int, observed AS published, percent_error::numeric(4, 2), mape::numeric(4, 2)
FROM popproj.evaluate('nepal_medium', 'nepal.published_by_age') WHERE year % 5 = 1;

-- The urban share is an assumption.  Ages start from the census's, and are raked to the nation's.
CREATE TEMP VIEW nepal_residence AS
SELECT area, year, sex, age, population FROM nepal.published_urban_by_age WHERE year = 2011
UNION ALL
SELECT 'rural', year, sex, age, nation.population - urban.population
FROM nepal.census AS nation JOIN nepal.published_urban_by_age AS urban USING (year, sex, age);

CREATE TEMP TABLE nepal_towns AS
SELECT * FROM popproj.split_areas('nepal_medium', 'nepal_residence', 'constant', shares =>
    $$SELECT 'urban' AS area, year, population_urban / population_total AS share
      FROM nepal.published_indicators WHERE year > 2011$$);

\pset title 'The urban population'
SELECT year, projected::int, observed AS published, percent_error::numeric(4, 2), mape::numeric(4, 2)
FROM popproj.evaluate($$SELECT * FROM nepal_towns WHERE area = 'urban'$$, 'nepal.published_urban_by_age');

-- The trend of each district's share fades away.  The earlier censuses are not at hand, so the
-- report's own first two dates stand in for them, and the trend starts at its full pace.
CREATE TEMP TABLE nepal_districts AS
SELECT * FROM popproj.split_areas('nepal_medium', 'SELECT * FROM nepal.districts WHERE year <= 2016', 'damped',
                                  options => '{"start_factor": 1}');

\pset title 'The 75 districts: mean and worst percent error'
SELECT year, avg(abs(percent_error))::numeric(4, 2) AS mape, max(abs(percent_error))::numeric(4, 2) AS worst
FROM popproj.evaluate('nepal_districts', 'nepal.districts') GROUP BY year ORDER BY year;

-- Regions and belts are two groupings of the same districts.
CREATE TEMP TABLE nepal_regions AS
SELECT * FROM popproj.roll_up('nepal_districts', 'SELECT area, development_region AS parent FROM nepal.district_groups')
UNION ALL
SELECT * FROM popproj.roll_up('nepal_districts', 'SELECT area, ecological_belt AS parent FROM nepal.district_groups');

\pset title 'Regions and belts in 2031'
SELECT area, projected::int, observed AS published, percent_error::numeric(4, 2)
FROM popproj.evaluate('nepal_regions', 'nepal.published_regions') WHERE year = 2031;
\pset title
