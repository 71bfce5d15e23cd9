/* Loads a file, or standard input, into memory. */
#ifndef EC_DETECT_COMMAND_INPUT_H
#define EC_DETECT_COMMAND_INPUT_H

#include "eigencut.h"

/* The path "-" is standard input. On failure, prints the reason and leaves nothing to unload. */
bool load_file(const char *path, eigencut_file *file);
void unload_file(eigencut_file *file);

#endif
