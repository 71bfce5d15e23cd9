#include "graph/overlap.h"

#include "base/sort.h"

#include <math.h>

/* Of the likeliest overlap's probability. */
#define NEGLIGIBLE 1e-18

bool ec_count_overlaps(const uint32_t *own, const uint32_t *other, uint32_t count, ec_arena *arena,
                       ec_overlaps *table, ec_error *error) {
    uint64_t *order = EC_ARRAY(arena, uint64_t, 2 * (size_t)count);
    *table = (ec_overlaps){EC_ARRAY(arena, ec_overlap, count),
                           .own_sizes = EC_ARRAY(arena, uint32_t, count),
                           .other_sizes = EC_ARRAY(arena, uint32_t, count)};
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < count; node++) {
        order[table->node_count] = ec_keyed(own[node], other[node]);
        table->node_count += other[node] != EC_NONE;
    }
    ec_sort_keyed(order, order + count, table->node_count);
    for (uint32_t i = 0; i < table->node_count; i++) {
        order[i] = ec_keyed((uint32_t)order[i], (uint32_t)(order[i] >> 32));
    }
    ec_sort_keyed(order, order + count, table->node_count);
    for (uint32_t i = 0; i < table->node_count; i++) {
        table->other_count += i == 0 || order[i] >> 32 != order[i - 1] >> 32;
        if (i == 0 || order[i] != order[i - 1]) {
            table->cells[table->count++] = (ec_overlap){
                (uint32_t)order[i], (uint32_t)(order[i] >> 32), table->other_count - 1};
        }
        table->cells[table->count - 1].shared++;
        table->own_sizes[(uint32_t)order[i]]++;
        table->other_sizes[table->other_count - 1]++;
        table->own_count = EC_MAX(table->own_count, (uint32_t)order[i] + 1);
    }
    return true;
}

static double information(double shared, double left, double right, double total) {
    return shared > 0 ? shared / total * log(total * shared / (left * right)) : 0;
}

/* The overlap of two random sets is hypergeometric. Its terms are summed outwards from the mode. */
static double expected_information(double left, double right, double total) {
    double mode = floor((left + 1) * (right + 1) / (total + 2));
    double sum = information(mode, left, right, total);
    double weights = 1;
    for (int step = -1; step <= 1; step += 2) {
        double weight = 1;
        for (int64_t next = (int64_t)mode + step; weight > NEGLIGIBLE; next += step) {
            double upper = (double)(next + (step < 0));
            double ways[] = {(left - upper + 1) * (right - upper + 1),
                             upper * (total - left - right + upper)};
            weight *= ways[step < 0] > 0 ? ways[step < 0] / ways[step > 0] : 0;
            sum += weight > 0 ? weight * information((double)next, left, right, total) : 0;
            weights += weight;
        }
    }
    return sum / weights;
}

/* One labelling's sizes. Few of them differ, however many there are. */
typedef struct {
    uint64_t *distinct; /* keyed by size, with how many have it */
    uint32_t distinct_count;
    uint32_t groups;
    double entropy;
    double pairs;
} margin;

static margin margin_of(const uint32_t *sizes, uint32_t count, double total, uint64_t *room) {
    margin sums = {room};
    for (uint32_t i = 0; i < count; i++) {
        room[sums.groups] = ec_keyed(sizes[i], 1);
        sums.groups += sizes[i] > 0;
        sums.entropy += information(sizes[i], sizes[i], sizes[i], total);
        sums.pairs += sizes[i] * (sizes[i] - 1.0) / 2;
    }
    ec_sort_keyed(room, room + count, sums.groups);
    for (uint32_t i = 0; i < sums.groups; i++) {
        if (i > 0 && room[i] >> 32 == room[sums.distinct_count - 1] >> 32) {
            room[sums.distinct_count - 1]++;
        } else {
            room[sums.distinct_count++] = room[i];
        }
    }
    return sums;
}

bool ec_score_agreement(const ec_overlaps *table, ec_agreement *scores, ec_error *error) {
    ec_arena arena = {0};
    uint64_t *rooms[] = {EC_ARRAY(&arena, uint64_t, 2 * (size_t)table->own_count),
                         EC_ARRAY(&arena, uint64_t, 2 * (size_t)table->other_count)};
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    double total = table->node_count;
    margin own = margin_of(table->own_sizes, table->own_count, total, rooms[0]);
    margin other = margin_of(table->other_sizes, table->other_count, total, rooms[1]);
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
    /* Equal partitions are the only ones for which a scale can be 0. */
    if (table->count == own.groups && table->count == other.groups) {
        *scores = (ec_agreement){1, 1, 1};
        return true;
    }
    double entropy = (own.entropy + other.entropy) / 2;
    double chance_pairs = own.pairs * other.pairs / (total * (total - 1) / 2);
    *scores =
        (ec_agreement){(mutual - expected) / (entropy - expected), fmax(mutual, 0) / entropy,
                       (pairs - chance_pairs) / ((own.pairs + other.pairs) / 2 - chance_pairs)};
    return true;
}
