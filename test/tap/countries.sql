-- The official projections of Bhutan and Nepal, from their printed inputs.

CREATE FUNCTION totals_gap(ours regclass, published text) RETURNS float8
LANGUAGE plpgsql AS $$
DECLARE
    worst float8;
BEGIN
    EXECUTE format($q$SELECT 100 * max(relative_gap(o.population, p.population)) FROM %s p
                      LEFT JOIN (SELECT year, sex, sum(population) AS population FROM %s
                                 WHERE scenario = 'medium' GROUP BY 1, 2) o USING (year, sex)$q$,
                   published, ours) INTO worst;
    RETURN worst;
END $$;

CREATE TABLE bhutan AS
SELECT * FROM popproj.project('bhutan.census', 'bhutan.assumptions', 'bhutan.asfr', 'bhutan.life_tables');
SELECT at_most(totals_gap('bhutan', 'bhutan.published_totals'), 0.2, 'Bhutan: totals by sex, percent');
SELECT at_most(100 * max(relative_gap(o.population, p.population)), 0.6, 'Bhutan: five-year groups under 70')
FROM bhutan.published_by_age p
LEFT JOIN (SELECT year, sex, age / 5 * 5 AS age, sum(population) AS population FROM bhutan GROUP BY 1, 2, 3) o
    ON (o.year, o.sex, o.age) = (p.year, p.sex, first_age(p.age))
WHERE first_age(p.age) < 70;

CREATE TABLE one_table AS
SELECT * FROM popproj.project('bhutan.census', 'bhutan.assumptions', 'bhutan.asfr',
                              'SELECT * FROM bhutan.life_tables WHERE year = 2018');
SELECT at_most(totals_gap('one_table', 'bhutan.published_totals'), 0.5, 'Bhutan with the 2018 life table alone');

CREATE TABLE nepal AS
SELECT * FROM popproj.project('nepal.census', 'nepal.assumptions', 'nepal.fertility_pattern',
                              options => '{"rates_at": "end"}');
SELECT at_most(totals_gap('nepal', 'nepal.published_totals'), 0.35, 'Nepal: medium totals by sex');
SELECT results_eq('SELECT scenario FROM nepal WHERE year = 2031 GROUP BY 1 ORDER BY sum(population)',
                  ARRAY['low', 'medium', 'high'], 'Nepal: three variants in one call');
SELECT unnest(ARRAY[
           at_most(100 * max(relative_gap(o.births, p.births)) FILTER (WHERE year > 2011), 1.2, 'Nepal: births'),
           at_most(100 * max(relative_gap(o.deaths, p.deaths)) FILTER (WHERE year > 2011), 2, 'Nepal: deaths'),
           at_most(max(gap(o.imr, p.imr)), 1, 'Nepal: IMR')])
FROM nepal.published_indicators p
LEFT JOIN popproj.project_indicators('nepal.census', 'nepal.assumptions', 'nepal.fertility_pattern',
                                     options => '{"rates_at": "end"}') o USING (scenario, year);

CREATE VIEW residence AS
SELECT * FROM bhutan.census_by_residence
UNION ALL SELECT 'urban', year, NULL, NULL, percent_urban FROM bhutan.urban_share WHERE year = 2005
UNION ALL SELECT 'rural', year, NULL, NULL, percent_rural FROM bhutan.urban_share WHERE year = 2005;
SELECT at_most(100 * max(relative_gap(o.population, p.population)), 0.4, 'Bhutan: every urban cell by urgd')
FROM bhutan.published_urban_by_age p
LEFT JOIN popproj.split_areas('bhutan.published_by_age', 'residence', 'urgd') o
    ON (o.area, o.year, o.sex, o.age_group) = (p.area, p.year, p.sex, p.age)
WHERE p.area = 'urban';

CREATE TABLE districts AS
SELECT * FROM popproj.split_areas('bhutan.published_by_age',
                                  'SELECT * FROM bhutan.published_districts WHERE year <= 2027', 'linear');
SELECT at_most(100 * max(relative_gap(o.population, p.population)), 0.1, 'Bhutan: females of 2047 by district')
FROM bhutan.published_districts p
LEFT JOIN (SELECT area, year, sex, sum(population) AS population FROM districts GROUP BY 1, 2, 3) o
    USING (area, year, sex)
WHERE year = 2047 AND sex = 'female';
SELECT at_most(max(relative_gap(o.population, p.population)), 1e-12, 'districts add to the nation in every cell')
FROM bhutan.published_by_age p
LEFT JOIN (SELECT year, sex, age_group AS age, sum(population) AS population FROM districts GROUP BY 1, 2, 3) o
    USING (year, sex, age);
