#!/bin/bash
# run.sh [SACACHE]: memoizes a function of your own library, named in a file of prototypes.
# shellcheck source=examples/compare.sh
. "$(dirname "$0")/../compare.sh"

compile -shared -fPIC -o libspelling.so "$here/spelling.c"
compile -o addresses "$here/addresses.c" -L. -lspelling -Wl,-rpath,"$scratch"
cp "$here/spelling.list" .
compare @spelling.list ./addresses
