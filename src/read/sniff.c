#include "read/sniff.h"

#include "base/arena.h"

#include <ctype.h>
#include <string.h>

enum {
    HEAD_SIZE = 64 << 10,
    LINES_SEEN = 8
};

bool ec_refuse_format(const char *format, ec_error *error) {
    return EC_FAIL(error, EC_UNSUPPORTED, "unsupported-format",
                   "This looks like %s, which eigencut does not read. Export the graph as JSON or "
                   "as a CSV edge list.",
                   format);
}

static bool contains(ec_text text, const char *string) {
    return memmem(text.data, text.size, string, strlen(string)) != NULL;
}

bool ec_refuse_binary(ec_text bytes, ec_error *error) {
    static const char *const signatures[][2] = {
        {"\xD0\xCF\x11\xE0", "an Excel workbook (xls)"},
        {"%PDF-", "a PDF document"},
        {"\x89PNG", "a PNG image"},
        {"\xFF\xD8\xFF", "a JPEG image"},
        {"\xFD\x37zXZ", "an xz archive"},
        {"\x28\xB5\x2F\xFD", "a Zstandard archive"},
        {"PAR1\x15", "a Parquet file"},
    };
    if (ec_text_starts_any_case(bytes, "PK\x03\x04")) {
        return ec_refuse_format(contains(bytes, "xl/")
                                    ? "an Excel workbook (xlsx)"
                                    : "a zip archive, such as an xlsx or ods file",
                                error);
    }
    if (bytes.size > 10 && memcmp(bytes.data, "BZh", 3) == 0 &&
        memcmp(bytes.data + 4, "1AY&SY", 6) == 0) {
        return ec_refuse_format("a bzip2 archive", error);
    }
    for (size_t i = 0; i < EC_COUNT(signatures); i++) {
        if (ec_text_starts_any_case(bytes, signatures[i][0])) {
            return ec_refuse_format(signatures[i][1], error);
        }
    }
    return true;
}

/* Matches the start of the text, in any case. In the pattern, '_' is any white space or none, and
 * '$' is the end of a line. */
static bool matches(ec_text text, const char *pattern) {
    for (; *pattern; pattern++) {
        char letter[] = {*pattern, '\0'};
        if (*pattern == '_') {
            while (text.size > 0 && ec_is_space(text.data[0])) {
                text = ec_text_after(text, 1);
            }
        } else if (*pattern == '$') {
            return text.size == 0 || text.data[0] == '\n' || text.data[0] == '\r';
        } else if (ec_text_starts_any_case(text, letter)) {
            text = ec_text_after(text, 1);
        } else {
            return false;
        }
    }
    return true;
}

static const char *format_of_line(ec_text rest, ec_text line) {
    static const char *const openings[][2] = {
        {"graph_[", "GML"},
        {"creator_\"", "GML"},
        {"*vertices", "Pajek"},
        {"*network", "Pajek"},
        {"*edges", "Pajek"},
        {"*arcs", "Pajek"},
        {"%%matrixmarket", "Matrix Market"},
        {"%matrixmarket", "Matrix Market"},
        {"graph_{", "Graphviz DOT"},
        {"nodedef>", "GDF"},
        {"dl_n_=", "UCINET DL"},
        {"p edge ", "DIMACS"},
        {"nodes:$", "YAML"},
        {"edges:$", "YAML"},
        {"links:$", "YAML"},
    };
    for (size_t i = 0; i < EC_COUNT(openings); i++) {
        if (matches(rest, openings[i][0])) {
            return openings[i][1];
        }
    }
    bool names_graph =
        matches(line, "graph ") || matches(line, "digraph") || matches(line, "strict ");
    return names_graph && contains(line, "{") && !contains(line, "{}") && !contains(line, "{'")
               ? "Graphviz DOT"
               : NULL;
}

static const char *markup_format(ec_text head) {
    if (matches(head, "<") && contains(head, "<graphml")) {
        return "GraphML";
    }
    if (matches(head, "<") && contains(head, "<gexf")) {
        return "GEXF";
    }
    bool markup = matches(head, "<?xml") || matches(head, "<!") || matches(head, "<html") ||
                  matches(head, "<graph");
    return markup ? "XML or HTML" : NULL;
}

static bool is_comment(ec_text line) {
    return matches(line, "#") || matches(line, "%") || matches(line, "//") || matches(line, "/*");
}

bool ec_sniff_text(ec_text text, bool *is_json, ec_error *error) {
    ec_text head = ec_text_trim(text);
    head.size = EC_MIN(head.size, HEAD_SIZE);
    /* An edge list may start with an id in brackets, such as [a]. */
    *is_json = matches(head, "{") ||
               (matches(head, "[") && !(head.size > 1 && isalpha((unsigned char)head.data[1])));
    if (*is_json) {
        return true;
    }
    const char *format = memchr(text.data, 0, text.size) ? "a binary file" : markup_format(head);
    for (int seen = 0; !format && head.size > 0 && seen < LINES_SEEN;) {
        ec_text line = {head.data, 0};
        while (line.size < head.size && !matches(ec_text_after(head, line.size), "$")) {
            line.size++;
        }
        format = format_of_line(head, line);
        /* JSON behind a comment or an assignment, whose error is best told by the JSON reader. */
        *is_json |= seen == 0 &&
                    (matches(line, "{") || matches(head, "[_{") || matches(head, "[_[") ||
                     ((matches(line, "var ") || matches(line, "const ")) && contains(line, "=")));
        seen += !is_comment(line);
        head = ec_text_trim(ec_text_after(head, line.size));
    }
    return !format || ec_refuse_format(format, error);
}
