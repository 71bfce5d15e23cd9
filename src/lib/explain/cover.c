/* Ball, Karrer and Newman (2011): each edge is divided among the communities in proportion to
 * k_iz k_jz / kappa_z, where k_iz is the weight of node i's edges that belong to community z, and
 * kappa_z its sum over nodes. The parts add up to the next k. */
#include "explain/cover.h"

#include "explain/likelihood.h"

#include <stdlib.h>
#include <string.h>

enum {
    STEPS = 10,
    MAX_CANDIDATES = 32 /* for a node, which bounds the work for an edge */
};

/* What a further community needs. */
#define MIN_EDGES 2.0
#define MIN_SHARE_OF_STRONGEST 0.5
#define MIN_SURPRISE 4.5

typedef struct {
    const ec_network *network;
    const uint32_t *label;
    uint32_t community_count;
    ec_cover *cover;
    ec_affiliation *found; /* room for one of each community */
    uint32_t *place;       /* of each community in that, plus one */
    double *total;         /* kappa */
} division;

static ec_affiliation *affiliations_of(const division *state, uint32_t node) {
    return state->cover->affiliations + state->cover->start[node];
}

static int by_strength(const void *left, const void *right) {
    const ec_affiliation *first = left;
    const ec_affiliation *second = right;
    if (first->weight != second->weight) {
        return first->weight < second->weight ? 1 : -1;
    }
    return first->community < second->community ? -1 : 1;
}

/* Fills state->found with the node's edges to each community's members, and counts those. */
static uint32_t tally(division *state, uint32_t node) {
    const ec_network *network = state->network;
    uint32_t count = 0;
    for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
        uint32_t community = state->label[network->neighbor[arc]];
        if (ec_arc_weight(network, arc) <= 0) {
            continue;
        }
        if (state->place[community] == 0) {
            state->found[count] = (ec_affiliation){.community = community};
            state->place[community] = ++count;
        }
        state->found[state->place[community] - 1].edges++;
        state->found[state->place[community] - 1].weight += ec_arc_weight(network, arc);
    }
    for (uint32_t i = 0; i < count; i++) {
        state->place[state->found[i].community] = 0;
    }
    return count;
}

static void start_from_partition(division *state) {
    ec_cover *cover = state->cover;
    uint32_t used = 0;
    for (uint32_t node = 0; node < state->network->node_count; node++) {
        uint32_t count = tally(state, node);
        if (count > MAX_CANDIDATES) {
            qsort(state->found, count, sizeof *state->found, by_strength);
            count = MAX_CANDIDATES;
        }
        cover->start[node] = used;
        cover->count[node] = count;
        memcpy(cover->affiliations + used, state->found, count * sizeof *state->found);
        used += EC_MAX(count, 1);
    }
}

/* state->place has the places of the node's own affiliations. */
static void divide_edge(division *state, uint32_t node, uint32_t arc) {
    uint32_t neighbor = state->network->neighbor[arc];
    ec_affiliation *own = affiliations_of(state, node);
    ec_affiliation *ends[MAX_CANDIDATES][2];
    double parts[MAX_CANDIDATES];
    double sum = 0;
    size_t shared = 0;
    ec_affiliation *other = affiliations_of(state, neighbor);
    for (uint32_t i = 0; i < state->cover->count[neighbor]; i++, other++) {
        uint32_t place = state->place[other->community];
        if (place > 0) {
            ends[shared][0] = &own[place - 1];
            ends[shared][1] = other;
            parts[shared] = own[place - 1].weight / state->total[other->community] * other->weight;
            sum += parts[shared++];
        }
    }
    for (size_t i = 0; sum > 0 && i < shared; i++) {
        for (size_t end = 0; end < 2; end++) {
            ends[i][end]->next += ec_arc_weight(state->network, arc) * (parts[i] / sum);
            ends[i][end]->edges += (float)(parts[i] / sum);
        }
    }
}

