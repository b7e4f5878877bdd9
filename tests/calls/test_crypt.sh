#!/bin/bash
# crypt, which returns a static string.
# shellcheck source=tests/calls/common.sh
. "${top_srcdir:?}/tests/calls/common.sh"

compile_with_libraries crypt.h libcrypt-dev
same_output '[[static]] char *crypt(const char *phrase, const char *setting);' ./libraries crypt
expect_counts crypt '.calls == 9 and .hits >= 4'
