#!/bin/bash
# The scenarios of the groups stat, users and hosts, each without the library and under it.
scenario_program=${top_builddir:?}/tests/names/scenarios/scenarios
# shellcheck source=tests/reads/scenarios.sh
source "${top_srcdir:?}/tests/reads/scenarios.sh"
