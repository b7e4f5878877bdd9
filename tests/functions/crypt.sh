#!/bin/bash
# The crypt group: the same hashes in the same places, and no password kept, traced or mixed up.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need_crypt_group

compile_scenarios passwords -lcrypt
same_output crypt ./passwords spellings
expect_counts crypt '.misses == 6 and .hits == 13 and .bypassed == {failed: 9}'
expect_counts crypt_r '.misses == 6 and .hits == 12'
expect_counts crypt_rn '.misses == 6 and .hits == 12 and .bypassed == {failed: 36}'
expect_counts crypt_ra '.misses == 12 and .hits == 24'
same_output crypt ./passwords odd_arguments
same_output read ./passwords spellings

# A prototype, right or wrong, selects the group's own wrapper.
same_output '[[static]] char *crypt(const char *phrase, const char *setting);
    [[handle]] char *crypt_r(const char *p, const char *s, [[handle]] struct crypt_data *d)' \
    ./passwords spellings
expect_json log.json '[.functions[] | [.name, .hits]] == [["crypt", 13], ["crypt_r", 12]]'

same_output crypt SACACHE_ENTRIES=64 ./passwords traces
expect_counts crypt '.hits == 2'
expect_text actual '0 copies'

# The trace has every request but the 3 of crypt.
cached SACACHE_FUNCTIONS='crypt; unsigned long strtoul(const char *s, [[into(.s)]] char **end, int)' \
    SACACHE_TRACE=trace SACACHE_LOG=traced.json ./passwords traces >actual
"$sacache" sim trace --entries 64 --json >simulated.json
expect_json simulated.json ".requests == $(jq .totals.requests traced.json) - 3"

# As PAM does: libcrypt comes in privately with a plugin, and goes again.
compile_library login -DPLUGIN "$here/passwords.c" -lcrypt
compile -o host -x c - -ldl <<'END'
#include <dlfcn.h>
#include <stdio.h>
int main(void)
{
    for (int i = 0; i < 3; i++) {
        void *plugin = dlopen("./liblogin.so", RTLD_NOW | RTLD_LOCAL);
        int (*ask)(void) = (int (*)(void))dlsym(plugin, "ask");
        ask();
        ask();
        dlclose(plugin);
    }
    printf("%d\n", dlsym(RTLD_DEFAULT, "crypto_generichash") != NULL);
}
END
same_output crypt ./host
expect_counts crypt '.calls == 6 and .hits >= 3'
same_output read ./host

cached LD_DEBUG=libs true 2>errors
! grep sodium errors || fail "libsodium was loaded without the group"
