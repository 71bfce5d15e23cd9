/* A binary min-heap of 64-bit integers, in an array that the caller provides. */
#ifndef EC_BASE_HEAP_H
#define EC_BASE_HEAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t *items;
    size_t size;
} ec_heap;

/* Adds an item. The array must have space for it. */
static inline void ec_heap_push(ec_heap *heap, uint64_t item) {
    size_t place = heap->size++;
    for (; place > 0 && heap->items[(place - 1) / 2] > item; place = (place - 1) / 2) {
        heap->items[place] = heap->items[(place - 1) / 2];
    }
    heap->items[place] = item;
}

/* Removes and returns the smallest item. The heap must not be empty. */
static inline uint64_t ec_heap_pop(ec_heap *heap) {
    uint64_t *items = heap->items;
    uint64_t lowest = items[0];
    uint64_t last = items[--heap->size];
    size_t place = 0;
    for (size_t child = 1; child < heap->size; place = child, child = 2 * child + 1) {
        /* Picks the smaller child, without a branch for speed. */
        child += child + 1 < heap->size && items[child + 1] < items[child];
        if (items[child] >= last) {
            break;
        }
        items[place] = items[child];
    }
    items[place] = last;
    return lowest;
}

#endif
