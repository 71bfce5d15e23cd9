/* The fields of a node or an edge, wherever its dialect keeps them, and ids as text. */
#ifndef EC_READ_JSON_FIELDS_H
#define EC_READ_JSON_FIELDS_H

#include "read/json_scan.h"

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
    EC_FIELD_CHOSEN, /* the one that the weight option names */
    EC_FIELD_COUNT,
} ec_field;

typedef struct {
    ec_json field[EC_FIELD_COUNT]; /* absent if null */
    ec_json identity;              /* id, else key, else name */
    ec_json ends[2];               /* source and target, else from and to */
    ec_json repeated;              /* a field that the object gives twice, differently */
} ec_fields;

/* Looks on the object itself, then under its data, attributes or metadata. A name in another
 * letter case counts where the exact one is missing. `chosen` may be empty. */
void ec_json_fields(ec_json object, ec_text chosen, ec_buffer *scratch, ec_fields *fields);

/* The text of an id: a string as it is, a number digit for digit with 9.0 as 9, and an array (a
 * Python tuple) as compact JSON. */
bool ec_json_id(ec_json value, ec_buffer *scratch, ec_text *id, ec_error *error);

#endif
