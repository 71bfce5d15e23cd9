/* Prints errors and warnings on standard error. The library words its advice as a query, such as
 * "add weight=none"; here that becomes "add --weight none". Control characters from a file are
 * escaped, so that they cannot command the terminal. */
#ifndef EC_DETECT_COMMAND_MESSAGES_H
#define EC_DETECT_COMMAND_MESSAGES_H

#include "eigencut.h"

/* Returns the exit status: EXIT_BAD_FLAG if a flag is at fault, and otherwise EXIT_FAILURE. `files`
 * are those that the failed call was given, or NULL. */
int report_error(const eigencut_error *error, const eigencut_file *files);

/* Prints the message and a pointer to the help, and returns EXIT_BAD_FLAG. */
int report_bad_flag(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* `cause` is an errno. */
void report_system_error(const char *file_name, int cause);

void report_warning(const eigencut_warning *warning);

#endif
