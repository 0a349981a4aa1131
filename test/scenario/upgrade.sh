#!/usr/bin/env bash
# Every tagged release updates to this tree.  The check itself is tried on a made-up next release.

. "$(dirname "$0")/../lib/setup.sh"
. test/lib/copy.sh
. test/lib/tap.sh

if [ -n "${POPPROJ_INSTRUMENT:-}" ]; then
    skip "releases are built without instruments"
    done_testing
    exit
fi

# next_release INSTALL_SQL UPGRADE_SQL: print the checks that fail for a release with these additions.
next_release() {
    echo "$1" >"$next/sql/install/99-next.sql"
    echo "$2" >"$next/sql/upgrade/popproj--$version--99.0.0.sql"
    make --silent -C "$next" upgradecheck FROM=HEAD >"$scratch/output" 2>&1 && echo passed
    sed -n 's/^not ok [0-9]* - //p' "$scratch/output" | grep . || tail -n 1 "$scratch/output"
}

version=$(version_of .)
for tag in $(git tag --list 'v[0-9]*' 2>/dev/null | grep -vxF "v$version"); do
    succeeds "$tag updates to $version" make upgradecheck FROM="$tag"
done

scratch_start
next=$scratch/next
copy_tree "$next"
mkdir -p "$next/sql/upgrade"
sed -i "s/'$version'/'99.0.0'/" "$next/popproj.control"

# The two releases differ only in SQL and version, so both can use the objects that are already built.
old=$next/build/upgrade/$(git -C "$next" rev-parse HEAD)
mkdir -p "$old"
git -C "$next" archive HEAD | tar -x -C "$old"
cp --parents src/*/*.o "$old"
cp --parents src/*/*.o "$next"
rm "$next/src/functions/version.o"

addition="CREATE FUNCTION popproj.answer() RETURNS int LANGUAGE sql RETURN 42;
          ALTER TYPE popproj.life_table_row ADD ATTRIBUTE spare text;"
is "$(next_release "$addition" "$addition")" $'passed\n1..6' "a new function and a trailing column pass"

is "$(next_release "$addition COMMENT ON FUNCTION popproj.answer IS 'Forgotten.';" "$addition")" \
    "the catalog is that of a fresh install" "an upgrade script that forgets a comment fails"

breach="ALTER TYPE popproj.age_ratios_row RENAME ATTRIBUTE sex_ratio TO males_per_100;"
is "$(next_release "$breach" "$breach UPDATE sample.census SET population = population + 1;")" \
    "every published signature is kept
views and stored projections give the same results" "so do a renamed column, and figures that move"
done_testing
