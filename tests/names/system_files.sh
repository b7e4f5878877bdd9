#!/bin/bash
# glibc's own `files` service, on private copies of /etc/passwd, /etc/group and /etc/hosts.
# shellcheck source=tests/support/sandbox.sh
source "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
source "$top_srcdir/tests/support/common.sh"
python=/usr/bin/python3
need_sandbox
need jq jq
need "$python" python3

# look_up [VARIABLE=VALUE]...
look_up() {
    replace_file /etc/passwd <<<'first:x:5001:6001:First User:/home/first:/bin/sh'
    replace_file /etc/group <<<'crew:x:6002:first,second'
    replace_file /etc/hosts <<<$'127.0.0.1 localhost\n::1 localhost'
    env "$@" "$python" -BS "$top_srcdir/tests/names/system_files.py" 2>&1
}

look_up >expected
for verify in 0 1; do
    look_up LD_PRELOAD="$library" SACACHE_FUNCTIONS='users;hosts' SACACHE_TTL=inf \
        SACACHE_VERIFY=$verify SACACHE_LOG=log$verify.json >actual
    diff expected actual
    expect_json log$verify.json '[.functions[] | select(.hits >= 4)] | length == 5'
done
expect_text expected "pw_name='second'"
expect_text expected "('127.0.0.9', 80)"
