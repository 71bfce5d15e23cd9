/* SplitMix64: small, seeded, and the same everywhere. */
#ifndef EC_BASE_RANDOM_H
#define EC_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} ec_random;

static inline uint64_t ec_mix(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* One of a seed's independent streams. */
static inline ec_random ec_random_stream(uint64_t seed, uint64_t stream) {
    return (ec_random){ec_mix(ec_mix(seed + 1) + stream)};
}

static inline uint64_t ec_random_bits(ec_random *random) {
    random->state += 0x9E3779B97F4A7C15U;
    return ec_mix(random->state);
}

static inline uint32_t ec_random_below(ec_random *random, uint32_t bound) {
    return (uint32_t)((ec_random_bits(random) >> 32) * bound >> 32);
}

/* Uniform in [-1, 1). */
static inline double ec_random_signed(ec_random *random) {
    return (double)(int64_t)(ec_random_bits(random) >> 11) * 0x1p-52 - 1;
}

static inline void ec_random_shuffle(ec_random *random, uint32_t *items, uint32_t count) {
    for (uint32_t left = count; left > 1; left--) {
        uint32_t chosen = ec_random_below(random, left);
        uint32_t item = items[chosen];
        items[chosen] = items[left - 1];
        items[left - 1] = item;
    }
}

#endif
