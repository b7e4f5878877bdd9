#!/bin/bash
# Hosts whose allocator is jemalloc or mimalloc, preloaded before us and after us.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
python=/usr/bin/python3
need "$python" python3

allocators=(libjemalloc.so.2 libmimalloc.so.2)
for allocator in "${allocators[@]}"; do
    [[ -z $(env LD_PRELOAD="$allocator" true 2>&1) ]] ||
        skip "$allocator is not installed (Debian packages libjemalloc2 and libmimalloc2.0)"
done
seq 100000 >numbers
age_files

# With PYTHONMALLOC every object comes from the host's allocator.
host() {
    run PYTHONMALLOC=malloc "$python" -BS "$top_srcdir/tests/programs/allocator_host.py" \
        "$scratch/numbers"
}

for allocator in "${allocators[@]}"; do
    for preload in "$allocator:$library" "$library:$allocator"; do
        echo "LD_PRELOAD=$preload"
        same_in_every_mode host
    done
done
