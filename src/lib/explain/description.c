/* The model is a planted partition with one density for each community, and one for all pairs of
 * nodes in different communities (Zhang and Peixoto 2020). It has two layers.
 *
 * The first layer says which pairs are linked. A pair is linked in proportion to its degrees, but
 * at most once. Treating edges as Poisson counts instead would hardly reward a full clique, and
 * would merge small cliques. With direction or sides, a pair is likelier to be linked if one node
 * mostly sends and the other mostly receives.
 *
 * The second layer says what the edges weigh. It is scored by the Poisson deviance, which
 * modularity also fits. The scale of the deviance is estimated from the data, so the unit of weight
 * does not matter, and clean weights count for more than noisy ones. */
#include "explain/description.h"

#include "explain/likelihood.h"
#include "graph/union_find.h"
#include "linkage/join_times.h"

#include <string.h>

/* A node's mean weight is smoothed as if it had this many more edges of the graph's mean weight. */
#define PRIOR_EDGES 2.0
/* This share of the deviance always counts as unexplained, so a perfect fit saves a finite
 * amount. */
#define MIN_DEVIANCE_SHARE 1e-3
/* If the deviance per unit of weight is no more than this, the weights carry no information. */
#define MIN_DEVIANCE 1e-8

/* Sums over a block of node pairs: those within one community, or all those between communities.
 * The fields mean what they do in ec_description, restricted to the block. */
typedef struct {
    double pairs;
    double degree_pairs;
    double edges;
    double weight;
    double expected_weight[EC_WEIGHT_MODELS];
} block;

typedef struct {
    double size;             /* in nodes that have an edge */
    double degree;           /* the sum of k_i */
    double degree_imbalance; /* the sum of k_i imbalance_i */
    double on_side[2];       /* the number of nodes on each side */
    block inside;
} community;

/* The sums over all communities from which length_of computes the description length. */
typedef struct {
    double count; /* of communities that are not empty */
    block inside;
    double saved; /* nats, in encoding the members and the linked pairs */
    double deviance_saved[EC_WEIGHT_MODELS];
} totals;

static void add_edge(const ec_description *description, uint32_t node, uint32_t arc, block *sum) {
    const ec_network *network = description->network;
    sum->edges++;
    sum->weight += ec_arc_weight(network, arc);
    sum->expected_weight[0]++;
    sum->expected_weight[1] +=
        description->node_factor[node] * description->node_factor[network->neighbor[arc]];
}

/* Adds `term` to *sum if `sign` is 1, and subtracts it if `sign` is -1. */
static void add_block(block *sum, const block *term, double sign) {
    sum->pairs += sign * term->pairs;
    sum->degree_pairs += sign * term->degree_pairs;
    sum->edges += sign * term->edges;
    sum->weight += sign * term->weight;
    for (size_t i = 0; i < EC_WEIGHT_MODELS; i++) {
        sum->expected_weight[i] += sign * term->expected_weight[i];
    }
}

/* Merges `other` into *own. This counts the new pairs of nodes, but not the edges between the two
 * communities, which the caller must add. */
static void absorb(const ec_description *description, const community *other, community *own) {
    add_block(&own->inside, &other->inside, 1);
    if (description->network->side) {
        own->inside.pairs +=
            own->on_side[0] * other->on_side[1] + own->on_side[1] * other->on_side[0];
    } else {
        own->inside.pairs += own->size * other->size;
    }
    own->inside.degree_pairs +=
        own->degree * other->degree - own->degree_imbalance * other->degree_imbalance;
    own->size += other->size;
    own->on_side[0] += other->on_side[0];
    own->on_side[1] += other->on_side[1];
    own->degree += other->degree;
    own->degree_imbalance += other->degree_imbalance;
}

static void add_node(const ec_description *description, uint32_t node, community *own) {
    const uint8_t *side = description->network->side;
    community alone = {.size = 1, .degree = ec_node_degree(description->network, node)};
    if (alone.degree == 0) {
        return;
    }
    alone.degree_imbalance =
        description->imbalance ? alone.degree * description->imbalance[node] : 0;
    alone.on_side[side ? side[node] : 0] = 1;
    absorb(description, &alone, own);
}

/* Computes each weight model's deviance, and the effective number of weights. If a few outliers
 * make up most of the deviance, only those few are evidence. So with d as an edge's deviance, the
 * effective number is the participation ratio
 *
 *     (sum of d)^2 / (sum of d^2)
 *
 * times 3, because for normal noise that ratio is a third of the number of edges. */
static void measure_deviance(ec_description *description) {
    const ec_network *network = description->network;
    double squares[EC_WEIGHT_MODELS] = {0};
    for (uint32_t node = 0; node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; ec_is_lower_arc(network, node, arc); arc++) {
            block edge = {0};
            add_edge(description, node, arc, &edge);
            for (size_t i = 0; i < EC_WEIGHT_MODELS; i++) {
                double expected =
                    edge.expected_weight[i] * description->weight / description->expected_weight[i];
                double deviance = ec_poisson_log_ratio(edge.weight, expected);
                description->deviance[i] += deviance;
                squares[i] += deviance * deviance;
            }
        }
    }
    size_t better = description->deviance[1] < description->deviance[0] ? 1 : 0;
    double deviance = description->deviance[better];
    if (deviance > MIN_DEVIANCE * description->weight) {
        description->informative_weights =
            fmin(network->edge_count, 3 * deviance * deviance / squares[better]);
    }
}

