#include "linkage/dendrogram.h"

#include "base/sort.h"
#include "graph/union_find.h"

enum {
    JOINS_AHEAD = 16 /* how far ahead to prefetch */
};

/* The total gain of one component's joins so far, and where that total was highest. */
struct ec_peak {
    double gain;
    double best_gain;
    uint32_t end; /* the joins before this one belong to the cut */
};

/* Adds the absorbed cluster's weights to the kept cluster's, and returns the gain of the merge. */
static double replay_join(const ec_null_model *penalty, double *cluster_weight,
                          const ec_join *join) {
    double *kept = EC_NODE_WEIGHTS(penalty, cluster_weight, join->kept);
    const double *absorbed = EC_NODE_WEIGHTS(penalty, cluster_weight, join->absorbed);
    double gain = ec_merge_gain(penalty, join->weight, kept, absorbed);
    ec_add_node_weights(penalty, kept, absorbed, 1);
    return gain;
}

void ec_cut_workspace_init(ec_cut_workspace *workspace, const ec_network *network,
                           size_t node_weight_count, ec_arena *arena) {
    *workspace = (ec_cut_workspace){
        .component_of = ec_node_components(network, arena),
        .peaks = EC_ARRAY(arena, struct ec_peak, network->component_count),
        .cluster_weight = EC_ARRAY(arena, double, network->node_count *node_weight_count),
    };
}

void ec_best_cut(const ec_cut_workspace *workspace, const ec_objective *objective,
                 const ec_join *joins, ec_partition *cut) {
    const ec_network *network = objective->network;
    const ec_null_model penalty = ec_penalty(objective);
    uint32_t join_count = network->node_count - network->component_count;
    memset(workspace->peaks, 0, network->component_count * sizeof *workspace->peaks);
    ec_copy_node_weights(&penalty, workspace->cluster_weight, objective->node_weight,
                         network->node_count);
    for (uint32_t i = 0; i < join_count; i++) {
        struct ec_peak *peak = &workspace->peaks[workspace->component_of[joins[i].kept]];
        peak->gain += replay_join(&penalty, workspace->cluster_weight, &joins[i]);
        if (peak->gain - peak->best_gain > EC_VALUE_TOLERANCE * peak->best_gain) {
            peak->best_gain = peak->gain;
            peak->end = i + 1;
        }
    }
    ec_fill_identity(cut->label, network->node_count);
    for (uint32_t i = 0; i < join_count; i++) {
        if (i < workspace->peaks[workspace->component_of[joins[i].kept]].end) {
            ec_unite(cut->label, joins[i].kept, joins[i].absorbed);
        }
    }
    cut->count = ec_number_sets(cut->label, network->node_count);
    ec_measure(objective, cut, NULL, workspace->cluster_weight);
}

/* The cluster that a node identifies. The fields are together so that one cache miss loads them
 * all. */
typedef struct {
    uint32_t number; /* in the dendrogram */
    uint32_t size;
    float height;
    uint32_t community;
} cluster;

typedef struct {
    const ec_clustering *clustering;
    cluster *clusters;
    double *cluster_weight; /* the summed node weights of each cluster */
    uint32_t *postponed;    /* the indices of the joins between communities */
    ec_dendrogram *tree;
} tree_builder;

/* Appends a join to the dendrogram as a merge, with the modularity after it. */
static void add_merge(const tree_builder *state, const ec_null_model *penalty,
                      const ec_join *join) {
    ec_dendrogram *tree = state->tree;
    cluster *kept = &state->clusters[join->kept];
    const cluster *absorbed = &state->clusters[join->absorbed];
    uint32_t merge = tree->merge_count++;
    kept->size += absorbed->size;
    kept->height = EC_MAX(join->height, EC_MAX(kept->height, absorbed->height));
    tree->merges[merge] = (ec_merge){.left = EC_MIN(kept->number, absorbed->number),
                                     .right = EC_MAX(kept->number, absorbed->number),
                                     .size = kept->size,
                                     .height = kept->height};
    kept->number = tree->leaf_count + merge;
    tree->modularity[merge + 1] =
        tree->modularity[merge] +
        ec_value_of_gain(state->clustering->modularity,
                         replay_join(penalty, state->cluster_weight, join));
}

