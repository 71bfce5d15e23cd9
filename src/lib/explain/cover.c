/* The expectation-maximization (EM) algorithm of Ball, Karrer and Newman (2011). Let k_iz be the
 * weight of node i's edges that belong to community z, and kappa_z the sum of k_iz over all nodes.
 * Each step divides every edge (i, j) among the communities in proportion to
 *
 *     k_iz k_jz / kappa_z
 *
 * and sums the parts to get the next k. After the last step, weak affiliations are dropped. */
#include "explain/cover.h"

#include "explain/likelihood.h"

#include <stdlib.h>
#include <string.h>

enum {
    EM_STEPS = 10,
    MAX_CANDIDATES = 32 /* communities for each node, which bounds the work for each edge */
};

/* To keep a community other than its strongest, a node needs this many edges in it, this share of
 * the strongest one's weight, and this log-likelihood ratio against stray edges. */
#define MIN_EDGES 2.0
#define MIN_SHARE_OF_STRONGEST 0.5
#define MIN_LOG_RATIO 4.5

typedef struct {
    const ec_network *network;
    const uint32_t *label;
    uint32_t community_count;
    ec_cover *cover;
    ec_affiliation *found; /* scratch, with space for one affiliation to each community */
    /* For each community, 1 + its index among the current node's affiliations, or 0 if it is not
     * among them. All are 0 between nodes. */
    uint32_t *place;
    double *total; /* kappa_z, for each community */
} cover_fit;

static ec_affiliation *affiliations_of(const cover_fit *state, uint32_t node) {
    return state->cover->affiliations + state->cover->start[node];
}

/* Orders affiliations by falling weight, then by community. */
static int by_strength(const void *left, const void *right) {
    const ec_affiliation *first = left;
    const ec_affiliation *second = right;
    if (first->weight != second->weight) {
        return first->weight < second->weight ? 1 : -1;
    }
    return first->community < second->community ? -1 : 1;
}

/* Sums the node's positive edges by the community of their other end, into state->found. Returns
 * the number of communities found. */
static uint32_t sum_edges_by_community(cover_fit *state, uint32_t node) {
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

/* Sets k_iz to the weight from node i to the members of community z. Every node gets at least one
 * slot, which keep_strong needs for a node with no positive edge. */
static void start_from_partition(cover_fit *state) {
    ec_cover *cover = state->cover;
    uint32_t used = 0;
    for (uint32_t node = 0; node < state->network->node_count; node++) {
        uint32_t count = sum_edges_by_community(state, node);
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

/* Divides one edge among the communities that both of its ends belong to, and credits the parts to
 * both ends. state->place must index the affiliations of `node`. */
static void divide_edge(cover_fit *state, uint32_t node, uint32_t arc) {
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
            ends[i][end]->next_weight += ec_arc_weight(state->network, arc) * (parts[i] / sum);
            ends[i][end]->edges += (float)(parts[i] / sum);
        }
    }
}

/* Runs one EM step, and drops the affiliations whose weight falls to 0. */
static void run_em_step(cover_fit *state) {
    const ec_network *network = state->network;
    uint32_t *count = state->cover->count;
    memset(state->total, 0, state->community_count * sizeof *state->total);
    for (uint32_t node = 0; node < network->node_count; node++) {
        ec_affiliation *own = affiliations_of(state, node);
        for (uint32_t i = 0; i < count[node]; i++) {
            state->total[own[i].community] += own[i].weight;
            own[i].next_weight = 0;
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
            own[i].weight = own[i].next_weight;
            if (own[i].weight > 0) {
                own[kept++] = own[i];
            }
        }
        count[node] = kept;
    }
}

/* Sorts the node's affiliations, and keeps the strongest and those that reach MIN_EDGES and
 * MIN_SHARE_OF_STRONGEST. A node with none gets its community in the partition. */
static void keep_strong(cover_fit *state, uint32_t node) {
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

/* Estimates the share of stray edges, which join two communities with no overlap to explain them.
 * Among the edges whose ends have one affiliation each, it returns the share of the weight that
 * lies between communities. Also sets state->total to the sum of the degrees of the nodes whose
 * strongest affiliation is each community. */
static double stray_share(cover_fit *state) {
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

/* Drops the node's secondary affiliations unless they have significantly more edges than stray
 * edges would bring, and turns the remaining weights into shares. Without this test, many nodes
 * would get a second community wherever communities are few and large. */
static void keep_significant(cover_fit *state, uint32_t node, double strays) {
    const ec_network *network = state->network;
    ec_affiliation *own = affiliations_of(state, node);
    uint32_t *count = &state->cover->count[node];
    double elsewhere = 2.0 * network->edge_count - state->total[own->community];
    double sum = own->weight;
    uint32_t kept = 1;
    for (uint32_t i = 1; i < *count; i++) {
        double expected = ec_node_degree(network, node) * strays * state->total[own[i].community] /
                          fmax(elsewhere, 1);
        if (expected == 0 || (own[i].edges > expected &&
                              ec_poisson_log_ratio(own[i].edges, expected) >= MIN_LOG_RATIO)) {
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
    cover_fit state = {.network = network,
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
    for (int step = 0; step < EM_STEPS; step++) {
        run_em_step(&state);
    }
    for (uint32_t node = 0; node < nodes; node++) {
        keep_strong(&state, node);
    }
    double strays = stray_share(&state);
    for (uint32_t node = 0; node < nodes; node++) {
        keep_significant(&state, node, strays);
    }
    return true;
}
