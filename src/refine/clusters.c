#include "refine/clusters.h"

#include "graph/union_find.h"

/* A cluster's links lie in a chain of its members' rows. */
struct ec_row_chain {
    uint32_t row_size;
    uint32_t next_row;
    uint32_t last_row;
};

ec_clusters ec_clusters_of(ec_workspace *space, ec_level *level, ec_arena *arena) {
    ec_clusters clusters = {space, level, EC_ARRAY(arena, uint32_t, level->node_count),
                            EC_ARRAY(arena, struct ec_row_chain, level->node_count)};
    for (uint32_t node = 0; !arena->failed && node < level->node_count; node++) {
        clusters.parent[node] = node;
        clusters.chains[node] = (struct ec_row_chain){ec_degree(level, node), EC_NONE, node};
    }
    return clusters;
}

uint32_t ec_tally_links(const ec_clusters *clusters, uint32_t self) {
    ec_workspace *space = clusters->space;
    uint32_t count = 0;
    for (uint32_t row = self; row != EC_NONE; row = clusters->chains[row].next_row) {
        uint32_t start = clusters->level->start[row];
        for (uint32_t arc = start; arc < start + clusters->chains[row].row_size; arc++) {
            uint32_t other = ec_find_root(clusters->parent, clusters->level->neighbor[arc]);
            if (other != self) {
                space->touched[count] = other;
                count += space->communities[other].tally <= 0;
                space->communities[other].tally += clusters->level->weight[arc];
            }
        }
        ec_count_work(space, 1 + clusters->chains[row].row_size);
    }
    return count;
}

void ec_store_links(const ec_clusters *clusters, uint32_t self, uint32_t count) {
    const ec_level *level = clusters->level;
    for (uint32_t row = self, stored = 0;; row = clusters->chains[row].next_row) {
        clusters->chains[row].row_size = EC_MIN(ec_degree(level, row), count - stored);
        for (uint32_t i = 0; i < clusters->chains[row].row_size; i++) {
            uint32_t other = clusters->space->touched[stored++];
            ec_set_arc(level, level->start[row] + i, other,
                       clusters->space->communities[other].tally);
            clusters->space->communities[other].tally = 0;
        }
        if (stored == count) {
            clusters->chains[row].next_row = EC_NONE;
            clusters->chains[self].last_row = row;
            return;
        }
    }
}

void ec_merge_clusters(const ec_clusters *clusters, uint32_t from, uint32_t into) {
    struct ec_row_chain *chains = clusters->chains;
    clusters->parent[from] = into;
    clusters->level->strength[into] += clusters->level->strength[from];
    chains[chains[into].last_row].next_row = from;
    chains[into].last_row = chains[from].last_row;
}
