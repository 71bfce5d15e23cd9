/* HTML's character entities, which GML uses. */
#ifndef EC_READ_FORMATS_ENTITIES_H
#define EC_READ_FORMATS_ENTITIES_H

#include "base/text.h"

/* Returns the code point of an entity such as uuml or #233, or 0 if it is unknown. `name` is the
 * text between & and ;, and the ; must follow it in memory. */
uint32_t ec_entity_value(ec_text name);

#endif
