#include "graph/builder.h"

#include "base/random.h"
#include "base/sort.h"

#include <sys/random.h>

/* What a node and an edge cost at the peak, from reading to storing. */
enum {
    NODE_COST = 72,
    ID_BYTE_COST = 3,
    EDGE_COST = 36,
    CHARGE_STEP = 64 << 10
};

#define MAX_ID_BYTES (1U << 31)

static bool charge(ec_builder *builder, ec_error *error) {
    size_t cost = (size_t)builder->node_count * NODE_COST + builder->id_bytes.size * ID_BYTE_COST +
                  (size_t)builder->edge_count * EDGE_COST;
    if (!builder->claim || cost <= builder->charged) {
        return true;
    }
    builder->charged += CHARGE_STEP;
    return ec_claim_grow(builder->claim, CHARGE_STEP, error);
}

/* Keyed at random, so that no upload can be made to collide. No result depends on it. */
static uint32_t hash_id(const ec_builder *builder, ec_text id) {
    uint64_t hash = ec_mix(builder->hash_key + id.size);
    uint64_t word = 0;
    for (size_t i = 0; i < id.size; i++) {
        word = word << 8 | (unsigned char)id.data[i];
        if (i % 8 == 7) {
            hash = ec_mix(hash ^ word) + builder->hash_key;
            word = 0;
        }
    }
    return (uint32_t)ec_mix(hash ^ word);
}

ec_text ec_builder_node_id(const ec_builder *builder, uint32_t node) {
    const uint32_t *ends = (const void *)builder->id_ends.data;
    uint32_t start = node > 0 ? ends[node - 1] : 0;
    return (ec_text){ec_buffer_text(&builder->id_bytes).data + start, ends[node] - start};
}

/* The slot that holds this id, or the empty one where it belongs. */
static uint64_t *probe(const ec_builder *builder, ec_text id, uint32_t hash) {
    for (size_t index = hash;; index++) {
        uint64_t *slot = &builder->slots[index & (builder->slot_count - 1)];
        if (*slot == 0 || (*slot >> 32 == hash &&
                           ec_text_equal(ec_builder_node_id(builder, (uint32_t)*slot - 1), id))) {
            return slot;
        }
    }
}

static bool grow_table(ec_builder *builder, ec_error *error) {
    if (builder->slot_count == 0 &&
        getrandom(&builder->hash_key, sizeof builder->hash_key, 0) < 0) {
        return EC_FAIL(error, EC_INTERNAL, "no-randomness", "The system gave no random bytes.");
    }
    ec_arena arena = {0};
    size_t count = EC_MAX(256, builder->slot_count * 2);
    uint64_t *slots = EC_ARRAY(&arena, uint64_t, count);
    if (!ec_arena_ok(&arena, error)) {
        return false;
    }
    for (size_t old = 0; old < builder->slot_count; old++) {
        if (builder->slots[old] != 0) {
            size_t index = builder->slots[old] >> 32;
            while (slots[index & (count - 1)] != 0) {
                index++;
            }
            slots[index & (count - 1)] = builder->slots[old];
        }
    }
    ec_arena_free(&builder->slot_arena);
    builder->slot_arena = arena;
    builder->slots = slots;
    builder->slot_count = count;
    return true;
}

uint32_t ec_builder_find(const ec_builder *builder, ec_text id) {
    return builder->slot_count ? (uint32_t)*probe(builder, id, hash_id(builder, id)) - 1 : EC_NONE;
}

bool ec_builder_node(ec_builder *builder, ec_text id, uint32_t *node, ec_error *error) {
    if (id.size > EC_MAX_ID_SIZE) {
        return EC_FAIL(error, EC_INVALID, "id-too-long",
                       "The id that starts \"%.*s\" has %zu bytes; the limit is %d.", EC_QUOTE(id),
                       id.size, EC_MAX_ID_SIZE);
    }
    if (builder->node_count >= builder->slot_count / 2 && !grow_table(builder, error)) {
        return false;
    }
    uint32_t hash = hash_id(builder, id);
    uint64_t *slot = probe(builder, id, hash);
    if (*slot == 0) {
        if (builder->node_count == EC_MAX_NODES || builder->id_bytes.size > MAX_ID_BYTES) {
            return EC_FAIL(error, EC_TOO_LARGE, "too-many-nodes",
                           "A graph may have %d nodes, with 2 GiB of ids.", EC_MAX_NODES);
        }
        ec_buffer_append(&builder->id_bytes, id.data, id.size);
        uint32_t end = (uint32_t)builder->id_bytes.size;
        ec_buffer_append(&builder->id_ends, &end, sizeof end);
        if (!ec_buffer_ok(&builder->id_bytes, error) || !ec_buffer_ok(&builder->id_ends, error) ||
            !charge(builder, error)) {
            return false;
        }
        *slot = ec_keyed(hash, ++builder->node_count);
    }
    *node = (uint32_t)*slot - 1;
    return true;
}

bool ec_builder_edge(ec_builder *builder, ec_edge edge, ec_error *error) {
    if (builder->edge_count == EC_MAX_EDGES) {
        return EC_FAIL(error, EC_TOO_LARGE, "too-many-edges", "A file may list %d edges.",
                       EC_MAX_EDGES);
    }
    ec_buffer_append(&builder->edges, &edge, sizeof edge);
    builder->edge_count++;
    return ec_buffer_ok(&builder->edges, error) && charge(builder, error);
}

void ec_builder_forget_edges(ec_builder *builder) {
    builder->edges.size = 0;
    builder->edge_count = 0;
}

void ec_builder_free(ec_builder *builder) {
    ec_buffer_free(&builder->id_bytes);
    ec_buffer_free(&builder->id_ends);
    ec_buffer_free(&builder->edges);
    ec_arena_free(&builder->slot_arena);
}
