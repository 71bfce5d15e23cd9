/* Each sign is a layer of Poisson counts, in a unit that gives them the variance that the weights
 * have. Self-loops have no part.
 *
 * Weights that vary widely can hide what the bare edges show, so the stronger of the two counts.
 *
 * A piece of a noisy region is dense beside the whole graph, but not beside that region. So a
 * community is judged among its surroundings: the volume over which its border is in fact spread.
 */
#include "explain/evidence.h"

#include "base/sort.h"
#include "explain/likelihood.h"
#include "objective/kinds.h"

typedef struct {
    ec_community_sums sums;
    double size;
    double crowding; /* over pairs of border edges that end in one community, w w' / its volume */
    double weight;   /* from the community at hand */
} community;

typedef struct {
    const ec_grouping *grouping;
    community *communities;
    ec_community_sums whole;
    bool counts_edges; /* whatever they weigh */
    double unit;       /* the heaviest weight, so that no square overflows */
    double squares[2]; /* of the positive weights, and of the negative ones */
    double pairs;
} scales;

/* With its ends' communities, from side 0 to side 1. Its weight is 0 if it has no part. */
static ec_edge between_communities(const scales *state, const ec_edge *edge) {
    const ec_grouping *grouping = state->grouping;
    uint32_t source = grouping->leaf_of[edge->source];
    uint32_t target = grouping->leaf_of[edge->target];
    if (source == EC_NONE || target == EC_NONE || source == target) {
        return (ec_edge){0};
    }
    bool turns = grouping->side && grouping->side[source] == 1;
    return (ec_edge){.source = grouping->label[turns ? target : source],
                     .target = grouping->label[turns ? source : target],
                     .weight = state->counts_edges ? copysign(1, edge->weight)
                                                   : edge->weight / state->unit};
}

static void sum_communities(scales *state) {
    const ec_grouping *grouping = state->grouping;
    const ec_graph *graph = grouping->graph;
    double nodes = grouping->leaf_count;
    double on_far_side = 0;
    for (uint32_t leaf = 0; leaf < grouping->leaf_count; leaf++) {
        state->communities[grouping->label[leaf]].size++;
        on_far_side += grouping->side ? grouping->side[leaf] : 0;
    }
    state->pairs = nodes * (nodes - 1) / (graph->is_directed ? 1 : 2);
    if (grouping->side) {
        state->pairs = on_far_side * (nodes - on_far_side);
    }
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_edge link = between_communities(state, &graph->edges[i]);
        ec_sum_edge(link.weight, graph->is_directed || grouping->side,
                    &state->communities[link.source].sums, &state->communities[link.target].sums,
                    &state->whole);
        state->squares[link.weight < 0] += link.weight * link.weight;
    }
}

static double volume_of(ec_arc_sums sums) {
    return sums.out + sums.in;
}

/* `run` lists the border edges from one community to higher ones. */
static void add_crowding(scales *state, const uint64_t *run, size_t count) {
    const ec_edge *edges = state->grouping->graph->edges;
    community *own = &state->communities[run[0] >> 32];
    for (size_t i = 0; i < count; i++) {
        ec_edge link = between_communities(state, &edges[(uint32_t)run[i]]);
        community *other = &state->communities[EC_MAX(link.source, link.target)];
        /* Its pairs with the earlier ones, both ways. */
        double pairs = 2 * link.weight * other->weight;
        own->crowding += pairs / volume_of(other->sums.positive);
        other->crowding += pairs / volume_of(own->sums.positive);
        other->weight += link.weight;
    }
    for (size_t i = 0; i < count; i++) {
        ec_edge link = between_communities(state, &edges[(uint32_t)run[i]]);
        state->communities[EC_MAX(link.source, link.target)].weight = 0;
    }
}

static void measure_crowding(scales *state, uint64_t *border) {
    const ec_graph *graph = state->grouping->graph;
    uint32_t count = 0;
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_edge link = between_communities(state, &graph->edges[i]);
        if (link.weight > 0 && link.source != link.target) {
            border[count++] = ec_keyed(EC_MIN(link.source, link.target), i);
        }
    }
    ec_sort_keyed(border, border + count, count);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && border[end] >> 32 == border[first] >> 32) {
            end++;
        }
        add_crowding(state, border + first, end - first);
    }
}

/* In a graph of this total weight. It is negative for a community that is sparser than chance. */
static double log_likelihood_ratio(ec_arc_sums own, double total) {
    double border = volume_of(own) - 2 * own.inside;
    double by_chance = own.out / total * own.in;
    double rest = total - own.inside - border;
    double excess = own.inside - by_chance;
    double ratio = ec_surprise(own.inside, by_chance) + ec_surprise(border, border + 2 * excess) +
                   ec_surprise(rest, rest - excess);
    return copysign(ratio, excess);
}

static double layer_evidence(const scales *state, const community *own, int sign) {
    ec_arc_sums sums = sign > 0 ? own->sums.positive : own->sums.negative;
    double total = sign > 0 ? state->whole.positive.inside : state->whole.negative.inside;
    double volume = volume_of(sums);
    double others = 2 * total - volume;
    double dispersion = state->squares[sign < 0] / total - total / state->pairs;
    if (volume <= 0 || others <= 0 || dispersion <= EC_VALUE_GRAIN) {
        return 0;
    }
    double surroundings = others;
    if (sign > 0 && own->crowding > 0) {
        double border = volume - 2 * sums.inside;
        surroundings = fmax(fmin(border * border / own->crowding, others), fmin(volume, others));
    }
    double other_nodes = (state->grouping->leaf_count - own->size) * surroundings / others;
    double cost = ec_log_choose(own->size + fmax(other_nodes, 1), own->size);
    return sign * log_likelihood_ratio(sums, (volume + surroundings) / 2) / dispersion / cost;
}

/* Raises each community's evidence to what these scales show. */
static bool weigh(scales state, double *evidence, ec_error *error) {
    const ec_grouping *grouping = state.grouping;
    ec_arena arena = {0};
    state.communities = EC_ARRAY(&arena, community, grouping->count);
    uint64_t *border = EC_SPARSE_ARRAY(&arena, uint64_t, 2 * (size_t)grouping->graph->edge_count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        sum_communities(&state);
        measure_crowding(&state, border);
    }
    for (uint32_t i = 0; ok && i < grouping->count; i++) {
        const community *own = &state.communities[i];
        if (own->size > 1 && own->size < grouping->leaf_count) {
            evidence[i] =
                fmax(evidence[i], layer_evidence(&state, own, 1) + layer_evidence(&state, own, -1));
        }
    }
    ec_arena_free(&arena);
    return ok;
}

bool ec_weigh_evidence(const ec_grouping *grouping, double *evidence, ec_error *error) {
    const ec_graph *graph = grouping->graph;
    double lightest = INFINITY;
    double heaviest = 0;
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        lightest = EC_MIN(lightest, fabs(graph->edges[i].weight));
        heaviest = EC_MAX(heaviest, fabs(graph->edges[i].weight));
    }
    memset(evidence, 0, grouping->count * sizeof *evidence);
    return weigh((scales){.grouping = grouping, .counts_edges = true}, evidence, error) &&
           (lightest >= heaviest ||
            weigh((scales){.grouping = grouping, .unit = heaviest}, evidence, error));
}
