#!/usr/bin/env bash
# make upgradecheck FROM=commit: a database made by that release survives the update to this tree.

. "$(dirname "$0")/lib/setup.sh"
. test/lib/catalog.sh
. test/lib/cluster.sh
. test/lib/copy.sh
. test/lib/tap.sh

failures=0

# nothing FINDINGS DESCRIPTION
nothing() {
    [ -z "$1" ] || failures=$((failures + 1))
    is "$(head -n 20 <<<"$1")" "" "$2"
}

# same OLD_FILE NEW_FILE DESCRIPTION
same() {
    nothing "$([ -s "$1" ] || echo "$1 is empty"; diff "$1" "$2")" "$3"
}

# A digest of each view on a function, and of each view of a stored projection.  Only the columns
# that were there before the update count.
results() {
    sql -d upgraded <<'SQL'
SET client_min_messages = error;
SELECT format('SELECT %L, count(*), md5(string_agg(r::text, chr(10) ORDER BY r::text))
               FROM (SELECT %s FROM %s) AS r', name, columns, name)
FROM public.recorded_views ORDER BY name \gexec
SQL
}

# Unlike any other dump, this one spells out the members of an extension.  OIDs are left out.
# The rows of its tables follow.
catalog() {
    pg_dump --binary-upgrade --schema-only --extension=popproj --schema=popproj "$1" |
        grep -vE 'binary_upgrade_set_next_|relfrozenxid|^WHERE oid = .[0-9]+.;|^\\(un)?restrict '
    sql -d "$1" <<'SQL'
SELECT format('SELECT r::text FROM popproj.%I AS r ORDER BY 1', tablename)
FROM pg_tables WHERE schemaname = 'popproj' ORDER BY tablename \gexec
SQL
}

need build
commit=$(git rev-parse --verify "${FROM:?name the earlier release, as in FROM=v1.0.0}^{commit}")
old=build/upgrade/$commit
if [ ! -d "$old" ]; then
    mkdir -p "$old"
    git archive "$commit" | tar -x -C "$old"
fi
if [ "$(version_of "$old")" = "$(version_of .)" ]; then
    echo "$FROM and this tree are both $(version_of .), so there is no update to test." >&2
    exit 1
fi

scratch_start
extension_root=$scratch/root
build -C "$old" install DESTDIR="$extension_root" >/dev/null
cluster_start
trap 'cluster_stop; rm -rf "$scratch"' EXIT

sample_database upgraded
sql -d upgraded -f test/catalog/users_views.sql
results >"$scratch/old.results"
signatures upgraded >"$scratch/old.signatures"

# As a package manager does it: the old files go, and the new ones come.
build -C "$old" uninstall DESTDIR="$extension_root"
build install DESTDIR="$extension_root" >/dev/null
results >"$scratch/pending.results" 2>&1 || true
same "$scratch"/{old,pending}.results "the new library gives the same results before the update"

version_of . >"$scratch/version"
sql -d upgraded -c 'ALTER EXTENSION popproj UPDATE' \
    -c "SELECT extversion FROM pg_extension WHERE extname = 'popproj'" >"$scratch/updated" 2>&1 || true
same "$scratch"/{version,updated} "ALTER EXTENSION UPDATE goes from $(version_of "$old") to $(version_of .)"

sample_database fresh
catalog fresh >"$scratch/fresh.catalog"
catalog upgraded >"$scratch/new.catalog"
same "$scratch"/{fresh,new}.catalog "the catalog is that of a fresh install"

signatures upgraded >"$scratch/new.signatures"
nothing "$(lost_signatures "$scratch"/{old,new}.signatures)" "every published signature is kept"

results >"$scratch/new.results" 2>&1 || true
same "$scratch"/{old,new}.results "views and stored projections give the same results"

printf '%s\n' unchanged refreshed >"$scratch/old.refresh"
sql -d upgraded -c 'SET client_min_messages = error' -c "SELECT popproj.refresh('sample_split')" \
    -c "SELECT popproj.refresh('sample_projection', force => true)" >"$scratch/new.refresh" 2>&1 || true
same "$scratch"/{old,new}.refresh "a stored projection is not stale, and can be run again"

done_testing
[ $failures = 0 ]
