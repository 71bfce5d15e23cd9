/* Choices as JSON, such as [{"weight":"Times met"},{"header":true}]. A value has the type that it
 * has in a job's options. */
#ifndef EC_VIEWS_CHOICES_H
#define EC_VIEWS_CHOICES_H

#include "base/buffer.h"

void ec_write_choices(ec_buffer *out, const ec_choices *choices);

/* Writes a list of objects, each with a warning's `code`, `detail` and `choices`. */
void ec_write_warnings(ec_buffer *out, const ec_warnings *warnings);

#endif
