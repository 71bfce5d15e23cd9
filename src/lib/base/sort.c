#include "base/sort.h"

#include "base/arena.h"

#include <stdlib.h>

enum {
    MAX_INSERTION_SORT = 48,     /* so few items do not repay a radix sort's histograms */
    MAX_SHORT_DIGIT_SORT = 2048, /* up to here, small histograms beat fewer passes */
    SHORT_DIGIT_BITS = 8,        /* four passes */
    LONG_DIGIT_BITS = 11         /* three passes */
};

static void insertion_sort(uint64_t *keyed, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t moving = keyed[i];
        size_t place = i;
        for (; place > 0 && keyed[place - 1] >> 32 > moving >> 32; place--) {
            keyed[place] = keyed[place - 1];
        }
        keyed[place] = moving;
    }
}

/* Returns digit number `pass` of the key, from the least significant, in base 2^bits. */
static inline size_t digit(uint64_t keyed, size_t pass, size_t bits) {
    return keyed >> (32 + pass * bits) & ((1U << bits) - 1);
}

/* Sorts by least significant digit first. One scan counts the digits for all passes, and a pass
 * is skipped if all keys have the same digit in it. */
EC_INLINE void radix_sort(uint64_t *keyed, uint64_t *spare, size_t count, size_t bits) {
    size_t passes = ec_divide_up(32, bits);
    uint32_t counts[3 << LONG_DIGIT_BITS];
    memset(counts, 0, (passes << bits) * sizeof *counts);
    for (size_t i = 0; i < count; i++) {
        for (size_t pass = 0; pass < passes; pass++) {
            counts[(pass << bits) + digit(keyed[i], pass, bits)]++;
        }
    }
    uint64_t *from = keyed;
    uint64_t *to = spare;
    for (size_t pass = 0; pass < passes; pass++) {
        uint32_t *places = counts + (pass << bits);
        if (places[digit(from[0], pass, bits)] == count) {
            continue;
        }
        uint32_t total = 0;
        for (size_t value = 0; value < 1U << bits; value++) {
            uint32_t bucket_size = places[value];
            places[value] = total;
            total += bucket_size;
        }
        for (size_t i = 0; i < count; i++) {
            to[places[digit(from[i], pass, bits)]++] = from[i];
        }
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != keyed) {
        memcpy(keyed, from, count * sizeof *keyed);
    }
}

void ec_sort_keyed(uint64_t *keyed, uint64_t *spare, size_t count) {
    if (count <= MAX_INSERTION_SORT) {
        insertion_sort(keyed, count);
    } else if (count <= MAX_SHORT_DIGIT_SORT) {
        radix_sort(keyed, spare, count, SHORT_DIGIT_BITS);
    } else {
        radix_sort(keyed, spare, count, LONG_DIGIT_BITS);
    }
}

static int compare_doubles(const void *left, const void *right) {
    double first = *(const double *)left;
    double second = *(const double *)right;
    if (first == second) {
        return 0;
    }
    return first < second ? -1 : 1;
}

void ec_sort_doubles(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_doubles);
}
