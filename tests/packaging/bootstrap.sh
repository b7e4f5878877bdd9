#!/bin/bash
# bootstrap remembers its flags, and builds afresh when they change. The source here is a stub.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"
unset BUILD_DIR CONFIGURE_FLAGS MAKEFLAGS

cp "$top_srcdir/bootstrap" .
cat >configure <<'END'
#!/bin/bash
printf '#!/bin/sh\necho "%s"\n' "$*" >config.status
chmod +x config.status
printf 'object:\n\techo "%s" | tee object >>builds\nmostlyclean:\n\trm object\n' "$*" >Makefile
END
chmod +x configure

for flags in '' --prefix=/a --prefix=/a '' CC=other; do
    INSTALL_PACKAGES=no CONFIGURE_FLAGS=$flags expect_status 0 ./bootstrap build
done
expect_equal "the builds" $'\n--prefix=/a\nCC=other' "$(cat build/builds)"
