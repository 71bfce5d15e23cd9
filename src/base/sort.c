#include "base/sort.h"

#include <stdbool.h>

enum {
    PASSES = 3,
    DIGIT_BITS = 11,
    DIGITS = 1 << DIGIT_BITS,
    RUN = 24,
    FEW = 384
};

static size_t digit(uint64_t keyed, unsigned pass) {
    return keyed >> (32 + pass * DIGIT_BITS) & (DIGITS - 1);
}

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

/* For too few to pay for the counts of a radix sort. */
static void merge_sort(uint64_t *keyed, uint64_t *spare, size_t count) {
    for (size_t first = 0; first < count; first += RUN) {
        insertion_sort(keyed + first, count - first < RUN ? count - first : RUN);
    }
    for (size_t run = RUN; run < count; run *= 2) {
        memcpy(spare, keyed, count * sizeof *keyed);
        for (size_t first = 0; first + run < count; first += 2 * run) {
            size_t end = first + 2 * run < count ? first + 2 * run : count;
            for (size_t left = first, right = first + run, place = first; left < first + run;) {
                bool takes_right = right < end && spare[right] >> 32 < spare[left] >> 32;
                keyed[place++] = spare[takes_right ? right++ : left++];
            }
        }
    }
}

void ec_sort_keyed(uint64_t *keyed, uint64_t *spare, size_t count) {
    if (count <= FEW) {
        merge_sort(keyed, spare, count);
        return;
    }
    uint32_t places[PASSES][DIGITS] = {{0}};
    for (size_t i = 0; i < count; i++) {
        for (unsigned pass = 0; pass < PASSES; pass++) {
            places[pass][digit(keyed[i], pass)]++;
        }
    }
    uint64_t *from = keyed;
    uint64_t *to = spare;
    for (unsigned pass = 0; pass < PASSES; pass++) {
        if (places[pass][digit(from[0], pass)] == count) {
            continue;
        }
        uint32_t total = 0;
        for (size_t value = 0; value < DIGITS; value++) {
            uint32_t tally = places[pass][value];
            places[pass][value] = total;
            total += tally;
        }
        for (size_t i = 0; i < count; i++) {
            to[places[pass][digit(from[i], pass)]++] = from[i];
        }
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != keyed) {
        memcpy(keyed, from, count * sizeof *keyed);
    }
}
