#include "detect/start.h"

#include "base/blob.h"
#include "base/sort.h"
#include "graph/overlap.h"

/* The versions of the blob: without fixed nodes, and with them. */
enum {
    PLAIN_VERSION = 1,
    FIXED_VERSION = 2
};

bool ec_start_encode(const ec_start *start, ec_buffer *blob, ec_error *error) {
    ec_blob_begin(blob, "ECST", start->is_fixed ? FIXED_VERSION : PLAIN_VERSION);
    ec_blob_put(blob, start->next_number);
    ec_buffer_append(blob, start->number, start->node_count * sizeof *start->number);
    ec_buffer_append(blob, start->is_fixed, start->is_fixed ? start->node_count : 0);
    return ec_blob_end(blob, NULL, error);
}

bool ec_start_decode(ec_text blob, uint32_t node_count, ec_start *start, ec_error *error) {
    ec_blob_reader reader = ec_blob_open(blob, "ECST", FIXED_VERSION, NULL);
    *start = (ec_start){.node_count = node_count, .next_number = ec_blob_get(&reader)};
    start->number = ec_blob_array(&reader, &start->arena, node_count, sizeof *start->number);
    if (reader.version == FIXED_VERSION) {
        start->is_fixed = ec_blob_array(&reader, &start->arena, node_count, 1);
    }
    return ec_arena_ok(&start->arena, error) && ec_blob_close(&reader, "start", error);
}

bool ec_start_covers_half(const ec_start *start) {
    uint32_t known = 0;
    for (uint32_t node = 0; node < start->node_count; node++) {
        known += start->number[node] != EC_NONE ? 1 : 0;
    }
    return known >= start->node_count / 2;
}

bool ec_load_start(const ec_start *start, const ec_network *network, uint32_t *label,
                   ec_error *error) {
    uint32_t count = network->node_count;
    ec_arena arena = {0};
    uint64_t *order = EC_ARRAY(&arena, uint64_t, 2 * (size_t)count);
    if (!ec_arena_ok(&arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < count; node++) {
        order[node] = ec_keyed(start->number[network->graph_node[node]], node);
    }
    ec_sort_keyed(order, order + count, count);
    for (uint32_t i = 0, next = 0; i < count; i++) {
        uint64_t number = order[i] >> 32;
        if (i > 0 && (number != order[i - 1] >> 32 || number == EC_NONE)) {
            next++;
        }
        label[(uint32_t)order[i]] = next;
    }
    ec_arena_free(&arena);
    return true;
}

/* Gives old numbers to the communities that inherit one: first by their fixed nodes, then by
 * falling overlap. `numbers` must be all EC_NONE, and stays so for the other communities. */
static bool inherit_numbers(const ec_start *start, const ec_network *network,
                            const ec_partition *partition, uint32_t *numbers, ec_arena *arena,
                            ec_error *error) {
    uint32_t *old = EC_ARRAY(arena, uint32_t, network->node_count);
    for (uint32_t node = 0; old && node < network->node_count; node++) {
        old[node] = start->number[network->graph_node[node]];
    }
    ec_overlaps table;
    if (!ec_arena_ok(arena, error) ||
        !ec_count_overlaps(partition->label, old, network->node_count, arena, &table, error)) {
        return false;
    }
    uint64_t *order = EC_ARRAY(arena, uint64_t, 2 * (size_t)table.count);
    bool *taken = EC_ARRAY(arena, bool, table.other_count);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t node = 0; start->is_fixed && node < network->node_count; node++) {
        if (start->is_fixed[network->graph_node[node]]) {
            numbers[partition->label[node]] = old[node];
        }
    }
    for (uint32_t i = 0; i < table.count; i++) {
        const ec_overlap *cell = &table.cells[i];
        if (numbers[cell->own] == cell->other) {
            taken[cell->other_rank] = true;
        }
        order[i] = ec_keyed(network->node_count - cell->shared, i);
    }
    ec_sort_keyed(order, order + table.count, table.count);
    for (uint32_t i = 0; i < table.count; i++) {
        ec_overlap cell = table.cells[(uint32_t)order[i]];
        if (numbers[cell.own] == EC_NONE && !taken[cell.other_rank]) {
            numbers[cell.own] = cell.other;
            taken[cell.other_rank] = true;
        }
    }
    return true;
}

bool ec_number_communities(const ec_start *start, const ec_network *network,
                           const ec_partition *partition, uint32_t *numbers, ec_error *error) {
    uint32_t count = partition->count;
    ec_arena arena = {0};
    uint64_t *order = EC_ARRAY(&arena, uint64_t, 2 * (size_t)count);
    memset(numbers, 0xFF, count * sizeof *numbers);
    bool ok = ec_arena_ok(&arena, error) &&
              (!start || inherit_numbers(start, network, partition, numbers, &arena, error));
    if (ok) {
        /* The sort key is node_count minus the community's size, so the largest comes first. */
        for (uint32_t community = 0; community < count; community++) {
            order[community] = ec_keyed(network->node_count, community);
        }
        for (uint32_t node = 0; node < network->node_count; node++) {
            order[partition->label[node]] -= ec_keyed(1, 0);
        }
        ec_sort_keyed(order, order + count, count);
        for (uint32_t i = 0, next = start ? start->next_number : 0; i < count; i++) {
            uint32_t *number = &numbers[(uint32_t)order[i]];
            if (*number == EC_NONE) {
                *number = next++;
            }
        }
    }
    ec_arena_free(&arena);
    return ok;
}
