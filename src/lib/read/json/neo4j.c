#include "read/json/forms.h"

#include "read/edges.h"
#include "read/json/edges.h"

enum {
    DEEPEST = 12
};

typedef struct {
    ec_json id;
    ec_json ends[2];
    ec_json properties;
    bool has_labels;
    bool has_type;
    bool has_usual_ends;
} entity;

static entity entity_of(ec_json object) {
    entity found = {0};
    for (ec_json_cursor member = ec_json_enter(object); member.has_keys && ec_json_next(&member);) {
        ec_text key = ec_json_raw(member.key);
        found.id = ec_text_is(key, "id") || ec_text_is(key, "identity") ? member.value : found.id;
        found.ends[0] =
            ec_text_is(key, "start") || ec_text_is(key, "startNode") ? member.value : found.ends[0];
        found.ends[1] =
            ec_text_is(key, "end") || ec_text_is(key, "endNode") ? member.value : found.ends[1];
        found.properties = ec_text_is(key, "properties") ? member.value : found.properties;
        found.has_labels |= ec_text_is(key, "labels") ||
                            (ec_text_is(key, "type") && ec_text_is(member.value, "\"node\""));
        found.has_type |= ec_text_is(key, "type");
        found.has_usual_ends |= ec_text_is(key, "source") || ec_text_is(key, "from");
    }
    return found;
}

static bool is_relationship(const entity *found) {
    return found->id.data && found->has_type && !found->has_labels && found->ends[0].data &&
           found->ends[1].data;
}

/* Steps through every node and relationship, without going into them. */
typedef struct {
    ec_json_cursor levels[DEEPEST];
    size_t depth;
    entity found;
} walk;

static bool next_entity(walk *state) {
    while (state->depth > 0) {
        ec_json_cursor *level = &state->levels[state->depth - 1];
        if (!ec_json_next(level)) {
            state->depth--;
            continue;
        }
        state->found = entity_of(level->value);
        if (is_relationship(&state->found) || (state->found.id.data && state->found.has_labels) ||
            state->found.has_usual_ends) {
            return true;
        }
        if (state->depth < DEEPEST && ec_json_is_container(level->value)) {
            state->levels[state->depth++] = ec_json_enter(level->value);
        }
    }
    return false;
}

bool ec_is_neo4j(ec_json root) {
    ec_text head = {root.data, EC_MIN(root.size, (size_t)1 << 20)};
    bool has_relationship = false;
    if (!ec_text_contains(head, "\"labels\"") && !ec_text_contains(head, "\"relationship\"") &&
        !ec_text_contains(head, "\"startNodeElementId\"")) {
        return false;
    }
    for (walk state = {{ec_json_enter(root)}, 1}; next_entity(&state);) {
        if (state.found.has_usual_ends) {
            return false;
        }
        has_relationship |= is_relationship(&state.found);
    }
    return has_relationship;
}

/* The JavaScript driver writes an integer as {"low": 7, "high": 0}. */
static bool id_of(ec_reader *reader, ec_json value, ec_text *id, ec_error *error) {
    reader->place = value.data;
    bool is_small = ec_text_is(ec_json_member(value, "high"), "0");
    ec_json low = ec_json_member(value, "low");
    return ec_json_id(is_small && low.data ? low : value, &reader->scratch, id, error);
}

static bool add_node(ec_json_graph *graph, const entity *found, uint32_t *node, ec_error *error) {
    ec_text id;
    if (!id_of(graph->reader, found->id, &id, error) ||
        !ec_builder_node(graph->reader->builder, id, node, error)) {
        return false;
    }
    ec_json_node_attributes(graph, found->properties);
    return ec_name_node(graph->reader, *node, error);
}

static bool add_relationship(ec_json_graph *graph, const entity *found, ec_builder *seen,
                             ec_error *error) {
    ec_text id;
    uint32_t known = seen->node_count;
    uint32_t number = 0;
    uint32_t ends[2] = {0};
    bool ok =
        id_of(graph->reader, found->id, &id, error) && ec_builder_node(seen, id, &number, error);
    for (size_t side = 0; ok && side < 2; side++) {
        entity end = entity_of(found->ends[side]);
        end.id = end.id.data ? end.id : found->ends[side];
        ok = add_node(graph, &end, &ends[side], error);
    }
    ec_fields fields;
    ec_json_fields(found->properties, &graph->dialect, &graph->reader->scratch, &fields);
    return ok && (number < known || (ec_weigh_json_edge(graph, found->properties, &fields, error) &&
                                     ec_add_edge(graph->reader, ends[0], ends[1], error)));
}

bool ec_read_neo4j(ec_json_graph *graph, ec_json root, ec_error *error) {
    ec_builder seen = {.reservation = graph->reader->builder->reservation};
    bool ok = true;
    for (walk state = {{ec_json_enter(root)}, 1}; ok && next_entity(&state);) {
        uint32_t node = 0;
        ok = is_relationship(&state.found) ? add_relationship(graph, &state.found, &seen, error)
                                           : add_node(graph, &state.found, &node, error);
    }
    ec_builder_free(&seen);
    return ok;
}
