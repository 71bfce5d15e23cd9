/* The linkages whose distances must be recomputed as clusters merge: average linkage over linked
 * pairs, centroid linkage, and any linkage over all pairs. The links are kept in a binary heap by
 * distance, and those that a merge affects get a new key.
 *
 * A merge moves a centroid, and so affects every link of the cluster. Beside a hub, that would take
 * quadratic time. So once a budget of measurements is spent, a cluster's links are measured again
 * only when it has grown by a fixed factor, which happens a logarithmic number of times. */
#include "linkage/linkage.h"

#include <math.h>

/* Past the budget, a cluster's links are measured when its size has grown by this factor. */
#define REMEASURED_GROWTH 1.125
/* The budget is this many measurements for each edge, but at least the minimum. */
#define EXACT_MEASUREMENTS_PER_EDGE 32.0
#define MIN_EXACT_MEASUREMENTS 4e6

/* The heap, and what the rule needs to compute distances. Arrays that it does not need are NULL. */
typedef struct {
    ec_linkage *linkage;
    ec_metric metric;
    size_t dimension;
    uint64_t *heap; /* each link's ec_link_rank, lowest first */
    uint32_t heap_size;
    uint32_t *heap_place;      /* each link's index in the heap */
    double *length_sum;        /* for linked pairs: the summed length of each link's edges */
    double *edge_count;        /* and the number of those edges */
    double *centers;           /* each cluster's centroid; for all pairs, each node's point */
    double *sizes;             /* each cluster's number of nodes; 0 once it is absorbed */
    double *measured_sizes;    /* each cluster's size when all of its links were last measured */
    double exact_measurements; /* what is left of the budget; negative once it is spent */
    float *matrix;             /* for all pairs: a square matrix of distances for each component */
    size_t *matrix_row;        /* where each node's row starts in `matrix` */
    uint32_t *component_of;
} queue;

/* Puts a rank at a place in the binary heap, and moves it up or down to where it belongs. */
static void sift(const queue *state, uint32_t place, uint64_t rank) {
    uint64_t *heap = state->heap;
    for (;;) {
        uint32_t other = 2 * place + 1;
        /* Picks the lower child without a branch, for speed. */
        other += other + 1 < state->heap_size && heap[other + 1] < heap[other];
        if (place > 0 && heap[(place - 1) / 2] > rank) {
            other = (place - 1) / 2;
        } else if (other >= state->heap_size || heap[other] > rank) {
            break;
        }
        heap[place] = heap[other];
        state->heap_place[(uint32_t)heap[place]] = place;
        place = other;
    }
    heap[place] = rank;
    state->heap_place[(uint32_t)rank] = place;
}

static float *matrix_entry(const queue *state, uint32_t row, uint32_t column) {
    uint32_t first = state->linkage->graph.network->component_start[state->component_of[row]];
    return &state->matrix[state->matrix_row[row] + (column - first)];
}

static float center_distance(const queue *state, size_t left, size_t right) {
    size_t dimension = state->dimension;
    return (float)ec_distance_of(state->metric,
                                 ec_separation(state->metric, state->centers + left * dimension,
                                               state->centers + right * dimension, dimension));
}

/* Recomputes the distance between a link's clusters, and moves the link to its place in the
 * heap. */
static void update_distance(void *context, uint32_t number) {
    queue *state = context;
    ec_links *graph = &state->linkage->graph;
    ec_link *link = &graph->links[number];
    float distance = 0;
    if (state->matrix) {
        distance = *matrix_entry(state, link->end[0], link->end[1]);
    } else if (state->centers) {
        distance = center_distance(state, link->end[0], link->end[1]);
        state->exact_measurements--;
    } else if (state->length_sum) {
        distance = (float)(state->length_sum[number] / state->edge_count[number]);
    }
    link->key = ec_float_key(distance);
    sift(state, state->heap_place[number], ec_link_rank(graph, number));
}

/* The ec_link_choice of this file: keeps the link with the lower number. For average linkage over
 * linked pairs, that link then stands for the edges of both. */
static uint32_t combine_links(void *context, uint32_t staying, uint32_t moving) {
    const queue *state = context;
    uint32_t kept = EC_MIN(staying, moving);
    if (state->length_sum) {
        state->length_sum[kept] = state->length_sum[staying] + state->length_sum[moving];
        state->edge_count[kept] = state->edge_count[staying] + state->edge_count[moving];
        update_distance(context, kept);
    }
    return kept;
}

/* Computes the merged cluster's distance to every other by the Lance-Williams formula. `share` is
 * the absorbed cluster's fraction of the merged cluster's nodes. */
static void merge_matrix_rows(const queue *state, ec_join join, double share) {
    const uint32_t *start = state->linkage->graph.network->component_start;
    uint32_t component = state->component_of[join.kept];
    ec_linkage_kind kind = state->linkage->rule.kind;
    for (uint32_t other = start[component]; other < start[component + 1]; other++) {
        if (state->sizes[other] > 0) {
            float *kept = matrix_entry(state, join.kept, other);
            float absorbed = *matrix_entry(state, join.absorbed, other);
            if (kind == EC_COMPLETE) {
                *kept = fmaxf(*kept, absorbed);
            } else if (kind == EC_SINGLE) {
                *kept = fminf(*kept, absorbed);
            } else {
                *kept = (float)((1 - share) * *kept + share * absorbed);
            }
            *matrix_entry(state, other, join.kept) = *kept;
        }
    }
}

