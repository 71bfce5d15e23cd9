/* Finds the fields of a JSON node or edge, which tools name and nest in different ways, and
 * turns JSON values into ids. */
#ifndef EC_READ_JSON_FIELDS_H
#define EC_READ_JSON_FIELDS_H

#include "read/json/scan.h"

/* The fields that the readers look for. Their order matters to fields.c. */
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
    EC_FIELD_TYPE,
    /* These have no fixed name: the file or an option supplies one. */
    EC_FIELD_CUSTOM_SOURCE,
    EC_FIELD_CUSTOM_TARGET,
    EC_FIELD_CUSTOM_WEIGHT,
    EC_FIELD_CUSTOM_ID,
    EC_FIELD_COUNT,
} ec_field;

/* The key under which a document keeps each field. */
typedef struct {
    /* Each is NUL-terminated, or empty if the field is not used. */
    ec_text names[EC_FIELD_COUNT];
    uint32_t sizes; /* bit (length % 32) is set for each name, to reject most keys quickly */
} ec_dialect;

/* Gives the standard fields their names, and leaves the custom ones unused. */
void ec_start_dialect(ec_dialect *dialect);

/* Sets the key of a field. The name is not copied, so it must outlive the dialect. */
void ec_name_field(ec_dialect *dialect, ec_field field, const char *name);

/* The values found in one object. */
typedef struct {
    ec_json field[EC_FIELD_COUNT]; /* absent if the field is missing or null */
    ec_json identity;              /* the custom id if one is named; else id, key or name */
    ec_json ends[2];  /* the custom ends if named; else source and target, or from and to */
    ec_json repeated; /* the second value of a field that is given twice, differently */
} ec_fields;

/* Fills `fields` from an object. It looks on the object itself, then in the nested objects data,
 * attributes and metadata. It also looks in properties and v, but takes ids and ends from those
 * only if a custom id is named. A key in another letter case counts if the exact one is missing.
 * If the value is not an object, all fields are absent. */
void ec_json_fields(ec_json object, const ec_dialect *dialect, ec_buffer *scratch,
                    ec_fields *fields);

/* A cursor over an object's members, in which a nested object such as data or attributes is
 * replaced by its own members. */
typedef struct {
    ec_json_cursor outer; /* in the object itself */
    ec_json_cursor inner; /* in the current nested object */
    ec_json key;
    ec_json value;
} ec_field_cursor;

/* Returns a cursor before the first field. A value that is not an object has no fields. */
ec_field_cursor ec_enter_fields(ec_json object);

/* Moves to the next field, and sets the cursor's key and value. Returns false at the end. */
bool ec_next_field(ec_field_cursor *cursor);

/* Sets *id to a value's text as a node id, which may lie in `scratch`. A string is unescaped. A
 * number keeps every digit, but 9.0 becomes 9. An array (a Python tuple) becomes JSON without
 * spaces. Fails for any other value, and for a string with half a surrogate pair. */
bool ec_json_id(ec_json value, ec_buffer *scratch, ec_text *id, ec_error *error);

#endif
