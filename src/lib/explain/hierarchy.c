/* Greedy merging from single nodes makes early mistakes that no later merge can undo. So each
 * community is divided from the top down, into parts, their parts and so on, and greedy merging
 * only orders the few parts of each division.
 *
 * Communities are independent, so they are divided in parallel, in batches. One more parallel item
 * merges the communities with each other. Each item writes its own range of the joins, and each
 * batch has its own random stream, so the tree does not depend on the number of threads. */
#include "explain/hierarchy.h"

#include "explain/subdivide.h"
#include "graph/union_find.h"
#include "linkage/join_times.h"
#include "search/agglomeration/merging.h"
#include "search/leiden/aggregation.h"

enum {
    BATCH_ARCS = 1 << 12,          /* a batch ends once it has this many arcs and nodes */
    MAX_DEPTH = 24,                /* at this depth, whatever is left splits into single nodes */
    MAX_UNDIVIDED_SIZE = 6,        /* a group of up to this many nodes splits into single nodes */
    FIRST_ITERATIONS = 2,          /* Leiden iterations for the top split, which users see first */
    EXACT_WORK_ABOVE_CUT = 1 << 21 /* the work for which communities merge in exact order */
};

/* Keeps these random streams apart from the search's. */
#define FIRST_STREAM (UINT64_C(1) << 41)

typedef struct {
    const ec_objective *objective;
    const ec_partition *partition;
    uint32_t seed;
    ec_task *task;
    uint32_t *members;      /* all nodes, sorted by community */
    uint32_t *place;        /* each node's index in `members` */
    uint32_t *member_start; /* each community's first index in `members` */
    uint32_t *batch_start;  /* each batch's first community */
    uint32_t batch_count;
    ec_join *joins;
} hierarchy;

/* Consecutive communities that are divided together, one depth at a time, down to single nodes. */
typedef struct {
    ec_subgraph subgraph;
    ec_search search;
    ec_partition groups;   /* the sets to divide at this depth; at first, the communities */
    ec_partition parts;    /* what they divide into, which are the groups at the next depth */
    uint32_t *first_node;  /* of each part */
    ec_merge_pair *merges; /* that put the parts together again */
} batch;

