#include "graph/builder.h"

#include "base/crypto.h"
#include "base/random.h"

/* Estimates in bytes of the peak memory for each node, byte of an id and edge, over the whole
 * way from reading a graph to storing it. */
enum {
    NODE_COST = 88,
    ID_BYTE_COST = 3,
    EDGE_COST = 36,
    CHARGE_STEP = 64 << 10 /* the reservation grows by this much at a time */
};

enum {
    CALLS_PER_CHECKPOINT = 1024
};

/* The limit on all ids together, which keeps their offsets within 32 bits. */
#define MAX_ID_BYTES (1U << 31)

#define TOO_MANY_NODES(error)                                                                      \
    EC_FAIL(error, EC_TOO_LARGE, "too-many-nodes",                                                 \
            "A graph may have %d nodes, with 2 GiB of ids.", EC_MAX_NODES)

#define TOO_MANY_EDGES(error)                                                                      \
    EC_FAIL(error, EC_TOO_LARGE, "too-many-edges", "A file may list %d edges.", EC_MAX_EDGES)

struct ec_id_slot {
    uint64_t hash;
    uint32_t node;
    bool used;
    bool is_short; /* the id has under 8 bytes, so its hash alone identifies it */
};

/* Grows the reservation by one step if the estimated memory exceeds what has been charged. */
static bool charge_for_growth(ec_builder *builder, ec_error *error) {
    size_t cost = (size_t)builder->node_count * NODE_COST + builder->id_bytes.size * ID_BYTE_COST +
                  (size_t)builder->edge_count * EDGE_COST;
    if (!builder->reservation || cost <= builder->charged) {
        return true;
    }
    builder->charged += CHARGE_STEP;
    return ec_reservation_grow(builder->reservation, CHARGE_STEP, error);
}

/* Passes a checkpoint now and then. A file may repeat its nodes for long without growing the
 * reservation, and the memory of others is charged in advance. */
static bool count_call(ec_builder *builder, ec_error *error) {
    return ++builder->calls % CALLS_PER_CHECKPOINT != 0 ||
           ec_reservation_checkpoint(builder->reservation, error);
}

/* Hashes an id with a random key, so that nobody can craft an upload whose ids collide. No
 * result depends on the key. An id of under 8 bytes fits in one word after a leading 1, and
 * ec_mix is a bijection, so two such ids never have the same hash. */
static uint64_t hash_id(const ec_builder *builder, ec_text id) {
    uint64_t hash = builder->hash_key;
    uint64_t word = 1;
    for (size_t i = 0; i < id.size; i++) {
        word = word << 8 | (unsigned char)id.data[i];
        if (i % 8 == 7) {
            hash = ec_mix(hash ^ word) + builder->hash_key;
            word = 1;
        }
    }
    return ec_mix(hash ^ word);
}

ec_text ec_builder_node_id(const ec_builder *builder, uint32_t node) {
    const uint32_t *ends = (const void *)builder->id_ends.data;
    uint32_t start = node > 0 ? ends[node - 1] : 0;
    return (ec_text){.data = ec_buffer_text(&builder->id_bytes).data + start,
                     .size = ends[node] - start};
}

/* Returns the slot that holds this id, or else the empty slot where it belongs. */
static struct ec_id_slot *probe(const ec_builder *builder, ec_text id, uint64_t hash) {
    bool is_short = id.size < sizeof hash;
    for (size_t index = hash;; index++) {
        struct ec_id_slot *slot = &builder->slots[index & (builder->slot_count - 1)];
        if (!slot->used ||
            (slot->hash == hash && slot->is_short == is_short &&
             (is_short || ec_text_equal(ec_builder_node_id(builder, slot->node), id)))) {
            return slot;
        }
    }
}

