# shellcheck shell=bash
# TAP output for the scenario tests, which end by calling done_testing.

tests_run=0

# is GOT EXPECTED DESCRIPTION
is() {
    tests_run=$((tests_run + 1))
    if [ "$1" = "$2" ]; then
        echo "ok $tests_run - $3"
    else
        echo "not ok $tests_run - $3"
        printf 'got: %s\nexpected: %s\n' "$1" "$2" | sed 's/^/# /'
    fi
}

# like GOT EXTENDED_REGEX DESCRIPTION
like() {
    if [[ $1 =~ $2 ]]; then is "$2" "$2" "$3"; else is "$1" "a match for $2" "$3"; fi
}

# succeeds DESCRIPTION COMMAND...
succeeds() {
    local description=$1 output
    shift
    if output=$("$@" 2>&1); then
        is success success "$description"
    else
        is "failure: $(tail -n 20 <<<"$output")" success "$description"
    fi
}

# skip REASON
skip() {
    tests_run=$((tests_run + 1))
    echo "ok $tests_run # SKIP $1"
}

done_testing() {
    echo "1..$tests_run"
}
