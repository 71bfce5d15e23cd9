#include "detect/rebuilt_network.h"

#include "detect/pipeline.h"
#include "linkage/join_times.h"
#include "objective/kinds.h"

enum {
    BYTES_PER_EDGE = 56 /* for the estimate of memory */
};

size_t ec_rebuilt_network_memory(const ec_graph *graph) {
    return (size_t)graph->edge_count * BYTES_PER_EDGE;
}

static bool refuse_result(ec_error *error) {
    return EC_FAIL(error, EC_CONFLICT, "result-outdated",
                   "The stored result does not hold what this view needs. Run the job again.");
}

/* Fills leaf_of and node_of. Fails if the result's leaves are not the network's nodes. Until the
 * last loop, node_of holds each leaf's node in the graph, for comparison with the result. */
static bool match_leaves(ec_rebuilt_network *rebuilt, const ec_result *result, ec_error *error) {
    uint32_t nodes = rebuilt->network.node_count;
    rebuilt->leaf_of = EC_ARRAY(&rebuilt->arena, uint32_t, nodes);
    rebuilt->node_of = EC_ARRAY(&rebuilt->arena, uint32_t, nodes);
    if (!ec_arena_ok(&rebuilt->arena, error) ||
        !ec_number_leaves(&rebuilt->network, rebuilt->node_of, rebuilt->leaf_of, error)) {
        return false;
    }
    if (nodes != result->leaf_count ||
        memcmp(rebuilt->node_of, result->graph_node, nodes * sizeof *rebuilt->node_of) != 0 ||
        result->spectral_tree.merge_count != ec_join_count(&rebuilt->network)) {
        return refuse_result(error);
    }
    for (uint32_t node = 0; node < nodes; node++) {
        rebuilt->node_of[rebuilt->leaf_of[node]] = node;
    }
    return true;
}

bool ec_rebuild_network(ec_rebuilt_network *rebuilt, const ec_graph *graph,
                        const ec_options *options, const ec_result *result, ec_error *error) {
    *rebuilt = (ec_rebuilt_network){0};
    ec_node_ids ids = {.start = graph->id_start, .bytes = graph->id_bytes};
    if (!ec_network_build(graph, &rebuilt->task, &rebuilt->whole, error) ||
        !ec_prepare_network(&rebuilt->whole, ids, options, error)) {
        return false;
    }
    rebuilt->network = ec_analysed_network(&rebuilt->whole, options);
    return match_leaves(rebuilt, result, error) &&
           ec_make_model(&rebuilt->network, &rebuilt->arena, &rebuilt->model, error) &&
           ec_objective_kinds[options->objective].make(&rebuilt->network, &rebuilt->arena,
                                                       &rebuilt->objective, error);
}

void ec_rebuilt_network_free(ec_rebuilt_network *rebuilt) {
    ec_arena_free(&rebuilt->arena);
    ec_network_free(&rebuilt->whole);
}

bool ec_rebuild_joins(ec_rebuilt_network *rebuilt, const ec_dendrogram *tree, ec_join **joins,
                      ec_error *error) {
    const uint32_t *component = ec_node_components(&rebuilt->network, &rebuilt->arena);
    *joins = EC_ARRAY(&rebuilt->arena, ec_join, tree->merge_count);
    if (!ec_arena_ok(&rebuilt->arena, error)) {
        return false;
    }
    /* An edge's weight is counted at the join that unites its ends, so the tree must merge each
     * component completely. */
    if (tree->merge_count != ec_join_count(&rebuilt->network)) {
        return refuse_result(error);
    }
    for (uint32_t i = 0; i < tree->merge_count; i++) {
        /* A join names each cluster by one of its nodes: the one that its last join kept. */
        uint32_t sides[] = {tree->merges[i].left, tree->merges[i].right};
        for (uint32_t *side = sides; side < sides + EC_COUNT(sides); side++) {
            *side = *side < tree->leaf_count ? rebuilt->node_of[*side]
                                             : (*joins)[*side - tree->leaf_count].kept;
        }
        if (component[sides[0]] != component[sides[1]]) {
            return refuse_result(error);
        }
        (*joins)[i] = (ec_join){.kept = sides[0], .absorbed = sides[1]};
    }
    return ec_weigh_joins(&rebuilt->network, *joins, &rebuilt->task, error);
}

/* Gives the stage's basis enough eigenvectors for `dimensions` coordinates. Computes them if there
 * is no cache. Otherwise loads them, and fails if the cache no longer has them. */
static bool obtain_eigenvectors(ec_spectral_stage *stage, uint32_t dimensions,
                                const ec_result *result, ec_error *error) {
    ec_basis *basis = &stage->basis;
    if (!stage->cache) {
        uint32_t columns = ec_columns_for(dimensions, ec_component_size(basis->network, 0));
        return ec_basis_extend(basis, columns, stage->task, error);
    }
    stage->cache->load(stage->cache->context, basis, dimensions + 1, stage->task);
    if (basis->column_count <= dimensions) {
        return EC_FAIL(error, EC_CONFLICT, "eigenbasis-evicted",
                       "The result keeps %u dimensions, and the rest are no longer cached. Run the "
                       "job again to have them.",
                       result->kept_dimensions);
    }
    return true;
}

bool ec_load_coordinates(const ec_graph *graph, const ec_options *options,
                         const ec_basis_cache *cache, uint32_t dimensions, ec_result *result,
                         ec_error *error) {
    ec_sweep_plan plan = {
        .laplacian = options->laplacian, .solver = options->solver, .metric = options->metric};
    ec_rebuilt_network rebuilt;
    ec_spectral_stage stage = {.cache = cache, .task = &rebuilt.task};
    bool ok = ec_rebuild_network(&rebuilt, graph, options, result, error) &&
              ec_spectral_stage_init(&stage, &rebuilt.whole, &rebuilt.model, &plan, error) &&
              obtain_eigenvectors(&stage, dimensions, result, error) &&
              ec_result_keep_coordinates(result, &stage.embedding, NULL, rebuilt.leaf_of,
                                         dimensions, error);
    ec_spectral_stage_free(&stage);
    ec_rebuilt_network_free(&rebuilt);
    return ok;
}
