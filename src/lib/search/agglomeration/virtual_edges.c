#include "search/agglomeration/virtual_edges.h"

enum {
    HUBS = 8 /* this many of a group's largest nodes are linked to all of its nodes */
};

/* Sorts the nodes by group, and each group's by falling size. */
static void order_nodes(const ec_level *level, const uint32_t *group, uint64_t *order) {
    uint32_t count = level->node_count;
    for (uint32_t node = 0; node < count; node++) {
        order[node] = ec_keyed(~level->size[node], node);
    }
    ec_sort_keyed(order, order + count, count);
    for (uint32_t i = 0; i < count; i++) {
        order[i] = ec_keyed(group ? group[(uint32_t)order[i]] : 0, (uint32_t)order[i]);
    }
    ec_sort_keyed(order, order + count, count);
}

/* Appends to `extended` the row of the node at `place` among a group's `size` sorted members: its
 * real arcs, and then its virtual ones, whose weights stay at the arena's 0. */
static void fill_row(const ec_level *level, const uint64_t *members, uint32_t size, uint32_t place,
                     ec_level *extended) {
    uint32_t node = (uint32_t)members[place];
    extended->start[node] = extended->arc_count;
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        extended->neighbor[extended->arc_count] = level->neighbor[arc];
        extended->weight[extended->arc_count++] = level->weight[arc];
    }
    for (uint32_t other = 0; other < (place < HUBS ? size : HUBS); other++) {
        if (other != place) {
            extended->neighbor[extended->arc_count++] = (uint32_t)members[other];
        }
    }
    if (place > HUBS) {
        extended->neighbor[extended->arc_count++] = (uint32_t)members[place - 1];
    }
    if (place >= HUBS && place + 1 < size) {
        extended->neighbor[extended->arc_count++] = (uint32_t)members[place + 1];
    }
    extended->end[node] = extended->arc_count;
}

void ec_connect_by_virtual_edges(ec_level *level, const uint32_t *group, ec_arena *arena) {
    uint32_t count = level->node_count;
    size_t arcs = level->arc_count + (size_t)count * 2 * (HUBS + 1);
    uint64_t *order = EC_ARRAY(arena, uint64_t, 2 * (size_t)count);
    ec_level extended = *level;
    extended.arc_count = 0;
    extended.start = EC_ARRAY(arena, uint32_t, count);
    extended.end = EC_ARRAY(arena, uint32_t, count);
    extended.neighbor = EC_ARRAY(arena, uint32_t, arcs);
    extended.weight = EC_ARRAY(arena, float, arcs);
    if (arena->failed) {
        return;
    }
    order_nodes(level, group, order);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && order[end] >> 32 == order[first] >> 32) {
            end++;
        }
        for (uint32_t place = 0; place < end - first; place++) {
            fill_row(level, order + first, end - first, place, &extended);
        }
    }
    *level = extended;
}
