#include "read/foreign.h"

#include "base/arena.h"
#include "read/opening.h"

#include <string.h>

bool ec_refuse_format(const char *format, ec_error *error) {
    return EC_FAIL(error, EC_UNSUPPORTED, "unsupported-format",
                   "This looks like %s, which eigencut does not read. Export the graph as GraphML, "
                   "as JSON or as a CSV edge list.",
                   format);
}

bool ec_refuse_binary(ec_text bytes, ec_error *error) {
    static const char *const signatures[][2] = {
        {"\xD0\xCF\x11\xE0", "an old Excel workbook (xls), or an encrypted one"},
        {"%PDF-", "a PDF document"},
        {"\x89PNG", "a PNG image"},
        {"\xFF\xD8\xFF", "a JPEG image"},
        {"PK\x03\x04", "the first bytes of a zip archive that was cut short"},
        {"7z\xBC\xAF", "a 7z archive"},
        {"Rar!\x1A", "a RAR archive"},
        {"\x28\xB5\x2F\xFD", "a Zstandard archive"},
        {"PAR1\x15", "a Parquet file"},
    };
    for (size_t i = 0; i < EC_COUNT(signatures); i++) {
        if (ec_text_starts_any_case(bytes, signatures[i][0])) {
            return ec_refuse_format(signatures[i][1], error);
        }
    }
    return true;
}

bool ec_refuse_zip_entry(ec_text name, ec_error *error) {
    if (ec_text_is(name, "META-INF/manifest.xml") || ec_text_is(name, "xl/workbook.bin") ||
        ec_text_is(name, "word/document.xml")) {
        return ec_refuse_format("an ods, xlsb or docx file", error);
    }
    /* A session is one folder. It has cysession.xml up to Cytoscape 2, and networks/ since. */
    ec_text_take(&name, '/');
    if (ec_text_is(name, "cysession.xml") ||
        (ec_matches(name, "networks/") && ec_text_contains(name, ".xgmml")) ||
        (ec_matches(name, "tables/") && ec_text_contains(name, ".cytable"))) {
        return EC_FAIL(error, EC_UNSUPPORTED, "unsupported-format",
                       "This looks like a Cytoscape session (cys), which eigencut does not read. "
                       "In Cytoscape, choose File > Export > Network to File, and export the "
                       "network as GraphML, Cytoscape.js JSON, CX2 or SIF.");
    }
    return true;
}

/* Returns the unsupported format whose keyword starts the current line, or NULL. */
static const char *format_of_line(const ec_opening *opening) {
    static const char *const marks[][2] = {
        {"*node data", "NetDraw's VNA"},
        {"*tie data", "NetDraw's VNA"},
        {"p edge ", "DIMACS"},
        {"p sp ", "DIMACS"},
        {"p max ", "DIMACS"},
        {"p col ", "DIMACS"},
        {"leda.graph", "LEDA"},
        {"(tlp ", "Tulip"},
        {">>graph6<<", "graph6"},
        {">>sparse6<<", "sparse6"},
        {"@prefix ", "RDF Turtle"},
        {"nodes:$", "YAML"},
        {"edges:$", "YAML"},
        {"links:$", "YAML"},
    };
    for (size_t i = 0; i < EC_COUNT(marks); i++) {
        if (ec_matches(opening->rest, marks[i][0])) {
            return marks[i][1];
        }
    }
    return NULL;
}

/* Whether the text is LGL, with at least three groups of a "# node" line followed by "neighbour
 * weight" lines. The former would otherwise pass for comments, and the latter for edges. */
static bool is_lgl(ec_opening opening) {
    int groups = 0;
    for (bool after_node = false; opening.rest.size > 0;) {
        ec_text line = ec_text_take_line(&opening.rest);
        bool is_node = ec_text_is(ec_text_take_word(&line), "#");
        ec_text_take_word(&line);
        if (ec_text_trim(line).size > 0 || (groups == 0 && !after_node && !is_node)) {
            return false;
        }
        if (after_node && !is_node) {
            groups++;
        }
        after_node = is_node;
    }
    return groups > 2;
}

const char *ec_foreign_format(ec_text text) {
    ec_opening opening = ec_opening_of(text);
    ec_text head = opening.rest;
    if (memchr(text.data, 0, text.size)) {
        return "a binary file";
    }
    if (ec_matches(head, "<?xml") || ec_matches(head, "<!") || ec_matches(head, "<html") ||
        ec_matches(head, "<graph")) {
        return ec_text_contains(head, "XGMML") ? "XGMML" : "XML or HTML";
    }
    const char *format = is_lgl(opening) ? "LGL" : NULL;
    while (!format && ec_next_opening_line(&opening)) {
        format = format_of_line(&opening);
    }
    return format;
}
