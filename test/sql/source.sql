-- What the reader says of the tables that it repairs or refuses.
\set SHOW_CONTEXT never

SELECT popproj.import_csv('valley', convert_to($$Population of the valley
;;Sex;Sex;Sex
;;Men;Women;Total
31.12.2019;under 5;1.200;1.100;2.300
31.12.2019;9-May;1.000;1.000;2.000
31.12.2019;10 to 14;900 p;900;1.800
31.12.2019;15 to 64;6.000;6.100;12.100
31.12.2019;65 and over;900;900;1.800
31.12.2019;not stated;100;0;100
31.12.2019;Total;10.100;10.300;20.400
Source: made up$$, 'UTF8'));

SELECT * FROM popproj.read_census('valley');
SELECT * FROM popproj.read_census('valley', '{"decimal_mark": ","}');

SELECT area, population FROM popproj.read_census($$
    SELECT '12' AS year, * FROM (VALUES ('Total', 30), ('01', 10), ('02', 20)) AS v (area, population)$$);

SELECT area, sex, age_group, population FROM popproj.read_census($$
    SELECT * FROM (VALUES ('2015-2020', 1, '0-5', 10), ('2015-2020', 1, '5-10', 10), ('2015-2020', 1, '10+', 30),
                          ('2015-2020', 2, '10+', 10), ('2015-2020', 9, '10+', 4)) AS v (period, sex, age, population)$$,
    '{"missing": "zero"}');

SELECT year, max(age) FROM popproj.read_census($$
    SELECT year, generate_series(0, year - 1930, 5) AS age, 1 AS population FROM generate_series(2010, 2015, 5) AS year$$)
GROUP BY year ORDER BY year;

SELECT ex::int FROM popproj.life_table($$
    SELECT * FROM (VALUES ('0', 100, NULL), ('1-4', 400, NULL), ('5+', 5000, NULL),
                          ('0-4', NULL, 5), ('5+', NULL, 100)) AS v (age, population, deaths)$$);

SELECT count(*) FROM popproj.read_census($$
    SELECT * FROM (VALUES ('a', 2020, 10), ('b', 2020, 20), ('Total', NULL, 30)) AS v (area, year, population)$$);
