-- How the census functions word their defaults and repairs, and the ages that they lack.
CREATE TABLE village AS
SELECT 2020 AS year, sex, 5 * (i - 1) AS age, population
FROM unnest('{male,female}'::text[]) AS sex,
     unnest('{90,85,80,260,900,700,300,90,30,6,0,2,1,2}'::int[]) WITH ORDINALITY AS t (population, i);
CREATE TABLE mortality AS SELECT * FROM popproj.model_life_table('cd_west', 'both', 60);
CREATE TABLE fertility AS SELECT age, 0.1 AS asfr FROM generate_series(15, 45, 5) AS age;

SELECT sex, whipple, age_ratio_score::int, joint_score, verdict FROM popproj.age_quality('village');
SELECT count(*) FROM popproj.age_quality('village', '{"scores_last_age": 74}');
SELECT count(*) FROM popproj.age_ratios('SELECT * FROM village WHERE age % 10 = 0');

SELECT sum(population)::int FROM popproj.smooth_ages('village');
SELECT count(*) FROM popproj.smooth_ages('SELECT * FROM village WHERE age < 30');
SELECT sum(population)::int FROM popproj.split_ages('village');
SELECT count(*) FROM popproj.split_ages('SELECT * FROM village WHERE age % 10 = 0');
SELECT sum(population)::int
FROM popproj.split_ages('SELECT age, (age = 0)::int * 50 AS population FROM generate_series(0, 80, 5) AS age', 'pclm');

SELECT sum(population)::int FROM popproj.extend_open_age('village', 'mortality');
SELECT age_group, population::int, reported, undercount_percent::int
FROM popproj.adjust_children('village', 'fertility', 'mortality') WHERE sex = 'male' AND age < 15;
SELECT DISTINCT year FROM popproj.move_census('village', '2020-03-01', 'fertility', 'mortality', to_date => '2022-07-01');
SELECT DISTINCT area, growth_percent FROM popproj.move_census('SELECT ''Paro'' AS area, * FROM village', '2020-03-01',
    growth => $$SELECT * FROM (VALUES (NULL, 1), ('Parro', 2)) AS t (area, growth_percent)$$);
SELECT count(*) FROM popproj.estimate_fertility($$SELECT 'Parro' AS area, * FROM fertility$$, 'reverse_survival',
    $$SELECT 'Paro' AS area, * FROM village$$, $$SELECT * FROM unnest('{NULL,Pro}'::text[]) AS area,
                                                 (SELECT age_group, mx FROM mortality) AS rates$$);

CREATE VIEW censuses AS TABLE village UNION ALL SELECT 2030, sex, age, population FROM village;
SELECT count(*) FROM popproj.estimate_migration('censuses', 'mortality');
SELECT sex, net_migration::int
FROM popproj.estimate_migration('censuses', events => 'SELECT 2020 AS year, 90 AS births, 40 AS deaths', method => 'balance');
SELECT count(*) FROM popproj.estimate_migration('censuses', 'mortality', events => 'SELECT 90 AS births, 40 AS deaths');

-- Rows by sex win over totals, which is reported where they differ.
CREATE TABLE registered (year, sex, births, deaths) AS
VALUES (2020, NULL, 200, 40), (2030, 'male', 45, 20), (2030, 'female', 45, 20), (2030, NULL, 90, 40);
SELECT sum(net_migration)::int FROM popproj.estimate_migration('censuses', events => 'registered', method => 'balance');
SELECT sum(net_migration)::int
FROM popproj.estimate_migration('censuses', events => 'SELECT * FROM registered WHERE year = 2030', method => 'balance');
DROP TABLE registered;

DROP TABLE village, mortality, fertility CASCADE;
