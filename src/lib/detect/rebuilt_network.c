#include "detect/rebuilt_network.h"

#include "detect/pipeline.h"
#include "linkage/join_times.h"
#include "objective/kinds.h"

static bool refuse_result(ec_error *error) {
    return EC_FAIL(error, EC_CONFLICT, "result-outdated",
                   "The stored result does not hold what this view needs. Run the job again.");
}

static bool match_leaves(ec_replay *replay, const ec_result *result, ec_error *error) {
    uint32_t nodes = replay->network.node_count;
    replay->leaf_of = EC_ARRAY(&replay->arena, uint32_t, nodes);
    replay->node_of = EC_ARRAY(&replay->arena, uint32_t, nodes);
    if (!ec_arena_ok(&replay->arena, error) ||
        !ec_number_leaves(&replay->network, replay->node_of, replay->leaf_of, error)) {
        return false;
    }
    if (nodes != result->leaf_count ||
        memcmp(replay->node_of, result->graph_node, nodes * sizeof *replay->node_of) != 0 ||
        result->spectral_tree.merge_count != ec_join_count(&replay->network)) {
        return refuse_result(error);
    }
    for (uint32_t node = 0; node < nodes; node++) {
        replay->node_of[replay->leaf_of[node]] = node;
    }
    return true;
}

bool ec_replay_init(ec_replay *replay, const ec_graph *graph, const ec_options *options,
                    const ec_result *result, ec_error *error) {
    *replay = (ec_replay){0};
    ec_node_ids ids = {graph->id_start, graph->id_bytes};
    if (!ec_network_build(graph, &replay->task, &replay->whole, error) ||
        !ec_prepare_network(&replay->whole, ids, options, error)) {
        return false;
    }
    replay->network = ec_scope_of(&replay->whole, options);
    return match_leaves(replay, result, error) &&
           ec_make_model(&replay->network, &replay->arena, &replay->model, error) &&
           ec_objective_kinds[options->objective].make(&replay->network, &replay->arena,
                                                       &replay->objective, error);
}

void ec_replay_free(ec_replay *replay) {
    ec_arena_free(&replay->arena);
    ec_network_free(&replay->whole);
}

bool ec_replay_tree(ec_replay *replay, const ec_dendrogram *tree, ec_join **joins,
                    ec_error *error) {
    const uint32_t *component = ec_node_components(&replay->network, &replay->arena);
    *joins = EC_ARRAY(&replay->arena, ec_join, tree->merge_count);
    if (!ec_arena_ok(&replay->arena, error)) {
        return false;
    }
    /* An edge is weighed at the join of its ends, so the tree must join each component whole. */
    if (tree->merge_count != ec_join_count(&replay->network)) {
        return refuse_result(error);
    }
    for (uint32_t i = 0; i < tree->merge_count; i++) {
        uint32_t sides[] = {tree->merges[i].left, tree->merges[i].right};
        for (uint32_t *side = sides; side < sides + EC_COUNT(sides); side++) {
            *side = *side < tree->leaf_count ? replay->node_of[*side]
                                             : (*joins)[*side - tree->leaf_count].kept;
        }
        if (component[sides[0]] != component[sides[1]]) {
            return refuse_result(error);
        }
        (*joins)[i] = (ec_join){.kept = sides[0], .absorbed = sides[1]};
    }
    return ec_weigh_joins(&replay->network, *joins, &replay->task, error);
}

bool ec_load_coordinates(const ec_graph *graph, const ec_options *options,
                         const ec_basis_cache *cache, uint32_t dimensions, ec_result *result,
                         ec_error *error) {
    ec_sweep_plan plan = {
        .laplacian = options->laplacian, .solver = options->solver, .metric = options->metric};
    ec_replay replay;
    ec_spectral_stage stage = {.cache = cache, .task = &replay.task};
    bool ok = ec_replay_init(&replay, graph, options, result, error) &&
              ec_spectral_stage_init(&stage, &replay.whole, &replay.model, &plan, error);
    if (ok) {
        cache->load(cache->context, &stage.basis, dimensions + 1, &replay.task);
        ok = stage.basis.column_count > dimensions ||
             EC_FAIL(error, EC_CONFLICT, "eigenbasis-evicted",
                     "The result keeps %u dimensions, and the rest are no longer cached. Run the "
                     "job again to have them.",
                     result->kept_dimensions);
    }
    ok = ok && ec_result_keep_coordinates(result, &stage.embedding, NULL, replay.leaf_of,
                                          dimensions, error);
    ec_spectral_stage_free(&stage);
    ec_replay_free(&replay);
    return ok;
}
