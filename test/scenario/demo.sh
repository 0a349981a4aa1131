#!/usr/bin/env bash
# make demo and make psql, as a newcomer runs them.

. "$(dirname "$0")/../lib/setup.sh"
. test/lib/tap.sh

output=$(make demo 2>&1)
like "$output" 'Life table.* 85\+ ' "the demo prints a life table"
like "$output" ' 2047 \| +88[0-9]{4} \| +883866 ' "the projection beside the published totals"
like "$output" 'urban.* 2047 \|.* 56\.[78] ' "the urban-rural split"
like "$output" 'make psql' "and how to go on"
like "$(make psql <<<'SELECT sum(population) FROM bhutan.census' 2>&1)" 727145 "which opens the data"
done_testing
