# shellcheck shell=bash
# Installing packages and building.  Every script here starts by sourcing this.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
PG_CONFIG=${PG_CONFIG:-pg_config}

# The builds started here have their own jobs, whatever make started the script.
unset MAKEFLAGS MFLAGS MAKELEVEL

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

update_package_lists() {
    [ -n "${lists_updated:-}" ] || as_root apt-get update -qq >&2
    lists_updated=yes
}

# The installed PostgreSQL's major version, else the one that the system offers.
find_postgres_version() {
    local server
    postgres_version=$("$PG_CONFIG" --version 2>/dev/null | grep -oE '[0-9]+' | head -n 1) || true
    server=$(find /usr/lib/postgresql -name initdb 2>/dev/null | sort -V | tail -n 1) || true
    [ -n "$postgres_version" ] || postgres_version=$(grep -oE '[0-9]+' <<<"$server") || true
    if [ -z "$postgres_version" ]; then
        update_package_lists
        postgres_version=$(apt-cache depends postgresql | grep -oE 'postgresql-[0-9]+' | grep -oE '[0-9]+')
    fi
}

packages_of() {
    sed -n "s/@/$postgres_version/g; s/^$1  *//p" test/packages.txt
}

# need GROUP...: install what is missing from those groups of test/packages.txt.
need() {
    local group package missing=()
    command -v dpkg-query >/dev/null || return 0
    find_postgres_version
    for group in "$@"; do
        for package in $(packages_of "$group"); do
            [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
                missing+=("$package")
        done
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    echo "Installing ${missing[*]}"
    update_package_lists
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-upgrade --no-install-recommends "${missing[@]}" >/dev/null
}

build() {
    make --silent --jobs "$(nproc)" "$@"
}
