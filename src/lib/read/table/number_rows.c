#include "read/table/number_rows.h"

#include <math.h>
#include <string.h>

enum {
    CHUNKS = 64,
    MIN_BYTES = 1 << 18,
    MAX_DIGITS = 9,
    IDS_PER_ROW = 4
};

typedef struct {
    ec_text text; /* whole lines */
    size_t first; /* the number of its first edge */
    uint32_t count;
    uint32_t highest;
} chunk;

typedef struct {
    chunk chunks[CHUNKS];
    char separator;
    bool has_weights;
    ec_edge *edges;            /* until renumber_ends, their ends are the ids' values */
    _Atomic uint32_t *node_of; /* the node for each value; until add_nodes, 1 if it occurs */
} bulk;

static bool count_lines(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    chunk *part = &((bulk *)context)->chunks[item];
    uint32_t count = part->text.size > 0;
    for (size_t i = 0; i + 1 < part->text.size; i++) {
        count += part->text.data[i] == '\n';
    }
    part->count = count;
    return true;
}

/* Parses a whole number without leading zeros, and returns the text after it, or else NULL. */
static const char *take_id(const char *at, const char *end, uint32_t *id) {
    const char *start = at;
    uint32_t value = 0;
    for (; at < end && ec_is_digit(*at) && at < start + MAX_DIGITS; at++) {
        value = 10 * value + (uint32_t)(*at - '0');
    }
    *id = value;
    return at > start && at < end && (*start != '0' || at == start + 1) ? at : NULL;
}

static const char *take_separator(const bulk *state, const char *at) {
    return at && (*at == state->separator || (state->separator == ' ' && *at == '\t')) ? at + 1
                                                                                       : NULL;
}

/* Returns the start of the next line, or NULL. The text ends with a line end. */
static const char *take_edge(const bulk *state, const char *at, const char *end, ec_edge *edge) {
    at = take_separator(state, take_id(at, end, &edge->source));
    at = at ? take_id(at, end, &edge->target) : NULL;
    edge->weight = 1;
    if (state->has_weights && (at = take_separator(state, at))) {
        at += (unsigned char)*at == EC_TYPE_MARK + EC_CELL_NUMBER;
        const char *start = at;
        while (ec_is_digit(*at) || *at == '.' || *at == 'e' ||
               (at > start && (*at == '-' || *at == '+'))) {
            at++;
        }
        at = ec_parse_decimal((ec_text){start, (size_t)(at - start)}, &edge->weight) &&
                     isfinite(edge->weight)
                 ? at
                 : NULL;
    }
    at = at && *at == '\r' ? at + 1 : at;
    return at && *at == '\n' ? at + 1 : NULL;
}

static bool parse_chunk(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    bulk *state = context;
    chunk *part = &state->chunks[item];
    const char *at = part->text.data;
    uint32_t highest = 0;
    for (ec_edge *edge = state->edges + part->first;
         at && edge < state->edges + part->first + part->count; edge++) {
        at = take_edge(state, at, part->text.data + part->text.size, edge);
        highest = at ? EC_MAX(highest, EC_MAX(edge->source, edge->target)) : 0;
    }
    part->highest = highest;
    return at || EC_FAIL(error, EC_UNPARSABLE, "invalid-edge", "A row is not plain.");
}

static bool mark_ids(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    const bulk *state = context;
    const ec_edge *edges = state->edges + state->chunks[item].first;
    for (uint32_t i = 0; i < 2 * state->chunks[item].count; i++) {
        _Atomic uint32_t *mark = &state->node_of[i % 2 ? edges[i / 2].target : edges[i / 2].source];
        if (!atomic_load_explicit(mark, memory_order_relaxed)) {
            atomic_store_explicit(mark, 1, memory_order_relaxed);
        }
    }
    return true;
}

