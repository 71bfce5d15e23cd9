#include "base/sort.h"

enum {
    PASSES = 3,
    DIGIT_BITS = 11,
    DIGITS = 1 << DIGIT_BITS,
    FEW = 48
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

void ec_sort_keyed(uint64_t *keyed, uint64_t *spare, size_t count) {
    if (count <= FEW) {
        insertion_sort(keyed, count);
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
