/* Excel's xlsx: a zip of sheets, each of which becomes a table of text. */
#ifndef EC_READ_TRANSPORT_WORKBOOK_H
#define EC_READ_TRANSPORT_WORKBOOK_H

#include "read/transport/archive.h"
#include "read/transport/files.h"

#define EC_WORKBOOK_PART "xl/workbook.xml"

/* Adds the sheet named `wanted` and any tables of nodes to `files`. If `wanted` is empty, it adds
 * all visible sheets. Of a NodeXL workbook, it adds only the edges and the vertices. */
bool ec_read_workbook(ec_text zip, const char *wanted, ec_allowance *allowance, ec_files *files,
                      ec_warnings *warnings, ec_error *error);

#endif
