/* Greedy merging from single nodes up makes early mistakes that no later merge undoes. So each
 * community is divided from the top down, into parts, their parts and so on, and greedy merging
 * only orders the few parts of each. Communities are independent, and are shared out in batches. */
#include "refine/hierarchy.h"

#include "graph/union_find.h"
#include "refine/agglomerate.h"
#include "refine/heights.h"
#include "refine/subdivide.h"

#include <string.h>

enum {
    BATCH_ARCS = 1 << 14,
    DEEPEST = 24,
    LARGEST_UNDIVIDED = 6, /* nodes */
    FIRST_ITERATIONS = 2,  /* for the split that users see first */
    EXACT_PASSES = 16,
    EXACT_WORK_ABOVE_CUT = 1 << 21
};

/* Keeps these random streams apart from the search's. */
#define FIRST_STREAM (UINT64_C(1) << 41)

typedef struct {
    const ec_network *network;
    const ec_partition *partition;
    uint32_t seed;
    ec_task *task;
    uint32_t *members;      /* all nodes, by community */
    uint32_t *place;        /* of each node among them */
    uint32_t *member_start; /* for each community */
    uint32_t *batch_start;  /* in communities */
    uint32_t batch_count;
    ec_join *joins;
} hierarchy;

/* Some communities on their way down to single nodes. */
typedef struct {
    const uint32_t *nodes;
    ec_workspace space;
    ec_level graph;
    uint32_t *label;
    uint32_t count;
    uint32_t *part;
    uint32_t *first_node; /* of each part */
    ec_pair *merges;
    ec_arena arena;
} batch;

static void list_members(hierarchy *tree) {
    const ec_network *network = tree->network;
    const ec_partition *partition = tree->partition;
    ec_list_members(partition->label, network->node_count, partition->count, tree->member_start,
                    tree->members);
    size_t arcs = 0;
    for (uint32_t community = 0, i = 0; community < partition->count; community++) {
        for (; i < tree->member_start[community + 1]; i++) {
            tree->place[tree->members[i]] = i;
            arcs += 1 + ec_node_degree(network, tree->members[i]);
        }
        if (arcs >= BATCH_ARCS || community + 1 == partition->count) {
            tree->batch_start[++tree->batch_count] = community + 1;
            arcs = 0;
        }
    }
}

static bool load_batch(const hierarchy *tree, size_t item, batch *work, ec_error *error) {
    const ec_network *network = tree->network;
    const uint32_t *label = tree->partition->label;
    uint32_t first = tree->member_start[tree->batch_start[item]];
    uint32_t size = tree->member_start[tree->batch_start[item + 1]] - first;
    *work = (batch){.nodes = tree->members + first,
                    .count = tree->batch_start[item + 1] - tree->batch_start[item]};
    size_t arcs = 0;
    for (uint32_t i = 0; i < size; i++) {
        arcs += ec_node_degree(network, work->nodes[i]);
    }
    ec_workspace_init(&work->space, size, arcs, tree->task, &work->arena);
    work->space.random = ec_random_stream(tree->seed, FIRST_STREAM + item);
    work->graph = ec_level_allocate(size, arcs, &work->arena);
    work->label = EC_ARRAY(&work->arena, uint32_t, size);
    work->part = EC_ARRAY(&work->arena, uint32_t, size);
    work->first_node = EC_ARRAY(&work->arena, uint32_t, size);
    work->merges = EC_ARRAY(&work->arena, ec_pair, size);
    if (!ec_arena_ok(&work->arena, error)) {
        return false;
    }
    work->graph.node_count = size;
    work->graph.size = NULL;
    for (uint32_t i = 0, kept = 0; i < size; i++) {
        uint32_t node = work->nodes[i];
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            uint32_t other = network->neighbor[arc];
            ec_set_arc(&work->graph, kept, tree->place[other] - first, ec_arc_weight(network, arc));
            kept += label[other] == label[node];
        }
        work->graph.start[i + 1] = kept;
        work->label[i] = label[node] - tree->batch_start[item];
    }
    return true;
}

/* A group that is small, or did not divide, falls into single nodes. Returns the number of parts.
 */
static uint32_t dissolve_undivided(batch *work, uint32_t part_count, bool all) {
    uint32_t size = work->graph.node_count;
    uint32_t *group_size = memset(work->space.sizes, 0, work->count * sizeof *group_size);
    uint32_t *part_size = memset(work->space.offsets, 0, part_count * sizeof *part_size);
    for (uint32_t i = size; i-- > 0;) {
        group_size[work->label[i]]++;
        part_size[work->part[i]]++;
        work->first_node[work->part[i]] = i;
    }
    for (uint32_t i = 0; i < size; i++) {
        uint32_t whole = group_size[work->label[i]];
        bool alone = all || whole <= LARGEST_UNDIVIDED || part_size[work->part[i]] == whole;
        work->part[i] = alone ? i : work->first_node[work->part[i]];
    }
    return ec_number_sets(work->part, size);
}

