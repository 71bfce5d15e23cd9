#include "search/agglomeration/clusters.h"

#include "graph/union_find.h"

/* A cluster's links lie in a chain of its members' rows. */
struct ec_row_chain {
    uint32_t row_size;
    uint32_t next_row;
    uint32_t last_row;
};

ec_clusters ec_clusters_of(ec_search *search, ec_level *level, ec_arena *arena) {
    ec_clusters clusters = {search, level, EC_ARRAY(arena, uint32_t, level->node_count),
                            EC_ARRAY(arena, struct ec_row_chain, level->node_count)};
    for (uint32_t node = 0; !arena->failed && node < level->node_count; node++) {
        clusters.parent[node] = node;
        clusters.chains[node] = (struct ec_row_chain){ec_degree(level, node), EC_NONE, node};
    }
    return clusters;
}

/* Lists each other cluster once, with its weight left in the sums. */
static uint32_t tally_links(const ec_clusters *clusters, uint32_t self,
                            ec_thread_workspace tallies) {
    const ec_level *level = clusters->level;
    uint32_t count = 0;
    for (uint32_t row = self; row != EC_NONE; row = clusters->chains[row].next_row) {
        uint32_t start = level->start[row];
        for (uint32_t arc = start; arc < start + clusters->chains[row].row_size; arc++) {
            uint32_t other = ec_find_root(clusters->parent, level->neighbor[arc]);
            if (other != self) {
                tallies.ties[count].label = other;
                count += tallies.sums[other] == 0; /* with no branch to mispredict */
                tallies.sums[other] = ec_add_weight(tallies.sums[other], level->weight[arc]);
            }
        }
        clusters->search->work += 1 + clusters->chains[row].row_size;
    }
    return count;
}

/* The sums are written back in place of the links, so that the next call has fewer to read. */
const ec_community_link *ec_cluster_links(const ec_clusters *clusters, uint32_t self,
                                          uint32_t *count) {
    const ec_level *level = clusters->level;
    ec_thread_workspace tallies = clusters->search->tallies[0];
    *count = tally_links(clusters, self, tallies);
    for (uint32_t row = self, stored = 0;; row = clusters->chains[row].next_row) {
        clusters->chains[row].row_size = EC_MIN(ec_degree(level, row), *count - stored);
        for (uint32_t i = 0; i < clusters->chains[row].row_size; i++) {
            ec_community_link *link = &tallies.ties[stored++];
            link->weight = tallies.sums[link->label];
            tallies.sums[link->label] = 0;
            level->neighbor[level->start[row] + i] = link->label;
            level->weight[level->start[row] + i] = link->weight;
        }
        if (stored == *count) {
            clusters->chains[row].next_row = EC_NONE;
            clusters->chains[self].last_row = row;
            return tallies.ties;
        }
    }
}

void ec_merge_clusters(const ec_clusters *clusters, uint32_t from, uint32_t into) {
    const ec_null_model *penalty = &clusters->search->penalty;
    const ec_level *level = clusters->level;
    struct ec_row_chain *chains = clusters->chains;
    clusters->parent[from] = into;
    ec_add_node_weights(penalty, EC_NODE_WEIGHTS(penalty, level->node_weight, into),
                        EC_NODE_WEIGHTS(penalty, level->node_weight, from), 1);
    level->size[into] += level->size[from];
    chains[chains[into].last_row].next_row = from;
    chains[into].last_row = chains[from].last_row;
}