/* Updates the merged cluster's centroid or its row of distances, and then its links. */
static void merge_clusters(queue *state, ec_join join) {
    state->sizes[join.kept] += state->sizes[join.absorbed];
    double share = state->sizes[join.absorbed] / state->sizes[join.kept];
    state->sizes[join.absorbed] = 0;
    if (state->matrix) {
        merge_matrix_rows(state, join, share);
    } else {
        double *kept = state->centers + join.kept * state->dimension;
        const double *absorbed = state->centers + join.absorbed * state->dimension;
        for (size_t i = 0; i < state->dimension; i++) {
            kept[i] += share * (absorbed[i] - kept[i]);
        }
    }
    ec_links *graph = &state->linkage->graph;
    if (state->exact_measurements >= 0 ||
        state->sizes[join.kept] >= REMEASURED_GROWTH * state->measured_sizes[join.kept]) {
        state->measured_sizes[join.kept] = state->sizes[join.kept];
        ec_links_visit(graph, join.kept, update_distance, state);
    } else {
        ec_links_visit_moved(graph, join.kept, update_distance, state);
    }
}

/* Computes the distance between every two nodes of the same component. */
static bool fill_matrix(queue *state, ec_arena *arena, ec_task *task, ec_error *error) {
    const ec_network *network = state->linkage->graph.network;
    state->matrix_row = EC_ARRAY(arena, size_t, network->node_count + 1);
    state->component_of = ec_node_components(network, arena);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        state->matrix_row[node + 1] =
            state->matrix_row[node] + ec_component_size(network, state->component_of[node]);
    }
    state->matrix = EC_ARRAY(arena, float, state->matrix_row[network->node_count]);
    bool ok = ec_arena_ok(arena, error);
    for (uint32_t node = 0; ok && node < network->node_count; node++) {
        for (uint32_t other = network->component_start[state->component_of[node]]; other < node;
             other++) {
            float distance = center_distance(state, node, other);
            *matrix_entry(state, node, other) = distance;
            *matrix_entry(state, other, node) = distance;
        }
        ok = ec_task_checkpoint(task, error);
    }
    return ok;
}

/* Sets up centroid linkage, or a linkage over all pairs. */
static bool prepare_points(queue *state, ec_arena *arena, ec_task *task, ec_error *error) {
    const ec_embedding *embedding = state->linkage->distances.embedding;
    uint32_t count = embedding->network->node_count;
    state->centers = EC_ARRAY(arena, double, ec_saturating_product(count, state->dimension));
    state->sizes = EC_ARRAY(arena, double, count);
    state->measured_sizes = EC_ARRAY(arena, double, count);
    bool ok = ec_arena_ok(arena, error);
    for (uint32_t node = 0; ok && node < count; node++) {
        state->sizes[node] = 1;
        for (uint32_t i = 0; i < state->dimension; i++) {
            state->centers[node * state->dimension + i] = ec_coordinate(embedding, node, i + 1);
        }
        ok = ec_task_checkpoint(task, error);
    }
    if (ok && state->linkage->rule.kind != EC_CENTROID) {
        ok = fill_matrix(state, arena, task, error);
    }
    return ok;
}

/* Sets up average linkage over linked pairs. */
static bool prepare_edges(queue *state, ec_arena *arena, ec_error *error) {
    uint32_t count = state->linkage->graph.network->edge_count;
    state->length_sum = EC_ARRAY(arena, double, count);
    state->edge_count = EC_ARRAY(arena, double, count);
    bool ok = ec_arena_ok(arena, error);
    for (uint32_t i = 0; ok && i < count; i++) {
        state->length_sum[i] =
            ec_distance_of(state->metric, state->linkage->distances.separation[i]);
        state->edge_count[i] = 1;
    }
    return ok;
}

/* Returns the budget of measurements within which centroid linkage is exact. */
static double exact_measurements_for(double edges) {
    return fmax(EXACT_MEASUREMENTS_PER_EDGE * edges, MIN_EXACT_MEASUREMENTS);
}

double ec_centroid_measurements(const ec_graph_summary *size) {
    double edges = size->edge_count;
    double largest = size->largest_component;
    double bounded =
        exact_measurements_for(edges) + edges * log(largest + 1) / log(REMEASURED_GROWTH);
    return fmin(bounded, edges + size->node_count * largest / 2);
}

bool ec_linkage_run_queued(ec_linkage *linkage, ec_task *task, ec_error *error) {
    ec_links *graph = &linkage->graph;
    ec_arena arena = {0};
    queue state = {
        .linkage = linkage,
        .metric = linkage->distances.embedding->metric,
        .dimension = linkage->distances.dimension,
        .heap = linkage->order,
        .exact_measurements = exact_measurements_for(graph->network->edge_count),
        .heap_place = EC_ARRAY(&arena, uint32_t, graph->network->edge_count),
    };
    bool by_points = linkage->rule.kind == EC_CENTROID || linkage->rule.pairs == EC_PAIRS_ALL;
    bool ok = by_points ? prepare_points(&state, &arena, task, error)
                        : prepare_edges(&state, &arena, error);
    for (uint32_t link = 0; ok && link < graph->network->edge_count; link++) {
        state.heap_place[link] = state.heap_size++;
        update_distance(&state, link);
        if (link % 256 == 0) {
            ok = ec_task_checkpoint(task, error);
        }
    }
    while (ok && state.heap_size > 0) {
        uint32_t closest = (uint32_t)state.heap[0];
        if (--state.heap_size > 0) {
            sift(&state, 0, state.heap[state.heap_size]);
        }
        if (!ec_link_is_gone(&graph->links[closest])) {
            ec_join join = ec_links_merge(graph, closest, combine_links, &state);
            if (state.exact_measurements < 0) {
                /* The link's key may be out of date. */
                join.height = center_distance(&state, join.kept, join.absorbed);
            }
            linkage->joins[linkage->join_count++] = join;
            if (by_points) {
                merge_clusters(&state, join);
            }
            ok = ec_task_checkpoint(task, error);
        }
    }
    ec_arena_free(&arena);
    return ok;
}
