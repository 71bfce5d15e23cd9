#include "graph/overlap.h"

#include "base/sort.h"

#include <math.h>

/* expected_information stops at overlaps that are this much less likely than the likeliest. */
#define MIN_RELATIVE_PROBABILITY 1e-18

bool ec_count_overlaps(const uint32_t *own, const uint32_t *other, uint32_t count, ec_arena *arena,
                       ec_overlaps *table, ec_error *error) {
    uint64_t *order = EC_ARRAY(arena, uint64_t, 2 * (size_t)count);
    *table = (ec_overlaps){.cells = EC_ARRAY(arena, ec_overlap, count),
                           .own_sizes = EC_ARRAY(arena, uint32_t, count),
                           .other_sizes = EC_ARRAY(arena, uint32_t, count)};
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < count; node++) {
        if (other[node] != EC_NONE) {
            order[table->node_count++] = ec_keyed(own[node], other[node]);
        }
    }
    /* Two stable sorts, with key and item exchanged in between, order by other label, then own. */
    ec_sort_keyed(order, order + count, table->node_count);
    for (uint32_t i = 0; i < table->node_count; i++) {
        order[i] = ec_keyed((uint32_t)order[i], (uint32_t)(order[i] >> 32));
    }
    ec_sort_keyed(order, order + count, table->node_count);
    for (uint32_t i = 0; i < table->node_count; i++) {
        uint32_t own_label = (uint32_t)order[i];
        uint32_t other_label = (uint32_t)(order[i] >> 32);
        if (i == 0 || other_label != order[i - 1] >> 32) {
            table->other_count++;
        }
        if (i == 0 || order[i] != order[i - 1]) {
            table->cells[table->count++] = (ec_overlap){
                .own = own_label, .other = other_label, .other_rank = table->other_count - 1};
        }
        table->cells[table->count - 1].shared++;
        table->own_sizes[own_label]++;
        table->other_sizes[table->other_count - 1]++;
        table->own_count = EC_MAX(table->own_count, own_label + 1);
    }
    return true;
}

/* Returns one cell's term of the mutual information, for two groups of `left` and `right` nodes
 * out of `total` that have `shared` nodes in common. */
static double information(double shared, double left, double right, double total) {
    return shared > 0 ? shared / total * log(total * shared / (left * right)) : 0;
}

/* Returns the mean of information() for two random groups of these sizes. Their overlap k is
 * hypergeometric. The sum runs outwards from the mode in both directions, with probabilities
 * relative to the mode's, using
 *
 *     P(k) / P(k - 1) = (left - k + 1) (right - k + 1) / (k (total - left - right + k)) */
static double expected_information(double left, double right, double total) {
    double mode = floor((left + 1) * (right + 1) / (total + 2));
    double sum = information(mode, left, right, total);
    double weights = 1;
    for (int step = -1; step <= 1; step += 2) {
        double weight = 1;
        for (int64_t next = (int64_t)mode + step; weight > MIN_RELATIVE_PROBABILITY; next += step) {
            double upper = (double)(next + (step < 0));
            /* The numerator and denominator at k = upper. Going down, the ratio is inverted. */
            double ways[] = {(left - upper + 1) * (right - upper + 1),
                             upper * (total - left - right + upper)};
            weight *= ways[step < 0] > 0 ? ways[step < 0] / ways[step > 0] : 0;
            sum += weight > 0 ? weight * information((double)next, left, right, total) : 0;
            weights += weight;
        }
    }
    return sum / weights;
}

/* The group sizes of one labelling. Even many groups have few distinct sizes, so the expected
 * mutual information is summed over pairs of distinct sizes. */
typedef struct {
    uint64_t *distinct; /* ec_keyed(size, number of groups of that size) */
    uint32_t distinct_count;
    uint32_t groups; /* the number of groups that are not empty */
    double entropy;
    double pairs; /* the number of pairs of nodes that share a group */
} marginal;

/* Summarizes `count` group sizes. `scratch` has 2 * count entries, and holds `distinct`
 * afterwards. */
static marginal marginal_of(const uint32_t *sizes, uint32_t count, double total,
                            uint64_t *scratch) {
    marginal sums = {.distinct = scratch};
    for (uint32_t i = 0; i < count; i++) {
        if (sizes[i] > 0) {
            scratch[sums.groups++] = ec_keyed(sizes[i], 1);
        }
        sums.entropy += information(sizes[i], sizes[i], sizes[i], total);
        sums.pairs += sizes[i] * (sizes[i] - 1.0) / 2;
    }
    ec_sort_keyed(scratch, scratch + count, sums.groups);
    for (uint32_t i = 0; i < sums.groups; i++) {
        if (i > 0 && scratch[i] >> 32 == scratch[sums.distinct_count - 1] >> 32) {
            scratch[sums.distinct_count - 1]++;
        } else {
            scratch[sums.distinct_count++] = scratch[i];
        }
    }
    return sums;
}

bool ec_score_agreement(const ec_overlaps *table, ec_agreement *scores, ec_error *error) {
    ec_arena arena = {0};
    uint64_t *scratch[] = {EC_ARRAY(&arena, uint64_t, 2 * (size_t)table->own_count),
                           EC_ARRAY(&arena, uint64_t, 2 * (size_t)table->other_count)};
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    double total = table->node_count;
    marginal own = marginal_of(table->own_sizes, table->own_count, total, scratch[0]);
    marginal other = marginal_of(table->other_sizes, table->other_count, total, scratch[1]);
    double mutual = 0;
    double pairs = 0;
    for (const ec_overlap *cell = table->cells; cell < table->cells + table->count; cell++) {
        mutual += information(cell->shared, table->own_sizes[cell->own],
                              table->other_sizes[cell->other_rank], total);
        pairs += cell->shared * (cell->shared - 1.0) / 2;
    }
    double expected = 0;
    for (const uint64_t *left = own.distinct; left < own.distinct + own.distinct_count; left++) {
        for (const uint64_t *right = other.distinct; right < other.distinct + other.distinct_count;
             right++) {
            expected += (double)(uint32_t)*left * (uint32_t)*right *
                        expected_information((double)(*left >> 32), (double)(*right >> 32), total);
        }
    }
    ec_arena_free(&arena);
    /* The partitions are equal. This is the only case in which a denominator below can be 0. */
    if (table->count == own.groups && table->count == other.groups) {
        *scores = (ec_agreement){.adjusted_mutual_information = 1,
                                 .normalized_mutual_information = 1,
                                 .adjusted_rand_index = 1};
        return true;
    }
    double entropy = (own.entropy + other.entropy) / 2;
    double expected_pairs = own.pairs * other.pairs / (total * (total - 1) / 2);
    *scores =
        (ec_agreement){.adjusted_mutual_information = (mutual - expected) / (entropy - expected),
                       .normalized_mutual_information = fmax(mutual, 0) / entropy,
                       .adjusted_rand_index = (pairs - expected_pairs) /
                                              ((own.pairs + other.pairs) / 2 - expected_pairs)};
    return true;
}
