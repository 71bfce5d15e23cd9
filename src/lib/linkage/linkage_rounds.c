/* In a round, each cluster that may have a neighbour within the threshold grows: it absorbs such
 * neighbours until none is left.
 *
 * In complete linkage a merge never brings two linked clusters closer. So the distance from a
 * cluster to its nearest neighbour, once measured, stays a lower bound, and a cluster whose bound
 * is above the threshold can be skipped. For the same reason a cluster that has grown need not grow
 * again in that round. */
#include "linkage/linkage_rounds.h"

#include "base/sort.h"

#include <math.h>

enum {
    SAMPLE = 256,          /* bounds that are sampled to choose a threshold */
    CHECK_EVERY = 1 << 18, /* links read between checkpoints */
    AHEAD = 8              /* the unit of prefetch distances */
};

/* A round's threshold is this quantile of the waiting clusters' bounds. The best cut lies among the
 * last merges, so rounds take the smaller LATE_SHARE once the number of waiting clusters has fallen
 * to LATE_FROM times the number of nodes. */
#define EARLY_SHARE 0.7
#define LATE_SHARE 0.2
#define LATE_FROM 0.004
/* About how many times a run reads each arc, for reporting progress. */
#define EXPECTED_PASSES 3.5

/* A link from one cluster to another, with the largest separation and the total weight of the edges
 * that it stands for. */
typedef struct ec_round_link {
    uint32_t other; /* a node of the other cluster */
    float separation;
    float weight;
} link;

/* A node of the union-find forest of clusters. The other two fields accumulate this cluster's link
 * to the one that is growing; the weight is 0 if there is no such link. */
typedef struct ec_round_cluster {
    uint32_t parent;
    float separation;
    float weight;
} cluster;

/* A cluster's links are stored in a linked list of segments. Each segment is the space of one
 * member's row in `links`. */
typedef struct ec_round_segment {
    uint32_t size; /* how many links the row holds */
    uint32_t next; /* the member with the next segment, or EC_NONE */
} segment;

void ec_rounds_init(ec_rounds *rounds, const ec_embedding *embedding, ec_arena *arena) {
    size_t nodes = embedding->network->node_count;
    size_t arcs = 2 * (size_t)embedding->network->edge_count;
    *rounds = (ec_rounds){.embedding = embedding,
                          .clusters = EC_ARRAY(arena, cluster, nodes),
                          .segments = EC_ARRAY(arena, segment, nodes),
                          .links = EC_ARRAY(arena, link, arcs),
                          .bounds = EC_ARRAY(arena, float, nodes),
                          .waiting = EC_ARRAY(arena, uint32_t, nodes),
                          .touched = EC_SPARSE_ARRAY(arena, uint32_t, nodes + 1),
                          .points = ec_arena_array(arena, nodes, sizeof *rounds->points)};
    /* The points are not needed once the first join is made, so the joins reuse their memory. */
    _Static_assert(sizeof *rounds->joins <= sizeof *rounds->points,
                   "the joins reuse the points' memory");
    rounds->joins = (void *)rounds->points;
}

/* Fills `points` so that the squared distance between two is their separation. For angles, each
 * point is scaled to length sqrt(1/2), which makes the squared distance 1 - cos. A point at the
 * origin stays there, at a separation of 1/2 from the others. */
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

