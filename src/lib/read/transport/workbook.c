#include "read/transport/workbook.h"

#include "read/advice.h"
#include "read/table/node_table.h"
#include "read/transport/sheet.h"
#include "read/xml.h"

#include <stdio.h>
#include <string.h>

enum {
    MAX_SHEETS = 256
};

typedef struct {
    char name[EC_NAME_SIZE];
    char relation[EC_NAME_SIZE];
    char path[EC_NAME_SIZE];
    bool is_hidden;
} sheet;

typedef struct {
    ec_text zip;
    ec_allowance *allowance; /* for the XML */
    ec_allowance text;
    ec_warnings *warnings;
    sheet *sheets;
    size_t count;
    char strings_path[EC_NAME_SIZE];
    char styles_path[EC_NAME_SIZE];
    ec_shared_strings strings;
    ec_buffer date_styles;
} workbook;

static bool note_sheet(void *context, const char *name, const char **attributes, ec_error *error) {
    workbook *book = context;
    if (strcmp(name, "sheet") != 0) {
        return true;
    }
    if (book->count == MAX_SHEETS) {
        return EC_FAIL(error, EC_TOO_LARGE, "too-many-entries",
                       "The limit for a workbook is %d sheets.", MAX_SHEETS);
    }
    sheet *own = &book->sheets[book->count++];
    ec_text state = ec_xml_attribute(attributes, "state");
    own->is_hidden = state.data && !ec_text_is(state, "visible");
    ec_set_name(own->name, ec_xml_attribute(attributes, "name"));
    for (; *attributes; attributes += 2) {
        const char *colon = strchr(attributes[0], ':');
        if (colon && strcmp(colon, ":id") == 0) {
            ec_set_name(own->relation, ec_text_of(attributes[1]));
        }
    }
    return true;
}

/* Resolves a relationship's target, which is absolute or starts in the folder xl. */
static void set_path(char path[EC_NAME_SIZE], ec_text target) {
    const char *folder = "xl/";
    while (ec_text_starts_any_case(target, "./") || ec_text_starts_any_case(target, "../") ||
           ec_text_starts_any_case(target, "/")) {
        folder = ec_text_take(&target, '/').size == 1 ? folder : "";
    }
    snprintf(path, EC_NAME_SIZE, "%s%.*s", folder, EC_QUOTE(target));
}

/* Records where a part of the workbook is stored. A sheet that is a chart gets no path. */
static bool note_path(void *context, const char *name, const char **attributes, ec_error *error) {
    (void)name;
    (void)error;
    workbook *book = context;
    ec_text type = ec_xml_attribute(attributes, "Type");
    ec_text target = ec_xml_attribute(attributes, "Target");
    if (!type.data || !target.data) {
        return true;
    }
    if (ec_text_contains(type, "/sharedStrings")) {
        set_path(book->strings_path, target);
    }
    if (ec_text_contains(type, "/styles")) {
        set_path(book->styles_path, target);
    }
    for (size_t i = 0; i < book->count && ec_text_contains(type, "/worksheet"); i++) {
        if (ec_text_is(ec_xml_attribute(attributes, "Id"), book->sheets[i].relation)) {
            set_path(book->sheets[i].path, target);
        }
    }
    return true;
}

/* Reads the list of sheets, their paths, the shared strings and the styles. */
static bool read_index(workbook *book, ec_error *error) {
    ec_buffer parts[4] = {0};
    ec_xml_handler sheets = {.context = book, .start = note_sheet, .end = ec_ignore_end_tag};
    ec_xml_handler paths = {.context = book, .start = note_path, .end = ec_ignore_end_tag};
    bool ok =
        ec_unpack_named(book->zip, EC_WORKBOOK_PART, book->allowance, &parts[0], error) &&
        ec_read_xml(&(ec_reader){.text = ec_buffer_text(&parts[0])}, "workbook", sheets, error) &&
        ec_unpack_named(book->zip, "xl/_rels/workbook.xml.rels", book->allowance, &parts[1],
                        error) &&
        ec_read_xml(&(ec_reader){.text = ec_buffer_text(&parts[1])}, "Relationships", paths,
                    error) &&
        ec_unpack_named(book->zip, book->strings_path, book->allowance, &parts[2], error) &&
        ec_read_shared_strings(ec_buffer_text(&parts[2]), &book->strings, error) &&
        ec_unpack_named(book->zip, book->styles_path, book->allowance, &parts[3], error) &&
        ec_read_date_styles(ec_buffer_text(&parts[3]), &book->date_styles, error);
    for (size_t i = 0; i < EC_COUNT(parts); i++) {
        ec_buffer_free(&parts[i]);
    }
    return ok;
}

