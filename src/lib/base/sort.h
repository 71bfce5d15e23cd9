/* A stable radix sort of items by 32-bit keys, and a plain one of numbers. */
#ifndef EC_BASE_SORT_H
#define EC_BASE_SORT_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* An item and the key that orders it, packed so that they sort as one integer. */
static inline uint64_t ec_keyed(uint32_t key, uint32_t item) {
    return (uint64_t)key << 32 | item;
}

/* Floats that are not negative order as their bits do. */
static inline uint32_t ec_float_key(float value) {
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float ec_key_float(uint32_t key) {
    float value = 0;
    memcpy(&value, &key, sizeof value);
    return value;
}

/* The value if `kept` is 1, and 0 if that is 0, with no branch to mispredict. */
static inline float ec_masked(float value, uint32_t kept) {
    return ec_key_float(ec_float_key(value) & -kept);
}

/* A sum of weights is 0 until it has a term, and never after, even where signs cancel. No weight is
 * light enough for the nudge to change it. */
static inline float ec_add_weight(float sum, float weight) {
    return sum + weight + FLT_MIN;
}

/* In rising order. None is NaN. */
void ec_sort_doubles(double *values, size_t count);

/* Sorts by key, keeping the order of equals. `spare` has room for as many. */
void ec_sort_keyed(uint64_t *keyed, uint64_t *spare, size_t count);

#endif