/* Appends the joins within communities, and then those between communities. */
static void add_merges(const tree_builder *state, uint32_t join_count) {
    const ec_clustering *clustering = state->clustering;
    const ec_objective *modularity = clustering->modularity;
    const ec_null_model penalty = ec_penalty(modularity);
    ec_dendrogram *tree = state->tree;
    double at_cut = ec_value_under(modularity, *clustering->partition, state->cluster_weight);
    ec_copy_node_weights(&penalty, state->cluster_weight, modularity->node_weight,
                         tree->leaf_count);
    for (uint32_t node = 0; node < tree->leaf_count; node++) {
        state->clusters[node] = (cluster){.number = clustering->leaf_of[node],
                                          .size = 1,
                                          .community = clustering->partition->label[node]};
    }
    tree->modularity[0] = ec_value_of_singletons(modularity);
    uint32_t postponed = 0;
    for (uint32_t i = 0; i < join_count; i++) {
        const ec_join *join = &clustering->joins[i];
        const ec_join *upcoming = &clustering->joins[EC_MIN(i + JOINS_AHEAD, join_count - 1)];
        __builtin_prefetch(&state->clusters[upcoming->kept]);
        __builtin_prefetch(&state->clusters[upcoming->absorbed]);
        __builtin_prefetch(EC_NODE_WEIGHTS(&penalty, state->cluster_weight, upcoming->kept));
        __builtin_prefetch(EC_NODE_WEIGHTS(&penalty, state->cluster_weight, upcoming->absorbed));
        if (state->clusters[join->kept].community == state->clusters[join->absorbed].community) {
            add_merge(state, &penalty, join);
        } else {
            state->postponed[postponed++] = i;
        }
    }
    tree->cut = tree->merge_count;
    /* Rounding makes the running sum drift, and every view should report the same value at the
     * cut. */
    tree->modularity[tree->cut] = at_cut;
    for (uint32_t i = 0; i < postponed; i++) {
        add_merge(state, &penalty, &clustering->joins[state->postponed[i]]);
    }
}

bool ec_dendrogram_build(const ec_clustering *clustering, ec_arena *arena, ec_dendrogram *tree,
                         ec_error *error) {
    const ec_objective *modularity = clustering->modularity;
    uint32_t nodes = modularity->network->node_count;
    uint32_t merge_count = nodes - modularity->network->component_count;
    *tree = (ec_dendrogram){.leaf_count = nodes,
                            .merges = EC_ARRAY(arena, ec_merge, merge_count),
                            .modularity = EC_ARRAY(arena, double, merge_count + 1)};
    ec_arena scratch = {0};
    tree_builder state = {
        .clustering = clustering,
        .clusters = EC_ARRAY(&scratch, cluster, nodes),
        .cluster_weight =
            EC_ARRAY(&scratch, double, nodes * modularity->null_model.node_weight_count),
        .postponed = EC_ARRAY(&scratch, uint32_t, clustering->partition->count),
        .tree = tree,
    };
    bool ok = ec_arena_ok(arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        add_merges(&state, merge_count);
    }
    ec_arena_free(&scratch);
    return ok;
}

bool ec_dendrogram_cut(const ec_dendrogram *tree, uint32_t merge_count, uint32_t *label,
                       ec_error *error) {
    uint32_t leaves = tree->leaf_count;
    ec_arena arena = {0};
    uint32_t *top = EC_ARRAY(&arena, uint32_t, leaves + merge_count);
    uint32_t *number = EC_ARRAY(&arena, uint32_t, leaves + merge_count);
    uint64_t *order = EC_ARRAY(&arena, uint64_t, 2 * (size_t)(leaves - merge_count));
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        /* top[c] becomes the highest cluster that contains cluster c. */
        ec_fill_identity(top, leaves + merge_count);
        for (uint32_t merge = merge_count; merge-- > 0;) {
            top[tree->merges[merge].left] = top[leaves + merge];
            top[tree->merges[merge].right] = top[leaves + merge];
        }
        /* Sorts those clusters by falling size. Until then, `number` marks the ones already
         * listed. */
        uint32_t count = 0;
        for (uint32_t leaf = 0; leaf < leaves; leaf++) {
            if (number[top[leaf]]++ == 0) {
                order[count++] = ec_keyed(leaves - ec_cluster_size(tree, top[leaf]), top[leaf]);
            }
        }
        ec_sort_keyed(order, order + count, count);
        for (uint32_t rank = 0; rank < count; rank++) {
            number[(uint32_t)order[rank]] = rank;
        }
        for (uint32_t leaf = 0; leaf < leaves; leaf++) {
            label[leaf] = number[top[leaf]];
        }
    }
    ec_arena_free(&arena);
    return ok;
}
