/* Finds ids that look alike, by reducing each to a normal form and looking for two with the
 * same. */
#include "read/checks/doubts.h"

#include <ctype.h>
#include <utf8proc.h>

enum {
    MAX_CODE_POINTS = 2 * EC_MAX_ID_SIZE /* the most code points that an id may decompose to */
};

/* How ids are normalised, and the buffer for it. Invisible differences are always removed. */
typedef struct {
    bool ignores_typos; /* also remove differences in letter case, padding and a final full stop */
    utf8proc_int32_t code_points[MAX_CODE_POINTS + 1];
} normalizer;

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

/* Returns an id's normal form, which usually lies in state->points. It is based on Unicode's
 * compatibility form, NFKC, which also removes differences of width and no-break spaces. */
static ec_text normalize(normalizer *state, ec_text id) {
    char *bytes = (char *)state->code_points;
    ec_text normalized = {bytes, id.size};
    if (any_byte(id, is_not_ascii)) {
        utf8proc_option_t how = UTF8PROC_STABLE | UTF8PROC_COMPAT | UTF8PROC_COMPOSE |
                                UTF8PROC_IGNORE | (state->ignores_typos ? UTF8PROC_CASEFOLD : 0);
        utf8proc_ssize_t size =
            utf8proc_decompose((const utf8proc_uint8_t *)id.data, (utf8proc_ssize_t)id.size,
                               state->code_points, MAX_CODE_POINTS, how);
        size = size >= 0 && size <= MAX_CODE_POINTS
                   ? utf8proc_reencode(state->code_points, size, how)
                   : -1;
        normalized =
            size >= 0 && size <= EC_MAX_ID_SIZE ? ec_text_trim((ec_text){bytes, (size_t)size}) : id;
    } else {
        for (size_t i = 0; i < id.size; i++) {
            bytes[i] =
                (char)(state->ignores_typos ? tolower((unsigned char)id.data[i]) : id.data[i]);
        }
    }
    if (state->ignores_typos && any_byte(id, is_letter)) {
        if (normalized.size > 0 && normalized.data[normalized.size - 1] == '.') {
            normalized.size--;
        }
        normalized = ec_text_trim(normalized);
    }
    return normalized;
}

/* Warns of an id that is not in NFC. The same file from another system would have ids that look
 * the same but do not match. */
static void warn_if_decomposed(const ec_reader *reader, normalizer *state, ec_text id) {
    utf8proc_option_t how = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    utf8proc_ssize_t size =
        utf8proc_decompose((const utf8proc_uint8_t *)id.data, (utf8proc_ssize_t)id.size,
                           state->code_points, MAX_CODE_POINTS, how);
    size = size >= 0 && size <= MAX_CODE_POINTS ? utf8proc_reencode(state->code_points, size, how)
                                                : -1;
    if (size >= 0 &&
        !ec_text_equal(id, (ec_text){(const char *)state->code_points, (size_t)size})) {
        ec_warn(reader->warnings, "decomposed-ids",
                "\"%.*s\" is not in Unicode's composed form, NFC. It was kept as it is, and will "
                "not match the same name from most other files.",
                EC_QUOTE(id));
    }
}

bool ec_warn_of_similar_ids(const ec_reader *reader, ec_error *error) {
    const ec_builder *builder = reader->builder;
    /* A table has no node list to check against, so a typing error there silently makes a new
     * node. */
    normalizer state = {.ignores_typos = !reader->is_json && reader->width > 0};
    if (!any_byte(ec_buffer_text(&builder->id_bytes),
                  state.ignores_typos ? is_letter : is_not_ascii)) {
        return true;
    }
    ec_builder seen = {.reservation = builder->reservation};
    bool ok = true;
    for (uint32_t node = 0, number = 0; ok && node < builder->node_count; node++) {
        ec_text id = ec_builder_node_id(builder, node);
        if (any_byte(id, is_not_ascii)) {
            warn_if_decomposed(reader, &state, id);
        }
        ok = ec_builder_node(&seen, normalize(&state, id), &number, error);
        if (ok && number < node) {
            ec_warn(reader->warnings, "similar-ids",
                    "\"%.*s\" and \"%.*s\" differ only in %sUnicode form, width or an unseen "
                    "character. They are two nodes; spell them alike if they are one.",
                    EC_QUOTE(ec_builder_node_id(builder, number)), EC_QUOTE(id),
                    state.ignores_typos ? "letter case, padding, a closing point, " : "");
            break;
        }
    }
    ec_builder_free(&seen);
    return ok;
}
