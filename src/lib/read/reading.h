/* A record of how an upload was read, and of the attributes that could have been chosen instead.
 * Clients see it as `read_as`. */
#ifndef EC_READ_READING_H
#define EC_READ_READING_H

#include "detect/options.h"

enum {
    EC_MAX_ATTRIBUTES = 40, /* further attributes are not recorded */
    EC_SAMPLED_VALUES = 24, /* how many numbers are kept of each attribute */
    EC_FIRST_EDGES = 3      /* how many edges are shown as examples */
};

/* A column, or a field of the nodes or edges. */
typedef struct {
    char name[EC_NAME_SIZE];
    bool has_text; /* some value is not a number, empty or "NA" */
    size_t value_count;
    double values[EC_SAMPLED_VALUES]; /* its first numeric values */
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
    /* The options as used; one that the format does not take stays at auto, or empty. */
    ec_options settled;
    ec_attributes edge_attributes;
    ec_attributes node_attributes;
    struct {
        ec_id_copy ends[2];
        double weight;
    } first_edges[EC_FIRST_EDGES];
    size_t first_edge_count;
} ec_reading;

/* Records one value of the named attribute, and adds the attribute if it is new. Does nothing if
 * the list is full, or if an option could not hold the name. */
void ec_note_attribute(ec_attributes *attributes, ec_text name, ec_text value);

/* Copies the text into `name`. Leaves it empty if the text is too long, has a NUL or is not
 * UTF-8. */
void ec_set_name(char name[EC_NAME_SIZE], ec_text text);

#endif