bool ec_description_init(ec_description *description, const ec_objective *model, ec_arena *arena,
                         ec_error *error) {
    const ec_network *network = model->network;
    *description = (ec_description){.network = network,
                                    .node_factor = EC_ARRAY(arena, double, network->node_count)};
    if (ec_needs_own_operator(model)) {
        description->imbalance = EC_ARRAY(arena, double, network->node_count);
    }
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    community whole = {0};
    for (uint32_t node = 0; node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            description->node_factor[node] += ec_arc_weight(network, arc);
        }
        description->weight += description->node_factor[node] / 2;
        if (description->imbalance) {
            description->imbalance[node] = ec_out_in_imbalance(
                &model->null_model, EC_NODE_WEIGHTS(&model->null_model, model->node_weight, node));
        }
        add_node(description, node, &whole);
    }
    description->linked_nodes = whole.size;
    description->pairs = whole.inside.pairs;
    description->degree_pairs = whole.inside.degree_pairs;
    double mean = description->weight / network->edge_count;
    block all = {0};
    for (uint32_t node = 0; node < network->node_count; node++) {
        double *factor = &description->node_factor[node];
        *factor = (*factor / mean + PRIOR_EDGES) / (ec_node_degree(network, node) + PRIOR_EDGES);
        for (uint32_t arc = network->row_start[node]; ec_is_lower_arc(network, node, arc); arc++) {
            add_edge(description, node, arc, &all);
        }
    }
    memcpy(description->expected_weight, all.expected_weight, sizeof all.expected_weight);
    measure_deviance(description);
    return true;
}

/* Returns each community's sums in a new array in `arena`, or NULL if memory runs out. */
static community *measure_communities(const ec_description *description,
                                      const ec_partition *partition, ec_arena *arena) {
    const ec_network *network = description->network;
    community *all = EC_ARRAY(arena, community, partition->count);
    for (uint32_t node = 0; all && node < network->node_count; node++) {
        community *own = &all[partition->label[node]];
        add_node(description, node, own);
        for (uint32_t arc = network->row_start[node]; ec_is_lower_arc(network, node, arc); arc++) {
            if (partition->label[network->neighbor[arc]] == partition->label[node]) {
                add_edge(description, node, arc, &own->inside);
            }
        }
    }
    return all;
}

/* Adds to *sum, times `sign`, the nats saved by giving a block its own density and mean weight. For
 * e edges among p pairs, the density saves
 *
 *     e ln(e / expected) + (p - e) ln((p - e) / p)
 *
 * The second term corrects the Poisson likelihood for pairs being linked at most once. */
static void add_savings(const ec_description *description, const block *pairs, double sign,
                        totals *sum) {
    double expected_edges =
        description->network->edge_count * pairs->degree_pairs / description->degree_pairs;
    sum->saved += sign * (ec_times_log_ratio(pairs->edges, expected_edges) +
                          ec_times_log_ratio(pairs->pairs - pairs->edges, pairs->pairs));
    for (size_t i = 0; pairs->edges > 0 && i < EC_WEIGHT_MODELS; i++) {
        sum->deviance_saved[i] +=
            sign *
            ec_times_log_ratio(pairs->weight, pairs->expected_weight[i] * description->weight /
                                                  description->expected_weight[i]);
    }
}

/* Adds a community's terms to *sum if `sign` is 1, and removes them if it is -1. */
static void add_community(const ec_description *description, const community *group, double sign,
                          totals *sum) {
    sum->count += group->size > 0 ? sign : 0;
    sum->saved += sign * ec_log_factorial(group->size);
    add_block(&sum->inside, &group->inside, sign);
    add_savings(description, &group->inside, sign, sum);
}

/* Returns the nats that the communities save in encoding the weights: n / 2 * ln(deviance without
 * communities / deviance with them), for n effective weights. Each deviance is that of the better
 * weight model. */
static double saving_in_weights(const ec_description *description, const totals *sum) {
    if (description->informative_weights == 0) {
        return 0;
    }
    const double *deviance = description->deviance;
    double before = fmin(deviance[0], deviance[1]);
    double after = fmin(deviance[0] - sum->deviance_saved[0], deviance[1] - sum->deviance_saved[1]);
    return description->informative_weights / 2 *
           log(before / (fmax(after, 0) + MIN_DEVIANCE_SHARE * before));
}

static block all_pairs(const ec_description *description) {
    return (block){
        .pairs = description->pairs,
        .degree_pairs = description->degree_pairs,
        .edges = description->network->edge_count,
        .weight = description->weight,
        .expected_weight = {description->expected_weight[0], description->expected_weight[1]},
    };
}

