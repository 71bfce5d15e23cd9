#include "graph/pair_set.h"

#include <string.h>

/* Numbers the relations from 0 to EC_RELATIONS - 1. "No edge" is 0. */
static unsigned code_of(ec_relation relation) {
    return (unsigned)(3 * ((relation.forward + 3) % 3) + (relation.backward + 3) % 3);
}

static ec_related_pair reversed(ec_related_pair pair) {
    return (ec_related_pair){
        .from = pair.to,
        .to = pair.from,
        .relation = {.forward = pair.relation.backward, .backward = pair.relation.forward}};
}

/* Returns the pair in the orientation in which it is listed: the one with the higher code, or
 * for a symmetric relation the one with the lower node first. */
static ec_related_pair normalized(ec_related_pair pair) {
    unsigned code = code_of(pair.relation);
    unsigned reverse = code_of(reversed(pair).relation);
    if (code == reverse) {
        return pair.from > pair.to ? reversed(pair) : pair;
    }
    return code < reverse ? reversed(pair) : pair;
}

static uint64_t key_of(uint32_t left, uint32_t right) {
    return (uint64_t)EC_MIN(left, right) << 32 | EC_MAX(left, right);
}

static uint64_t key_at(const ec_pair_set *set, uint32_t index) {
    return key_of(set->pairs[index].from, set->pairs[index].to);
}

/* Returns the table slot that holds this key, or else the empty slot where it belongs. */
static uint32_t *find_slot(const ec_pair_set *set, uint64_t key) {
    size_t slot = ec_mix(key) & set->mask;
    while (set->table[slot] != EC_NONE && key_at(set, set->table[slot]) != key) {
        slot = (slot + 1) & set->mask;
    }
    return &set->table[slot];
}

/* Removes pairs[index] from the hash table. Linear probing stops at an empty slot, so each later
 * entry that the gap would hide is moved back into it (backward-shift deletion). */
static void erase(const ec_pair_set *set, uint32_t index) {
    size_t gap = (size_t)(find_slot(set, key_at(set, index)) - set->table);
    for (size_t next = (gap + 1) & set->mask; set->table[next] != EC_NONE;
         next = (next + 1) & set->mask) {
        if (((next - ec_mix(key_at(set, set->table[next]))) & set->mask) >=
            ((next - gap) & set->mask)) {
            set->table[gap] = set->table[next];
            gap = next;
        }
    }
    set->table[gap] = EC_NONE;
}

/* Stores a pair at pairs[index], and enters it in the hash table. */
static void put(const ec_pair_set *set, uint32_t index, ec_related_pair pair) {
    set->pairs[index] = normalized(pair);
    *find_slot(set, key_at(set, index)) = index;
}

ec_relation ec_relation_of(const ec_pair_set *set, uint32_t from, uint32_t to) {
    uint32_t index = *find_slot(set, key_of(from, to));
    if (index == EC_NONE) {
        return set->background;
    }
    ec_related_pair pair = set->pairs[index];
    return (pair.from == from ? pair : reversed(pair)).relation;
}

/* Finds the arc from `node` to its neighbour `other`, by binary search in the sorted row. */
static uint32_t arc_between(const ec_network *network, uint32_t node, uint32_t other) {
    uint32_t low = network->row_start[node];
    for (uint32_t high = network->row_start[node + 1]; low + 1 < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (network->neighbor[middle] <= other) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Fills in the relation for each entry of the network's rows. `relations` starts zeroed. */
static void find_relations(const ec_network *network, ec_relation *relations) {
    for (uint32_t arc = 0; !network->arcs && arc < 2 * network->edge_count; arc++) {
        int8_t sign = ec_arc_weight(network, arc) < 0 ? -1 : 1;
        relations[arc] = (ec_relation){.forward = sign, .backward = sign};
    }
    for (uint32_t i = 0; network->arcs && i < network->arc_count; i++) {
        ec_edge arc = network->arcs[i];
        int8_t sign = arc.weight < 0 ? -1 : 1;
        if (arc.source < network->node_count && arc.source != arc.target) {
            relations[arc_between(network, arc.source, arc.target)].forward = sign;
            relations[arc_between(network, arc.target, arc.source)].backward = sign;
        }
    }
}

static uint64_t count_possible_pairs(const ec_network *network) {
    uint64_t nodes = network->node_count;
    uint64_t on_one_side = 0;
    for (uint32_t node = 0; network->side && node < nodes; node++) {
        on_one_side += network->side[node];
    }
    return network->side ? on_one_side * (nodes - on_one_side) : nodes * (nodes - 1) / 2;
}

/* Counts the pairs of each relation, and sets the set's `background`, `start` and `count`. */
static void choose_background(ec_pair_set *set, const ec_relation *relations) {
    static const ec_relation symmetric[] = {{.forward = 1, .backward = 1},
                                            {.forward = -1, .backward = -1}};
    const ec_network *network = set->network;
    uint64_t counts[EC_RELATIONS] = {count_possible_pairs(network) - network->edge_count};
    for (uint32_t node = 0; node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node];
             arc < network->row_start[node + 1] && network->neighbor[arc] < node; arc++) {
            counts[code_of(normalized((ec_related_pair){.relation = relations[arc]}).relation)]++;
        }
    }
    for (size_t i = 0; i < EC_COUNT(symmetric); i++) {
        if (counts[code_of(symmetric[i])] > counts[code_of(set->background)]) {
            set->background = symmetric[i];
        }
    }
    counts[code_of(set->background)] = 0;
    for (size_t code = 0; code < EC_RELATIONS; code++) {
        set->start[code + 1] = set->start[code] + (uint32_t)counts[code];
    }
    set->count = set->start[EC_RELATIONS];
}

