/*
 * The two operations on a set's tags and ranks, for each instruction set. Both work on one cache
 * line of 16-bit lanes.
 *
 *   match: a bit for each lane that equals `value`.
 *   age:   takes 1 from each lane above `rank`.
 */
#ifndef SACACHE_CACHE_KERNELS_H
#define SACACHE_CACHE_KERNELS_H

#include "cache/racy.h"

enum {
    LINE_LANES = 32
};

typedef uint32_t match_kernel(const uint16_t *line, uint16_t value);
typedef void age_kernel(uint16_t *line, uint16_t rank);

static inline uint32_t match_portable(const uint16_t *line, uint16_t value)
{
    uint32_t matches = 0;
    for (unsigned lane = 0; lane < LINE_LANES; lane++) {
        matches |= (uint32_t)(RACY_LOAD(line[lane]) == value) << lane;
    }
    return matches;
}

static inline void age_portable(uint16_t *line, uint16_t rank)
{
    for (unsigned lane = 0; lane < LINE_LANES; lane++) {
        uint16_t old = RACY_LOAD(line[lane]);
        RACY_STORE(line[lane], (uint16_t)(old - (old > rank)));
    }
}

/* ThreadSanitizer cannot be told that a vector access is a relaxed one. */
#if defined(__x86_64__) && !defined(RACY_STRICT)
#define KERNELS_X86
#include <immintrin.h>

#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,prfchw")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,bmi,bmi2,prfchw")))

/* NOLINTBEGIN(portability-simd-intrinsics): the portable versions stand above */

static inline uint32_t match_sse2(const uint16_t *line, uint16_t value)
{
    const __m128i *lanes = (const __m128i *)line;
    __m128i wanted = _mm_set1_epi16((short)value);
    __m128i low =
        _mm_packs_epi16(_mm_cmpeq_epi16(lanes[0], wanted), _mm_cmpeq_epi16(lanes[1], wanted));
    __m128i high =
        _mm_packs_epi16(_mm_cmpeq_epi16(lanes[2], wanted), _mm_cmpeq_epi16(lanes[3], wanted));
    return (uint32_t)_mm_movemask_epi8(low) | (uint32_t)_mm_movemask_epi8(high) << 16;
}

static inline void age_sse2(uint16_t *line, uint16_t rank)
{
    __m128i *lanes = (__m128i *)line;
    __m128i limit = _mm_set1_epi16((short)rank);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        lanes[i] = _mm_add_epi16(lanes[i], _mm_cmpgt_epi16(lanes[i], limit));
    }
}

TARGET_AVX2 static inline uint32_t match_avx2(const uint16_t *line, uint16_t value)
{
    const __m256i *lanes = (const __m256i *)line;
    __m256i wanted = _mm256_set1_epi16((short)value);
    __m256i packed = _mm256_packs_epi16(_mm256_cmpeq_epi16(lanes[0], wanted),
                                        _mm256_cmpeq_epi16(lanes[1], wanted));
    /* Packing interleaves the halves of its two arguments. */
    return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, 0xd8));
}

TARGET_AVX2 static inline void age_avx2(uint16_t *line, uint16_t rank)
{
    __m256i *lanes = (__m256i *)line;
    __m256i limit = _mm256_set1_epi16((short)rank);
    lanes[0] = _mm256_add_epi16(lanes[0], _mm256_cmpgt_epi16(lanes[0], limit));
    lanes[1] = _mm256_add_epi16(lanes[1], _mm256_cmpgt_epi16(lanes[1], limit));
}

TARGET_AVX512 static inline uint32_t match_avx512(const uint16_t *line, uint16_t value)
{
    return _mm512_cmpeq_epi16_mask(_mm512_load_si512(line), _mm512_set1_epi16((short)value));
}

TARGET_AVX512 static inline void age_avx512(uint16_t *line, uint16_t rank)
{
    __m512i lanes = _mm512_load_si512(line);
    __mmask32 above = _mm512_cmpgt_epi16_mask(lanes, _mm512_set1_epi16((short)rank));
    _mm512_store_si512(line, _mm512_mask_sub_epi16(lanes, above, lanes, _mm512_set1_epi16(1)));
}

/* NOLINTEND(portability-simd-intrinsics) */

#elif defined(__AARCH64EL__) && !defined(RACY_STRICT)
#define KERNELS_NEON
#include <arm_neon.h>

/* Of 16 lanes, a byte each: bit (lane % 8) if it is equal, and else 0. */
static inline uint8x16_t neon_equal_bits(const uint16_t *lanes, uint16x8_t wanted)
{
    uint8x16_t low = vreinterpretq_u8_u16(vceqq_u16(vld1q_u16(lanes), wanted));
    uint8x16_t high = vreinterpretq_u8_u16(vceqq_u16(vld1q_u16(lanes + 8), wanted));
    uint8x16_t bits = vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
    return vandq_u8(vuzp1q_u8(low, high), bits);
}

/* There is no movemask. Three pairwise additions gather each eight bytes into one. */
static inline uint32_t match_neon(const uint16_t *line, uint16_t value)
{
    uint16x8_t wanted = vdupq_n_u16(value);
    uint8x16_t sums = vpaddq_u8(neon_equal_bits(line, wanted), neon_equal_bits(line + 16, wanted));
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(sums, sums)), 0);
}

static inline void age_neon(uint16_t *line, uint16_t rank)
{
    uint16x8_t limit = vdupq_n_u16(rank);
#pragma GCC unroll 4
    for (int lane = 0; lane < LINE_LANES; lane += 8) {
        uint16x8_t lanes = vld1q_u16(line + lane);
        vst1q_u16(line + lane, vaddq_u16(lanes, vcgtq_u16(lanes, limit)));
    }
}
#endif

#endif
