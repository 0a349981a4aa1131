-- What report_html says when it chooses, or leaves something out.

SET client_min_messages = error;
CREATE TABLE report_census AS
SELECT scenario, area, 2020 AS year, sex, age, 100 AS population
FROM (VALUES ('a', 'north'), ('a', 'south'), ('b', 'north')) AS places (scenario, area),
     unnest('{male,female}'::text[]) AS sex, generate_series(0, 80, 5) AS age;
SELECT popproj.create_projection('uneven', 'report_census',
                                 'SELECT 2025 AS year, 2 AS tfr, 70 AS e0_male, 75 AS e0_female');
CREATE ROLE regress_report_reader;
GRANT USAGE ON SCHEMA uneven TO regress_report_reader;
GRANT SELECT ON uneven.indicators, uneven.age_groups TO regress_report_reader;
RESET client_min_messages;

SELECT popproj.report_html('uneven') ~ 'of the 2 scenarios' AS compares;
SELECT popproj.report_html('uneven', '{"scenario": "b", "area": "north"}') ~ 'of the 2 scenarios' AS compares;

SET ROLE regress_report_reader;
SELECT popproj.report_html('uneven');
RESET ROLE;
GRANT SELECT ON uneven.population TO regress_report_reader;
SET ROLE regress_report_reader;
SELECT popproj.report_html('uneven', '{"scenario": "a", "area": "north"}') ~ 'run 1' AS names_the_run;
RESET ROLE;

SELECT popproj.drop_projection('uneven');
DROP TABLE report_census;
DROP ROLE regress_report_reader;
