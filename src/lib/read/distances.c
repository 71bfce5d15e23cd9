#include "read/distances.h"

#include "base/sort.h"
#include "read/direction.h"
#include "read/vocabulary.h"

#include <math.h>

enum {
    SAMPLED_NODES = 48, /* the triangle inequality is tested on at most this many nodes */
    MIN_NODES = 5       /* the values of a smaller graph are not tested */
};

/* A gap between two successive distances is wide if their ratio exceeds WIDE_GAP, and at least
 * the share BEYOND_GAP of the node's distances lies beyond it. */
#define WIDE_GAP 2.0
#define BEYOND_GAP 0.2
/* The smallest weight. It keeps the farthest nodes linked, and the weights within a range that
 * the eigensolvers can handle. */
#define MIN_STRENGTH 1e-9
/* If more than this share of a matrix is zero, the zeros mean "no route" and not "identical". */
#define MAX_ZERO_SHARE (1.0 / 3)
/* Weights look like distances only if at least this share of all pairs of nodes has an edge. */
#define NEARLY_COMPLETE 0.85
/* Weights look like distances only if less than this share of triangles violates the triangle
 * inequality. */
#define MAX_BROKEN_TRIANGLES 0.05

double ec_local_scale(const double *distances, size_t count, size_t rank) {
    for (; count > 0 && distances[0] == 0; count--) {
        distances++;
    }
    if (count == 0) {
        return 0;
    }
    double scale = distances[EC_MIN(EC_MAX(rank, 1), count) - 1];
    double widest = WIDE_GAP;
    size_t min_near = (size_t)fmax(sqrt((double)count) / 2, 1);
    for (size_t near = min_near; (double)near <= (1 - BEYOND_GAP) * (double)count; near++) {
        if (distances[near] > widest * distances[near - 1]) {
            widest = distances[near] / distances[near - 1];
            scale = sqrt(distances[near]) * sqrt(distances[near - 1]);
        }
    }
    return scale;
}

double ec_distance_to_weight(double distance, double scale, double other_scale) {
    if (distance == 0) {
        return 1;
    }
    /* A node whose neighbours are all at distance 0 has the scale 0, so the first node's is
     * used. */
    double spread = 1 + (distance / scale) * (distance / (other_scale > 0 ? other_scale : scale));
    return fmax(1 / (spread * spread), MIN_STRENGTH);
}

/* Removes the edges that mean "no route": negative distances, which include EC_NO_ROUTE, and the
 * zeros of a matrix that has many. */
static void remove_no_route_edges(ec_reader *reader) {
    ec_edge *edges = ec_builder_edges(reader->builder);
    uint32_t count = reader->builder->edge_count;
    double nodes = reader->builder->node_count;
    uint32_t zeros = 0;
    uint32_t negatives = 0;
    for (uint32_t i = 0; i < count; i++) {
        zeros += edges[i].weight == 0 && edges[i].source != edges[i].target ? 1 : 0;
        negatives += edges[i].weight < 0 ? 1 : 0;
    }
    bool is_sparse =
        reader->has_cells && zeros > MAX_ZERO_SHARE * fmax(count, nodes * (nodes - 1) / 2);
    for (uint32_t i = 0; i < count; i++) {
        if (edges[i].weight < 0 || (is_sparse && edges[i].weight == 0)) {
            edges[i].weight = NAN;
        }
    }
    ec_remove_nan_edges(reader);
    if (is_sparse || negatives > 0) {
        ec_warn(reader->warnings, "no-route", "%s were taken to mean that there is no route.",
                is_sparse ? "The matrix's many zeros" : "Negative and infinite distances");
    }
}

/* The edges at each node, in compressed rows: those of node v are edge[start[v]] up to
 * edge[start[v + 1] - 1]. */
typedef struct {
    size_t *start;
    uint32_t *edge;
} incidence;

/* Fills `at` by a counting sort. `start` must be zeroed and have node_count + 2 entries. The
 * counts are stored two places up, so that the last pass leaves the offsets where they belong. */
static void list_incident_edges(const ec_builder *builder, incidence *at) {
    const ec_edge *edges = ec_builder_edges(builder);
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        at->start[edges[i].source + 2]++;
        at->start[edges[i].target + 2]++;
    }
    for (uint32_t node = 0; node < builder->node_count; node++) {
        at->start[node + 2] += at->start[node + 1];
    }
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        at->edge[at->start[edges[i].source + 1]++] = i;
        at->edge[at->start[edges[i].target + 1]++] = i;
    }
}

/* The neighbours of one node, as a sparse set that needs no clearing between nodes. */
typedef struct {
    /* Each node's index in `node` and `distance`; stale unless `node` agrees. */
    uint32_t *place;
    uint32_t *node;
    double *distance;
    uint32_t count;
} neighborhood;

/* Collects a node's neighbours in `near`, each once and at its shortest distance. Skips
 * self-loops. */
static void find_neighbors(const ec_edge *edges, const incidence *at, uint32_t node,
                           neighborhood *near) {
    near->count = 0;
    for (size_t i = at->start[node]; i < at->start[node + 1]; i++) {
        ec_edge edge = edges[at->edge[i]];
        uint32_t other = edge.source == node ? edge.target : edge.source;
        uint32_t place = near->place[other];
        if (place < near->count && near->node[place] == other) {
            near->distance[place] = fmin(near->distance[place], edge.weight);
        } else if (other != node) {
            near->place[other] = near->count;
            near->node[near->count] = other;
            near->distance[near->count++] = edge.weight;
        }
    }
}

