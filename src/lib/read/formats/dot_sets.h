/* The sets of nodes that the ends of DOT's edge statements stand for. A subgraph with a name may
 * be opened many times, and stands for the nodes of all its openings. */
#ifndef EC_READ_FORMATS_DOT_SETS_H
#define EC_READ_FORMATS_DOT_SETS_H

#include "read/reader.h"

/* A run of mentions of nodes, from `first` to `end` - 1. */
typedef struct {
    size_t first;
    size_t end;
    size_t previous; /* the number, from 1, of the same subgraph's opening before this; or 0 */
} ec_dot_run;

/* Starts zeroed. */
typedef struct {
    ec_buffer mentions; /* uint32_t: the nodes in the order in which the file names them */
    ec_buffer openings; /* ec_dot_run: the openings of subgraphs that have a name */
    size_t kept;        /* the openings need this many of the mentions */
} ec_dot_sets;

/* Returns the number of mentions so far. */
static inline size_t ec_dot_mention_count(const ec_dot_sets *sets) {
    return sets->mentions.size / sizeof(uint32_t);
}

/* Returns the node of a mention. */
static inline uint32_t ec_dot_mention(const ec_dot_sets *sets, size_t place) {
    return ((const uint32_t *)(const void *)sets->mentions.data)[place];
}

/* Records the mentions from `first` on as an opening of a subgraph, and updates *last, the number
 * of that subgraph's last opening. Fails if memory runs out. */
bool ec_add_dot_opening(ec_dot_sets *sets, size_t first, size_t *last, ec_error *error);

/* Stores the distinct nodes of a run and of the openings before it in `members`, for
 * ec_dot_member, and their number in *count. Fails if memory runs out, or if subgraphs are used
 * again so often that ec_charge_pairs refuses. */
bool ec_list_dot_members(ec_reader *reader, const ec_dot_sets *sets, ec_dot_run run,
                         ec_buffer *members, size_t *count, ec_error *error);

/* Returns one of the nodes that ec_list_dot_members stored. */
static inline uint32_t ec_dot_member(const ec_buffer *members, size_t place) {
    return (uint32_t)(((const uint64_t *)(const void *)members->data)[place] >> 32);
}

#endif
