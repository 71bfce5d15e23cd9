/* A binary heap of 64-bit integers, lowest first. The caller provides the room. */
#ifndef EC_BASE_HEAP_H
#define EC_BASE_HEAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t *items;
    size_t size;
} ec_heap;

static inline void ec_heap_push(ec_heap *heap, uint64_t item) {
    size_t place = heap->size++;
    for (; place > 0 && heap->items[(place - 1) / 2] > item; place = (place - 1) / 2) {
        heap->items[place] = heap->items[(place - 1) / 2];
    }
    heap->items[place] = item;
}

static inline uint64_t ec_heap_pop(ec_heap *heap) {
    uint64_t *items = heap->items;
    uint64_t lowest = items[0];
    uint64_t last = items[--heap->size];
    size_t place = 0;
    for (size_t child = 1; child < heap->size; place = child, child = 2 * child + 1) {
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
