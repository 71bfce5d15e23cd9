#include "base/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Sizes in bytes. */
enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    MIN_SPARSE_MAPPING = 1 << 17,  /* smaller sparse arrays come from the heap */
    MIN_HUGE_PAGE_ARRAY = 1 << 20, /* smaller ordinary arrays come from the heap */
    MIN_SHARED_MAPPING = 16 << 20  /* the usable size of a huge-page mapping is at least this */
};

/* A block is this header, padded to a cache line, followed by one array. */
typedef struct {
    void *older;   /* the block that was allocated before this one */
    void *mapping; /* the mapping to release with this block, if it is the first block in one */
    size_t mapped_size;
    bool is_from_heap;
} block_header;

/* Maps anonymous memory; `mapping` is NULL on failure. The kernel zeroes a page when it is first
 * touched, so pages that are never used cost nothing, and the threads that fill an array share
 * the work of zeroing it. */
static block_header map_pages(size_t size) {
    void *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return (block_header){.mapping = mapping == MAP_FAILED ? NULL : mapping, .mapped_size = size};
}

/* Gives a block its own mapping in small pages. With huge pages, one write would commit 2 MiB. */
static block_header *map_in_small_pages(size_t size) {
    block_header header = map_pages(size);
    if (!header.mapping) {
        return NULL;
    }
    madvise(header.mapping, size, MADV_NOHUGEPAGE);
    return memcpy(header.mapping, &header, sizeof header);
}

/* Takes a block from the arena's latest huge-page mapping, or from a new one if it does not fit.
 * Huge pages are several times cheaper to touch for the first time, and avoid most TLB misses
 * when a graph is traversed. Medium-sized arrays share a mapping so that they benefit too. */
static block_header *map_in_huge_pages(ec_arena *arena, size_t size) {
    size = ec_divide_up(size, CACHE_LINE) * CACHE_LINE;
    block_header header = {0};
    if (size > arena->free_size) {
        header = map_pages(EC_MAX(size, MIN_SHARED_MAPPING) + 2 * (size_t)HUGE_PAGE);
        if (!header.mapping) {
            return NULL;
        }
        madvise(header.mapping, header.mapped_size, MADV_HUGEPAGE);
        arena->free_space = (char *)header.mapping + -(uintptr_t)header.mapping % HUGE_PAGE;
        arena->free_size = header.mapped_size - HUGE_PAGE;
    }
    block_header *block = (void *)arena->free_space;
    arena->free_space += size;
    arena->free_size -= size;
    return memcpy(block, &header, sizeof header);
}

static block_header *allocate_on_heap(size_t size) {
    void *memory = NULL;
    if (posix_memalign(&memory, CACHE_LINE, size) != 0) {
        return NULL;
    }
    block_header *block = memset(memory, 0, size);
    block->is_from_heap = true;
    return block;
}

static block_header *allocate_block(ec_arena *arena, size_t size, bool is_sparse) {
    size_t min_mapped = is_sparse ? MIN_SPARSE_MAPPING : MIN_HUGE_PAGE_ARRAY;
    if (size < min_mapped) {
        return allocate_on_heap(CACHE_LINE + size);
    }
    if (is_sparse) {
        return map_in_small_pages(CACHE_LINE + size);
    }
    return map_in_huge_pages(arena, CACHE_LINE + size);
}

/* Allocates a block, links it into the arena, and returns its array of `size` bytes. */
static void *add_block(ec_arena *arena, size_t size, bool is_sparse) {
    block_header *block = NULL;
    if (!arena->failed && size <= SIZE_MAX / 2) {
        block = allocate_block(arena, size, is_sparse);
    }
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->newest_block;
    arena->newest_block = block;
    return (char *)block + CACHE_LINE;
}

void *ec_arena_array(ec_arena *arena, size_t count, size_t item_size) {
    return add_block(arena, ec_saturating_product(count, item_size), false);
}

void *ec_arena_sparse_array(ec_arena *arena, size_t count, size_t item_size) {
    return add_block(arena, ec_saturating_product(count, item_size), true);
}

bool ec_arena_ok(const ec_arena *arena, ec_error *error) {
    return !arena->failed || EC_OUT_OF_MEMORY(error);
}

/* The blocks keep their order. They are freed newest first, and the block that releases a shared
 * mapping must come after the other blocks in that mapping. */
void ec_arena_adopt(ec_arena *arena, ec_arena *other) {
    void **oldest = &other->newest_block;
    while (*oldest) {
        oldest = &((block_header *)*oldest)->older;
    }
    *oldest = arena->newest_block;
    arena->newest_block = other->newest_block;
    *other = (ec_arena){0};
}

void ec_arena_free(ec_arena *arena) {
    while (arena->newest_block) {
        block_header *block = arena->newest_block;
        arena->newest_block = block->older;
        if (block->is_from_heap) {
            free(block);
        } else if (block->mapping) {
            munmap(block->mapping, block->mapped_size);
        }
    }
    *arena = (ec_arena){0};
}
