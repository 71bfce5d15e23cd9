#include "base/sort.h"

#include <stdlib.h>

#include "base/arena.h"

enum {
    FEW = 48, /* too few to pay for the counts of a radix sort */
    MANY = 2048,
    SHORT_DIGIT = 8, /* bits */
    LONG_DIGIT = 11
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

static inline size_t digit(uint64_t keyed, size_t pass, size_t bits) {
    return keyed >> (32 + pass * bits) & ((1U << bits) - 1);
}

EC_INLINE void radix_sort(uint64_t *keyed, uint64_t *spare, size_t count, size_t bits) {
    size_t passes = ec_divide_up(32, bits);
    uint32_t counts[3 << LONG_DIGIT];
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
            uint32_t tally = places[value];
            places[value] = total;
            total += tally;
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
    if (count <= FEW) {
        insertion_sort(keyed, count);
    } else if (count <= MANY) {
        radix_sort(keyed, spare, count, SHORT_DIGIT);
    } else {
        radix_sort(keyed, spare, count, LONG_DIGIT);
    }
}

static int by_value(const void *left, const void *right) {
    double first = *(const double *)left;
    double second = *(const double *)right;
    if (first == second) {
        return 0;
    }
    return first < second ? -1 : 1;
}

void ec_sort_doubles(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
}
