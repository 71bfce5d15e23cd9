/* An arena is a set of arrays that are freed together. Once an allocation fails, all later ones
 * fail too, so a caller can allocate several arrays and then check once with ec_arena_ok. */
#ifndef EC_BASE_ARENA_H
#define EC_BASE_ARENA_H

#include "base/error.h"
#include "base/macros.h"

#include <stdint.h>

/* A zeroed arena is empty and ready for use. It is not safe to share between threads. */
typedef struct {
    void *newest_block; /* the head of the list of allocated blocks */
    char *free_space;   /* the unused tail of the latest huge-page mapping */
    size_t free_size;   /* its size in bytes */
    bool failed;        /* an allocation has failed */
} ec_arena;

/* Allocates a zeroed array, or returns NULL and marks the arena as failed. The array is aligned
 * to a cache line, so that BLAS takes the same code path, and rounds the same way, on every run. */
void *ec_arena_array(ec_arena *arena, size_t count, size_t item_size);
#define EC_ARRAY(arena, type, count) ((type *)ec_arena_array(arena, count, sizeof(type)))

/* Allocates a zeroed, aligned array of which only a small part is likely to be written. If it is
 * large, pages that are never touched take no memory. Returns NULL and marks the arena as failed
 * if there is no memory. */
void *ec_arena_sparse_array(ec_arena *arena, size_t count, size_t item_size);
#define EC_SPARSE_ARRAY(arena, type, count)                                                        \
    ((type *)ec_arena_sparse_array(arena, count, sizeof(type)))

/* Returns left * right, or SIZE_MAX on overflow, so that an allocation of that size fails. */
static inline size_t ec_saturating_product(size_t left, size_t right) {
    size_t product = 0;
    return __builtin_mul_overflow(left, right, &product) ? SIZE_MAX : product;
}

/* Returns false, with an out-of-memory error, if any allocation from the arena has failed. */
bool ec_arena_ok(const ec_arena *arena, ec_error *error);

/* Moves all arrays of `other` into `arena`, and leaves `other` empty. The arrays keep their
 * addresses. */
void ec_arena_adopt(ec_arena *arena, ec_arena *other);

/* Frees all arrays, and leaves the arena empty and ready for use. */
void ec_arena_free(ec_arena *arena);

#endif
