/* Arrays that are freed together. A failure sticks, so a run of allocations needs one check. */
#ifndef EC_BASE_ARENA_H
#define EC_BASE_ARENA_H

#include "base/error.h"

#include <stdint.h>

typedef struct {
    void *newest;
    char *unused; /* in the last mapping */
    size_t room;
    bool failed;
} ec_arena;

/* Zeroed, and aligned to a cache line so that BLAS takes the same path on every run. */
void *ec_arena_array(ec_arena *arena, size_t count, size_t item_size);
#define EC_ARRAY(arena, type, count) ((type *)ec_arena_array(arena, count, sizeof(type)))

/* The same, for room of which little is likely to be written. */
void *ec_arena_sparse_array(ec_arena *arena, size_t count, size_t item_size);
#define EC_SPARSE_ARRAY(arena, type, count)                                                        \
    ((type *)ec_arena_sparse_array(arena, count, sizeof(type)))

/* A product that saturates, so that an overflow fails the allocation. */
static inline size_t ec_times(size_t left, size_t right) {
    size_t product = 0;
    return __builtin_mul_overflow(left, right, &product) ? SIZE_MAX : product;
}

bool ec_arena_ok(const ec_arena *arena, ec_error *error);

/* Takes over the arrays of another. */
void ec_arena_adopt(ec_arena *arena, ec_arena *other);
void ec_arena_free(ec_arena *arena);

#define EC_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define EC_MIN(left, right) ((left) < (right) ? (left) : (right))
#define EC_MAX(left, right) ((left) > (right) ? (left) : (right))
#define EC_NONE UINT32_MAX

/* For a function that only prefetches. GCC takes it for one with no effect, and drops the call,
 * unless it is inlined first. */
#define EC_PREFETCHER __attribute__((always_inline)) static inline

/* For a body that each caller's constants turn into a loop of its own. */
#define EC_INLINE __attribute__((always_inline)) static inline

static inline size_t ec_divide_up(size_t total, size_t part) {
    return (total + part - 1) / part;
}

#endif
