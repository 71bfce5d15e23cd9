#include "read/direction.h"

#include <math.h>
#include <string.h>

void ec_warn_of_direction(const ec_reader *reader) {
    if (!ec_is_given(reader->options, "directed")) {
        ec_offer(ec_warn(reader->warnings, "directed",
                         "The file says that the graph is directed. It was read as undirected; add "
                         "directed=true to keep its arcs."),
                 "directed=true directed=false");
    }
}

void ec_mark_edges(ec_reader *reader, uint32_t first, uint32_t end, ec_edge_direction direction) {
    ec_buffer *marks = &reader->directions;
    if (!reader->options->directed) {
        return;
    }
    char *added = end > marks->size ? ec_buffer_reserve(marks, end - marks->size) : NULL;
    if (added) {
        memset(added, 0, end - marks->size);
        marks->size = end;
    }
    for (size_t edge = first; edge < EC_MIN(end, marks->size); edge++) {
        if (marks->data[edge] == 0) {
            marks->data[edge] = (char)(1 + direction);
        }
    }
}

void ec_mark_by_type(ec_reader *reader, ec_text type) {
    if (ec_text_is_any_case(type, "directed")) {
        ec_warn_of_direction(reader);
    } else if (ec_text_is_any_case(type, "undirected") || ec_text_is_any_case(type, "mutual")) {
        ec_mark_next_edge(reader, EC_BOTH_WAYS);
    }
}

void ec_remove_nan_edges(ec_reader *reader) {
    ec_edge *edges = ec_builder_edges(reader->builder);
    ec_buffer *marks = &reader->directions;
    uint32_t kept = 0;
    size_t marked = 0;
    for (uint32_t i = 0; i < reader->builder->edge_count; i++) {
        if (isnan(edges[i].weight)) {
            continue;
        }
        edges[kept++] = edges[i];
        if (i < marks->size) {
            marks->data[marked++] = marks->data[i];
        }
    }
    marks->size = marked;
    ec_builder_set_edge_count(reader->builder, kept);
}

bool ec_add_reverse_arcs(ec_reader *reader, ec_error *error) {
    ec_builder *builder = reader->builder;
    uint32_t listed = builder->edge_count;
    uint32_t undirected = 0;
    bool ok = ec_buffer_ok(&reader->directions, error);
    for (uint32_t i = 0; ok && i < EC_MIN(listed, reader->directions.size); i++) {
        ec_edge edge = ec_builder_edges(builder)[i];
        int direction = reader->directions.data[i] - 1; /* -1 if the edge has no mark */
        double weight = direction == EC_BOTH_WAYS_NEGATED ? -edge.weight : edge.weight;
        undirected += direction == EC_BOTH_WAYS ? 1 : 0;
        if (weight < 0 && reader->options->negative == EC_NEGATIVE_REFUSE) {
            reader->place = NULL;
            return EC_FAIL_OFFERING(
                EC_NEGATIVE_CHOICES, error, EC_INVALID, "invalid-weight",
                "The matrix is skew-symmetric, so each arc has a negative one back. "
                "Choose negative=keep, negative=drop or negative=absolute.");
        }
        if (direction > EC_ONE_WAY && edge.source != edge.target) {
            ok = ec_builder_edge(
                builder, (ec_edge){.source = edge.target, .target = edge.source, .weight = weight},
                error);
        }
    }
    if (listed > 0 && undirected == listed) {
        ec_offer(ec_warn(reader->warnings, "no-direction",
                         "The file is undirected or symmetric, so each edge became an arc each "
                         "way. To keep it undirected, use directed=false."),
                 "directed=false");
    }
    return ok;
}