/* Returns the description length. For B communities of N nodes with e edges inside them, it
 * encodes:
 *
 *     ln B                      the number of communities
 *     ln C(N - 1, B - 1)        their sizes
 *     ln N! - ln B!             their members, in any order (sum.saved has the ln size! terms)
 *     ln C(e + B - 1, B - 1)    the number of edges in each
 *
 * The savings in the edges and their weights are then subtracted. */
static double length_of(const ec_description *description, totals sum) {
    double nodes = description->linked_nodes;
    block between = all_pairs(description);
    add_block(&between, &sum.inside, -1);
    add_savings(description, &between, 1, &sum);
    return log(sum.count) + ec_log_choose(nodes - 1, sum.count - 1) + ec_log_factorial(nodes) -
           ec_log_factorial(sum.count) +
           ec_log_choose(sum.inside.edges + sum.count - 1, sum.count - 1) - sum.saved -
           saving_in_weights(description, &sum);
}

static totals sum_communities(const ec_description *description, const community *all,
                              uint32_t count) {
    totals sum = {0};
    for (uint32_t i = 0; i < count; i++) {
        add_community(description, &all[i], 1, &sum);
    }
    return sum;
}

double ec_undivided_length(const ec_description *description) {
    community whole = {.size = description->linked_nodes, .inside = all_pairs(description)};
    return length_of(description, sum_communities(description, &whole, 1));
}

bool ec_description_length(const ec_description *description, const ec_partition *partition,
                           double *length, ec_error *error) {
    ec_arena arena = {0};
    const community *all = measure_communities(description, partition, &arena);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        *length = length_of(description, sum_communities(description, all, partition->count));
    }
    ec_arena_free(&arena);
    return ok;
}

bool ec_describe_cuts(const ec_description *description, const ec_join *joins, double *lengths,
                      ec_error *error) {
    const ec_network *network = description->network;
    ec_arena arena = {0};
    const ec_join_forest_node *sets = ec_replay_joins(network, joins, &arena);
    community *all = EC_ARRAY(&arena, community, network->node_count);
    block *between = EC_ARRAY(&arena, block, ec_join_count(network));
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        add_node(description, node, &all[node]);
        for (uint32_t arc = network->row_start[node]; ec_is_lower_arc(network, node, arc); arc++) {
            add_edge(description, node, arc,
                     &between[ec_joining_time(sets, node, network->neighbor[arc])]);
        }
    }
    totals sum = {.count = description->linked_nodes};
    lengths[0] = length_of(description, sum);
    for (uint32_t time = 0; time < ec_join_count(network); time++) {
        community *kept = &all[joins[time].kept];
        add_community(description, kept, -1, &sum);
        add_community(description, &all[joins[time].absorbed], -1, &sum);
        absorb(description, &all[joins[time].absorbed], kept);
        add_block(&kept->inside, &between[time], 1);
        add_community(description, kept, 1, &sum);
        lengths[time + 1] = length_of(description, sum);
    }
    ec_arena_free(&arena);
    return true;
}

bool ec_keep_shorter_splits(const ec_description *description, ec_partition *partition,
                            const ec_partition *parts, ec_error *error) {
    uint32_t node_count = description->network->node_count;
    ec_arena arena = {0};
    const community *community_sums = measure_communities(description, partition, &arena);
    const community *part_sums = measure_communities(description, parts, &arena);
    uint32_t *parent_of = EC_ARRAY(&arena, uint32_t, parts->count);
    uint32_t *first_node = EC_ARRAY(&arena, uint32_t, parts->count);
    uint32_t *parts_by_parent = EC_ARRAY(&arena, uint32_t, parts->count);
    uint32_t *start = EC_ARRAY(&arena, uint32_t, partition->count + 1);
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    for (uint32_t node = node_count; node-- > 0;) {
        parent_of[parts->label[node]] = partition->label[node];
        first_node[parts->label[node]] = node;
    }
    ec_list_members(parent_of, parts->count, partition->count, start, parts_by_parent);
    totals kept = sum_communities(description, community_sums, partition->count);
    for (uint32_t whole = 0; whole < partition->count; whole++) {
        totals split = kept;
        add_community(description, &community_sums[whole], -1, &split);
        for (uint32_t i = start[whole]; i < start[whole + 1]; i++) {
            add_community(description, &part_sums[parts_by_parent[i]], 1, &split);
        }
        if (length_of(description, split) < length_of(description, kept)) {
            kept = split;
            continue;
        }
        /* Undoes the split: all parts take the label of the first. */
        for (uint32_t i = start[whole]; i < start[whole + 1]; i++) {
            first_node[parts_by_parent[i]] = first_node[parts_by_parent[start[whole]]];
        }
    }
    for (uint32_t node = 0; node < node_count; node++) {
        partition->label[node] = first_node[parts->label[node]];
    }
    partition->count = ec_number_sets(partition->label, node_count);
    ec_arena_free(&arena);
    return true;
}
