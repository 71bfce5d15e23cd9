/* XML as a stream of events, through Expat. No external entity is read, and expansion and depth are
 * bounded. */
#ifndef EC_READ_XML_H
#define EC_READ_XML_H

#include "read/reader.h"

typedef struct {
    void *context;
    /* Names come without their namespace's prefix. The attributes are names and values in turn. */
    bool (*start)(void *context, const char *name, const char **attributes, ec_error *error);
    /* The text is what followed the last tag, trimmed. */
    bool (*end)(void *context, const char *name, ec_text text, ec_error *error);
    /* If set, it gets each piece of text as it is, however long. */
    void (*text)(void *context, ec_text piece);
} ec_xml_handler;

/* Whether the text is XML with such an element near its start. */
bool ec_has_element(ec_text text, const char *name);

bool ec_read_xml(ec_reader *reader, const char *root, ec_xml_handler handler, ec_error *error);

/* Has no data if the element lacks it. */
ec_text ec_xml_attribute(const char **attributes, const char *name);

#endif
