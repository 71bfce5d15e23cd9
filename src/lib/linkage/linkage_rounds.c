/* No merge brings two clusters closer. So a cluster waits under a lower bound of its distance to
 * any other, and one that has taken in all within the ceiling is done for the round: no cluster's
 * links are read twice in one. */
#include "linkage/linkage_rounds.h"

#include "base/sort.h"

#include <math.h>

enum {
    SAMPLE = 256,
    CHECK_EVERY = 1 << 18,
    AHEAD = 8
};

/* The share of the clusters that a round takes up. The best cut lies among the last merges. */
#define EARLY_SHARE 0.7
#define LATE_SHARE 0.2
#define LATE_FROM 0.004
#define EXPECTED_PASSES 3.5

typedef struct ec_round_link {
    uint32_t other; /* a node of the other cluster */
    float separation;
    float weight;
} link;

/* With its link to the cluster that is growing, whose weight is 0 if there is none. */
typedef struct ec_round_cluster {
    uint32_t parent;
    float separation;
    float weight;
} cluster;

/* A cluster's links lie in a chain of its members' rows. */
typedef struct ec_round_segment {
    uint32_t size;
    uint32_t next;
} segment;

void ec_rounds_init(ec_rounds *rounds, const ec_embedding *embedding, ec_arena *arena) {
    size_t nodes = embedding->network->node_count;
    size_t arcs = 2 * (size_t)embedding->network->edge_count;
    *rounds = (ec_rounds){embedding,
                          EC_ARRAY(arena, cluster, nodes),
                          EC_ARRAY(arena, segment, nodes),
                          EC_ARRAY(arena, link, arcs),
                          .bounds = EC_ARRAY(arena, float, nodes),
                          .waiting = EC_ARRAY(arena, uint32_t, nodes),
                          .touched = EC_SPARSE_ARRAY(arena, uint32_t, nodes + 1),
                          .points = ec_arena_array(arena, nodes, sizeof *rounds->points)};
    /* The points are needed only before the first join is made. */
    _Static_assert(sizeof *rounds->joins <= sizeof *rounds->points, "they share their room");
    rounds->joins = (void *)rounds->points;
}

/* On the unit sphere, half the squared distance is 1 - cos. */
static void place_points(const ec_rounds *rounds, uint32_t dimension) {
    const ec_embedding *embedding = rounds->embedding;
    for (uint32_t node = 0; node < embedding->network->node_count; node++) {
        double point[EC_ROUNDS_DIMENSIONS] = {0};
        double square = 0;
        for (uint32_t i = 0; i < dimension; i++) {
            point[i] = ec_coordinate(embedding, node, i + 1);
            square += point[i] * point[i];
        }
        double scale = embedding->metric == EC_ANGULAR && square > 0 ? sqrt(0.5 / square) : 1;
        for (uint32_t i = 0; i < EC_ROUNDS_DIMENSIONS; i++) {
            rounds->points[node][i] = (float)(scale * point[i]);
        }
    }
}

