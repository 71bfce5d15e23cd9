#include "base/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    MAPPED_FROM = 1 << 19
};

/* Lies in the cache line before each array. */
typedef struct {
    void *older;
    void *mapping; /* NULL if it came from the heap */
    size_t mapped_size;
} block_header;

/* The kernel zeroes a page when it is first touched, so room that is never used costs nothing, and
 * threads share the work. Graph walks jump all over their arrays, and huge pages spare them most
 * TLB misses. */
static block_header *map_block(size_t size) {
    size_t padded = size + (size >= HUGE_PAGE ? HUGE_PAGE : 0);
    char *mapping = mmap(NULL, padded, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        return NULL;
    }
    block_header *block = (void *)(mapping + (padded > size ? -(uintptr_t)mapping % HUGE_PAGE : 0));
    madvise(block, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    *block = (block_header){NULL, mapping, padded};
    return block;
}

static block_header *allocate_block(size_t size) {
    void *block = NULL;
    return posix_memalign(&block, CACHE_LINE, size) == 0 ? memset(block, 0, size) : NULL;
}

void *ec_arena_array(ec_arena *arena, size_t count, size_t item_size) {
    size_t size = ec_times(count, item_size);
    block_header *block =
        arena->failed || size > SIZE_MAX / 2
            ? NULL
            : (size >= MAPPED_FROM ? map_block : allocate_block)(CACHE_LINE + size);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    return (char *)block + CACHE_LINE;
}

bool ec_arena_ok(const ec_arena *arena, ec_error *error) {
    return !arena->failed || EC_OUT_OF_MEMORY(error);
}

void ec_arena_adopt(ec_arena *arena, ec_arena *other) {
    while (other->newest) {
        block_header *block = other->newest;
        other->newest = block->older;
        block->older = arena->newest;
        arena->newest = block;
    }
}

void ec_arena_free(ec_arena *arena) {
    while (arena->newest) {
        block_header *block = arena->newest;
        arena->newest = block->older;
        if (block->mapping) {
            munmap(block->mapping, block->mapped_size);
        } else {
            free(block);
        }
    }
    arena->failed = false;
}
