#include "refine/level.h"

#include "graph/partition.h"
#include "graph/union_find.h"

#include <string.h>

ec_level ec_level_allocate(size_t nodes, size_t arcs, ec_arena *arena) {
    return (ec_level){0,
                      EC_ARRAY(arena, uint32_t, nodes + 1),
                      EC_ARRAY(arena, uint32_t, arcs + 1),
                      EC_ARRAY(arena, float, arcs + 1),
                      EC_ARRAY(arena, double, nodes),
                      EC_ARRAY(arena, uint32_t, nodes)};
}

void ec_level_fill(ec_level *level, const ec_network *network) {
    level->node_count = network->node_count;
    for (uint32_t node = 0; node < level->node_count; node++) {
        level->size[node] = 1;
    }
    memcpy(level->start, network->row_start, (network->node_count + 1) * sizeof *level->start);
    memcpy(level->strength, network->strength, network->node_count * sizeof *level->strength);
    for (uint32_t arc = 0; arc < 2 * network->edge_count; arc++) {
        ec_set_arc(level, arc, network->neighbor[arc], ec_arc_weight(network, arc));
    }
}

void ec_workspace_init(ec_workspace *space, size_t nodes, size_t arcs, ec_task *task,
                       ec_arena *arena) {
    size_t room = nodes + 1;
    *space = (ec_workspace){
        .task = task,
        .communities = EC_ARRAY(arena, ec_community, room),
        .sizes = EC_ARRAY(arena, uint32_t, room),
        .unused = EC_ARRAY(arena, uint32_t, room),
        .touched = EC_ARRAY(arena, uint32_t, room),
        .queue = EC_ARRAY(arena, uint32_t, room),
        .queued = EC_ARRAY(arena, uint8_t, room),
        .offsets = EC_ARRAY(arena, uint32_t, room),
        .pieces = EC_ARRAY(arena, uint32_t, room),
        .node_of = EC_ARRAY(arena, uint32_t, room),
    };
    for (size_t i = 0; i < EC_COUNT(space->levels); i++) {
        space->level_labels[i] = EC_ARRAY(arena, uint32_t, room);
        space->levels[i] = ec_level_allocate(nodes, arcs, arena);
    }
}

bool ec_workspace_ok(const ec_workspace *space, ec_error *error) {
    if (space->stopped) {
        *error = space->error;
    }
    return !space->stopped;
}

void ec_flush_tallies(const ec_workspace *space, uint32_t touched, uint32_t node, ec_level *level) {
    uint32_t arcs = level->start[node];
    for (uint32_t i = 0; i < touched; i++) {
        ec_community *other = &space->communities[space->touched[i]];
        ec_set_arc(level, arcs, space->touched[i], other->tally);
        arcs += space->touched[i] != node;
        other->tally = 0;
    }
    level->start[node + 1] = arcs;
}

void ec_contract(ec_workspace *space, const ec_level *fine, const uint32_t *group, uint32_t count,
                 ec_level *coarse) {
    uint32_t *start = space->offsets;
    uint32_t *members = space->queue;
    ec_list_members(group, fine->node_count, count, start, members);
    coarse->node_count = count;
    for (uint32_t node = 0, member = 0; node < count; node++) {
        uint32_t touched = 0;
        double strength = 0;
        uint32_t size = 0;
        for (;
             member < start[node + 1] && ec_count_work(space, 1 + ec_degree(fine, members[member]));
             member++) {
            if (member + EC_LOOK_AHEAD < fine->node_count) {
                ec_look_ahead(fine, members + member);
            }
            touched = ec_tally(space, fine, group, members[member], touched);
            strength += fine->strength[members[member]];
            size += ec_node_size(fine, members[member]);
        }
        ec_flush_tallies(space, touched, node, coarse);
        coarse->strength[node] = strength;
        coarse->size[node] = size;
    }
}

uint32_t ec_common_pieces(ec_workspace *space, const ec_level *level,
                          const uint32_t *const *labellings, size_t count, uint32_t *piece) {
    ec_fill_identity(piece, level->node_count);
    for (uint32_t node = 0;
         node < level->node_count && ec_count_work(space, 1 + ec_degree(level, node)); node++) {
        for (uint32_t arc = level->start[node]; arc < level->start[node + 1]; arc++) {
            uint32_t other = level->neighbor[arc];
            bool together = other < node && piece[other] != piece[node];
            for (size_t i = 0; together && i < count; i++) {
                together = labellings[i][node] == labellings[i][other];
            }
            if (together) {
                ec_unite(piece, node, other);
            }
        }
    }
    return ec_number_sets(piece, level->node_count);
}
