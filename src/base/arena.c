#include "base/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20
};

void *ec_arena_array(ec_arena *arena, size_t count, size_t item_size) {
    size_t size = ec_times(count, item_size);
    /* Graph walks jump all over their arrays, and huge pages spare them most TLB misses. */
    bool huge = size >= HUGE_PAGE;
    void *block = NULL;
    if (arena->failed || size > SIZE_MAX / 2 ||
        posix_memalign(&block, huge ? HUGE_PAGE : CACHE_LINE, CACHE_LINE + size) != 0) {
        arena->failed = true;
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    if (huge) {
        madvise(block, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#endif
    *(void **)block = arena->newest;
    arena->newest = block;
    return memset((char *)block + CACHE_LINE, 0, size);
}

bool ec_arena_ok(const ec_arena *arena, ec_error *error) {
    return !arena->failed || EC_OUT_OF_MEMORY(error);
}

void ec_arena_free(ec_arena *arena) {
    while (arena->newest) {
        void *block = arena->newest;
        arena->newest = *(void **)block;
        free(block);
    }
    arena->failed = false;
}
