/* Spherical k-means, run with more centres than there should be groups: the search easily merges
 * two halves of a community, but seldom splits two communities that start as one. If an eigengap
 * gives the number of groups, the extra centres are removed again before the nodes are assigned,
 * since among faint communities they would survive by fitting noise. */
#include "linkage/kmeans.h"

#include "base/random.h"
#include "graph/union_find.h"

#include <string.h>

enum {
    MAX_DIMENSIONS = 32,
    MAX_CENTERS = 2 * (MAX_DIMENSIONS + 1),
    ROUNDS = 8,              /* of Lloyd's algorithm */
    SAMPLE_PER_CENTER = 200, /* nodes that a round samples for each centre */
    NODES_PER_ITEM = 4096    /* in the parallel assignment */
};

/* A gap between consecutive eigenvalues is clear, or doubtful, if it exceeds this fraction of the
 * range of all the eigenvalues considered. */
#define CLEAR_GAP 0.5
#define DOUBTFUL_GAP 0.3

typedef struct {
    const ec_embedding *embedding;
    uint32_t dimensions;
    uint32_t count; /* of centres */
    uint32_t *label;
    double centers[MAX_CENTERS][MAX_DIMENSIONS]; /* unit vectors; zero for an empty group */
} clustering;

/* Returns the difference between two eigenvalues of the largest component. */
static double eigenvalue_gap(const ec_basis *basis, uint32_t first, uint32_t last) {
    return basis->columns[last].values[0] - basis->columns[first].values[0];
}

/* Returns the number of dimensions before the widest eigengap, or all of them if no gap exceeds
 * `share` of the eigenvalues' range. With k clear communities, k - 1 eigenvalues stand apart from
 * the rest, and the eigenvectors after that gap add only noise. */
static uint32_t dimensions_before_gap(const ec_basis *basis, uint32_t dimensions, double share) {
    uint32_t best = dimensions;
    double widest = share * eigenvalue_gap(basis, 1, dimensions);
    for (uint32_t i = 1; i < dimensions; i++) {
        if (eigenvalue_gap(basis, i, i + 1) > widest) {
            best = i;
            widest = eigenvalue_gap(basis, i, i + 1);
        }
    }
    return best;
}

static void normalize(double *point, uint32_t dimensions) {
    double square = 0;
    for (uint32_t i = 0; i < dimensions; i++) {
        square += point[i] * point[i];
    }
    double scale = square > 0 ? 1 / sqrt(square) : 0;
    for (uint32_t i = 0; i < dimensions; i++) {
        point[i] *= scale;
    }
}

static void direction_of(const clustering *state, uint32_t node, double *point) {
    for (uint32_t i = 0; i < state->dimensions; i++) {
        point[i] = ec_coordinate(state->embedding, node, i + 1);
    }
    normalize(point, state->dimensions);
}

static uint32_t nearest_center(const clustering *state, const double *point) {
    uint32_t nearest = 0;
    double highest = -INFINITY;
    for (uint32_t center = 0; center < state->count; center++) {
        double cosine = 0;
        for (uint32_t i = 0; i < state->dimensions; i++) {
            cosine += point[i] * state->centers[center][i];
        }
        nearest = cosine > highest ? center : nearest;
        highest = EC_MAX(highest, cosine);
    }
    return nearest;
}

/* One round of Lloyd's algorithm: moves each centre to the mean direction of the points nearest to
 * it. It uses an evenly spaced sample of the `size` nodes, which places the centres well enough. */
static void move_centers(clustering *state, uint32_t size) {
    double sums[MAX_CENTERS][MAX_DIMENSIONS] = {{0}};
    double point[MAX_DIMENSIONS];
    uint32_t step = EC_MAX(size / SAMPLE_PER_CENTER / EC_MAX(state->count, 1), 1);
    for (uint32_t node = 0; node < size; node += step) {
        direction_of(state, node, point);
        double *sum = sums[nearest_center(state, point)];
        for (uint32_t i = 0; i < state->dimensions; i++) {
            sum[i] += point[i];
        }
    }
    for (uint32_t center = 0; center < state->count; center++) {
        normalize(sums[center], state->dimensions);
    }
    memcpy(state->centers, sums, sizeof sums);
}

static double cosine_of(const clustering *state, uint32_t left, uint32_t right) {
    double cosine = 0;
    for (uint32_t i = 0; i < state->dimensions; i++) {
        cosine += state->centers[left][i] * state->centers[right][i];
    }
    return cosine;
}

/* Removes an empty centre, or one of the two closest centres. The next round of move_centers then
 * moves the remaining one of that pair between the two. */
static void drop_closest_center(clustering *state) {
    uint32_t dropped = 0;
    double highest = -INFINITY;
    for (uint32_t center = 1; center < state->count; center++) {
        for (uint32_t other = 0; other < center; other++) {
            bool is_empty = cosine_of(state, center, center) == 0;
            double cosine = is_empty ? 1 : cosine_of(state, center, other);
            if (cosine > highest) {
                dropped = center;
                highest = cosine;
            }
        }
    }
    memmove(state->centers[dropped], state->centers[--state->count], sizeof *state->centers);
}

