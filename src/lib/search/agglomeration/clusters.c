#include "search/agglomeration/clusters.h"

#include "graph/union_find.h"

/* A cluster's links are stored in a linked list of its members' rows, which starts at its root. */
struct ec_row_list {
    uint32_t row_size; /* the arcs of this row that are in use */
    uint32_t next_row; /* EC_NONE at the end */
    uint32_t last_row; /* of the list; only valid at a root */
};

ec_clusters ec_clusters_of(ec_search *search, ec_level *level, ec_arena *arena) {
    ec_clusters clusters = {.search = search,
                            .level = level,
                            .parent = EC_ARRAY(arena, uint32_t, level->node_count),
                            .row_lists = EC_ARRAY(arena, struct ec_row_list, level->node_count)};
    for (uint32_t node = 0; !arena->failed && node < level->node_count; node++) {
        clusters.parent[node] = node;
        clusters.row_lists[node] = (struct ec_row_list){
            .row_size = ec_degree(level, node), .next_row = EC_NONE, .last_row = node};
    }
    return clusters;
}

/* Lists each adjacent cluster once in workspace.links, and leaves the weight to it in
 * workspace.sums. Returns their count. */
static uint32_t sum_links(const ec_clusters *clusters, uint32_t self,
                          ec_thread_workspace workspace) {
    const ec_level *level = clusters->level;
    uint32_t count = 0;
    for (uint32_t row = self; row != EC_NONE; row = clusters->row_lists[row].next_row) {
        uint32_t start = level->start[row];
        for (uint32_t arc = start; arc < start + clusters->row_lists[row].row_size; arc++) {
            uint32_t other = ec_find_root(clusters->parent, level->neighbor[arc]);
            if (other != self) {
                workspace.links[count].label = other;
                count += workspace.sums[other] == 0; /* no branch, for speed */
                workspace.sums[other] = ec_add_weight(workspace.sums[other], level->weight[arc]);
            }
        }
        clusters->search->work += 1 + clusters->row_lists[row].row_size;
    }
    return count;
}

/* The summed links are written back over the cluster's rows, so that the next call reads fewer. */
const ec_community_link *ec_cluster_links(const ec_clusters *clusters, uint32_t self,
                                          uint32_t *count) {
    const ec_level *level = clusters->level;
    ec_thread_workspace workspace = clusters->search->workspaces[0];
    *count = sum_links(clusters, self, workspace);
    for (uint32_t row = self, stored = 0;; row = clusters->row_lists[row].next_row) {
        clusters->row_lists[row].row_size = EC_MIN(ec_degree(level, row), *count - stored);
        for (uint32_t i = 0; i < clusters->row_lists[row].row_size; i++) {
            ec_community_link *link = &workspace.links[stored++];
            link->weight = workspace.sums[link->label];
            workspace.sums[link->label] = 0;
            level->neighbor[level->start[row] + i] = link->label;
            level->weight[level->start[row] + i] = link->weight;
        }
        if (stored == *count) {
            clusters->row_lists[row].next_row = EC_NONE;
            clusters->row_lists[self].last_row = row;
            return workspace.links;
        }
    }
}

void ec_merge_clusters(const ec_clusters *clusters, uint32_t from, uint32_t into) {
    const ec_null_model *penalty = &clusters->search->penalty;
    const ec_level *level = clusters->level;
    struct ec_row_list *row_lists = clusters->row_lists;
    clusters->parent[from] = into;
    ec_add_node_weights(penalty, EC_NODE_WEIGHTS(penalty, level->node_weight, into),
                        EC_NODE_WEIGHTS(penalty, level->node_weight, from), 1);
    level->size[into] += level->size[from];
    row_lists[row_lists[into].last_row].next_row = from;
    row_lists[into].last_row = row_lists[from].last_row;
}
