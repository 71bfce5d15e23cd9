/* Turns the labels that a user gives into a job's start. */
#ifndef EC_READ_START_H
#define EC_READ_START_H

#include "detect/start.h"
#include "read/upload.h"

typedef struct {
    const ec_options *options; /* complete */
    const ec_membership *labels;
    const ec_builder *fixed_ids; /* NULL unless the option `fixed` lists the nodes */
} ec_start_input;

static inline ec_start_input ec_start_input_of(const ec_upload *upload) {
    return (ec_start_input){.options = &upload->options,
                            .labels = &upload->membership,
                            .fixed_ids = upload->lists_fixed ? &upload->fixed : NULL};
}

/* Gives each of the graph's nodes the number of its label, and marks the fixed ones. Fails if the
 * labels name none of the graph's nodes, or if the fixed nodes are unknown or break a constraint.
 * The caller frees start->arena, whatever the outcome. */
bool ec_build_start(ec_start_input input, const ec_graph *graph, const ec_graph_summary *size,
                    ec_start *start, ec_warnings *warnings, ec_error *error);

#endif
