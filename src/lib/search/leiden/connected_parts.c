#include "search/leiden/connected_parts.h"

#include "graph/union_find.h"

enum {
    NODES_PER_CHECKPOINT = 1 << 12 /* between checks for cancellation */
};

/* Finds the sets of nodes that share a community in every labeling, connected or not. It starts
 * with one class, and splits the classes by one labeling after another. */
static bool intersect(ec_search *search, uint32_t nodes, const uint32_t *const *labelings,
                      size_t count, ec_partition *classes, ec_error *error) {
    ec_arena arena = {0};
    uint32_t *start = EC_ARRAY(&arena, uint32_t, nodes + 1);
    uint32_t *members = EC_ARRAY(&arena, uint32_t, nodes);
    uint32_t *first = EC_ARRAY(&arena, uint32_t, nodes);
    bool ok = ec_arena_ok(&arena, error);
    memset(classes->label, 0, nodes * sizeof *classes->label);
    classes->count = 1;
    for (size_t i = 0; ok && i < count; i++) {
        ec_list_members(classes->label, nodes, classes->count, start, members);
        for (uint32_t group = 0; group < classes->count; group++) {
            for (uint32_t place = start[group + 1]; place-- > start[group];) {
                first[labelings[i][members[place]]] = members[place];
            }
            for (uint32_t place = start[group]; place < start[group + 1]; place++) {
                classes->label[members[place]] = first[labelings[i][members[place]]];
            }
        }
        classes->count = ec_number_sets(classes->label, nodes);
    }
    ec_arena_free(&arena);
    return ok && ec_count_work(search, (double)(nodes * count), error);
}

bool ec_common_connected_parts(ec_search *search, const ec_level *level,
                               const uint32_t *const *labelings, size_t count, ec_partition *parts,
                               ec_error *error) {
    if (search->has_signs) {
        return intersect(search, level->node_count, labelings, count, parts, error);
    }
    uint32_t *part = parts->label;
    ec_fill_identity(part, level->node_count);
    for (uint32_t node = 0; node < level->node_count; node++) {
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            uint32_t other = level->neighbor[arc];
            bool together = other < node && part[other] != part[node];
            for (size_t i = 0; together && i < count; i++) {
                together = labelings[i][node] == labelings[i][other];
            }
            if (together) {
                ec_unite(part, node, other);
            }
        }
        if (node % NODES_PER_CHECKPOINT == NODES_PER_CHECKPOINT - 1 &&
            !ec_task_checkpoint(search->task, error)) {
            return false;
        }
    }
    parts->count = ec_number_sets(part, level->node_count);
    return ec_count_work(search, level->node_count + level->arc_count, error);
}

bool ec_split_unconnected(ec_search *search, const ec_level *level, ec_partition *partition,
                          ec_error *error) {
    const uint32_t *label =
        memcpy(search->scratch, partition->label, level->node_count * sizeof *label);
    return ec_common_connected_parts(search, level, &label, 1, partition, error);
}

bool ec_split_and_measure(ec_search *search, const ec_objective *objective, ec_partition *partition,
                          ec_error *error) {
    ec_level level = ec_level_of(objective);
    if (!ec_split_unconnected(search, &level, partition, error)) {
        return false;
    }
    ec_measure(objective, partition, search->pool, search->community_weight);
    return true;
}
