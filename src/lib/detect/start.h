/* A partition to start from, and the numbers that the new communities take from it. */
#ifndef EC_DETECT_START_H
#define EC_DETECT_START_H

#include "base/buffer.h"
#include "graph/partition.h"

/* A community's number is below this. */
#define EC_MAX_NUMBER (UINT32_C(1) << 31)

typedef struct {
    uint32_t node_count;
    uint32_t next_number; /* above all that the old partition used */
    uint32_t *number;     /* for each node of the graph; EC_NONE for a new one */
    uint8_t *is_fixed;    /* likewise; NULL if none is */
    ec_arena arena;
} ec_start;

bool ec_start_encode(const ec_start *start, ec_buffer *blob, ec_error *error);

/* The caller frees the arena, whatever the outcome. */
bool ec_start_decode(ec_text blob, uint32_t node_count, ec_start *start, ec_error *error);

/* Labels the network's nodes, each new one alone. */
bool ec_load_start(const ec_start *start, const ec_network *network, uint32_t *label,
                   ec_error *error);

/* Whether it labels at least half of the nodes. */
bool ec_covers_max(const ec_start *start);

/* Gives each community the number of its fixed nodes, or of the old one with which it shares most
 * nodes, unless another shares more with that. The rest get new numbers, largest first, as all do
 * if `start` is NULL. */
bool ec_number_communities(const ec_start *start, const ec_network *network,
                           const ec_partition *partition, uint32_t *numbers, ec_error *error);

#endif