static void take_step(division *state) {
    const ec_network *network = state->network;
    uint32_t *count = state->cover->count;
    memset(state->total, 0, state->community_count * sizeof *state->total);
    for (uint32_t node = 0; node < network->node_count; node++) {
        ec_affiliation *own = affiliations_of(state, node);
        for (uint32_t i = 0; i < count[node]; i++) {
            state->total[own[i].community] += own[i].weight;
            own[i].next = 0;
            own[i].edges = 0;
        }
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        const ec_affiliation *own = affiliations_of(state, node);
        for (uint32_t i = 0; i < count[node]; i++) {
            state->place[own[i].community] = i + 1;
        }
        for (uint32_t arc = network->row_start[node]; ec_is_lower_arc(network, node, arc); arc++) {
            if (ec_arc_weight(network, arc) > 0) {
                divide_edge(state, node, arc);
            }
        }
        for (uint32_t i = 0; i < count[node]; i++) {
            state->place[own[i].community] = 0;
        }
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        ec_affiliation *own = affiliations_of(state, node);
        uint32_t kept = 0;
        for (uint32_t i = 0; i < count[node]; i++) {
            own[i].weight = own[i].next;
            if (own[i].weight > 0) {
                own[kept++] = own[i];
            }
        }
        count[node] = kept;
    }
}

static void keep_strong(division *state, uint32_t node) {
    ec_affiliation *own = affiliations_of(state, node);
    uint32_t *count = &state->cover->count[node];
    if (*count == 0) {
        own[(*count)++] = (ec_affiliation){.community = state->label[node], .weight = 1};
    }
    qsort(own, *count, sizeof *own, by_strength);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < *count; i++) {
        if (own[i].edges >= MIN_EDGES && own[i].weight >= MIN_SHARE_OF_STRONGEST * own[0].weight) {
            own[kept++] = own[i];
        }
    }
    *count = kept;
}

/* The share of edges that leave their community for no reason: those of nodes that have only one.
 * It also fills state->total with each community's edge ends. */
static double stray_share(division *state) {
    const ec_network *network = state->network;
    const uint32_t *count = state->cover->count;
    double edges = 0;
    double strays = 0;
    memset(state->total, 0, state->community_count * sizeof *state->total);
    for (uint32_t node = 0; node < network->node_count; node++) {
        uint32_t community = affiliations_of(state, node)->community;
        state->total[community] += ec_node_degree(network, node);
        for (uint32_t arc = network->row_start[node]; ec_is_lower_arc(network, node, arc); arc++) {
            uint32_t neighbor = network->neighbor[arc];
            double weight = ec_arc_weight(network, arc);
            if (weight > 0 && count[node] == 1 && count[neighbor] == 1) {
                edges += weight;
                strays += community == affiliations_of(state, neighbor)->community ? 0 : weight;
            }
        }
    }
    return edges > 0 ? strays / edges : 0;
}

/* Where communities are few and large, strays alone would give many nodes a second one. */
static void keep_surprising(division *state, uint32_t node, double strays) {
    const ec_network *network = state->network;
    ec_affiliation *own = affiliations_of(state, node);
    uint32_t *count = &state->cover->count[node];
    double elsewhere = 2.0 * network->edge_count - state->total[own->community];
    double sum = own->weight;
    uint32_t kept = 1;
    for (uint32_t i = 1; i < *count; i++) {
        double expected = ec_node_degree(network, node) * strays * state->total[own[i].community] /
                          fmax(elsewhere, 1);
        if (expected == 0 ||
            (own[i].edges > expected && ec_surprise(own[i].edges, expected) >= MIN_SURPRISE)) {
            sum += own[i].weight;
            own[kept++] = own[i];
        }
    }
    *count = kept;
    for (uint32_t i = 0; i < kept; i++) {
        own[i].weight /= sum;
    }
}

bool ec_find_cover(const ec_network *network, const ec_partition *partition, ec_cover *cover,
                   ec_error *error) {
    uint32_t nodes = network->node_count;
    *cover = (ec_cover){0};
    ec_arena *arena = &cover->arena;
    cover->affiliations =
        EC_SPARSE_ARRAY(arena, ec_affiliation, 2 * (size_t)network->edge_count + nodes);
    cover->start = EC_ARRAY(arena, uint32_t, nodes);
    cover->count = EC_ARRAY(arena, uint32_t, nodes);
    division state = {.network = network,
                      .label = partition->label,
                      .community_count = partition->count,
                      .cover = cover,
                      .found = EC_ARRAY(arena, ec_affiliation, partition->count),
                      .place = EC_ARRAY(arena, uint32_t, partition->count),
                      .total = EC_ARRAY(arena, double, partition->count)};
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    start_from_partition(&state);
    for (int step = 0; step < STEPS; step++) {
        take_step(&state);
    }
    for (uint32_t node = 0; node < nodes; node++) {
        keep_strong(&state, node);
    }
    double strays = stray_share(&state);
    for (uint32_t node = 0; node < nodes; node++) {
        keep_surprising(&state, node, strays);
    }
    return true;
}
