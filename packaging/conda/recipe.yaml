# rattler-build build --recipe packaging/conda
# conda-forge has no libcsv, so the package lacks sacache sim, advise and gen.
package:
  name: sacache
  version: 0.1.0

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script:
    - autoreconf -i
    - ./configure --prefix="$PREFIX"
    - make -j"$CPU_COUNT"
    - make install
    - find "$PREFIX/lib" -name '*sacache*.la' -delete

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ stdlib('c') }}
    - autoconf
    - automake
    - libtool
    - make
  host:
    - elfutils
    - jansson
    - libsodium
    - xxhash
  ignore_run_exports:
    from_package:
      - xxhash

tests:
  - script:
      - sacache run --no-adapt -- cksum /etc/passwd /etc/passwd 2>&1 | grep 'calls hit the cache'
      - test "$(sacache settings --library)" -ef "$PREFIX/lib/libsacache.so"

about:
  summary: Makes a program faster by remembering the results of repeated calls
  license: MIT
  license_file: LICENSE
