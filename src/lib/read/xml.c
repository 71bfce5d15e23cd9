#include "read/xml.h"

#include "read/json/scan.h"
#include "read/opening.h"

#define XML_DTD /* for the limits on expansion, which the library is built with */
#include <expat.h>
#include <stdio.h>
#include <string.h>

enum {
    CHUNK_SIZE = 1 << 18,               /* the bytes that Expat is usually given at a time */
    MAX_CHUNK_SIZE = 1 << 29,           /* fits the int that Expat takes */
    MAX_TEXT_SIZE = 4 * EC_MAX_ID_SIZE, /* an element's text is cut off here */
    EXPANSION_THRESHOLD = 1 << 20       /* MAX_EXPANSION applies only beyond this many bytes */
};

/* The factor by which entities may enlarge the document, against the "billion laughs" attack. */
#define MAX_EXPANSION 4.0F

/* The state of one parse, which Expat passes to the callbacks. */
typedef struct {
    ec_reader *reader;
    const char *root;
    ec_xml_handler handler;
    XML_Parser parser;
    ec_error *error;
    bool failed; /* `error` is set; Expat may still deliver some events */
    size_t depth;
    size_t text_size;
    char text[MAX_TEXT_SIZE]; /* the text since the last tag */
} stream;

ec_text ec_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2) {
        if (strcmp(attributes[0], name) == 0) {
            return ec_text_of(attributes[1]);
        }
    }
    return (ec_text){0};
}

bool ec_has_element(ec_text text, const char *name) {
    ec_text head = ec_opening_of(text).rest;
    char plain[EC_NAME_SIZE];
    char prefixed[EC_NAME_SIZE];
    snprintf(plain, sizeof plain, "<%s", name);
    snprintf(prefixed, sizeof prefixed, ":%s>", name);
    return ec_matches(head, "<") &&
           (ec_text_contains(head, plain) || ec_text_contains(text, prefixed));
}

