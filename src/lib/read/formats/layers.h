/* What the formats for multilayer networks share. Their layers are read as one graph. */
#ifndef EC_READ_FORMATS_LAYERS_H
#define EC_READ_FORMATS_LAYERS_H

#include "read/edges.h"

/* Gives the edge that is added next the attribute "layer", and warns if an earlier edge had
 * another. *first, which starts zeroed, keeps the first edge's layer. Fails as ec_edge_attribute
 * does. */
static inline bool ec_set_next_layer(ec_reader *reader, ec_text layer, ec_text *first,
                                     ec_error *error) {
    if (!first->data) {
        *first = layer;
    } else if (!reader->repeats_edges && !ec_text_equal(layer, *first)) {
        reader->repeats_edges = true;
        ec_warn(reader->warnings, "merged-layers",
                "The file has several layers, such as \"%.*s\" and \"%.*s\". They were merged "
                "into one graph.",
                EC_QUOTE(*first), EC_QUOTE(layer));
    }
    return ec_edge_attribute(reader, ec_text_of("layer"), layer, error);
}

#endif
