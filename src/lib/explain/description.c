/* The model is a planted partition with a density for each community and one for all that lies
 * between them (Zhang and Peixoto 2020), in two layers.
 *
 * Which pairs are linked: in proportion to their degrees, but each at most once. Counting edges as
 * Poisson events instead would hardly reward a full clique, and merge small ones.
 *
 * With direction or sides, a pair is the likelier the more its nodes lean opposite ways.
 *
 * What the links weigh: the Poisson deviance, which is what modularity fits too. Its scale is
 * estimated, so that the unit of weight has no say and clean weights count for more than noisy. */
#include "explain/description.h"

#include "explain/likelihood.h"
#include "graph/union_find.h"
#include "linkage/join_times.h"

#include <string.h>

/* A node's mean weight is drawn towards the graph's by this many edges. */
#define PRIOR_EDGES 2.0
/* Weights are never taken as exact: so much of the deviance stays, and so much of the weight. */
#define MIN_DEVIANCE_SHARE 1e-3
#define MIN_DEVIANCE 1e-8

/* A set of node pairs: those within one community, or all others. */
typedef struct {
    double pairs;
    double degree_pairs;
    double edges;
    double weight;
    double expected_weight[EC_WEIGHT_MODELS];
} block;

typedef struct {
    double size;
    double degree;
    double leaning_degree;
    double on_side[2];
    block inside;
} community;

/* The sums over communities that the length follows from. */
typedef struct {
    double count;
    block inside;
    double saved;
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

static void add_block(block *sum, const block *term, double sign) {
    sum->pairs += sign * term->pairs;
    sum->degree_pairs += sign * term->degree_pairs;
    sum->edges += sign * term->edges;
    sum->weight += sign * term->weight;
    for (size_t i = 0; i < EC_WEIGHT_MODELS; i++) {
        sum->expected_weight[i] += sign * term->expected_weight[i];
    }
}

/* Adds the other's nodes, and their pairs with those that are there, but no edge between. */
static void absorb(const ec_description *description, const community *other, community *own) {
    add_block(&own->inside, &other->inside, 1);
    if (description->network->side) {
        own->inside.pairs +=
            own->on_side[0] * other->on_side[1] + own->on_side[1] * other->on_side[0];
    } else {
        own->inside.pairs += own->size * other->size;
    }
    own->inside.degree_pairs +=
        own->degree * other->degree - own->leaning_degree * other->leaning_degree;
    own->size += other->size;
    own->on_side[0] += other->on_side[0];
    own->on_side[1] += other->on_side[1];
    own->degree += other->degree;
    own->leaning_degree += other->leaning_degree;
}

static void add_node(const ec_description *description, uint32_t node, community *own) {
    const uint8_t *side = description->network->side;
    community alone = {.size = 1, .degree = ec_node_degree(description->network, node)};
    if (alone.degree == 0) {
        return;
    }
    alone.leaning_degree = description->lean ? alone.degree * description->lean[node] : 0;
    alone.on_side[side ? side[node] : 0] = 1;
    absorb(description, &alone, own);
}

/* Where a few odd weights make up the deviance, they are all the evidence there is. Their number is
 * the participation ratio, which for normal noise is a third of all. */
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
                double deviance = ec_surprise(edge.weight, expected);
                description->deviance[i] += deviance;
                squares[i] += deviance * deviance;
            }
        }
    }
    size_t better = description->deviance[1] < description->deviance[0];
    double deviance = description->deviance[better];
    if (deviance > MIN_DEVIANCE * description->weight) {
        description->informative_weights =
            fmin(network->edge_count, 3 * deviance * deviance / squares[better]);
    }
}

bool ec_description_init(ec_description *description, const ec_objective *model, ec_arena *arena,
                         ec_error *error) {
    const ec_network *network = model->network;
    *description = (ec_description){network, EC_ARRAY(arena, double, network->node_count)};
    if (ec_needs_own_operator(model)) {
        description->lean = EC_ARRAY(arena, double, network->node_count);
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
        if (description->lean) {
            description->lean[node] = ec_out_in_imbalance(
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

/* What giving the block a density and a mean weight of its own saves. The second term turns the
 * Poisson likelihood into that of pairs which are linked or not. */
static void add_savings(const ec_description *description, const block *pairs, double sign,
                        totals *sum) {
    double by_chance =
        description->network->edge_count * pairs->degree_pairs / description->degree_pairs;
    sum->saved += sign * (ec_times_log_ratio(pairs->edges, by_chance) +
                          ec_times_log_ratio(pairs->pairs - pairs->edges, pairs->pairs));
    for (size_t i = 0; pairs->edges > 0 && i < EC_WEIGHT_MODELS; i++) {
        sum->deviance_saved[i] +=
            sign *
            ec_times_log_ratio(pairs->weight, pairs->expected_weight[i] * description->weight /
                                                  description->expected_weight[i]);
    }
}

static void add_community(const ec_description *description, const community *group, double sign,
                          totals *sum) {
    sum->count += group->size > 0 ? sign : 0;
    sum->saved += sign * ec_log_factorial(group->size);
    add_block(&sum->inside, &group->inside, sign);
    add_savings(description, &group->inside, sign, sum);
}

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

/* Names the number of communities, their sizes, their members in no order, and their edge counts.
 */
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
    const ec_set_link *sets = ec_replay_joins(network, joins, &arena);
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

bool ec_keep_paying_splits(const ec_description *description, ec_partition *partition,
                           const ec_partition *parts, ec_error *error) {
    uint32_t node_count = description->network->node_count;
    ec_arena arena = {0};
    const community *wholes = measure_communities(description, partition, &arena);
    const community *pieces = measure_communities(description, parts, &arena);
    uint32_t *owner = EC_ARRAY(&arena, uint32_t, parts->count);
    uint32_t *first_node = EC_ARRAY(&arena, uint32_t, parts->count);
    uint32_t *owned = EC_ARRAY(&arena, uint32_t, parts->count);
    uint32_t *start = EC_ARRAY(&arena, uint32_t, partition->count + 1);
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    for (uint32_t node = node_count; node-- > 0;) {
        owner[parts->label[node]] = partition->label[node];
        first_node[parts->label[node]] = node;
    }
    ec_list_members(owner, parts->count, partition->count, start, owned);
    totals kept = sum_communities(description, wholes, partition->count);
    for (uint32_t whole = 0; whole < partition->count; whole++) {
        totals split = kept;
        add_community(description, &wholes[whole], -1, &split);
        for (uint32_t i = start[whole]; i < start[whole + 1]; i++) {
            add_community(description, &pieces[owned[i]], 1, &split);
        }
        bool pays = length_of(description, split) < length_of(description, kept);
        kept = pays ? split : kept;
        for (uint32_t i = start[whole]; !pays && i < start[whole + 1]; i++) {
            first_node[owned[i]] = first_node[owned[start[whole]]];
        }
    }
    for (uint32_t node = 0; node < node_count; node++) {
        partition->label[node] = first_node[parts->label[node]];
    }
    partition->count = ec_number_sets(partition->label, node_count);
    ec_arena_free(&arena);
    return true;
}