static bool renumber_ends(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    const bulk *state = context;
    ec_edge *edges = state->edges + state->chunks[item].first;
    for (uint32_t i = 0; i < state->chunks[item].count; i++) {
        edges[i].source = state->node_of[edges[i].source];
        edges[i].target = state->node_of[edges[i].target];
    }
    return true;
}

static bool add_nodes(ec_builder *builder, bulk *state, uint32_t highest, ec_error *error) {
    ec_arena arena = {0};
    state->node_of = EC_ARRAY(&arena, _Atomic uint32_t, highest + 1);
    bool ok = ec_arena_ok(&arena, error) &&
              ec_thread_pool_run(builder->thread_pool, CHUNKS, mark_ids, state, error);
    for (uint32_t id = 0, node = 0; ok && id <= highest; id++) {
        char digits[EC_DIGITS_SIZE];
        if (state->node_of[id]) {
            ok = ec_builder_node(builder, ec_format_unsigned(id, digits), &node, error);
            atomic_store_explicit(&state->node_of[id], node, memory_order_relaxed);
        }
    }
    ok = ok && ec_thread_pool_run(builder->thread_pool, CHUNKS, renumber_ends, state, error);
    ec_arena_free(&arena);
    return ok;
}

/* Returns how much of the text the chunks hold: all but a last line with no end. */
static size_t split(ec_text text, bulk *state) {
    size_t start = 0;
    for (size_t i = 0; i < CHUNKS; i++) {
        const char *line_end =
            memrchr(text.data + start, '\n', text.size * (i + 1) / CHUNKS - start);
        size_t end = line_end ? (size_t)(line_end + 1 - text.data) : start;
        state->chunks[i].text = (ec_text){text.data + start, end - start};
        start = end;
    }
    return start;
}

static bool is_plain(const ec_reader *reader, const ec_table *table) {
    const char *const *notations = reader->weights.notation_at;
    bool has_marks = notations[EC_DECIMAL_COMMA] || notations[EC_AMBIGUOUS_COMMA] ||
                     notations[EC_COMMAS_GROUP] || notations[EC_POINTS_GROUP];
    return table->ends.source == 0 && table->ends.target == 1 && !reader->prefixes_sides &&
           !has_marks && reader->options->decimal != EC_DECIMAL_IS_COMMA &&
           (reader->weights.count == 0 || table->weight == 2);
}

bool ec_read_number_rows(ec_reader *reader, const ec_table *table, ec_row_cursor *cursor,
                         ec_error *error) {
    ec_builder *builder = reader->builder;
    ec_text text = ec_text_after(cursor->text, cursor->offset);
    bulk state = {.separator = cursor->separator, .has_weights = reader->weights.count > 0};
    ec_edge first;
    size_t size = text.size >= MIN_BYTES && is_plain(reader, table) ? split(text, &state) : 0;
    if (size == 0 || !take_edge(&state, text.data, text.data + size, &first)) {
        return true;
    }
    size_t rows = 0;
    ec_thread_pool_run(builder->thread_pool, CHUNKS, count_lines, &state, error);
    for (size_t i = 0; i < CHUNKS; i++) {
        state.chunks[i].first = rows;
        rows += state.chunks[i].count;
    }
    state.edges = ec_builder_reserve_edges(builder, rows, error);
    ec_error declined;
    if (!state.edges ||
        !ec_thread_pool_run(builder->thread_pool, CHUNKS, parse_chunk, &state, &declined)) {
        return state.edges != NULL;
    }
    uint32_t highest = 0;
    for (size_t i = 0; i < CHUNKS; i++) {
        highest = EC_MAX(highest, state.chunks[i].highest);
    }
    if (highest / IDS_PER_ROW > rows) {
        return true;
    }
    ec_builder_set_edge_count(builder, builder->edge_count + (uint32_t)rows);
    reader->weights.count += state.has_weights ? (uint32_t)rows : 0;
    cursor->offset += size;
    cursor->lines += rows;
    return add_nodes(builder, &state, highest, error);
}