/* Adds a pair to its relation's group, unless it is background or cannot have an edge. */
static void list_pair(const ec_pair_set *set, ec_related_pair pair, uint32_t next[EC_RELATIONS]) {
    unsigned code = code_of(normalized(pair).relation);
    if (code != code_of(set->background) && ec_can_be_linked(set->network, pair.from, pair.to)) {
        put(set, next[code]++, pair);
    }
}

/* Lists each pair from its higher node. If the background is an edge, this includes the pairs
 * with no edge, which are the gaps between consecutive neighbours in a row. */
static void list_pairs(const ec_pair_set *set, const ec_relation *relations) {
    const ec_network *network = set->network;
    bool lists_missing = code_of(set->background) != 0;
    uint32_t next[EC_RELATIONS];
    memcpy(next, set->start, sizeof next);
    memset(set->table, 0xFF, (set->mask + 1) * sizeof *set->table);
    for (uint32_t node = 0; node < network->node_count; node++) {
        uint32_t other = 0;
        for (uint32_t arc = network->row_start[node]; other < node; arc++, other++) {
            uint32_t linked =
                arc < network->row_start[node + 1] ? EC_MIN(network->neighbor[arc], node) : node;
            for (; lists_missing && other < linked; other++) {
                list_pair(set, (ec_related_pair){.from = node, .to = other}, next);
            }
            other = linked;
            if (linked < node) {
                list_pair(set,
                          (ec_related_pair){.from = node, .to = linked, .relation = relations[arc]},
                          next);
            }
        }
    }
}

bool ec_pair_set_init(ec_pair_set *set, const ec_network *network, ec_error *error) {
    *set = (ec_pair_set){.network = network, .mask = 15};
    ec_arena scratch = {0};
    ec_relation *relations = EC_ARRAY(&scratch, ec_relation, 2 * (size_t)network->edge_count);
    if (!ec_arena_ok(&scratch, error)) {
        return false;
    }
    find_relations(network, relations);
    choose_background(set, relations);
    while (set->mask < 3 * (size_t)set->count) {
        set->mask = 2 * set->mask + 1;
    }
    set->pairs = EC_ARRAY(&set->arena, ec_related_pair, set->count);
    set->table = EC_ARRAY(&set->arena, uint32_t, set->mask + 1);
    bool ok = ec_arena_ok(&set->arena, error);
    if (ok) {
        list_pairs(set, relations);
    }
    ec_arena_free(&scratch);
    return ok;
}

ec_related_pair ec_align_pair(const ec_network *network, ec_related_pair first,
                              ec_related_pair second) {
    if (network->side && network->side[first.from] != network->side[second.from]) {
        return reversed(second);
    }
    return second;
}

void ec_try_swap(const ec_pair_set *set, ec_random *random) {
    uint32_t indices[4] = {ec_random_below(random, set->count)};
    ec_related_pair first = set->pairs[indices[0]];
    ec_relation own = first.relation;
    const uint32_t *range = &set->start[code_of(own)];
    indices[1] = range[0] + ec_random_below(random, range[1] - range[0]);
    ec_related_pair second = set->pairs[indices[1]];
    bool is_reversed = ec_random_below(random, 2) == 1 && own.forward == own.backward;
    second = ec_align_pair(set->network, first, is_reversed ? reversed(second) : second);
    if (first.from == second.to || second.from == first.to) {
        return;
    }
    ec_relation other = ec_relation_of(set, first.from, second.to);
    if (code_of(other) == code_of(own) ||
        code_of(other) != code_of(ec_relation_of(set, second.from, first.to))) {
        return;
    }
    const ec_related_pair swapped[] = {{.from = first.from, .to = second.to, .relation = own},
                                       {.from = second.from, .to = first.to, .relation = own},
                                       {.from = first.from, .to = first.to, .relation = other},
                                       {.from = second.from, .to = second.to, .relation = other}};
    /* The last two are stored only if their relation is not the background. */
    size_t changed = 2;
    if (code_of(other) != code_of(set->background)) {
        indices[changed++] = *find_slot(set, key_of(first.from, second.to));
        indices[changed++] = *find_slot(set, key_of(second.from, first.to));
    }
    for (size_t i = 0; i < changed; i++) {
        erase(set, indices[i]);
    }
    for (size_t i = 0; i < changed; i++) {
        put(set, indices[i], swapped[i]);
    }
}
