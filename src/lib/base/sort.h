/* A stable radix sort of items by 32-bit keys, a sort of doubles, and tricks with the bits of
 * floats for keys and inner loops. */
#ifndef EC_BASE_SORT_H
#define EC_BASE_SORT_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Packs a sort key into the high 32 bits and an item into the low 32 bits. To unpack them, use
 * `keyed >> 32` and `(uint32_t)keyed`. */
static inline uint64_t ec_keyed(uint32_t key, uint32_t item) {
    return (uint64_t)key << 32 | item;
}

/* Returns the bits of a float. For floats that are not negative, these sort in the same order as
 * the values, so they can serve as a key. */
static inline uint32_t ec_float_key(float value) {
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Returns the float with these bits: the inverse of ec_float_key. */
static inline float ec_key_float(uint32_t key) {
    float value = 0;
    memcpy(&value, &key, sizeof value);
    return value;
}

/* Returns `value` if `kept` is 1, and 0 if `kept` is 0. It has no branch, for speed. */
static inline float ec_masked(float value, uint32_t kept) {
    return ec_key_float(ec_float_key(value) & -kept);
}

/* Adds an edge weight to a sum, for loops that take a sum of 0 to mean "no term added yet". The
 * extra FLT_MIN keeps the sum from returning to 0 when positive and negative weights cancel.
 * Otherwise it is lost in rounding, because a network's weights are all far larger. */
static inline float ec_add_weight(float sum, float weight) {
    return sum + weight + FLT_MIN;
}

/* Sorts the values in ascending order. None may be NaN. */
void ec_sort_doubles(double *values, size_t count);

/* Sorts values made by ec_keyed in ascending order of key. Items with equal keys keep their
 * order. `spare` is scratch space for `count` values. */
void ec_sort_keyed(uint64_t *keyed, uint64_t *spare, size_t count);

#endif