static bool holds_nodes(const ec_buffer *text) {
    ec_options options = {.separator = '\t'};
    return ec_guess_node_table(&(ec_reader){.text = ec_buffer_text(text), .options = &options}) ==
           EC_HOLDS_NODES;
}

/* Adds a sheet to `files` as text, unless it is empty, or `only_nodes` is set and it holds none. */
static bool add_sheet(workbook *book, const sheet *own, bool only_nodes, ec_files *files,
                      ec_error *error) {
    ec_buffer xml = {0};
    ec_file *file = ec_add_file(files, ec_text_of(own->name), EC_SHEET, error);
    ec_sheet_context context = {.strings = &book->strings,
                                .date_styles = ec_buffer_text(&book->date_styles),
                                .allowance = &book->text,
                                .warnings = book->warnings};
    bool ok = file && ec_unpack_named(book->zip, own->path, book->allowance, &xml, error) &&
              ec_sheet_as_text(ec_buffer_text(&xml), context, &file->storage, error);
    ec_buffer_free(&xml);
    if (ok && (file->storage.size == 0 || (only_nodes && !holds_nodes(&file->storage)))) {
        ec_buffer_free(&file->storage);
        files->count--;
    } else if (ok) {
        file->bytes = ec_buffer_text(&file->storage);
    }
    return ok;
}

static const sheet *sheet_named(const workbook *book, const char *name) {
    for (const sheet *own = book->sheets; own < book->sheets + book->count; own++) {
        if (own->path[0] && ec_text_is_any_case(ec_text_of(own->name), name)) {
            return own;
        }
    }
    return NULL;
}

/* Blanks the titles that NodeXL has in the first row. Returns false, and does nothing, unless the
 * second row starts with `first_column` as NodeXL's header does. */
static bool tidy_nodexl(ec_file *file, const char *first_column) {
    ec_text rest = file->bytes;
    ec_text titles = ec_text_take_line(&rest);
    ec_text header = ec_text_take_line(&rest);
    if (!ec_text_starts_any_case(header, first_column)) {
        return false;
    }
    memset(file->storage.data, '\t', titles.size);
    return true;
}

static bool refuse_sheet(const workbook *book, const char *wanted, ec_error *error) {
    ec_error_set(error, EC_INVALID, "unknown-sheet",
                 "The workbook has no sheet \"%s\". It has:", wanted);
    for (size_t i = 0; i < book->count; i++) {
        if (book->sheets[i].path[0]) {
            ec_advise_choice(error, "sheet", ec_text_of(book->sheets[i].name));
        }
    }
    return false;
}

/* Adds the sheet that is wanted and any tables of nodes. If none is named, it adds NodeXL's two
 * sheets, or else all that are visible. */
static bool add_sheets(workbook *book, const char *wanted, ec_files *files, ec_error *error) {
    const sheet *first = sheet_named(book, wanted[0] ? wanted : "Edges");
    size_t before = files->count;
    if (!first && wanted[0]) {
        return refuse_sheet(book, wanted, error);
    }
    if (first && first->is_hidden && !wanted[0]) {
        first = NULL;
    }
    if (first && !add_sheet(book, first, false, files, error)) {
        return false;
    }
    bool is_nodexl = files->count > before && tidy_nodexl(&files->items[before], "Vertex 1\t");
    for (const sheet *own = book->sheets; own < book->sheets + book->count; own++) {
        bool is_taken = is_nodexl ? strcmp(own->name, "Vertices") == 0 : !own->is_hidden;
        if (is_taken && own != first && own->path[0] &&
            !add_sheet(book, own, wanted[0] && !is_nodexl, files, error)) {
            return false;
        }
    }
    if (is_nodexl && files->count > before + 1) {
        tidy_nodexl(&files->items[before + 1], "Vertex");
    }
    return true;
}

bool ec_read_workbook(ec_text zip, const char *wanted, ec_allowance *allowance, ec_files *files,
                      ec_warnings *warnings, ec_error *error) {
    ec_arena arena = {0};
    workbook book = {.zip = zip,
                     .allowance = allowance,
                     .text = *allowance,
                     .warnings = warnings,
                     .sheets = EC_ARRAY(&arena, sheet, MAX_SHEETS)};
    bool ok = ec_arena_ok(&arena, error) && read_index(&book, error) &&
              add_sheets(&book, wanted, files, error);
    allowance->used = EC_MAX(allowance->used, book.text.used);
    ec_buffer_free(&book.strings.bytes);
    ec_buffer_free(&book.strings.ends);
    ec_buffer_free(&book.date_styles);
    ec_arena_free(&arena);
    return ok;
}
