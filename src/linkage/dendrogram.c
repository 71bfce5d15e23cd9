#include "linkage/dendrogram.h"

#include "base/sort.h"
#include "graph/union_find.h"

/* One component's gain in modularity so far, and where it was highest. */
struct ec_peak {
    double gain;
    double best_gain;
    uint32_t end; /* the joins before this one belong to the cut */
};

/* Merging communities a and b changes modularity by 2 (w_ab - resolution K_a K_b / 2m) / 2m. */
static double join_gain(const ec_join *join, double total, double resolution) {
    return 2 * (join->weight - resolution * (join->strength_product / total)) / total;
}

void ec_cutter_init(ec_cutter *cutter, const ec_network *network, ec_arena *arena) {
    *cutter = (ec_cutter){network, ec_node_components(network, arena),
                          EC_ARRAY(arena, struct ec_peak, network->component_count),
                          EC_SPARSE_ARRAY(arena, double, network->node_count)};
}

void ec_best_cut(const ec_cutter *cutter, const ec_join *joins, uint32_t join_count,
                 double resolution, ec_partition *cut) {
    const ec_network *network = cutter->network;
    memset(cutter->peaks, 0, network->component_count * sizeof *cutter->peaks);
    for (uint32_t i = 0; i < join_count; i++) {
        struct ec_peak *peak = &cutter->peaks[cutter->component_of[joins[i].kept]];
        peak->gain += join_gain(&joins[i], network->total_strength, resolution);
        if (peak->gain - peak->best_gain > EC_MODULARITY_GRAIN * peak->best_gain) {
            peak->best_gain = peak->gain;
            peak->end = i + 1;
        }
    }
    ec_fill_identity(cut->label, network->node_count);
    for (uint32_t i = 0; i < join_count; i++) {
        if (i < cutter->peaks[cutter->component_of[joins[i].kept]].end) {
            ec_unite(cut->label, joins[i].kept, joins[i].absorbed);
        }
    }
    cut->count = ec_number_sets(cut->label, network->node_count);
    ec_partition_measure(cut, network, cutter->scratch);
}

/* With each node alone, which is where the running sum over the merges starts. */
static double singleton_modularity(const ec_network *network) {
    double modularity = 0;
    for (uint32_t node = 0; network->total_strength > 0 && node < network->node_count; node++) {
        double share = network->strength[node] / network->total_strength;
        modularity += 2 * network->loop_weight[node] / network->total_strength - share * share;
    }
    return modularity;
}

/* Appends the joins that lie within communities, or else those between them, in their order. */
static void add_merges(const ec_clustering *clustering, bool within, uint32_t *cluster_of,
                       ec_dendrogram *tree) {
    const ec_network *network = clustering->network;
    const uint32_t *label = clustering->partition->label;
    for (uint32_t i = 0; i < network->node_count - network->component_count; i++) {
        const ec_join *join = &clustering->joins[i];
        if ((label[join->kept] == label[join->absorbed]) != within) {
            continue;
        }
        uint32_t left = EC_MIN(cluster_of[join->kept], cluster_of[join->absorbed]);
        uint32_t right = EC_MAX(cluster_of[join->kept], cluster_of[join->absorbed]);
        float floor = fmaxf(ec_cluster_height(tree, left), ec_cluster_height(tree, right));
        uint32_t merge = tree->merge_count++;
        tree->merges[merge] =
            (ec_merge){left, right, ec_cluster_size(tree, left) + ec_cluster_size(tree, right),
                       fmaxf(join->height, floor)};
        tree->modularity[merge + 1] =
            tree->modularity[merge] + join_gain(join, network->total_strength, 1);
        cluster_of[join->kept] = tree->leaf_count + merge;
    }
}

bool ec_dendrogram_build(const ec_clustering *clustering, ec_arena *arena, ec_dendrogram *tree,
                         ec_error *error) {
    const ec_network *network = clustering->network;
    uint32_t merge_count = network->node_count - network->component_count;
    *tree = (ec_dendrogram){.leaf_count = network->node_count,
                            .merges = EC_ARRAY(arena, ec_merge, merge_count),
                            .modularity = EC_ARRAY(arena, double, merge_count + 1)};
    ec_arena scratch = {0};
    uint32_t *cluster_of = EC_ARRAY(&scratch, uint32_t, network->node_count);
    bool ok = ec_arena_ok(arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        memcpy(cluster_of, clustering->leaf_of, network->node_count * sizeof *cluster_of);
        tree->modularity[0] = singleton_modularity(network);
        add_merges(clustering, true, cluster_of, tree);
        tree->cut = tree->merge_count;
        /* The running sum has drifted by rounding; every view should quote the same number. */
        tree->modularity[tree->cut] = ec_modularity(clustering->partition, 1);
        add_merges(clustering, false, cluster_of, tree);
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
        ec_fill_identity(top, leaves + merge_count);
        for (uint32_t merge = merge_count; merge-- > 0;) {
            top[tree->merges[merge].left] = top[leaves + merge];
            top[tree->merges[merge].right] = top[leaves + merge];
        }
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
