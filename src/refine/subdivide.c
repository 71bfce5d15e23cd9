#include "refine/subdivide.h"

#include "graph/union_find.h"
#include "refine/leiden.h"

#include <math.h>
#include <string.h>

/* Leaves each community's remaining strength in the workspace. */
static void drop_crossing_arcs(ec_workspace *space, ec_level *level, const uint32_t *label) {
    memset(space->communities, 0, level->node_count * sizeof *space->communities);
    for (uint32_t node = 0, arc = 0, kept = 0; node < level->node_count; node++) {
        double strength = 0;
        for (; arc < level->start[node + 1]; arc++) {
            bool inside = label[level->neighbor[arc]] == label[node];
            strength += (double)level->weight[arc] * inside;
            ec_set_arc(level, kept, level->neighbor[arc], level->weight[arc]);
            kept += inside;
        }
        level->start[node + 1] = kept;
        level->strength[node] = strength;
        space->communities[label[node]].strength += strength;
    }
}

/* With each community scaled to a total strength of 1, one search treats them all as whole graphs.
 */
static void normalize(const ec_workspace *space, ec_level *level, const uint32_t *label) {
    for (uint32_t node = 0; node < level->node_count; node++) {
        double total = space->communities[label[node]].strength;
        double scale = total > 0 ? 1 / total : 0;
        level->strength[node] *= scale;
        for (uint32_t arc = level->start[node]; arc < level->start[node + 1]; arc++) {
            level->weight[arc] = (float)(scale * level->weight[arc]);
        }
    }
}

/* Scales the strengths so that their products over distinct pairs add up to the whole weight. */
static void discount_self_pairs(const ec_workspace *space, ec_level *level, const uint32_t *label) {
    for (uint32_t node = 0; node < level->node_count; node++) {
        space->communities[label[node]].strength = 1;
    }
    for (uint32_t node = 0; node < level->node_count; node++) {
        space->communities[label[node]].strength -= level->strength[node] * level->strength[node];
    }
    for (uint32_t node = 0; node < level->node_count; node++) {
        level->strength[node] /= sqrt(space->communities[label[node]].strength);
    }
}

uint32_t ec_subdivide(ec_workspace *space, ec_level *level, const uint32_t *label,
                      ec_subdivision how, uint32_t *part) {
    drop_crossing_arcs(space, level, label);
    normalize(space, level, label);
    if (how.distinct_pairs) {
        discount_self_pairs(space, level, label);
    }
    space->penalty = 1;
    ec_fill_identity(part, level->node_count);
    ec_leiden(space, level, part, how.iterations);
    const uint32_t *found = memcpy(space->node_of, part, level->node_count * sizeof *part);
    return ec_common_pieces(space, level, &found, 1, part);
}
