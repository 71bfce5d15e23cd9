/* How an upload was read, and what else could have been chosen: the answer's `read_as`. */
#ifndef EC_READ_READING_H
#define EC_READ_READING_H

#include "detect/options.h"

enum {
    EC_MAX_ATTRIBUTES = 40,
    EC_SAMPLED_VALUES = 24,
    EC_FIRST_EDGES = 3
};

/* A column, or a field of the nodes or edges. */
typedef struct {
    char name[EC_NAME_SIZE];
    bool has_text; /* some value is no number */
    size_t value_count;
    double values[EC_SAMPLED_VALUES];
} ec_attribute;

typedef struct {
    ec_attribute items[EC_MAX_ATTRIBUTES];
    size_t count;
} ec_attributes;

typedef struct {
    char bytes[EC_MAX_ID_SIZE];
    size_t size;
} ec_id_copy;

typedef struct {
    ec_options settled; /* one that does not apply to the format is left at auto, or empty */
    ec_attributes edge_attributes;
    ec_attributes node_attributes;
    struct {
        ec_id_copy ends[2];
        double weight;
    } first_edges[EC_FIRST_EDGES];
    size_t first_edge_count;
} ec_reading;

/* Passes over a name that no option could give. */
void ec_note_attribute(ec_attributes *attributes, ec_text name, ec_text value);

/* Leaves the name empty if it is too long. */
void ec_set_name(char name[EC_NAME_SIZE], ec_text text);

#endif
