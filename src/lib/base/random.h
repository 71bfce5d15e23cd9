/* Seeded random numbers from SplitMix64, which has a small state and gives the same sequence on
 * every platform. They are not for secrets; see crypto.h. */
#ifndef EC_BASE_RANDOM_H
#define EC_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} ec_random;

/* Scrambles 64 bits with SplitMix64's output function. It is a bijection, and also serves as a
 * hash. */
static inline uint64_t ec_mix(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* Returns the generator for stream number `stream` of a seed. Each parallel run uses a stream of
 * its own, so results do not depend on the order in which threads run. */
static inline ec_random ec_random_stream(uint64_t seed, uint64_t stream) {
    return (ec_random){.state = ec_mix(ec_mix(seed + 1) + stream)};
}

/* Draws 64 random bits. */
static inline uint64_t ec_random_bits(ec_random *random) {
    random->state += 0x9E3779B97F4A7C15U;
    return ec_mix(random->state);
}

/* Draws an integer from [0, bound), uniformly but for a bias of at most bound / 2^32. */
static inline uint32_t ec_random_below(ec_random *random, uint32_t bound) {
    return (uint32_t)((ec_random_bits(random) >> 32) * bound >> 32);
}

/* Draws a number uniformly from [-1, 1). */
static inline double ec_random_signed(ec_random *random) {
    return (double)(int64_t)(ec_random_bits(random) >> 11) * 0x1p-52 - 1;
}

/* Puts the items in random order (the Fisher-Yates shuffle). */
static inline void ec_random_shuffle(ec_random *random, uint32_t *items, uint32_t count) {
    for (uint32_t left = count; left > 1; left--) {
        uint32_t chosen = ec_random_below(random, left);
        uint32_t item = items[chosen];
        items[chosen] = items[left - 1];
        items[left - 1] = item;
    }
}

#endif
