/* A connected community that lies on both sides of a cut node holds that node. Two things follow:
 *
 * - A piece that hangs from a cut node and is below min_size belongs to that node's community,
 *   which may then be too large or hold two fixed groups.
 * - The number of communities is at most what a greedy count finds, which goes from the outermost
 *   blocks (biconnected components) inwards, and treats each block as a clique. On a tree, that is
 *   exact (Perl and Schach, "Max-min tree partitioning", 1981).
 *
 * Also, a community of several nodes holds an edge, so a vertex cover bounds their number. */
#include "search/constraints/impossibility.h"

/* A node in the depth-first search for cut nodes (Hopcroft and Tarjan 1973). */
typedef struct {
    uint32_t depth; /* from 1; 0 until the node is reached */
    uint32_t low;   /* the lowest depth that an edge from its subtree reaches */
    uint32_t parent;
    uint32_t next_arc;
    uint32_t subtree_size;
    uint32_t forced_size; /* of the node and the pieces that must be in its community */
    uint32_t spare;       /* nodes left over by the blocks that hang from it */
    uint32_t block_nodes; /* what its descendants in its parent's block can give to communities */
} visit;

/* What the search learns about one component. */
typedef struct {
    uint32_t node_count;  /* counting each member of a fixed group */
    uint32_t max_count;   /* of disjoint connected sets that reach min_size */
    uint32_t cover_count; /* another bound on that number, by a vertex cover */
    bool forces_violation;
} component_bounds;

/* Whether the node is in a vertex cover that takes the end of higher degree from each edge. */
static bool is_in_cover(const ec_level *level, uint32_t node) {
    uint64_t rank = ec_keyed(ec_degree(level, node), node);
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        uint32_t other = level->neighbor[arc];
        if (ec_keyed(ec_degree(level, other), other) < rank) {
            return true;
        }
    }
    return false;
}

static void enter(const ec_level *level, visit *visits, uint32_t node, uint32_t parent) {
    uint32_t depth = parent == EC_NONE ? 1 : visits[parent].depth + 1;
    visits[node] = (visit){.depth = depth,
                           .low = depth,
                           .parent = parent,
                           .next_arc = level->start[node],
                           .subtree_size = ec_node_size(level, node),
                           .forced_size = ec_node_size(level, node)};
}

/* Adds a node whose subtree is complete to the bounds and to its parent. */
static void leave(const ec_level *level, const ec_limits *limits, visit *visits, uint32_t node,
                  component_bounds *bounds) {
    const visit *own = &visits[node];
    uint32_t min_size = EC_MAX(limits->min_size, 1);
    uint32_t nodes = ec_nodes_of(ec_node_size(level, node));
    /* The node is in one community only, so more than min_size is of no use to the count. */
    uint32_t usable = own->block_nodes + EC_MIN(nodes + own->spare, min_size);
    bounds->node_count += nodes;
    /* A fixed group can reach min_size without an edge. */
    bounds->cover_count += is_in_cover(level, node) || nodes >= min_size ? 1 : 0;
    if (ec_is_too_large(limits, own->forced_size) || ec_has_two_fixed_groups(own->forced_size)) {
        bounds->forces_violation = true;
    }
    if (own->parent == EC_NONE) {
        bounds->max_count += usable / min_size;
        return;
    }
    visit *parent = &visits[own->parent];
    parent->low = EC_MIN(parent->low, own->low);
    parent->subtree_size = ec_add_sizes(parent->subtree_size, own->subtree_size);
    if (own->low < parent->depth) {
        parent->block_nodes += usable;
        return;
    }
    bounds->max_count += usable / min_size;
    parent->spare += usable % min_size;
    if (ec_is_too_small(limits, own->subtree_size)) {
        parent->forced_size = ec_add_sizes(parent->forced_size, own->subtree_size);
    }
}

static component_bounds search_component(const ec_level *level, const ec_limits *limits,
                                         visit *visits, uint32_t root) {
    component_bounds bounds = {0};
    enter(level, visits, root, EC_NONE);
    for (uint32_t node = root; node != EC_NONE;) {
        visit *own = &visits[node];
        if (own->next_arc == level->end[node]) {
            leave(level, limits, visits, node, &bounds);
            node = own->parent;
            continue;
        }
        uint32_t other = level->neighbor[own->next_arc++];
        if (visits[other].depth > 0) {
            own->low = EC_MIN(own->low, visits[other].depth);
        } else {
            enter(level, visits, other, node);
            node = other;
        }
    }
    bounds.max_count = EC_MIN(bounds.max_count, bounds.cover_count);
    return bounds;
}