static void assign_nodes(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const clustering *state = context;
    for (uint32_t node = first; node < end; node++) {
        double point[MAX_DIMENSIONS];
        direction_of(state, node, point);
        state->label[node] = nearest_center(state, point);
    }
}

/* Runs k-means from state.count random points in state.dimensions, reduces the centres to `count`
 * one at a time, and assigns each node to its nearest centre. */
static bool find_groups(clustering state, uint32_t count, uint32_t seed, ec_task *task,
                        ec_partition *groups, ec_error *error) {
    const ec_network *network = state.embedding->network;
    uint32_t size = ec_component_size(network, 0);
    bool has_extra_centers = state.count > count;
    ec_random random = ec_random_stream(seed, UINT64_MAX);
    for (uint32_t center = 0; center < state.count; center++) {
        direction_of(&state, ec_random_below(&random, size), state.centers[center]);
    }
    for (int round = 0; round < ROUNDS; round++) {
        move_centers(&state, size);
    }
    while (state.count > count) {
        drop_closest_center(&state);
        move_centers(&state, size);
    }
    for (int round = 0; has_extra_centers && round < ROUNDS; round++) {
        move_centers(&state, size);
    }
    uint32_t first_member[MAX_CENTERS];
    memset(first_member, 0xFF, sizeof first_member);
    ec_fill_identity(groups->label, network->node_count);
    state.label = groups->label;
    if (!ec_parallel_ranges(task, size, NODES_PER_ITEM, assign_nodes, &state, error)) {
        return false;
    }
    for (uint32_t node = 0; node < size; node++) {
        uint32_t *first = &first_member[groups->label[node]];
        *first = EC_MIN(*first, node);
        groups->label[node] = *first;
    }
    groups->count = ec_number_sets(groups->label, network->node_count);
    return true;
}

bool ec_group_into(const ec_embedding *embedding, uint32_t dimensions, uint32_t count,
                   uint32_t seed, ec_task *task, ec_partition *groups, ec_error *error) {
    clustering state = {.embedding = embedding,
                        .dimensions = EC_MIN(EC_MIN(dimensions, MAX_DIMENSIONS), count - 1),
                        .count = EC_MIN(count + count / 2, MAX_CENTERS)};
    return find_groups(state, state.count, seed, task, groups, error);
}

/* Groups the nodes in the first `dimensions` dimensions, from 2 * (dimensions + 1) centres. If an
 * eigengap follows those dimensions, only half of the centres are kept. */
static bool group_in_dimensions(const ec_embedding *embedding, uint32_t dimensions,
                                bool ends_at_gap, uint32_t seed, ec_task *task,
                                ec_partition *groups, ec_error *error) {
    clustering state = {
        .embedding = embedding, .dimensions = dimensions, .count = 2 * (dimensions + 1)};
    return find_groups(state, ends_at_gap ? dimensions + 1 : state.count, seed, task, groups,
                       error);
}

bool ec_group_by_direction(const ec_embedding *embedding, uint32_t dimensions, uint32_t seed,
                           ec_task *task, ec_kmeans_starts *found, ec_error *error) {
    uint32_t all = EC_MIN(dimensions, MAX_DIMENSIONS);
    uint32_t clear = dimensions_before_gap(embedding->basis, all, CLEAR_GAP);
    uint32_t doubtful = dimensions_before_gap(embedding->basis, all, DOUBTFUL_GAP);
    if (!group_in_dimensions(embedding, clear, clear < all, seed, task, &found->groups, error)) {
        return false;
    }
    found->alternative.count = 0;
    if (doubtful == clear || !found->alternative.label) {
        return true;
    }
    return group_in_dimensions(embedding, doubtful, true, seed, task, &found->alternative, error);
}

bool ec_embed_and_group(const ec_objective *model, bool is_approximate, uint32_t seed,
                        ec_task *task, ec_kmeans_starts *found, ec_error *error) {
    const ec_network *network = model->network;
    ec_network largest = ec_network_first_component(network);
    uint32_t columns = ec_columns_for(EC_GROUPED_DIMENSIONS, largest.node_count);
    ec_basis basis;
    ec_embedding embedding;
    bool ok = ec_basis_init(&basis, &largest, EC_REGULARIZED, EC_SOLVER_AUTO, error);
    basis.model = ec_needs_own_operator(model) ? model : NULL;
    basis.is_approximate = is_approximate;
    ok = ok && ec_embedding_init(&embedding, &basis, network, EC_ANGULAR, &basis.arena, error) &&
         ec_basis_extend(&basis, columns, task, error) &&
         ec_group_by_direction(&embedding, columns - 1, seed, task, found, error);
    ec_basis_free(&basis);
    return ok;
}
