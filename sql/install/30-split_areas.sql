
CREATE TYPE popproj.split_row AS (
    scenario text, area text, year int, sex text, age int, age_group text,
    population float8, share float8, parent text, level int
);
COMMENT ON TYPE popproj.split_row IS 'One area''s part of its parent''s people of one sex and age.';

CREATE FUNCTION popproj.split_areas(
    parent text, areas text, method text DEFAULT 'damped', shares text DEFAULT NULL,
    options jsonb DEFAULT '{}')
RETURNS SETOF popproj.split_row
AS 'MODULE_PATHNAME', 'popproj_split_areas' LANGUAGE c STABLE ROWS 10000;
COMMENT ON FUNCTION popproj.split_areas IS
    'A parent population shared among its areas by the trend of their shares, adding up in every cell.';
