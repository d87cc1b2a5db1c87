/* Exponentials and logarithms of arrays. glibc declares its vector versions only under fast-math,
 * which would break every test for NaN, so they are called by their names in the vector ABI. */
#include "base/vector.h"

#include <math.h>

static double (*const scalar[])(double) = {exp, expm1, log, log1p};

#if MLR_HAVE_LIBMVEC

#include <immintrin.h>

#define DECLARE(type, target_name, width, name) \
    __attribute__((target(target_name))) type name##_by_##width(type) __asm__(PREFIX_##width #name)
#define PREFIX_8 "_ZGVeN8v_"
#define PREFIX_4 "_ZGVdN4v_"

DECLARE(__m512d, "avx512f", 8, exp);
DECLARE(__m512d, "avx512f", 8, expm1);
DECLARE(__m512d, "avx512f", 8, log);
DECLARE(__m512d, "avx512f", 8, log1p);
DECLARE(__m256d, "avx2", 4, exp);
DECLARE(__m256d, "avx2", 4, expm1);
DECLARE(__m256d, "avx2", 4, log);
DECLARE(__m256d, "avx2", 4, log1p);

__attribute__((target("avx512f"))) static void apply_by_8(mlr_elementary function, int count,
                                                          double *values)
{
    static __m512d (*const functions[])(__m512d) = {exp_by_8, expm1_by_8, log_by_8, log1p_by_8};
    for (int i = 0; i < count; i += 8) {
        const __mmask8 lanes = (__mmask8)(count - i >= 8 ? 255 : (1 << (count - i)) - 1);
        const __m512d arguments = _mm512_mask_loadu_pd(_mm512_set1_pd(1), lanes, values + i);
        _mm512_mask_storeu_pd(values + i, lanes, functions[function](arguments));
    }
}

__attribute__((target("avx2"))) static void apply_by_4(mlr_elementary function, int count,
                                                       double *values)
{
    static __m256d (*const functions[])(__m256d) = {exp_by_4, expm1_by_4, log_by_4, log1p_by_4};
    int first = 0;
    for (; first + 4 <= count; first += 4)
        _mm256_storeu_pd(values + first, functions[function](_mm256_loadu_pd(values + first)));
    if (first == count)
        return;
    double rest[4] = {1, 1, 1, 1};
    for (int i = first; i < count; i++)
        rest[i - first] = values[i];
    _mm256_storeu_pd(rest, functions[function](_mm256_loadu_pd(rest)));
    for (int i = first; i < count; i++)
        values[i] = rest[i - first];
}

#endif

void mlr_apply(mlr_elementary function, int count, double *values)
{
#if MLR_HAVE_LIBMVEC
    /* The vector versions are accurate only when rounding to nearest. */
    if ((_mm_getcsr() & _MM_ROUND_MASK) == _MM_ROUND_NEAREST && __builtin_cpu_supports("avx2")) {
        (__builtin_cpu_supports("avx512f") ? apply_by_8 : apply_by_4)(function, count, values);
        return;
    }
#endif
    for (int i = 0; i < count; i++)
        values[i] = scalar[function](values[i]);
}
