#include "refine/leiden.h"

#include "graph/partition.h"
#include "graph/union_find.h"
#include "refine/moves.h"

#include <string.h>

/* Nodes are visited in random order within runs of this many, and the runs in random order, so
 * that a large graph is still read from cache. */
enum {
    RUN = 2048
};

/* Where there are few triangles, pieces are mere pairs and a level keeps nearly all its arcs. The
 * next level then forms larger pieces, or it would take many such levels to get anywhere. */
#define STALLED_SHARE 0.85
#define GROWTH_BIAS 0.25

static void random_order(ec_workspace *space, uint32_t count, uint32_t *order) {
    uint32_t *runs = space->touched;
    uint32_t run_count = (uint32_t)ec_divide_up(count, RUN);
    ec_fill_identity(runs, run_count);
    ec_random_shuffle(&space->random, runs, run_count);
    for (uint32_t i = 0; i < run_count; i++) {
        uint32_t size = EC_MIN(RUN, count - runs[i] * RUN);
        for (uint32_t offset = 0; offset < size; offset++) {
            order[offset] = runs[i] * RUN + offset;
        }
        ec_random_shuffle(&space->random, order, size);
        order += size;
    }
}

/* Moves each node to the community where it gains most, until none can. Returns the number of
 * communities. */
static uint32_t move_nodes(ec_workspace *space, const ec_level *level, uint32_t *label) {
    ec_mover mover = ec_mover_begin(space, level, label);
    random_order(space, level->node_count, space->queue);
    memset(space->queued, 1, level->node_count);
    mover.queue_size = level->node_count;
    for (ec_move move; ec_mover_step(&mover, &move);) {
    }
    return level->node_count - space->unused_count;
}

/* The piece of its own community that a node gains most by joining, or the node itself.
 * `bias` favours pieces that have already grown. */
static uint32_t best_piece(const ec_workspace *space, const ec_level *level, const uint32_t *label,
                           uint32_t node, double bias) {
    ec_community *pieces = space->communities;
    uint32_t touched = ec_tally(space, level, space->pieces, node, 0);
    double node_penalty = space->penalty * level->strength[node];
    double highest = 0;
    uint32_t best = node;
    for (uint32_t i = 0; i < touched; i++) {
        uint32_t piece = space->touched[i];
        double gain = pieces[piece].tally - node_penalty * pieces[piece].strength;
        gain *= (label[piece] == label[node]) * (1 + bias * space->queued[piece]);
        best = gain > highest ? piece : best;
        highest = gain > highest ? gain : highest;
        pieces[piece].tally = 0;
    }
    return best;
}

/* Splits each community into connected pieces, which become the next level's nodes: each node
 * that is still alone joins a neighbouring piece. Whole pieces can then leave a community, which
 * single nodes could not. A piece is named after the node that it grew from. */
static uint32_t form_pieces(ec_workspace *space, const ec_level *level, const uint32_t *label,
                            double bias) {
    uint8_t *joined = memset(space->queued, 0, level->node_count);
    for (uint32_t node = 0; node < level->node_count; node++) {
        space->pieces[node] = node;
        space->communities[node].strength = level->strength[node];
    }
    random_order(space, level->node_count, space->queue);
    for (uint32_t i = 0; i < level->node_count; i++) {
        uint32_t node = space->queue[i];
        if (i + EC_LOOK_AHEAD < level->node_count) {
            ec_look_ahead(level, space->queue + i);
        }
        if (!joined[node] && ec_count_work(space, 1 + ec_degree(level, node))) {
            uint32_t piece = best_piece(space, level, label, node, bias);
            space->pieces[node] = piece;
            space->communities[piece].strength += (piece != node) * level->strength[node];
            joined[piece] = piece != node;
        }
    }
    return ec_renumber(space->pieces, level->node_count, level->node_count, space->offsets);
}

/* Moves nodes, splits the communities into pieces, and contracts each piece to a node that starts
 * in its community; then the same on that smaller graph, until no node has company. */
static void iterate(ec_workspace *space, const ec_level *base, uint32_t *base_label) {
    const ec_level *level = base;
    uint32_t *label = base_label;
    double bias = 0;
    ec_fill_identity(space->node_of, base->node_count);
    for (size_t depth = 0; move_nodes(space, level, label) < level->node_count; depth++) {
        uint32_t count = form_pieces(space, level, label, bias);
        if (count == level->node_count) {
            break;
        }
        ec_level *coarse = &space->levels[depth % 2];
        uint32_t *coarse_label = space->level_labels[depth % 2];
        ec_contract(space, level, space->pieces, count, coarse);
        for (uint32_t node = 0; node < level->node_count; node++) {
            coarse_label[space->pieces[node]] = label[node];
        }
        ec_renumber(coarse_label, count, level->node_count, space->offsets);
        for (uint32_t node = 0; node < base->node_count; node++) {
            space->node_of[node] = space->pieces[space->node_of[node]];
        }
        bias = coarse->start[count] > STALLED_SHARE * level->start[level->node_count] ? GROWTH_BIAS
                                                                                      : 0;
        level = coarse;
        label = coarse_label;
    }
    for (uint32_t node = 0; node < base->node_count; node++) {
        base_label[node] = label[space->node_of[node]];
    }
}

void ec_leiden(ec_workspace *space, const ec_level *level, uint32_t *label, unsigned iterations) {
    for (unsigned done = 0; done < iterations && !space->stopped; done++) {
        iterate(space, level, label);
    }
}
