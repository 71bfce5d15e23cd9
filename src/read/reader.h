/* What the JSON reader and the edge-list reader share. */
#ifndef EC_READ_READER_H
#define EC_READ_READER_H

#include "detect/options.h"

typedef struct {
    ec_text text; /* UTF-8 */
    ec_builder *builder;
    ec_options *options;
    unsigned scope; /* of the options that the file may hold */
    ec_warnings *warnings;
    uint32_t weighted_edges; /* those that gave a weight */
    const char *weight_used; /* the name that the default rule settled on */
} ec_reader;

bool ec_read_json_graph(ec_reader *reader, ec_error *error);
bool ec_read_edge_list(ec_reader *reader, ec_error *error);

void ec_warn_of_direction(const ec_reader *reader);

/* Sets options from a JSON object, which lies within `text`. */
bool ec_read_json_options(ec_text text, ec_text object, ec_options *options, unsigned scope,
                          ec_error *error);

/* Parses a weight. The error starts with `subject`, such as "Edge" or "Line", and its number. */
bool ec_parse_weight(ec_text text, const char *subject, size_t number, double *weight,
                     ec_error *error);

static inline bool ec_ignores_weights(const ec_options *options) {
    return ec_text_is(ec_text_of(options->weight), "none");
}

#endif
