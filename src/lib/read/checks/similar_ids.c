#include "read/checks/doubts.h"

#include <ctype.h>
#include <utf8proc.h>

enum {
    ROOM = 2 * EC_MAX_ID_SIZE
};

/* Which differences to pass over. Those that no eye can see always count. */
typedef struct {
    bool slips; /* of typing: letter case, padding, a closing point */
    utf8proc_int32_t points[ROOM + 1];
} folding;

static bool any_byte(ec_text text, int (*test)(int)) {
    for (size_t i = 0; i < text.size; i++) {
        if (test((unsigned char)text.data[i])) {
            return true;
        }
    }
    return false;
}

static int is_not_ascii(int byte) {
    return byte >= 0x80;
}

static int is_letter(int byte) {
    return byte >= 0x80 || isalpha(byte);
}

/* Unicode's compatibility form, which also undoes width and no-break spaces. */
static ec_text fold(folding *state, ec_text id) {
    char *bytes = (char *)state->points;
    ec_text folded = {bytes, id.size};
    if (any_byte(id, is_not_ascii)) {
        utf8proc_option_t how = UTF8PROC_STABLE | UTF8PROC_COMPAT | UTF8PROC_COMPOSE |
                                UTF8PROC_IGNORE | (state->slips ? UTF8PROC_CASEFOLD : 0);
        utf8proc_ssize_t size = utf8proc_decompose(
            (const utf8proc_uint8_t *)id.data, (utf8proc_ssize_t)id.size, state->points, ROOM, how);
        size = size >= 0 && size <= ROOM ? utf8proc_reencode(state->points, size, how) : -1;
        folded =
            size >= 0 && size <= EC_MAX_ID_SIZE ? ec_text_trim((ec_text){bytes, (size_t)size}) : id;
    } else {
        for (size_t i = 0; i < id.size; i++) {
            bytes[i] = (char)(state->slips ? tolower((unsigned char)id.data[i]) : id.data[i]);
        }
    }
    if (state->slips && any_byte(id, is_letter)) {
        folded.size -= folded.size > 0 && folded.data[folded.size - 1] == '.';
        folded = ec_text_trim(folded);
    }
    return folded;
}

/* The same file from another system would then have other ids, though they look the same. */
static void warn_if_decomposed(const ec_reader *reader, folding *state, ec_text id) {
    utf8proc_option_t how = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    utf8proc_ssize_t size = utf8proc_decompose((const utf8proc_uint8_t *)id.data,
                                               (utf8proc_ssize_t)id.size, state->points, ROOM, how);
    size = size >= 0 && size <= ROOM ? utf8proc_reencode(state->points, size, how) : -1;
    if (size >= 0 && !ec_text_equal(id, (ec_text){(const char *)state->points, (size_t)size})) {
        ec_warn(reader->warnings, "decomposed-ids",
                "\"%.*s\" is not in Unicode's composed form, NFC. It was kept as it is, and will "
                "not match the same name from most other files.",
                EC_QUOTE(id));
    }
}

bool ec_warn_of_similar_ids(const ec_reader *reader, ec_error *error) {
    const ec_builder *builder = reader->builder;
    /* In a table there is no node list to check against, so a slip quietly makes a new node. */
    folding state = {.slips = !reader->is_json && reader->width > 0};
    if (!any_byte(ec_buffer_text(&builder->id_bytes), state.slips ? is_letter : is_not_ascii)) {
        return true;
    }
    ec_builder seen = {.reservation = builder->reservation};
    bool ok = true;
    for (uint32_t node = 0, number = 0; ok && node < builder->node_count; node++) {
        ec_text id = ec_builder_node_id(builder, node);
        if (any_byte(id, is_not_ascii)) {
            warn_if_decomposed(reader, &state, id);
        }
        ok = ec_builder_node(&seen, fold(&state, id), &number, error);
        if (ok && number < node) {
            ec_warn(reader->warnings, "similar-ids",
                    "\"%.*s\" and \"%.*s\" differ only in %sUnicode form, width or an unseen "
                    "character. They are two nodes; spell them alike if they are one.",
                    EC_QUOTE(ec_builder_node_id(builder, number)), EC_QUOTE(id),
                    state.slips ? "letter case, padding, a closing point, " : "");
            break;
        }
    }
    ec_builder_free(&seen);
    return ok;
}
