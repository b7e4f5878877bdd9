#!/bin/bash
# A function named by prototype or in `math`, beside the real call.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"

repeat=$top_builddir/bench/calls/repeat

# compare WORK TARGET FUNCTIONS FUNCTION DISTINCT CALLS
compare() {
    local functions=SACACHE_FUNCTIONS=$3 command=("$repeat" "${@:4}")
    side_by_side --self-timed "$1" "the real call" "$2" "$(hit_ratio "$functions" "${command[@]}")" \
        11 "${command[@]}" --vs "$preload" "$functions" "${command[@]}"
}

# hits FUNCTION HOW TARGET FUNCTIONS CALLS
hits() {
    compare "\`$1\` $2, 1,000 arguments" "$3" "$4" "$1" 1000 "$5"
}

hits tgamma "by prototype" '>=4' 'double tgamma(double)' 2000000
hits tgamma "in \`math\`" '>=4' math 2000000
SACACHE_POLICY=s3fifo hits tgamma "in \`math\`, under S3-FIFO" '>=4' math 2000000
hits jn "of order 12 by prototype" '>=7' 'double jn(int, double)' 2000000
hits jn "of order 12 in \`math\`" '>=7' math 2000000
hits expl "in \`math\`" '>=' math 1000000
hits powl "in \`math\`" '>=' math 500000
if "$repeat" gsl_cdf_gamma_Pinv 1 1 >/dev/zero 2>&1; then
    hits gsl_cdf_gamma_Pinv "by prototype" '>=25' \
        'double gsl_cdf_gamma_Pinv(double p, double a, double b)' 500000
    hits gsl_sf_bessel_Jnu_e "by prototype" '>=' 'typedef struct { double val, err; } result;
        int gsl_sf_bessel_Jnu_e(double nu, double x, result *out)' 500000
else
    not_measured "Functions of GSL" "libgsl-dev is not installed"
fi
compare "\`tgamma\` in \`math\`, 50,000 arguments" '>=0.97' math tgamma 50000 3000000
compare "\`exp\` by prototype, cheaper than a hit, 1,000 arguments" '<=1.1' 'double exp(double)' \
    exp 1000 10000000

for function in j0:4000000 tgamma:3000000 jn:1500000 powl:600000; do
    compare "\`${function%:*}\` in \`math\`, arguments that never recur" '<=1.05' math \
        "${function%:*}" 0 "${function#*:}"
done
