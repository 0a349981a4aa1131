-- split_areas: each method against its formula, and raking.

CREATE TABLE parent AS SELECT year, 1000 AS population FROM generate_series(1995, 2070, 5) AS year;
CREATE TABLE areas (area, year, population) AS
VALUES ('urban', 2000, 20), ('rural', 2000, 80), ('urban', 2010, 60), ('rural', 2010, 140);

CREATE FUNCTION urban_share(method text, wanted int, options jsonb DEFAULT '{}') RETURNS float8
LANGUAGE sql RETURN (SELECT share FROM popproj.split_areas('parent', 'areas', method, options => options)
                     WHERE area = 'urban' AND year = wanted);

-- With the trend of the last ten years carried on for so many more.
CREATE FUNCTION grown(years float8) RETURNS float8
LANGUAGE sql RETURN 0.3 * 1.5 ^ (years / 10) / (0.3 * 1.5 ^ (years / 10) + 0.7 * 0.875 ^ (years / 10));

SELECT at_most(gap(urban_share(method, year, options::jsonb), expected), 1e-10, concat_ws(' ', method, year, options))
FROM (VALUES ('constant', 2030, '{}', 0.3), ('constant', 2005, '{}', 0.25), ('linear', 2030, '{}', 0.5),
             ('exponential', 2030, '{}', grown(20)), ('damped', 2030, '{}', grown(0.5 * (20 - 400 / 60.0))),
             ('damped', 2070, '{}', grown(7.5)), ('damped', 2030, '{"start_factor": 1, "horizon": 10}', grown(5)),
             ('urgd', 2030, '{}', grown(20)),
             ('urgd', 2030, '{"growth_difference": 0.02}', 0.3 * exp(0.4) / (0.3 * exp(0.4) + 0.7))
     ) AS cases (method, year, options, expected);

SELECT results_eq($$SELECT min(year), min(parent), min(level) FROM popproj.split_areas('parent', 'areas')$$,
                  $$VALUES (2000, 'all', 1)$$, 'results start at the first census');
SELECT is(min(population), 0::float8, 'a straight line stops at zero')
FROM popproj.split_areas('parent', 'SELECT area, 4010 - year AS year, population FROM areas', 'linear');

CREATE TABLE nation AS SELECT * FROM popproj.project('bhutan.census', 'bhutan.assumptions', end_year => 2030);
CREATE TABLE split AS SELECT * FROM popproj.split_areas('nation', 'bhutan.census_by_residence');
SELECT at_most(max(relative_gap(s.population, n.population)), 1e-12, 'single ages add up, from a five-year census')
FROM nation n FULL JOIN (SELECT scenario, year, sex, age, sum(population) AS population FROM split GROUP BY 1, 2, 3, 4) s
    USING (scenario, year, sex, age);
SELECT at_most(max(gap(s.share, c.share)), 1e-9, 'each sex keeps its share')
FROM (SELECT area, sex, sum(population) / sum(sum(population)) OVER (PARTITION BY year, sex) AS share
      FROM split GROUP BY area, year, sex) s
JOIN (SELECT area, sex, sum(population) / sum(sum(population)) OVER (PARTITION BY sex) AS share
      FROM bhutan.census_by_residence GROUP BY area, sex) c USING (area, sex);
SELECT at_most(max(relative_gap(s.population, c.population)), 1e-9, 'a census that already fits comes back')
FROM bhutan.census_by_residence c
LEFT JOIN popproj.split_areas('SELECT year, sex, age, sum(population) AS population FROM bhutan.census_by_residence GROUP BY 1, 2, 3',
                              'bhutan.census_by_residence') s ON (s.area, s.sex, s.age_group) = (c.area, c.sex, c.age);

SELECT refuses('SELECT popproj.split_areas(' || arguments || ')', state, pattern, description)
FROM (VALUES
    ($$'parent', 'areas', 'damp'$$, '22023', 'unknown method "damp"%', 'an unknown method'),
    ($$'parent', 'SELECT * FROM areas WHERE population <> 60'$$, '22000', '%"urban"%', 'half a census'),
    ($$'SELECT * FROM parent WHERE year < 2000', 'areas'$$, '22000', '%first census in 2000%', 'no year in common'),
    ($$'parent', 'bhutan.published_districts', 'urgd'$$, '22023', '%exactly two areas, not 20%', 'urgd on many areas')
) AS cases (arguments, state, pattern, description);
