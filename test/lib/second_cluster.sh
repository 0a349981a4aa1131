# shellcheck shell=bash
# A second private cluster beside the one that is running, for the tests of sharding.

# second_cluster_start [SETTING...]: export its socket folder as SECOND_HOST.
second_cluster_start() {
    # It lives until its input closes, which at the latest is when this script ends.
    coproc SECOND { cluster_start "$@" && echo "$PGHOST" && read -r; }
    second_input=${SECOND[1]} second_process=$!
    read -r SECOND_HOST <&"${SECOND[0]}"
    export SECOND_HOST
}

second_cluster_stop() {
    echo >&"$second_input"
    wait "$second_process"
}
