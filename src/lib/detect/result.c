#include "detect/result.h"

#include "base/blob.h"

enum {
    BLOB_VERSION = 3,
    PLAIN_VERSION = 2 /* written for a result with neither signs nor sides */
};

/* The bits of the blob's flags word. */
enum {
    HAS_EDGES = 1,
    PEAK_FOUND = 2,
    REFINED = 4,
    GRAPH_HEIGHTS = 8,
    APPROXIMATE = 16,
    CONTRACTED = 32,
    NUMBERED = 64,
    SIGNED = 128,
    SIDED = 256,
    BOUND_SHIFT = 16 /* the bound on D is in the upper bits, which older releases ignore */
};

/* Upper bounds on the blob's size, apart from the coordinates and the curve. */
enum {
    BYTES_PER_LEAF = 61,
    FIXED_BYTES = 128
};

/* These structs are stored as raw memory, so their sizes are part of the format. */
_Static_assert(sizeof(ec_merge) == 16 && sizeof(ec_curve_point) == 24, "stored as they lie");

void ec_result_take_cut(ec_result *result) {
    const ec_dendrogram *tree = ec_result_tree(result, EC_STAGE_REFINED);
    result->community_count = tree->leaf_count - tree->cut;
    result->modularity = tree->modularity[tree->cut];
}

