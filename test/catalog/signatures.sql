-- The public signatures, one object a line.  Needs samples.sql, for the views of stored projections.

SET search_path = popproj;

SELECT line FROM (
    SELECT format('%s %s(%s)%s', CASE prokind WHEN 'p' THEN 'procedure' ELSE 'function' END, proname,
                  pg_get_function_arguments(oid), ' RETURNS ' || pg_get_function_result(oid))
    FROM pg_proc WHERE pronamespace = 'popproj'::regnamespace
    UNION ALL
    SELECT format('%s %s: %s', CASE relkind WHEN 'c' THEN 'type' ELSE 'view' END, c.oid::regclass,
                  string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum))
    FROM sample.public_relations AS c JOIN pg_attribute ON attrelid = c.oid
    WHERE attnum > 0 AND NOT attisdropped
    GROUP BY c.oid, relkind
) AS signatures (line)
ORDER BY line COLLATE "C";