static const char *local_name(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

/* Points reader->place at Expat's current position. */
static void mark_place(const stream *state) {
    XML_Index offset = XML_GetCurrentByteIndex(state->parser);
    state->reader->place =
        state->reader->text.data + EC_MIN((size_t)EC_MAX(offset, 0), state->reader->text.size);
}

/* Ends the handling of an event: clears the collected text, and stops the parser unless `ok`. */
static void finish_event(stream *state, bool ok) {
    state->text_size = 0;
    if (!ok) {
        state->failed = true;
        XML_StopParser(state->parser, XML_FALSE);
    }
}

/* Counts the depth of a start tag. Fails if it is the wrong root, or is nested too deep. */
static bool check_start(stream *state, const char *name) {
    if (state->depth == 0 && strcmp(name, state->root) != 0) {
        return EC_FAIL(state->error, EC_UNPARSABLE, "invalid-xml",
                       "The root element is <%.80s>, not <%s>. Check input_format=.", name,
                       state->root);
    }
    state->depth++;
    if (state->depth > EC_MAX_NESTING) {
        return EC_FAIL(state->error, EC_UNPARSABLE, "nesting-too-deep",
                       "The XML is nested more than %d deep.", EC_MAX_NESTING);
    }
    return true;
}

static void on_start(void *context, const char *name, const char **attributes) {
    stream *state = context;
    if (!state->failed) {
        mark_place(state);
        name = local_name(name);
        finish_event(state,
                     check_start(state, name) && state->handler.start(state->handler.context, name,
                                                                      attributes, state->error));
    }
}

static void on_end(void *context, const char *name) {
    stream *state = context;
    if (!state->failed) {
        state->depth--;
        finish_event(state,
                     state->handler.end(state->handler.context, local_name(name),
                                        ec_text_trim((ec_text){state->text, state->text_size}),
                                        state->error));
    }
}

/* Passes text to the handler, or collects it for the next end tag. Text that does not fit is
 * dropped, since it would be too long for an id or a weight anyway. */
static void on_text(void *context, const char *text, int size) {
    stream *state = context;
    if (state->handler.text) {
        state->handler.text(state->handler.context, (ec_text){text, (size_t)size});
        return;
    }
    size_t kept = state->text_size == 0 && size == 1 && ec_is_space(*text)
                      ? 0
                      : EC_MIN((size_t)size, MAX_TEXT_SIZE - state->text_size);
    memcpy(state->text + state->text_size, text, kept);
    state->text_size += kept;
}

/* Fails on an entity that is defined outside the file. Skipping it would silently change the
 * text that holds it. */
static void refuse_entity(void *context, const char *name, int is_parameter) {
    (void)is_parameter;
    stream *state = context;
    if (!state->failed) {
        mark_place(state);
        finish_event(state, EC_FAIL(state->error, EC_UNPARSABLE, "invalid-xml",
                                    "The entity \"%.80s\" is defined outside the file, which is "
                                    "never read. Write its text instead.",
                                    name ? name : ""));
    }
}

static int on_external_entity(XML_Parser parser, const char *name, const char *base,
                              const char *system_id, const char *public_id) {
    (void)base;
    (void)system_id;
    (void)public_id;
    refuse_entity(XML_GetUserData(parser), name, 0);
    return XML_STATUS_ERROR;
}

/* Gives Expat the text in chunks. Expat rescans an unfinished token with each chunk, which would
 * take quadratic time for a huge one, so the chunks double for as long as it makes no progress. */
static bool feed(stream *state, ec_text rest) {
    XML_Index reached = -1;
    for (size_t chunk = CHUNK_SIZE;;) {
        size_t size = EC_MIN(chunk, rest.size);
        if (XML_Parse(state->parser, rest.data, (int)size, size == rest.size) != XML_STATUS_OK) {
            return false;
        }
        if (size == rest.size) {
            return true;
        }
        const ec_builder *builder = state->reader->builder;
        if (builder && !ec_reservation_checkpoint(builder->reservation, state->error)) {
            state->failed = true;
            return false;
        }
        rest = ec_text_after(rest, size);
        chunk = XML_GetCurrentByteIndex(state->parser) <= reached
                    ? EC_MIN(2 * chunk, MAX_CHUNK_SIZE)
                    : CHUNK_SIZE;
        reached = EC_MAX(reached, XML_GetCurrentByteIndex(state->parser));
    }
}

bool ec_read_xml(ec_reader *reader, const char *root, ec_xml_handler handler, ec_error *error) {
    /* The text has been converted to UTF-8 already, whatever encoding its declaration names. */
    stream state = {.reader = reader,
                    .root = root,
                    .handler = handler,
                    .parser = XML_ParserCreate("UTF-8"),
                    .error = error};
    if (!state.parser) {
        return EC_OUT_OF_MEMORY(error);
    }
    XML_SetUserData(state.parser, &state);
    XML_SetElementHandler(state.parser, on_start, on_end);
    XML_SetCharacterDataHandler(state.parser, on_text);
    XML_SetSkippedEntityHandler(state.parser, refuse_entity);
    XML_SetExternalEntityRefHandler(state.parser, on_external_entity);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(state.parser, MAX_EXPANSION);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(state.parser, EXPANSION_THRESHOLD);
    /* Expat wants the declaration first, but files often have a blank line before it. */
    ec_text whole = reader->text;
    reader->text = ec_text_trim(whole);
    bool ok = feed(&state, reader->text);
    if (!ok && !state.failed) {
        enum XML_Error cause = XML_GetErrorCode(state.parser);
        mark_place(&state);
        if (cause == XML_ERROR_NO_MEMORY) {
            ok = EC_OUT_OF_MEMORY(error);
        } else {
            ok = EC_FAIL(error, EC_UNPARSABLE, "invalid-xml", "The XML cannot be read: %s.%s",
                         XML_ErrorString(cause),
                         cause == XML_ERROR_NO_ELEMENTS ? " Was the file cut short?" : "");
        }
    }
    reader->text = whole;
    XML_ParserFree(state.parser);
    return ok;
}

bool ec_ignore_end_tag(void *context, const char *name, ec_text text, ec_error *error) {
    (void)context;
    (void)name;
    (void)text;
    (void)error;
    return true;
}