bool ec_number_leaves(const ec_network *network, uint32_t *graph_node, uint32_t *leaf_of,
                      ec_error *error) {
    uint32_t count = network->node_count;
    uint32_t highest = 0;
    for (uint32_t node = 0; node < count; node++) {
        highest = EC_MAX(highest, network->graph_node[node]);
    }
    ec_arena arena = {0};
    /* For each node of the graph, 1 + its number in the network, or 0 if it is not there. */
    uint32_t *node_at = EC_ARRAY(&arena, uint32_t, highest + 1);
    if (!ec_arena_ok(&arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < count; node++) {
        node_at[network->graph_node[node]] = node + 1;
    }
    for (uint32_t place = 0, leaf = 0; place <= highest; place++) {
        if (node_at[place]) {
            graph_node[leaf] = place;
            leaf_of[node_at[place] - 1] = leaf++;
        }
    }
    ec_arena_free(&arena);
    return true;
}

bool ec_result_keep_coordinates(ec_result *result, const ec_embedding *embedding,
                                const uint32_t *point_of, const uint32_t *leaf_of,
                                uint32_t dimensions, ec_error *error) {
    result->kept_dimensions = dimensions;
    result->coordinates =
        EC_ARRAY(&result->arena, float, ec_saturating_product(result->leaf_count, dimensions));
    bool ok = ec_arena_ok(&result->arena, error);
    for (uint32_t node = 0; ok && node < result->leaf_count; node++) {
        float *point = result->coordinates + (size_t)leaf_of[node] * dimensions;
        for (uint32_t i = 0; i < dimensions; i++) {
            point[i] = (float)ec_coordinate(embedding, point_of ? point_of[node] : node, i + 1);
        }
    }
    return ok;
}

static void encode_tree(const ec_dendrogram *tree, ec_thread_pool *pool, ec_buffer *blob) {
    ec_blob_put(blob, tree->merge_count);
    ec_blob_put(blob, tree->cut);
    ec_blob_put_array(blob, tree->merges, tree->merge_count * sizeof *tree->merges, pool);
    ec_blob_put_array(blob, tree->modularity, (tree->merge_count + 1) * sizeof *tree->modularity,
                      pool);
}

size_t ec_result_size_bound(size_t leaves, uint32_t basis_dimension) {
    size_t kept = EC_MIN(basis_dimension, EC_KEPT_DIMENSIONS);
    return leaves * (BYTES_PER_LEAF + sizeof(float) * kept) +
           basis_dimension * (sizeof(ec_curve_point) + sizeof(double)) + FIXED_BYTES;
}

static uint32_t flags_of(const ec_result *result) {
    uint32_t flags = result->dimension_bound << BOUND_SHIFT;
    flags |= result->has_edges ? HAS_EDGES : 0;
    flags |= result->peak_found ? PEAK_FOUND : 0;
    flags |= result->refined ? REFINED : 0;
    flags |= result->graph_heights ? GRAPH_HEIGHTS : 0;
    flags |= result->accuracy == EC_SPECTRAL_APPROXIMATE ? APPROXIMATE : 0;
    flags |= result->accuracy == EC_SPECTRAL_CONTRACTED ? CONTRACTED : 0;
    flags |= result->number ? NUMBERED : 0;
    flags |= result->has_signs ? SIGNED : 0;
    flags |= result->side ? SIDED : 0;
    return flags;
}

static ec_spectral_accuracy accuracy_of(uint32_t flags) {
    if (flags & CONTRACTED) {
        return EC_SPECTRAL_CONTRACTED;
    }
    return flags & APPROXIMATE ? EC_SPECTRAL_APPROXIMATE : EC_SPECTRAL_EXACT;
}

bool ec_result_encode(const ec_result *result, ec_thread_pool *pool, ec_buffer *blob,
                      ec_error *error) {
    size_t leaves = result->leaf_count;
    uint32_t flags = flags_of(result);
    ec_blob_begin(blob, "ECRS", flags & (SIGNED | SIDED) ? BLOB_VERSION : PLAIN_VERSION);
    ec_buffer_reserve(blob, ec_result_size_bound(leaves, result->basis_dimension));
    ec_blob_put(blob, result->leaf_count);
    ec_blob_put(blob, result->dimension);
    ec_blob_put(blob, result->basis_dimension);
    ec_blob_put(blob, result->kept_dimensions);
    ec_blob_put(blob, result->point_count);
    ec_blob_put(blob, flags);
    ec_buffer_append(blob, &result->length_unit, sizeof result->length_unit);
    ec_blob_put_array(blob, result->graph_node, leaves * sizeof(uint32_t), pool);
    ec_buffer_append(blob, result->points, result->point_count * sizeof(ec_curve_point));
    ec_buffer_append(blob, result->eigenvalues, result->basis_dimension * sizeof(double));
    ec_blob_put_array(blob, result->coordinates, leaves * result->kept_dimensions * sizeof(float),
                      pool);
    encode_tree(&result->spectral_tree, pool, blob);
    if (result->refined) {
        encode_tree(&result->refined_tree, pool, blob);
        ec_blob_put_array(blob, result->confidence, leaves * sizeof(float), pool);
    }
    if (result->number) {
        ec_blob_put(blob, result->community_count);
        ec_buffer_append(blob, &result->modularity, sizeof result->modularity);
        ec_blob_put_array(blob, result->number, leaves * sizeof(uint32_t), pool);
    }
    if (result->side) {
        ec_buffer_append(blob, result->side, leaves);
    }
    return ec_blob_end(blob, pool, error);
}

/* Whether the merges form a forest with correct sizes. Views walk a tree without checks, so a
 * stored one is validated here. `used` has a zero for each cluster. */
static bool is_forest(const ec_dendrogram *tree, uint8_t *used) {
    for (uint32_t i = 0; i < tree->merge_count; i++) {
        ec_merge merge = tree->merges[i];
        if (merge.left >= merge.right || merge.right >= tree->leaf_count + i || used[merge.left] ||
            used[merge.right] ||
            merge.size != ec_cluster_size(tree, merge.left) + ec_cluster_size(tree, merge.right)) {
            return false;
        }
        used[merge.left] = 1;
        used[merge.right] = 1;
    }
    return tree->cut <= tree->merge_count;
}

static void decode_tree(ec_blob_reader *reader, ec_result *result, ec_dendrogram *tree) {
    tree->leaf_count = result->leaf_count;
    tree->merge_count = ec_blob_get(reader);
    tree->cut = ec_blob_get(reader);
    tree->merges = ec_blob_array(reader, &result->arena, tree->merge_count, sizeof(ec_merge));
    tree->modularity =
        ec_blob_array(reader, &result->arena, tree->merge_count + 1UL, sizeof(double));
    if (tree->modularity) {
        uint8_t *used =
            EC_ARRAY(&result->arena, uint8_t, (size_t)tree->leaf_count + tree->merge_count);
        reader->damaged = !used || !is_forest(tree, used);
    }
}

bool ec_result_decode(ec_text blob, uint32_t node_count, ec_result *result, ec_error *error) {
    *result = (ec_result){0};
    ec_arena *arena = &result->arena;
    ec_blob_reader reader = ec_blob_open(blob, "ECRS", BLOB_VERSION, NULL);
    result->leaf_count = ec_blob_get(&reader);
    result->dimension = ec_blob_get(&reader);
    result->basis_dimension = ec_blob_get(&reader);
    result->kept_dimensions = ec_blob_get(&reader);
    result->point_count = ec_blob_get(&reader);
    uint32_t flags = ec_blob_get(&reader);
    result->has_edges = flags & HAS_EDGES;
    result->peak_found = flags & PEAK_FOUND;
    result->dimension_bound = flags >> BOUND_SHIFT;
    result->refined = flags & REFINED;
    result->graph_heights = flags & GRAPH_HEIGHTS;
    result->has_signs = flags & SIGNED;
    result->accuracy = accuracy_of(flags);
    ec_blob_read(&reader, &result->length_unit, sizeof result->length_unit);
    size_t leaves = result->leaf_count;
    reader.damaged |= leaves == 0 || result->basis_dimension > EC_MAX_DIMENSION;
    result->graph_node = ec_blob_array(&reader, arena, leaves, sizeof(uint32_t));
    for (size_t leaf = 0; result->graph_node && leaf < leaves; leaf++) {
        reader.damaged |= result->graph_node[leaf] >= node_count ||
                          (leaf > 0 && result->graph_node[leaf] <= result->graph_node[leaf - 1]);
    }
    result->points = ec_blob_array(&reader, arena, result->point_count, sizeof(ec_curve_point));
    result->eigenvalues = ec_blob_array(&reader, arena, result->basis_dimension, sizeof(double));
    result->coordinates = ec_blob_array(
        &reader, arena, ec_saturating_product(leaves, result->kept_dimensions), sizeof(float));
    decode_tree(&reader, result, &result->spectral_tree);
    if (result->refined) {
        decode_tree(&reader, result, &result->refined_tree);
        result->confidence = ec_blob_array(&reader, arena, leaves, sizeof(float));
    }
    if (flags & NUMBERED) {
        result->community_count = ec_blob_get(&reader);
        ec_blob_read(&reader, &result->modularity, sizeof result->modularity);
        result->number = ec_blob_array(&reader, arena, leaves, sizeof(uint32_t));
    } else if (!reader.damaged && !arena->failed) {
        ec_result_take_cut(result);
    }
    if (flags & SIDED) {
        result->side = ec_blob_array(&reader, arena, leaves, sizeof *result->side);
    }
    return ec_arena_ok(arena, error) && ec_blob_close(&reader, "result", error);
}

void ec_result_free(ec_result *result) {
    ec_arena_free(&result->arena);
}
