/* The library's options and view parameters, by their names as flags: max_size is --max-size. */
#ifndef EC_DETECT_COMMAND_NAMES_H
#define EC_DETECT_COMMAND_NAMES_H

#include "eigencut.h"

#include <stdio.h>

/* Each looks for the first `length` bytes of `name`, in which - stands for _. */
bool find_option(const char *name, size_t length, eigencut_description *found);
bool find_view_parameter(const char *name, size_t length, eigencut_description *found);

/* Prints an option's name as a flag. */
void print_flag(FILE *out, const char *name);

#endif