/* Writes the joins that put the parts together again. */
static bool join_parts(const hierarchy *tree, batch *work, uint32_t part_count, ec_join *joins,
                       ec_error *error) {
    ec_level *parts = &work->space.levels[0];
    for (uint32_t i = work->graph.node_count; i-- > 0;) {
        work->graph.strength[i] = tree->network->strength[work->nodes[i]];
        work->first_node[work->part[i]] = work->nodes[i];
    }
    ec_contract(&work->space, &work->graph, work->part, part_count, parts);
    if (!ec_workspace_ok(&work->space, error) ||
        !ec_agglomerate(&work->space, parts,
                        (uint64_t)EXACT_PASSES * (parts->start[part_count] + part_count),
                        work->merges, error)) {
        return false;
    }
    for (uint32_t i = 0; i < part_count - work->count; i++) {
        joins[i] = (ec_join){work->first_node[work->merges[i].kept],
                             work->first_node[work->merges[i].absorbed]};
    }
    return true;
}

/* Deeper joins come earlier, so the batch fills its share of the list from the end. */
static bool divide_batch(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    const hierarchy *tree = context;
    ec_join *joins =
        tree->joins + (tree->member_start[tree->batch_start[item]] - tree->batch_start[item]);
    batch work;
    bool ok = load_batch(tree, item, &work, error);
    for (unsigned depth = 0; ok && work.count < work.graph.node_count; depth++) {
        uint32_t count =
            ec_subdivide(&work.space, &work.graph, work.label,
                         (ec_subdivision){depth == 0 ? FIRST_ITERATIONS : 1}, work.part);
        count = dissolve_undivided(&work, count, depth == DEEPEST);
        ok = join_parts(tree, &work, count, joins + (work.graph.node_count - count), error);
        memcpy(work.label, work.part, work.graph.node_count * sizeof *work.label);
        work.count = count;
    }
    ec_arena_free(&work.arena);
    return ok;
}

/* The graph whose nodes are the communities. */
static void contract_communities(const hierarchy *tree, ec_workspace *space, ec_level *top) {
    const ec_network *network = tree->network;
    top->node_count = tree->partition->count;
    for (uint32_t community = 0, i = 0; community < top->node_count; community++) {
        uint32_t touched = 0;
        for (; i < tree->member_start[community + 1]; i++) {
            uint32_t node = tree->members[i];
            top->strength[community] += network->strength[node];
            for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1];
                 arc++) {
                uint32_t other = tree->partition->label[network->neighbor[arc]];
                space->touched[touched] = other;
                touched += space->communities[other].tally <= 0;
                space->communities[other].tally += ec_arc_weight(network, arc);
            }
        }
        ec_flush_tallies(space, touched, community, top);
    }
}

static bool join_communities(const hierarchy *tree, ec_error *error) {
    const ec_network *network = tree->network;
    uint32_t count = tree->partition->count;
    ec_arena arena = {0};
    ec_workspace space;
    ec_workspace_init(&space, count, 0, tree->task, &arena);
    ec_level top = ec_level_allocate(
        count, EC_MIN(2 * (size_t)network->edge_count, (size_t)count * count), &arena);
    ec_pair *merges = EC_ARRAY(&arena, ec_pair, count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        contract_communities(tree, &space, &top);
        ok = ec_agglomerate(&space, &top, EXACT_WORK_ABOVE_CUT, merges, error);
    }
    for (uint32_t i = 0; ok && i < count - network->component_count; i++) {
        tree->joins[network->node_count - count + i] =
            (ec_join){tree->members[tree->member_start[merges[i].kept]],
                      tree->members[tree->member_start[merges[i].absorbed]]};
    }
    ec_arena_free(&arena);
    return ok;
}

static bool build_piece(void *context, size_t item, size_t slot, ec_error *error) {
    return item == 0 ? join_communities(context, error)
                     : divide_batch(context, item - 1, slot, error);
}

bool ec_build_hierarchy(const ec_network *network, const ec_partition *partition, uint32_t seed,
                        ec_task *task, ec_join *joins, ec_error *error) {
    ec_arena arena = {0};
    hierarchy tree = {
        network,
        partition,
        seed,
        task,
        .members = EC_ARRAY(&arena, uint32_t, network->node_count),
        .place = EC_ARRAY(&arena, uint32_t, network->node_count),
        .member_start = EC_ARRAY(&arena, uint32_t, partition->count + 1),
        .batch_start = EC_ARRAY(&arena, uint32_t, partition->count + 1),
        .joins = joins,
    };
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        list_members(&tree);
        ok = ec_parallel(task, 1 + tree.batch_count, build_piece, &tree, error);
    }
    ec_arena_free(&arena);
    return ok && ec_weigh_joins(network, joins, task, error) &&
           ec_order_by_height(network, network->node_count - partition->count, joins, error);
}
