/* The fields of a node or an edge, wherever its dialect keeps them, and ids as text. */
#ifndef EC_READ_JSON_FIELDS_H
#define EC_READ_JSON_FIELDS_H

#include "read/json/scan.h"

typedef enum {
    EC_FIELD_SOURCE,
    EC_FIELD_TARGET,
    EC_FIELD_FROM,
    EC_FIELD_TO,
    EC_FIELD_WEIGHT,
    EC_FIELD_VALUE,
    EC_FIELD_ID,
    EC_FIELD_KEY,
    EC_FIELD_NAME,
    EC_FIELD_INDEX,
    EC_FIELD_GROUP,
    EC_FIELD_DIRECTED,
    EC_FIELD_UNDIRECTED,
    EC_FIELD_OWN_SOURCE, /* from here on, a file or an option gives the name */
    EC_FIELD_OWN_TARGET,
    EC_FIELD_OWN_WEIGHT,
    EC_FIELD_OWN_ID,
    EC_FIELD_COUNT,
} ec_field;

/* Each name is terminated, or empty. */
typedef struct {
    ec_text names[EC_FIELD_COUNT];
    uint32_t sizes; /* a bit for the size of each, which rules out most other keys */
} ec_dialect;

void ec_start_dialect(ec_dialect *dialect);
void ec_name_field(ec_dialect *dialect, ec_field field, const char *name);

typedef struct {
    ec_json field[EC_FIELD_COUNT]; /* absent if null */
    ec_json identity;              /* the dialect's own, else id, else key, else name */
    ec_json ends[2];               /* the dialect's own, else source and target, else from and to */
    ec_json repeated;              /* a field that the object gives twice, differently */
} ec_fields;

/* Looks on the object itself, then under its data, attributes or metadata, and for a weight also
 * under its properties or v. A name in another letter case counts where the exact one is missing.
 */
void ec_json_fields(ec_json object, const ec_dialect *dialect, ec_buffer *scratch,
                    ec_fields *fields);

/* Steps through an object's members, and through those of its holders in their place. */
typedef struct {
    ec_json_cursor outer;
    ec_json_cursor inner;
    ec_json key;
    ec_json value;
} ec_field_cursor;

ec_field_cursor ec_enter_fields(ec_json object);
bool ec_next_field(ec_field_cursor *cursor);

/* The text of an id: a string as it is, a number digit for digit with 9.0 as 9, and an array (a
 * Python tuple) as compact JSON. */
bool ec_json_id(ec_json value, ec_buffer *scratch, ec_text *id, ec_error *error);

#endif
