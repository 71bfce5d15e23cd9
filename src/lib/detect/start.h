/* A job's start: an earlier partition to continue from, in which some nodes may be fixed. The new
 * communities inherit its community numbers where they can. */
#ifndef EC_DETECT_START_H
#define EC_DETECT_START_H

#include "base/buffer.h"
#include "graph/partition.h"

/* A client's label counts as a community number only if it is an integer below this. */
#define EC_MAX_NUMBER (UINT32_C(1) << 31)

typedef struct {
    uint32_t node_count;
    uint32_t next_number; /* higher than every number that the old partition used */
    uint32_t *number;     /* each graph node's old community; EC_NONE for a new node */
    uint8_t *is_fixed;    /* for each graph node; NULL if no node is fixed */
    ec_arena arena;
} ec_start;

/* Writes the start as an ECST blob, whose layout is in docs/architecture.md. Returns false if
 * memory runs out. */
bool ec_start_encode(const ec_start *start, ec_buffer *blob, ec_error *error);

/* Reads an ECST blob for a graph of `node_count` nodes. Returns false if it is damaged, or memory
 * runs out. The caller frees start->arena, whatever the outcome. */
bool ec_start_decode(ec_text blob, uint32_t node_count, ec_start *start, ec_error *error);

/* Fills `label` with the start's communities for the network's nodes, numbered from 0 without gaps.
 * Each new node gets a label of its own. Returns false if memory runs out. */
bool ec_load_start(const ec_start *start, const ec_network *network, uint32_t *label,
                   ec_error *error);

/* Whether the start gives a community to at least half of the nodes, rounded down. */
bool ec_start_covers_half(const ec_start *start);

/* Fills `numbers` with the number that clients see for each community. A community with fixed nodes
 * takes their number. Other communities are matched to the old ones greedily, largest overlap
 * first, and take the old numbers. The rest get new numbers, largest community first, as all do if
 * `start` is NULL. Returns false if memory runs out. */
bool ec_number_communities(const ec_start *start, const ec_network *network,
                           const ec_partition *partition, uint32_t *numbers, ec_error *error);

#endif
