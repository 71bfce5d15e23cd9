/* Reads XML as a stream of events, through Expat. External entities are never read, and both
 * entity expansion and nesting depth are bounded. */
#ifndef EC_READ_XML_H
#define EC_READ_XML_H

#include "read/reader.h"

/* The callbacks for a document. One that returns false must set the error, and stops the parse. */
typedef struct {
    void *context;
    /* Called for a start tag. The element's name has no namespace prefix. `attributes`
     * alternates names and values, and ends with NULL. */
    bool (*start)(void *context, const char *name, const char **attributes, ec_error *error);
    /* Called for an end tag, with the trimmed text since the previous tag. Long text is cut
     * short. */
    bool (*end)(void *context, const char *name, ec_text text, ec_error *error);
    /* Optional. If set, it receives all text, piece by piece and uncut, and `end` gets none. */
    void (*text)(void *context, ec_text piece);
} ec_xml_handler;

/* Whether the text looks like XML with an element of this name: near its start, or anywhere if
 * the element has a namespace prefix. */
bool ec_has_element(ec_text text, const char *name);

/* Parses reader->text and calls the handler, keeping reader->place at the latest start tag.
 * Fails if the XML is malformed or exceeds a limit, if its root element is not `root`, or if a
 * callback fails. */
bool ec_read_xml(ec_reader *reader, const char *root, ec_xml_handler handler, ec_error *error);

/* Returns the value of the named attribute. Its `data` is NULL if the element has no such
 * attribute. */
ec_text ec_xml_attribute(const char **attributes, const char *name);

/* An `end` handler that does nothing. */
bool ec_ignore_end_tag(void *context, const char *name, ec_text text, ec_error *error);

#endif