/* Doubles the hash table. The first call creates it and draws the hash key. */
static bool grow_table(ec_builder *builder, ec_error *error) {
    if (builder->slot_count == 0 &&
        !ec_secret_bytes(&builder->hash_key, sizeof builder->hash_key, error)) {
        return false;
    }
    ec_arena arena = {0};
    size_t count = EC_MAX(256, builder->slot_count * 2);
    struct ec_id_slot *slots = EC_ARRAY(&arena, struct ec_id_slot, count);
    if (!ec_arena_ok(&arena, error)) {
        return false;
    }
    for (size_t old = 0; old < builder->slot_count; old++) {
        if (builder->slots[old].used) {
            size_t index = builder->slots[old].hash;
            while (slots[index & (count - 1)].used) {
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
    if (builder->slot_count == 0) {
        return EC_NONE;
    }
    const struct ec_id_slot *slot = probe(builder, id, hash_id(builder, id));
    return slot->used ? slot->node : EC_NONE;
}

void ec_builder_prefetch_id(const ec_builder *builder, ec_text id) {
    if (builder->slot_count > 0) {
        __builtin_prefetch(&builder->slots[hash_id(builder, id) & (builder->slot_count - 1)]);
    }
}

bool ec_builder_node(ec_builder *builder, ec_text id, uint32_t *node, ec_error *error) {
    if (id.size > EC_MAX_ID_SIZE) {
        return EC_FAIL(error, EC_INVALID, "id-too-long",
                       "The id that starts \"%.*s\" has %zu bytes; the limit is %d.", EC_QUOTE(id),
                       id.size, EC_MAX_ID_SIZE);
    }
    if (builder->node_count >= builder->slot_count / 3 * 2 && !grow_table(builder, error)) {
        return false;
    }
    uint64_t hash = hash_id(builder, id);
    struct ec_id_slot *slot = probe(builder, id, hash);
    if (!slot->used) {
        if (builder->node_count == EC_MAX_NODES || builder->id_bytes.size > MAX_ID_BYTES) {
            return TOO_MANY_NODES(error);
        }
        ec_buffer_append(&builder->id_bytes, id.data, id.size);
        uint32_t end = (uint32_t)builder->id_bytes.size;
        ec_buffer_append(&builder->id_ends, &end, sizeof end);
        if (!ec_buffer_ok(&builder->id_bytes, error) || !ec_buffer_ok(&builder->id_ends, error) ||
            !charge_for_growth(builder, error)) {
            return false;
        }
        *slot = (struct ec_id_slot){.hash = hash,
                                    .node = builder->node_count++,
                                    .used = true,
                                    .is_short = id.size < sizeof hash};
    }
    *node = slot->node;
    return count_call(builder, error);
}

bool ec_builder_edge(ec_builder *builder, ec_edge edge, ec_error *error) {
    if (builder->edge_count == EC_MAX_EDGES) {
        return TOO_MANY_EDGES(error);
    }
    ec_buffer_append(&builder->edges, &edge, sizeof edge);
    builder->edge_count++;
    return ec_buffer_ok(&builder->edges, error) && charge_for_growth(builder, error) &&
           count_call(builder, error);
}

ec_edge *ec_builder_reserve_edges(ec_builder *builder, size_t count, ec_error *error) {
    if (count > EC_MAX_EDGES - builder->edge_count) {
        (void)TOO_MANY_EDGES(error);
        return NULL;
    }
    builder->charged += count * EDGE_COST;
    if (builder->reservation &&
        !ec_reservation_grow(builder->reservation, count * EDGE_COST, error)) {
        return NULL;
    }
    char *space = ec_buffer_reserve(&builder->edges, (count + 1) * sizeof(ec_edge));
    return ec_buffer_ok(&builder->edges, error) ? (void *)space : NULL;
}

void ec_builder_set_edge_count(ec_builder *builder, uint32_t count) {
    builder->edges.size = count * sizeof(ec_edge);
    builder->edge_count = count;
}

bool ec_builder_charge_for_nodes(ec_builder *builder, uint64_t nodes, ec_error *error) {
    if (nodes > EC_MAX_NODES - builder->node_count) {
        return TOO_MANY_NODES(error);
    }
    builder->charged += nodes * NODE_COST;
    if (!builder->reservation) {
        return true;
    }
    return ec_reservation_grow(builder->reservation, nodes * NODE_COST, error);
}

void ec_builder_swap_ids(ec_builder *builder, ec_builder *other) {
    ec_builder renamed = *other;
    *other = *builder;
    other->edges = renamed.edges;
    renamed.edges = builder->edges;
    renamed.edge_count = builder->edge_count;
    renamed.thread_pool = builder->thread_pool;
    renamed.is_directed = builder->is_directed;
    *builder = renamed;
}

void ec_builder_free(ec_builder *builder) {
    ec_buffer_free(&builder->id_bytes);
    ec_buffer_free(&builder->id_ends);
    ec_buffer_free(&builder->edges);
    ec_arena_free(&builder->slot_arena);
}