/* Returns the squared distance between two points, in four sums so that it vectorizes. */
static float separation_of(const float *left, const float *right) {
    float sums[4];
    for (size_t i = 0; i < 4; i++) {
        sums[i] = (left[i] - right[i]) * (left[i] - right[i]) +
                  (left[i + 4] - right[i + 4]) * (left[i + 4] - right[i + 4]);
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* Reports that `work` more links were read, and passes a checkpoint. The task's phase is taken to
 * be a sweep of EC_ROUNDS_DIMENSIONS runs. */
static bool count_work(const ec_rounds *rounds, size_t work, ec_task *task, ec_error *error) {
    double arcs = 2.0 * rounds->embedding->network->edge_count;
    ec_task_advance(task, (double)work / (EXPECTED_PASSES * arcs * EC_ROUNDS_DIMENSIONS));
    return ec_task_checkpoint(task, error);
}

/* Makes each node a waiting cluster, and each arc a link with the separation of its ends. */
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
                (link){.other = other,
                       .separation = separation,
                       .weight = network->float_weight ? network->float_weight[arc] : 1};
            nearest = EC_MIN(nearest, separation);
        }
        rounds->clusters[node] = (cluster){.parent = node};
        rounds->segments[node] = (segment){.size = ec_node_degree(network, node), .next = EC_NONE};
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

/* The cluster that is growing. */
typedef struct {
    uint32_t self;
    uint32_t last_segment; /* the end of its list of segments */
    uint32_t touched;      /* the number of entries in rounds->touched */
    size_t work;           /* links and segments read */
} growing_cluster;

EC_PREFETCHER void prefetch_row(const ec_rounds *rounds, uint32_t row) {
    const char *links = (const char *)(rounds->links + rounds->embedding->network->row_start[row]);
    __builtin_prefetch(&rounds->segments[row]);
    for (size_t line = 0; line < 3; line++) {
        __builtin_prefetch(links + 64 * line);
    }
}

/* Accumulates the links of cluster `from` into the growing cluster's link to each neighbour, and
 * lists the new neighbours in `touched`. Leaves last_segment at the end of `from`'s segments. */
static void accumulate_links(const ec_rounds *rounds, uint32_t from, growing_cluster *state) {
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
            /* Appends the neighbour only if it is new, without a branch, for speed. */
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

/* Writes the accumulated links into the grown cluster's segments, one for each remaining neighbour,
 * and clears the accumulators. Returns the smallest separation, or infinity if there is no link. */
static float store_links(const ec_rounds *rounds, const growing_cluster *state) {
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
                (link){.other = other, .separation = found->separation, .weight = found->weight};
            nearest = EC_MIN(nearest, found->separation);
        }
        found->separation = found->weight = 0;
    }
    rounds->segments[row].size = size;
    rounds->segments[row].next = EC_NONE;
    return nearest;
}

/* Lets cluster `self` absorb its neighbours within the threshold, breadth first: the neighbours of
 * an absorbed cluster are appended to the list that is being scanned. Returns the work done. */
static size_t grow(ec_rounds *rounds, uint32_t self, float threshold) {
    growing_cluster state = {.self = self};
    accumulate_links(rounds, self, &state);
    for (uint32_t i = 0, fetched = 0; i < state.touched; i++) {
        uint32_t other = rounds->touched[i];
        cluster *found = &rounds->clusters[other];
        if (found->separation <= threshold && other != self) {
            for (fetched = EC_MAX(fetched, i); fetched < EC_MIN(state.touched, i + 2 * AHEAD);
                 fetched++) {
                uint32_t upcoming = rounds->touched[fetched];
                prefetch_row(rounds,
                             rounds->clusters[upcoming].separation <= threshold ? upcoming : other);
            }
            rounds->joins[rounds->join_count++] = (ec_join){.kept = self,
                                                            .absorbed = other,
                                                            .height = found->separation,
                                                            .weight = found->weight};
            found->parent = self;
            rounds->bounds[other] = INFINITY;
            rounds->segments[state.last_segment].next = other;
            accumulate_links(rounds, other, &state);
        }
    }
    rounds->bounds[self] = store_links(rounds, &state);
    return state.work;
}

/* Removes from `waiting` the clusters that are absorbed or have no links, and returns how many
 * remain. The loop has no branch, for speed. */
static uint32_t drop_finished(const ec_rounds *rounds, uint32_t count) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        rounds->waiting[kept] = rounds->waiting[i];
        kept += rounds->bounds[rounds->waiting[i]] < INFINITY;
    }
    return kept;
}

/* Returns the next round's threshold: a quantile of the bounds of a sample of the waiting
 * clusters. */
static float next_threshold(const ec_rounds *rounds, uint32_t count) {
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
        float threshold = next_threshold(rounds, count);
        for (uint32_t i = 0; ok && i < count; i++) {
            uint32_t upcoming = rounds->waiting[EC_MIN(i + AHEAD, count - 1)];
            prefetch_row(rounds, rounds->bounds[upcoming] <= threshold ? upcoming : 0);
            if (rounds->bounds[rounds->waiting[i]] <= threshold) {
                work += grow(rounds, rounds->waiting[i], threshold);
            } else {
                work++;
            }
            if (work > CHECK_EVERY) {
                ok = count_work(rounds, work, task, error);
                work = 0;
            }
        }
    }
    return ok;
}
