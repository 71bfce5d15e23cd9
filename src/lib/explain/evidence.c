/* The edges of each sign are treated as a layer of Poisson counts, rescaled so that the counts have
 * the same variance as the weights. Self-loops are ignored.
 *
 * Weights that vary widely can hide what the unweighted edges show. So the evidence is computed
 * with and without weights, and the higher score is reported.
 *
 * Part of a noisy region can be dense compared with the whole graph, though not compared with that
 * region. So a community is judged against its surroundings: the volume (total strength) over which
 * its border edges are in fact spread. If a border of weight b falls evenly on communities of total
 * volume V, then `concentration` below is about b^2 / V. So V is estimated as b^2 /
 * concentration. */
#include "explain/evidence.h"

#include "base/sort.h"
#include "explain/likelihood.h"
#include "objective/community_sums.h"
#include "objective/objective.h"

typedef struct {
    ec_community_sums sums;
    double size;
    /* The sum of w w' / volume(c), over the ordered pairs of distinct positive border edges, of
     * weights w and w', that lead to the same community c. */
    double concentration;
    double weight; /* scratch: the weight seen so far from the community being processed */
} community;

/* The state of one computation of the evidence, with or without weights. */
typedef struct {
    const ec_grouping *grouping;
    community *communities;
    ec_community_sums whole;
    bool ignores_weights; /* every edge then weighs 1 or -1 */
    double unit;       /* weights are divided by this, the heaviest, so that no square overflows */
    double squares[2]; /* the sums of the squared positive weights, and of the negative ones */
    double pairs;      /* the number of pairs of nodes that could be linked */
} evidence_pass;

/* Returns the edge with its ends replaced by their communities, and its weight rescaled. With
 * sides, it points from side 0 to side 1. A self-loop, or an edge to a node that was not analysed,
 * gets weight 0. */
static ec_edge between_communities(const evidence_pass *state, const ec_edge *edge) {
    const ec_grouping *grouping = state->grouping;
    uint32_t source = grouping->leaf_of[edge->source];
    uint32_t target = grouping->leaf_of[edge->target];
    if (source == EC_NONE || target == EC_NONE || source == target) {
        return (ec_edge){0};
    }
    bool is_reversed = grouping->side && grouping->side[source] == 1;
    return (ec_edge){.source = grouping->label[is_reversed ? target : source],
                     .target = grouping->label[is_reversed ? source : target],
                     .weight = state->ignores_weights ? copysign(1, edge->weight)
                                                      : edge->weight / state->unit};
}

static void sum_communities(evidence_pass *state) {
    const ec_grouping *grouping = state->grouping;
    const ec_graph *graph = grouping->graph;
    double nodes = grouping->leaf_count;
    double on_side_one = 0;
    for (uint32_t leaf = 0; leaf < grouping->leaf_count; leaf++) {
        state->communities[grouping->label[leaf]].size++;
        on_side_one += grouping->side ? grouping->side[leaf] : 0;
    }
    state->pairs = nodes * (nodes - 1) / (graph->is_directed ? 1 : 2);
    if (grouping->side) {
        state->pairs = on_side_one * (nodes - on_side_one);
    }
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_edge link = between_communities(state, &graph->edges[i]);
        ec_sum_edge(link.weight, graph->is_directed || grouping->side,
                    &state->communities[link.source].sums, &state->communities[link.target].sums,
                    &state->whole);
        state->squares[link.weight < 0 ? 1 : 0] += link.weight * link.weight;
    }
}

static double volume_of(ec_arc_sums sums) {
    return sums.out + sums.in;
}

/* Adds the border edges between one community and those with higher labels to the concentration at
 * both ends. Each entry of `run` is ec_keyed(that community, the edge's index). */
static void add_concentration(evidence_pass *state, const uint64_t *run, size_t count) {
    const ec_edge *edges = state->grouping->graph->edges;
    community *own = &state->communities[run[0] >> 32];
    for (size_t i = 0; i < count; i++) {
        ec_edge link = between_communities(state, &edges[(uint32_t)run[i]]);
        community *other = &state->communities[EC_MAX(link.source, link.target)];
        /* This edge pairs with each earlier edge to the same community, in both orders. */
        double pairs = 2 * link.weight * other->weight;
        own->concentration += pairs / volume_of(other->sums.positive);
        other->concentration += pairs / volume_of(own->sums.positive);
        other->weight += link.weight;
    }
    for (size_t i = 0; i < count; i++) {
        ec_edge link = between_communities(state, &edges[(uint32_t)run[i]]);
        state->communities[EC_MAX(link.source, link.target)].weight = 0;
    }
}

/* Computes every community's concentration. `border` is scratch space for two entries per edge. */
static void measure_concentration(evidence_pass *state, uint64_t *border) {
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
        add_concentration(state, border + first, end - first);
    }
}

/* Returns the log-likelihood ratio of separate rates within, across and outside a community against
 * the null model, in a graph of weight `total`. It is negated if the community is sparser than the
 * null model expects. */
static double log_likelihood_ratio(ec_arc_sums own, double total) {
    double border = volume_of(own) - 2 * own.inside;
    double expected = own.out / total * own.in;
    double rest = total - own.inside - border;
    double excess = own.inside - expected;
    double ratio = ec_poisson_log_ratio(own.inside, expected) +
                   ec_poisson_log_ratio(border, border + 2 * excess) +
                   ec_poisson_log_ratio(rest, rest - excess);
    return copysign(ratio, excess);
}

/* Returns the evidence from the edges of one sign. In the negative layer, it is a lack of weight
 * within the community that counts in its favour. */
static double layer_evidence(const evidence_pass *state, const community *own, int sign) {
    ec_arc_sums sums = sign > 0 ? own->sums.positive : own->sums.negative;
    double total = sign > 0 ? state->whole.positive.inside : state->whole.negative.inside;
    double volume = volume_of(sums);
    double others = 2 * total - volume;
    /* The variance of a pair's weight divided by its mean, which is 1 for Poisson counts. */
    double dispersion = state->squares[sign < 0 ? 1 : 0] / total - total / state->pairs;
    if (volume <= 0 || others <= 0 || dispersion <= EC_VALUE_TOLERANCE) {
        return 0;
    }
    double surroundings = others;
    if (sign > 0 && own->concentration > 0) {
        double border = volume - 2 * sums.inside;
        surroundings =
            fmax(fmin(border * border / own->concentration, others), fmin(volume, others));
    }
    double other_nodes = (state->grouping->leaf_count - own->size) * surroundings / others;
    double cost = ec_log_choose(own->size + fmax(other_nodes, 1), own->size);
    return sign * log_likelihood_ratio(sums, (volume + surroundings) / 2) / dispersion / cost;
}

/* Computes each community's evidence with the settings in `state`, and stores it where it exceeds
 * the current entry of `evidence`. Returns false if memory runs out. */
static bool raise_evidence(evidence_pass state, double *evidence, ec_error *error) {
    const ec_grouping *grouping = state.grouping;
    ec_arena arena = {0};
    state.communities = EC_ARRAY(&arena, community, grouping->count);
    uint64_t *border = EC_SPARSE_ARRAY(&arena, uint64_t, 2 * (size_t)grouping->graph->edge_count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        sum_communities(&state);
        measure_concentration(&state, border);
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
    if (!raise_evidence((evidence_pass){.grouping = grouping, .ignores_weights = true}, evidence,
                        error)) {
        return false;
    }
    if (lightest >= heaviest) {
        return true; /* equal weights add nothing */
    }
    return raise_evidence((evidence_pass){.grouping = grouping, .unit = heaviest}, evidence, error);
}
