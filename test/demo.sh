#!/usr/bin/env bash
# make demo: Bhutan's official projection, on a private cluster that is then thrown away.
# make psql: a prompt on the same data.

. "$(dirname "$0")/lib/setup.sh"
. test/lib/cluster.sh

need build
build all
cluster_start
sql -c 'CREATE EXTENSION popproj'
load_countries

if [ "${1:-}" = --psql ]; then
    echo "The data is in schemas bhutan, nepal, zambia and zimbabwe, and goes when you quit. Try:"
    echo "  SELECT * FROM popproj.life_table('bhutan.life_tables') LIMIT 19;"
    trap : INT
    psql
    exit
fi

psql -X -q -v ON_ERROR_STOP=1 -P pager=off -P footer=off -f doc/examples/demo.sql
echo 'To open psql on this data, run "make psql".'