/* Computes each node's local scale. For a node with k neighbours, the rank is ceil(sqrt(k)). */
static bool find_scales(const ec_builder *builder, double *scale, ec_error *error) {
    ec_arena arena = {0};
    incidence at = {.start = EC_ARRAY(&arena, size_t, builder->node_count + 2),
                    .edge = EC_ARRAY(&arena, uint32_t, 2 * (size_t)builder->edge_count)};
    neighborhood near = {.place = EC_ARRAY(&arena, uint32_t, builder->node_count),
                         .node = EC_ARRAY(&arena, uint32_t, builder->node_count),
                         .distance = EC_ARRAY(&arena, double, builder->node_count)};
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        list_incident_edges(builder, &at);
    }
    for (uint32_t node = 0; ok && node < builder->node_count; node++) {
        find_neighbors(ec_builder_edges(builder), &at, node, &near);
        ec_sort_doubles(near.distance, near.count);
        scale[node] = ec_local_scale(near.distance, near.count, (size_t)ceil(sqrt(near.count)));
    }
    ec_arena_free(&arena);
    return ok;
}

bool ec_convert_distances(ec_reader *reader, ec_error *error) {
    const ec_builder *builder = reader->builder;
    if (reader->options->weight_type != EC_DISTANCE) {
        return true;
    }
    /* Summing would make a pair that is listed both ways seem closer, so the shortest distance
     * counts. */
    if (!ec_is_given(reader->options, "duplicates")) {
        reader->options->duplicates = EC_DUPLICATES_MAX;
    }
    remove_no_route_edges(reader);
    ec_arena arena = {0};
    double *scale = EC_ARRAY(&arena, double, builder->node_count);
    bool ok = ec_arena_ok(&arena, error) && find_scales(builder, scale, error);
    for (uint32_t i = 0; ok && i < builder->edge_count; i++) {
        ec_edge *edge = &ec_builder_edges(builder)[i];
        edge->weight =
            ec_distance_to_weight(edge->weight, scale[edge->source], scale[edge->target]);
    }
    ec_arena_free(&arena);
    return ok;
}

bool ec_is_distance_name(ec_text name) {
    return ec_name_is_one_of(
               name, " dist length cost km miles meters metres traveltime dissimilarity ") ||
           ec_text_starts_any_case(name, "distance") || ec_text_starts_any_case(name, "dist_") ||
           ec_text_starts_any_case(name, "length_");
}

/* Whether the triangles in the lower half of `cells` look like those of distances.
 *
 * Distances seldom violate the triangle inequality, but neither do strengths in a narrow range.
 * The shape tells those apart. If two of a triangle's nodes are in one group, strengths give it
 * one high side, and distances give it two. So with distances, the middle side is near the
 * highest. */
static bool has_triangles_of_distances(double cells[SAMPLED_NODES][SAMPLED_NODES], size_t nodes) {
    double triangles = 0;
    double broken = 0;
    double upper_gaps = 0;
    double lower_gaps = 0;
    for (size_t i = 0; i < nodes; i++) {
        for (size_t j = 0; j < i; j++) {
            for (size_t k = 0; k < j; k++) {
                double low = fmin(cells[i][j], fmin(cells[i][k], cells[j][k]));
                double high = fmax(cells[i][j], fmax(cells[i][k], cells[j][k]));
                double middle = cells[i][j] + cells[i][k] + cells[j][k] - low - high;
                if (low > 0 && high > low) {
                    triangles++;
                    broken += high > 1.01 * (low + middle) ? 1 : 0;
                    upper_gaps += high - middle;
                    lower_gaps += middle - low;
                }
            }
        }
    }
    return broken < MAX_BROKEN_TRIANGLES * triangles && upper_gaps < 1.5 * lower_gaps;
}

/* Whether the values suggest distances: the graph is nearly complete, has no positive self-loop
 * and had no diagonal of ones, and the triangles of a sample of nodes fit. */
static bool looks_like_distances(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    double nodes = builder->node_count;
    if (nodes < MIN_NODES || builder->edge_count < NEARLY_COMPLETE * nodes * (nodes - 1) / 2 ||
        (reader->options->self_loops == EC_LOOPS_AUTO &&
         reader->reading->settled.self_loops == EC_LOOPS_DROP)) {
        return false;
    }
    uint32_t stride = (uint32_t)ec_divide_up(builder->node_count, SAMPLED_NODES);
    double cells[SAMPLED_NODES][SAMPLED_NODES] = {0};
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        ec_edge edge = ec_builder_edges(builder)[i];
        if (edge.source == edge.target && edge.weight > 0) {
            return false;
        }
        if (edge.source % stride == 0 && edge.target % stride == 0) {
            cells[EC_MAX(edge.source, edge.target) / stride]
                 [EC_MIN(edge.source, edge.target) / stride] = edge.weight;
        }
    }
    return has_triangles_of_distances(cells, ec_divide_up(builder->node_count, stride));
}

void ec_warn_if_like_distances(const ec_reader *reader) {
    const char *name = reader->reading->settled.weight;
    if (reader->weights.count == 0 || ec_is_given(reader->options, "weight_type")) {
        return;
    }
    bool is_named = ec_is_distance_name(ec_text_of(name));
    if (is_named || looks_like_distances(reader)) {
        ec_offer(
            ec_warn(
                reader->warnings, "like-distances",
                "By their %s the weights are distances, but they were read as strengths, so the "
                "farthest nodes count as closest. Say which with weight_type=distance or "
                "weight_type=strength.",
                is_named ? "name" : "values"),
            "weight_type=distance weight_type=strength");
    }
}