/* Sets the root of each component to a node of its highest degree. The search sees only the pieces
 * that hang away from the root, and a hub has the most. */
static void choose_roots(const ec_constraints *constraints, const ec_level *level,
                         uint32_t *roots) {
    for (uint32_t node = 0; node < level->node_count; node++) {
        roots[constraints->component_of[node]] = node;
    }
    for (uint32_t node = 0; node < level->node_count; node++) {
        uint32_t *root = &roots[constraints->component_of[node]];
        if (ec_degree(level, node) > ec_degree(level, *root)) {
            *root = node;
        }
    }
}

/* Whether a component cannot be divided within the limits, with no help from other components. */
static bool is_indivisible(const ec_limits *limits, component_bounds bounds) {
    if (bounds.node_count < limits->min_size) {
        return false;
    }
    uint64_t min_count = limits->max_size ? ec_divide_up(bounds.node_count, limits->max_size) : 1;
    return bounds.forces_violation || min_count > bounds.max_count;
}

/* Returns a lower bound on the number of communities under max_size, from the nodes that must be
 * alone: either the leaves for which their neighbour has no room, or the nodes outside the vertex
 * cover for which the whole cover has none. */
static uint64_t min_count_by_lone_nodes(const ec_constraints *constraints, const ec_level *level) {
    uint32_t max_size = constraints->limits.max_size;
    uint64_t nodes = 0;
    uint64_t alone = 0;
    int64_t beyond_cover = 0;
    for (uint32_t node = 0; node < level->node_count; node++) {
        uint32_t leaves = 0;
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            uint32_t other = level->neighbor[arc];
            leaves += ec_degree(level, other) == 1 && ec_node_size(level, other) == 1 ? 1 : 0;
        }
        nodes += ec_nodes_of(ec_node_size(level, node));
        alone += leaves - EC_MIN(leaves, max_size - 1);
        if (is_in_cover(level, node)) {
            beyond_cover -= max_size - 1;
        } else if (ec_degree(level, node) > 0 && ec_node_size(level, node) == 1) {
            beyond_cover++;
        }
    }
    if (beyond_cover > (int64_t)alone) {
        alone = (uint64_t)beyond_cover;
    }
    /* Other components may join those nodes. */
    if (constraints->objective->network->component_count > 1) {
        return alone;
    }
    return alone + ec_divide_up(nodes - alone, max_size);
}

bool ec_prove_impossible(const ec_constraints *constraints, bool *is_impossible, ec_error *error) {
    const ec_network *network = constraints->objective->network;
    const ec_level level = ec_level_of(constraints->objective);
    *is_impossible = constraints->count > level.node_count;
    /* The communities of a signed graph need not be connected. */
    if (*is_impossible || ec_has_signs(network)) {
        return true;
    }
    if (constraints->count && constraints->limits.max_size) {
        *is_impossible = constraints->count < min_count_by_lone_nodes(constraints, &level);
    }
    if (*is_impossible || constraints->limits.min_size < 2) {
        return true;
    }
    ec_arena arena = {0};
    visit *visits = EC_ARRAY(&arena, visit, level.node_count);
    uint32_t *roots = EC_ARRAY(&arena, uint32_t, network->component_count);
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    choose_roots(constraints, &level, roots);
    bool can_add_components = constraints->count && network->component_count > 1;
    uint64_t max_count = 0;
    for (uint32_t component = 0; component < network->component_count; component++) {
        component_bounds bounds =
            search_component(&level, &constraints->limits, visits, roots[component]);
        /* A whole component can be one community, perhaps with a small part of another. */
        max_count += EC_MAX(bounds.max_count, 1);
        if (!can_add_components && is_indivisible(&constraints->limits, bounds)) {
            *is_impossible = true;
        }
    }
    if (constraints->count > max_count) {
        *is_impossible = true;
    }
    ec_arena_free(&arena);
    return true;
}
