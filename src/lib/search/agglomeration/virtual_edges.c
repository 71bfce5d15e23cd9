#include "search/agglomeration/virtual_edges.h"

enum {
    HUBS = 8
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

static void fill_row(const ec_level *level, const uint64_t *members, uint32_t size, uint32_t place,
                     ec_level *linked) {
    uint32_t node = (uint32_t)members[place];
    linked->start[node] = linked->arc_count;
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        linked->neighbor[linked->arc_count] = level->neighbor[arc];
        linked->weight[linked->arc_count++] = level->weight[arc];
    }
    for (uint32_t other = 0; other < (place < HUBS ? size : HUBS); other++) {
        if (other != place) {
            linked->neighbor[linked->arc_count++] = (uint32_t)members[other];
        }
    }
    if (place > HUBS) {
        linked->neighbor[linked->arc_count++] = (uint32_t)members[place - 1];
    }
    if (place >= HUBS && place + 1 < size) {
        linked->neighbor[linked->arc_count++] = (uint32_t)members[place + 1];
    }
    linked->end[node] = linked->arc_count;
}

void ec_link_strangers(ec_level *level, const uint32_t *group, ec_arena *arena) {
    uint32_t count = level->node_count;
    size_t arcs = level->arc_count + (size_t)count * 2 * (HUBS + 1);
    uint64_t *order = EC_ARRAY(arena, uint64_t, 2 * (size_t)count);
    ec_level linked = *level;
    linked.arc_count = 0;
    linked.start = EC_ARRAY(arena, uint32_t, count);
    linked.end = EC_ARRAY(arena, uint32_t, count);
    linked.neighbor = EC_ARRAY(arena, uint32_t, arcs);
    linked.weight = EC_ARRAY(arena, float, arcs);
    if (arena->failed) {
        return;
    }
    order_nodes(level, group, order);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && order[end] >> 32 == order[first] >> 32) {
            end++;
        }
        for (uint32_t place = 0; place < end - first; place++) {
            fill_row(level, order + first, end - first, place, &linked);
        }
    }
    *level = linked;
}
