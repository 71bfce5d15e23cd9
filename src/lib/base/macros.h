/* Small macros and helpers that the whole library uses. */
#ifndef EC_BASE_MACROS_H
#define EC_BASE_MACROS_H

#include <stddef.h>
#include <stdint.h>

#define EC_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define EC_MIN(left, right) ((left) < (right) ? (left) : (right))
#define EC_MAX(left, right) ((left) > (right) ? (left) : (right))

/* Stands for "no node", "no community" or any other missing 32-bit index. */
#define EC_NONE UINT32_MAX

/* Declares a function that only prefetches. Unless such a function is inlined first, GCC decides
 * that it has no effect and drops the call. */
#define EC_PREFETCHER __attribute__((always_inline)) static inline

/* Forces inlining, so that the compiler specializes the body for each caller's constant
 * arguments. */
#define EC_INLINE __attribute__((always_inline)) static inline

/* Returns total / part, rounded up. */
static inline size_t ec_divide_up(size_t total, size_t part) {
    return (total + part - 1) / part;
}

#endif