static float separation_of(const float *left, const float *right) {
    float sums[4];
    for (size_t i = 0; i < 4; i++) {
        sums[i] = (left[i] - right[i]) * (left[i] - right[i]) +
                  (left[i + 4] - right[i + 4]) * (left[i + 4] - right[i + 4]);
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* A sweep has a run for each dimension, and a run reads each arc about three times. */
static bool count_work(const ec_rounds *rounds, size_t work, ec_task *task, ec_error *error) {
    double arcs = 2.0 * rounds->embedding->network->edge_count;
    ec_task_advance(task, (double)work / (EXPECTED_PASSES * arcs * EC_ROUNDS_DIMENSIONS));
    return ec_task_checkpoint(task, error);
}

static bool measure_links(const ec_rounds *rounds, ec_task *task, ec_error *error) {
    const ec_network *network = rounds->embedding->network;
    uint32_t last = 2 * network->edge_count - 1;
    for (uint32_t node = 0, arc = 0, counted = 0; node < network->node_count; node++) {
        float nearest = INFINITY;
        for (; arc < network->row_start[node + 1]; arc++) {
            __builtin_prefetch(rounds->points[network->neighbor[EC_MIN(arc + 4 * AHEAD, last)]]);
            uint32_t other = network->neighbor[arc];
            float separation = separation_of(rounds->points[node], rounds->points[other]);
            rounds->links[arc] =
                (link){other, separation, network->single_weight ? network->single_weight[arc] : 1};
            nearest = EC_MIN(nearest, separation);
        }
        rounds->clusters[node] = (cluster){node};
        rounds->segments[node] = (segment){ec_node_degree(network, node), EC_NONE};
        rounds->bounds[node] = nearest;
        rounds->waiting[node] = node;
        if (arc - counted > CHECK_EVERY) {
            if (!count_work(rounds, arc - counted, task, error)) {
                return false;
            }
            counted = arc;
        }
    }
    return true;
}

typedef struct {
    uint32_t self;
    uint32_t last_segment;
    uint32_t touched;
    size_t work;
} growth;

EC_PREFETCHER void prefetch_row(const ec_rounds *rounds, uint32_t row) {
    const char *links = (const char *)(rounds->links + rounds->embedding->network->row_start[row]);
    __builtin_prefetch(&rounds->segments[row]);
    for (size_t line = 0; line < 3; line++) {
        __builtin_prefetch(links + 64 * line);
    }
}

/* Adds a cluster's links to those of the one that grows, and its chain to that one's. */
static void take_links(const ec_rounds *rounds, uint32_t from, growth *state) {
    const uint32_t *row_start = rounds->embedding->network->row_start;
    cluster *clusters = rounds->clusters;
    uint32_t touched = state->touched;
    uint32_t last_node = rounds->embedding->network->node_count - 1;
    for (uint32_t row = from; row != EC_NONE; row = rounds->segments[row].next) {
        prefetch_row(rounds, EC_MIN(rounds->segments[row].next, last_node));
        const link *end = rounds->links + row_start[row] + rounds->segments[row].size;
        for (const link *next = rounds->links + row_start[row]; next < end; next++) {
            uint32_t other = clusters[clusters[next->other].parent].parent;
            while (clusters[other].parent != other) {
                other = clusters[next->other].parent = clusters[other].parent;
            }
            cluster *found = &clusters[other];
            rounds->touched[touched] = other;
            touched += ec_float_key(found->weight) == 0;
            found->weight = ec_add_weight(found->weight, next->weight);
            found->separation = EC_MAX(found->separation, next->separation);
        }
        state->work += 1 + rounds->segments[row].size;
        state->last_segment = row;
    }
    state->touched = touched;
}

/* Writes the links back into the chain, and returns the shortest. */
static float store_links(const ec_rounds *rounds, const growth *state) {
    const ec_network *network = rounds->embedding->network;
    float nearest = INFINITY;
    uint32_t row = state->self;
    uint32_t size = 0;
    for (uint32_t i = 0; i < state->touched; i++) {
        uint32_t other = rounds->touched[i];
        cluster *found = &rounds->clusters[other];
        if (found->parent == other && other != state->self) {
            while (size == ec_node_degree(network, row)) {
                rounds->segments[row].size = size;
                row = rounds->segments[row].next;
                size = 0;
            }
            rounds->links[network->row_start[row] + size++] =
                (link){other, found->separation, found->weight};
            nearest = EC_MIN(nearest, found->separation);
        }
        found->separation = found->weight = 0;
    }
    rounds->segments[row].size = size;
    rounds->segments[row].next = EC_NONE;
    return nearest;
}

/* Breadth first: those that it touches join the list while the list is gone over. */
static size_t grow(ec_rounds *rounds, uint32_t self, float ceiling) {
    growth state = {self};
    take_links(rounds, self, &state);
    for (uint32_t i = 0, fetched = 0; i < state.touched; i++) {
        uint32_t other = rounds->touched[i];
        cluster *found = &rounds->clusters[other];
        if (found->separation <= ceiling && other != self) {
            for (fetched = EC_MAX(fetched, i); fetched < EC_MIN(state.touched, i + 2 * AHEAD);
                 fetched++) {
                uint32_t soon = rounds->touched[fetched];
                prefetch_row(rounds, rounds->clusters[soon].separation <= ceiling ? soon : other);
            }
            rounds->joins[rounds->join_count++] =
                (ec_join){self, other, found->separation, found->weight};
            found->parent = self;
            rounds->bounds[other] = INFINITY;
            rounds->segments[state.last_segment].next = other;
            take_links(rounds, other, &state);
        }
    }
    rounds->bounds[self] = store_links(rounds, &state);
    return state.work;
}

static uint32_t drop_finished(const ec_rounds *rounds, uint32_t count) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        rounds->waiting[kept] = rounds->waiting[i];
        kept += rounds->bounds[rounds->waiting[i]] < INFINITY;
    }
    return kept;
}

static float next_ceiling(const ec_rounds *rounds, uint32_t count) {
    uint64_t keys[2 * SAMPLE];
    uint32_t size = EC_MIN(count, SAMPLE);
    for (uint32_t i = 0; i < size; i++) {
        keys[i] =
            ec_keyed(ec_float_key(rounds->bounds[rounds->waiting[(size_t)i * count / size]]), 0);
    }
    ec_sort_keyed(keys, keys + SAMPLE, size);
    double share =
        count > LATE_FROM * rounds->embedding->network->node_count ? EARLY_SHARE : LATE_SHARE;
    return ec_key_float((uint32_t)(keys[(size_t)(share * size)] >> 32));
}

bool ec_rounds_run(ec_rounds *rounds, uint32_t dimension, ec_task *task, ec_error *error) {
    const ec_network *network = rounds->embedding->network;
    rounds->join_count = 0;
    place_points(rounds, dimension);
    bool ok = measure_links(rounds, task, error);
    size_t work = 0;
    for (uint32_t count = network->node_count; ok && (count = drop_finished(rounds, count)) > 0;) {
        float ceiling = next_ceiling(rounds, count);
        for (uint32_t i = 0; ok && i < count; i++) {
            uint32_t soon = rounds->waiting[EC_MIN(i + AHEAD, count - 1)];
            prefetch_row(rounds, rounds->bounds[soon] <= ceiling ? soon : 0);
            work += rounds->bounds[rounds->waiting[i]] <= ceiling
                        ? grow(rounds, rounds->waiting[i], ceiling)
                        : 1;
            if (work > CHECK_EVERY) {
                ok = count_work(rounds, work, task, error);
                work = 0;
            }
        }
    }
    return ok;
}
