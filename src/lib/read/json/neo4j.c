/* Neo4j's JSON exports. Their nodes and relationships may lie anywhere, and occur more than
 * once: in lists, records, paths and query results. */
#include "read/json/forms.h"

#include "read/edges.h"
#include "read/json/edges.h"

enum {
    MAX_DEPTH = 12 /* deeper containers are not searched */
};

/* The members of an object that may be a node or a relationship. */
typedef struct {
    ec_json id;
    ec_json ends[2];
    ec_json properties;
    bool has_labels; /* it has "labels" or "type": "node", as a node does */
    bool has_type;
    bool has_usual_ends; /* it has "source" or "from", so the file is not Neo4j's */
} entity;

static entity entity_of(ec_json object) {
    entity found = {0};
    for (ec_json_cursor member = ec_json_enter(object); member.has_keys && ec_json_next(&member);) {
        ec_text key = ec_json_raw(member.key);
        if (ec_text_is(key, "id") || ec_text_is(key, "identity")) {
            found.id = member.value;
        } else if (ec_text_is(key, "start") || ec_text_is(key, "startNode")) {
            found.ends[0] = member.value;
        } else if (ec_text_is(key, "end") || ec_text_is(key, "endNode")) {
            found.ends[1] = member.value;
        } else if (ec_text_is(key, "properties")) {
            found.properties = member.value;
        }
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

/* The state of a depth-first search for nodes and relationships. */
typedef struct {
    ec_json_cursor levels[MAX_DEPTH];
    size_t depth;
    entity found;
} walk;

/* Moves to the next node, relationship or ordinary edge, and stores it in state->found. It does
 * not search inside those. Returns false at the end. */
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
        if (state->depth < MAX_DEPTH && ec_json_is_container(level->value)) {
            state->levels[state->depth++] = ec_json_enter(level->value);
        }
    }
    return false;
}

bool ec_is_neo4j(ec_json root) {
    ec_text head = {root.data, EC_MIN(root.size, (size_t)1 << 20)};
    bool has_relationship = false;
    /* A search of the first megabyte spares most other files the walk. */
    if (!ec_text_contains(head, "\"labels\"") && !ec_text_contains(head, "\"relationship\"") &&
        !ec_text_contains(head, "\"startNodeElementId\"")) {
        return false;
    }
    for (walk state = {.levels = {ec_json_enter(root)}, .depth = 1}; next_entity(&state);) {
        if (state.found.has_usual_ends) {
            return false;
        }
        has_relationship |= is_relationship(&state.found);
    }
    return has_relationship;
}

/* Sets *id to a value's text as an id. The JavaScript driver writes the integer 7 as {"low": 7,
 * "high": 0}. */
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

/* Adds a relationship's ends, which are ids or whole nodes. Adds its edge too, unless its id is
 * in the set `seen` already. */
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
    if (!ok || number < known) {
        return ok;
    }
    return ec_read_json_weight(graph, found->properties, &fields, error) &&
           ec_add_edge(graph->reader, ends[0], ends[1], error);
}

bool ec_read_neo4j(ec_json_graph *graph, ec_json root, ec_error *error) {
    ec_builder seen = {.reservation = graph->reader->builder->reservation};
    bool ok = true;
    for (walk state = {.levels = {ec_json_enter(root)}, .depth = 1}; ok && next_entity(&state);) {
        uint32_t node = 0;
        ok = is_relationship(&state.found) ? add_relationship(graph, &state.found, &seen, error)
                                           : add_node(graph, &state.found, &node, error);
    }
    ec_builder_free(&seen);
    return ok;
}
