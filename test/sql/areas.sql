-- What the split, raking and rolling up report when they repair or assume something.
CREATE TABLE nation (year, age, population) AS VALUES (2030, 0, 400), (2030, 20, 600);
CREATE TABLE places (area, parent, year, population) AS
VALUES ('north', NULL, 2000, 35), ('north', NULL, 2010, 45), ('north', NULL, 2020, 40),
       ('south', NULL, 2000, 65), ('south', NULL, 2010, 55), ('south', NULL, 2020, 60),
       ('old', 'north', 2010, 45), ('old', 'north', 2020, 30), ('new', 'north', 2020, 10);

SELECT area, parent, level, age, population
FROM popproj.split_areas('nation', 'places', options => '{"round": true}',
                         shares => $$SELECT 'new' AS area, 2015 AS year, 0.5 AS share$$);

-- Half loaded: an area is lost, and so is the latest census of another's areas.
SELECT count(*)
FROM popproj.split_areas('nation', $$SELECT * FROM places WHERE area <> 'new' AND year > 2000
                                     UNION ALL VALUES ('coast', 'south', 2010, 55), ('coast', 'south', 2000, 0)$$);

SELECT count(*)
FROM popproj.split_areas('nation', 'SELECT * FROM places WHERE parent IS NULL', 'linear', options => '{"horizon": 10}');

-- The camp's share of the people is more than there are of its only age.
SELECT area, age, round(population) AS population
FROM popproj.split_areas('nation', $$SELECT * FROM (VALUES ('camp', 0, 0), ('camp', 20, 70), ('town', 0, 20), ('town', 20, 10))
                                     AS census (area, age, population)$$, 'constant');

SELECT area, age, round(population::numeric, 2) AS population
FROM popproj.rake('nation', ARRAY['nation', $$SELECT unnest('{a,b}'::text[]) AS area, unnest('{403,600}'::int[]) AS population$$],
                  '{"authority": 1}');

SELECT area, population, deaths
FROM popproj.roll_up($$SELECT * FROM (VALUES ('a', 10, 1), ('b', 20, NULL), ('x', 5, 1)) AS v (area, population, deaths)$$,
                     $$SELECT unnest('{a,b}'::text[]) AS area, 'x' AS parent$$);

-- One of the parent's areas is in neither source.
SELECT area, population
FROM popproj.roll_up($$SELECT * FROM (VALUES ('a', 'p', 30), ('p', NULL, 100), ('q', NULL, 70)) AS v (area, parent, population)$$,
                     $$SELECT unnest('{a,q}'::text[]) AS area, 'x' AS parent$$);
DROP TABLE nation, places;
