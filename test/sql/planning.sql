-- What the planning functions say when they fill in or leave out.
\pset format unaligned
CREATE TEMP TABLE people AS
SELECT area, year, sex, age, 1000 + year - 2020 AS population
FROM unnest('{north,south}'::text[]) area, unnest('{2020,2030}'::int[]) AS year, unnest('{male,female}'::text[]) sex,
     generate_series(0, 60, 5) age;

SELECT year, value FROM popproj.trend('SELECT 2020 + n AS year, 5 - 3 * n AS value FROM generate_series(0, 1) n', 2023);
SELECT count(*) FROM popproj.trend('SELECT 2020 + n AS year, n AS value FROM generate_series(1, 2) n', 2023,
                                   'logistic', '{"upper": 9}');
SELECT count(*) FROM popproj.age_groups('people', '{6-12}');
SELECT count(*) FROM popproj.apply_rates('people', $$SELECT 'female' AS sex, 0 AS count, 0 AS population$$);
SELECT count(*) FROM popproj.households('people', $$SELECT unnest('{NULL,north,sotuh}'::text[]) AS area, 0.3 AS rate$$);
SELECT count(*) FROM popproj.household_indicators('people', $$SELECT '20+' AS age, 0.4 AS rate$$);
SELECT count(*) FROM popproj.housing_need('SELECT area, year, sex, age, population AS households FROM people',
                                          $$SELECT 'north' AS area, 50 AS backlog, 0.1 AS vacancy$$);
SELECT scenario, count FROM popproj.apply_rates($$SELECT 'high' AS scenario, 100 AS population$$,
    $$SELECT * FROM (VALUES (NULL, 0.5), ('High', 0.9)) AS r (scenario, rate)$$);
SELECT DISTINCT scenario FROM popproj.housing_need('SELECT area, year, sex, age, population AS households FROM people',
    $$SELECT unnest('{NULL,high}'::text[]) AS scenario, 0 AS backlog, 0.1 AS vacancy_rate, 0 AS replacement_rate$$);
SELECT count(*) FROM popproj.housing_need($$SELECT year, sex, age, population AS households FROM people
                                            WHERE area = 'north' AND age >= CASE year WHEN 2020 THEN 15 ELSE 20 END$$,
                                          'SELECT 2030 AS year, 50 AS backlog, 0 AS vacancy_rate, 0 AS replacement_rate');
SELECT count(*) FROM popproj.evaluate('people',
    $$SELECT * FROM (VALUES ('north', 2030, 0), ('sotuh', 2030, 9)) AS c (area, year, population)$$);
SELECT area, year, finding, detail
FROM popproj.check_projection($$SELECT *, 'land' AS parent FROM people$$, 'SELECT 2020 AS year, 50000 AS population',
                              '{"max_growth_percent": 0.05}');
SELECT count(*) FROM popproj.check_projection('people', 'SELECT 1999 AS year, 50000 AS population');
SELECT count(*) FROM popproj.check_projection($$SELECT *, 'land' AS parent FROM people$$,
                                              $$SELECT 'sea' AS area, 50000 AS population$$);
