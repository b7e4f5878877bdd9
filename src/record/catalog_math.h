/* The functions of libm that cost clearly more than a hit. */
#ifndef SACACHE_RECORD_CATALOG_MATH_H
#define SACACHE_RECORD_CATALOG_MATH_H

/*
 * A shape is the result's letter and then one for each parameter: v void, i int, f float, d double,
 * l long double, q _Float128, z double complex, x long double complex. A capital is an output.
 */
/* clang-format off */
#define MATH_FUNCTIONS(F, X)                                                                       \
    F(X, tgamma, "dd") F(X, j0, "dd") F(X, j1, "dd") F(X, y0, "dd") F(X, y1, "dd") F(X, jn, "did") \
    F(X, yn, "did") F(X, tgammaf, "ff") F(X, jnf, "fif") F(X, ynf, "fif") F(X, casin, "zz")        \
    F(X, cacos, "zz") F(X, casinh, "zz") F(X, cacosh, "zz") F(X, cpow, "zzz") F(X, tgammal, "ll")  \
    F(X, j0l, "ll") F(X, j1l, "ll") F(X, y0l, "ll") F(X, y1l, "ll") F(X, lgammal, "ll")            \
    F(X, sinl, "ll") F(X, cosl, "ll") F(X, tanl, "ll") F(X, acosl, "ll") F(X, atanl, "ll")         \
    F(X, sinhl, "ll") F(X, coshl, "ll") F(X, asinhl, "ll") F(X, acoshl, "ll") F(X, atanhl, "ll")   \
    F(X, expl, "ll") F(X, exp2l, "ll") F(X, exp10l, "ll") F(X, cbrtl, "ll") F(X, erfl, "ll")       \
    F(X, erfcl, "ll") F(X, powl, "lll") F(X, atan2l, "lll") F(X, jnl, "lil") F(X, ynl, "lil")      \
    F(X, cexpl, "xx") F(X, clogl, "xx") F(X, clog10l, "xx") F(X, csinl, "xx") F(X, ccosl, "xx")    \
    F(X, ctanl, "xx") F(X, casinl, "xx") F(X, cacosl, "xx") F(X, catanl, "xx") F(X, csinhl, "xx")  \
    F(X, ccoshl, "xx") F(X, ctanhl, "xx") F(X, casinhl, "xx") F(X, cacoshl, "xx")                  \
    F(X, catanhl, "xx") F(X, cpowl, "xxx") F(X, lgammal_r, "llI") F(X, sincosl, "vlLL")            \
    F(X, tgammaf128, "qq") F(X, j0f128, "qq") F(X, j1f128, "qq") F(X, y0f128, "qq")                \
    F(X, y1f128, "qq") F(X, lgammaf128, "qq") F(X, sinf128, "qq") F(X, cosf128, "qq")              \
    F(X, tanf128, "qq") F(X, asinf128, "qq") F(X, acosf128, "qq") F(X, atanf128, "qq")             \
    F(X, sinhf128, "qq") F(X, coshf128, "qq") F(X, tanhf128, "qq") F(X, asinhf128, "qq")           \
    F(X, acoshf128, "qq") F(X, atanhf128, "qq") F(X, expf128, "qq") F(X, exp2f128, "qq")           \
    F(X, exp10f128, "qq") F(X, expm1f128, "qq") F(X, logf128, "qq") F(X, log2f128, "qq")           \
    F(X, log10f128, "qq") F(X, log1pf128, "qq") F(X, sqrtf128, "qq") F(X, cbrtf128, "qq")          \
    F(X, erff128, "qq") F(X, erfcf128, "qq") F(X, powf128, "qqq") F(X, atan2f128, "qqq")           \
    F(X, hypotf128, "qqq") F(X, jnf128, "qiq") F(X, ynf128, "qiq")
/* clang-format on */

#define MATH_CATALOG_ENTRY(X, name, shape) X(MATH, name)
#define CATALOG_MATH(X) MATH_FUNCTIONS(MATH_CATALOG_ENTRY, X)

#endif
