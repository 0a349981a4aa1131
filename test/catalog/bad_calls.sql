-- Each sample call with one argument spoilt, in every way that suits its type.  Needs samples.sql.

CREATE TABLE sample.bad_values (type regtype, value text);
INSERT INTO sample.bad_values
SELECT type::regtype, unnest(array_append(texts, NULL)) FROM (VALUES
    ('text', ARRAY['', 'no_such_thing', 'a.b.c.d', repeat('é', 700), 'SELECT', 'SELECT 1 AS colour',
                   'SELECT WHERE false', 'VALUES (NULL, NULL)', 'TABLE sample.series', 'TABLE sample.areas']),
    ('text[]', ARRAY['{}', '{NULL}', '{""}', '{{a},{b}}', '{SELECT}', '{sample.series}', '[0:0]={sample.margin}']),
    ('int', '{0,-1,1,2147483647,-2147483648}'),
    ('float8', '{0,-1,1e-300,1e300,NaN,Infinity}'),
    ('int2[]', ARRAY['{}', '{NULL}', '{0}', '{-1}', '{32767}', '{{1},{1}}']),
    ('float8[]', ARRAY['{}', '{NULL}', '{0,0,0}', '{{1},{1}}', '[-5:-4]={1,1}', '[2147483646:2147483646]={1}',
                       array_fill(1, '{500}')::text]),
    ('date', '{infinity,-infinity,0001-01-01,9999-12-31}'),
    ('date[]', ARRAY['{}', '{NULL}', '{infinity}', '{2020-01-01,2020-01-01}', '{{2010-01-01},{2020-01-01}}']),
    ('bytea', ARRAY['', '\x00', '\xfffe00', '"', ',', E'a,a\n1']),
    ('boolean', '{true,false}'),
    ('jsonb', ARRAY['null', '[]', '1', '{"?": 1}'])
) AS bad (type, texts);

-- A valid source without its rows or a column, or with a column that holds something else.
CREATE FUNCTION sample.spoilt(source regclass) RETURNS SETOF text LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH columns AS (SELECT attname, atttypid FROM pg_attribute WHERE attrelid = source AND attnum > 0)
    SELECT format(shape, source)
    FROM unnest(ARRAY['TABLE %s LIMIT 0', 'TABLE %s LIMIT 1', 'TABLE %s OFFSET 1', 'TABLE %1$s UNION ALL TABLE %1$s']) AS shape
    UNION ALL
    SELECT format('SELECT %s FROM %s',
                  concat_ws(', ', (SELECT string_agg(attname, ', ') FROM columns WHERE attname <> spoilt.attname),
                            value || ' AS ' || attname),
                  source)
    FROM columns AS spoilt,
         unnest(ARRAY[NULL, 'NULL', '0', '-1', '1e-300::float8', '1e300::float8', '''NaN''::float8', '''?''', 'ARRAY[1]']) AS value;
END;

CREATE TABLE sample.bad_calls AS
WITH changes AS (
    SELECT id, argument, to_jsonb(value) AS value
    FROM sample.calls JOIN sample.parameters USING (name) JOIN sample.bad_values USING (type)
    UNION ALL
    SELECT id, argument, to_jsonb(CASE WHEN given LIKE '{%' THEN ARRAY[spoilt]::text ELSE spoilt END)
    FROM sample.calls, jsonb_each_text(arguments) AS given (argument, given),
         sample.spoilt(substring(given FROM 'sample\.\w+')::regclass) AS spoilt
    WHERE given ~ 'sample\.\w+'
    UNION ALL
    SELECT id, 'options', jsonb_build_object(option, value)
    FROM sample.calls JOIN sample.options USING (name),
         jsonb_array_elements('[0, 1, -1, 1e300, "", true, [], [null], {}]') AS value)
SELECT name, argument, sample.query(name, arguments || jsonb_build_object(argument, value))
FROM changes JOIN sample.calls USING (id);