/* Sorts the nodes by community, and groups the communities into batches. */
static void list_members(hierarchy *tree) {
    const ec_network *network = tree->objective->network;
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

/* Fills *work with the subgraph and the communities of batch number `item`. */
static bool load_batch(const hierarchy *tree, size_t item, batch *work, ec_error *error) {
    uint32_t first_community = tree->batch_start[item];
    uint32_t first = tree->member_start[first_community];
    uint32_t size = tree->member_start[tree->batch_start[item + 1]] - first;
    if (!ec_subgraph_init(&work->subgraph, tree->objective, tree->members, tree->place, first, size,
                          error) ||
        !ec_search_init(&work->search, tree->objective, size, tree->task, NULL, error)) {
        return false;
    }
    ec_arena *arena = &work->subgraph.arena;
    work->search.random = ec_random_stream(tree->seed, FIRST_STREAM + item);
    work->groups = (ec_partition){.label = EC_ARRAY(arena, uint32_t, size),
                                  .count = tree->batch_start[item + 1] - first_community};
    work->parts.label = EC_ARRAY(arena, uint32_t, size);
    work->first_node = EC_ARRAY(arena, uint32_t, size);
    work->merges = EC_ARRAY(arena, ec_merge_pair, size);
    for (uint32_t i = 0; !arena->failed && i < size; i++) {
        work->groups.label[i] = tree->partition->label[work->subgraph.nodes[i]] - first_community;
    }
    return ec_arena_ok(arena, error);
}

/* Splits into single nodes each group that is small or did not divide, or every group if `all` is
 * set. So the division always makes progress. */
static void dissolve_undivided(batch *work, bool all) {
    uint32_t size = work->subgraph.level.node_count;
    const uint32_t *group = work->groups.label;
    uint32_t *part = work->parts.label;
    uint32_t *group_size =
        memset(work->search.community_size, 0, work->groups.count * sizeof *group_size);
    uint32_t *part_size = memset(work->search.scratch, 0, work->parts.count * sizeof *part_size);
    for (uint32_t i = size; i-- > 0;) {
        group_size[group[i]]++;
        part_size[part[i]]++;
        work->first_node[part[i]] = i;
    }
    for (uint32_t i = 0; i < size; i++) {
        uint32_t whole = group_size[group[i]];
        bool alone = all || whole <= MAX_UNDIVIDED_SIZE || part_size[part[i]] == whole;
        part[i] = alone ? i : work->first_node[part[i]];
    }
    work->parts.count = ec_number_sets(part, size);
}

/* Orders the parts of each group by greedy merging, and writes the joins that rebuild the
 * groups. */
static bool join_parts(batch *work, ec_join *joins, ec_error *error) {
    for (uint32_t i = work->subgraph.level.node_count; i-- > 0;) {
        work->first_node[work->parts.label[i]] = work->subgraph.nodes[i];
    }
    if (!ec_aggregate(&work->search, &work->subgraph.level, &work->parts, work->groups.label,
                      &work->search.caller_level, error) ||
        !ec_agglomerate(&work->search, work->search.caller_level.level,
                        work->search.caller_level.label, 0, work->merges, error)) {
        return false;
    }
    for (uint32_t i = 0; i < work->parts.count - work->groups.count; i++) {
        joins[i] = (ec_join){.kept = work->first_node[work->merges[i].kept],
                             .absorbed = work->first_node[work->merges[i].absorbed]};
    }
    return true;
}

/* Writes all joins within the communities of one batch. A join must come after its children, so the
 * batch fills its range of the list from the end. */
static bool divide_batch(const hierarchy *tree, size_t item, ec_error *error) {
    ec_join *joins =
        tree->joins + (tree->member_start[tree->batch_start[item]] - tree->batch_start[item]);
    batch work = {0};
    bool ok = load_batch(tree, item, &work, error);
    uint32_t size = work.subgraph.level.node_count;
    for (unsigned depth = 0; ok && work.groups.count < size; depth++) {
        ec_subdivision how = {.iterations = depth == 0 ? FIRST_ITERATIONS : 1};
        ok = ec_subdivide(&work.search, &work.subgraph, &work.groups, how, &work.parts, error);
        if (ok) {
            dissolve_undivided(&work, depth == MAX_DEPTH);
            ok = join_parts(&work, joins + (size - work.parts.count), error);
            ec_partition_copy(&work.groups, &work.parts, size);
        }
    }
    ec_search_free(&work.search);
    ec_arena_free(&work.subgraph.arena);
    return ok;
}

/* Writes the joins between communities, by greedy merging, at the end of the list. */
static bool join_communities(const hierarchy *tree, ec_error *error) {
    const ec_network *network = tree->objective->network;
    const ec_level whole = ec_level_of(tree->objective);
    uint32_t count = tree->partition->count;
    ec_search search;
    bool ok = ec_search_init(&search, tree->objective, whole.node_count, tree->task, NULL, error);
    if (!search.has_signs) {
        search.penalty = tree->objective->null_model;
    }
    ec_merge_pair *merges = EC_ARRAY(&search.arena, ec_merge_pair, count);
    ok = ok && ec_arena_ok(&search.arena, error) &&
         ec_aggregate(&search, &whole, tree->partition, NULL, &search.caller_level, error) &&
         ec_agglomerate(&search, search.caller_level.level, NULL, EXACT_WORK_ABOVE_CUT, merges,
                        error);
    for (uint32_t i = 0; ok && i < count - network->component_count; i++) {
        tree->joins[network->node_count - count + i] =
            (ec_join){.kept = tree->members[tree->member_start[merges[i].kept]],
                      .absorbed = tree->members[tree->member_start[merges[i].absorbed]]};
    }
    ec_search_free(&search);
    return ok;
}

/* The body of the parallel loop: item 0 merges the communities, and the others divide a batch
 * each. */
static bool build_item(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    if (item == 0) {
        return join_communities(context, error);
    }
    return divide_batch(context, item - 1, error);
}

bool ec_build_hierarchy(const ec_objective *objective, const ec_partition *partition, uint32_t seed,
                        ec_task *task, ec_join *joins, ec_error *error) {
    const ec_network *network = objective->network;
    ec_arena arena = {0};
    hierarchy tree = {
        .objective = objective,
        .partition = partition,
        .seed = seed,
        .task = task,
        .members = EC_ARRAY(&arena, uint32_t, network->node_count),
        .place = EC_ARRAY(&arena, uint32_t, network->node_count),
        .member_start = EC_ARRAY(&arena, uint32_t, partition->count + 1),
        .batch_start = EC_ARRAY(&arena, uint32_t, partition->count + 1),
        .joins = joins,
    };
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        list_members(&tree);
        ok = ec_parallel(task, 1 + tree.batch_count, build_item, &tree, error);
    }
    ec_arena_free(&arena);
    return ok && ec_weigh_joins(network, joins, task, error);
}
