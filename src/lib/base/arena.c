#include "base/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    SPARSE_FROM = 1 << 17,
    MAPPED_FROM = 1 << 20,
    SHARED_MAPPING = 16 << 20
};

/* Lies in the cache line before each array. */
typedef struct {
    void *older;
    void *mapping; /* that it is the first in */
    size_t mapped_size;
    bool is_from_heap;
} block_header;

/* The kernel zeroes a page when it is first touched, so room that is never used costs nothing, and
 * threads share the work. */
static block_header map(size_t size) {
    void *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return (block_header){.mapping = mapping == MAP_FAILED ? NULL : mapping, .mapped_size = size};
}

static block_header *map_in_small_pages(size_t size) {
    block_header header = map(size);
    if (!header.mapping) {
        return NULL;
    }
    madvise(header.mapping, size, MADV_NOHUGEPAGE);
    return memcpy(header.mapping, &header, sizeof header);
}

/* Huge pages are several times cheaper to touch, and spare a graph walk most TLB misses. Arrays of
 * middling size share a mapping, so that they can have them too. */
static block_header *map_in_huge_pages(ec_arena *arena, size_t size) {
    size = ec_divide_up(size, CACHE_LINE) * CACHE_LINE;
    block_header header = {0};
    if (size > arena->room) {
        header = map(EC_MAX(size, SHARED_MAPPING) + 2 * (size_t)HUGE_PAGE);
        if (!header.mapping) {
            return NULL;
        }
        madvise(header.mapping, header.mapped_size, MADV_HUGEPAGE);
        arena->unused = (char *)header.mapping + -(uintptr_t)header.mapping % HUGE_PAGE;
        arena->room = header.mapped_size - HUGE_PAGE;
    }
    block_header *block = (void *)arena->unused;
    arena->unused += size;
    arena->room -= size;
    return memcpy(block, &header, sizeof header);
}

static block_header *allocate_block(size_t size) {
    void *room = NULL;
    if (posix_memalign(&room, CACHE_LINE, size) != 0) {
        return NULL;
    }
    block_header *block = memset(room, 0, size);
    block->is_from_heap = true;
    return block;
}

static void *add_block(ec_arena *arena, size_t size, bool is_sparse) {
    block_header *block = NULL;
    if (!arena->failed && size <= SIZE_MAX / 2) {
        block = size < (is_sparse ? SPARSE_FROM : MAPPED_FROM) ? allocate_block(CACHE_LINE + size)
                : is_sparse ? map_in_small_pages(CACHE_LINE + size)
                            : map_in_huge_pages(arena, CACHE_LINE + size);
    }
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    return (char *)block + CACHE_LINE;
}

void *ec_arena_array(ec_arena *arena, size_t count, size_t item_size) {
    return add_block(arena, ec_times(count, item_size), false);
}

void *ec_arena_sparse_array(ec_arena *arena, size_t count, size_t item_size) {
    return add_block(arena, ec_times(count, item_size), true);
}

bool ec_arena_ok(const ec_arena *arena, ec_error *error) {
    return !arena->failed || EC_OUT_OF_MEMORY(error);
}

/* The order is kept, since a mapping must outlive the later arrays in it. */
void ec_arena_adopt(ec_arena *arena, ec_arena *other) {
    void **oldest = &other->newest;
    while (*oldest) {
        oldest = &((block_header *)*oldest)->older;
    }
    *oldest = arena->newest;
    arena->newest = other->newest;
    *other = (ec_arena){0};
}

void ec_arena_free(ec_arena *arena) {
    while (arena->newest) {
        block_header *block = arena->newest;
        arena->newest = block->older;
        if (block->is_from_heap) {
            free(block);
        } else if (block->mapping) {
            munmap(block->mapping, block->mapped_size);
        }
    }
    *arena = (ec_arena){0};
}
