/* HTML's character entities, which GML uses. */
#ifndef EC_READ_FORMATS_ENTITIES_H
#define EC_READ_FORMATS_ENTITIES_H

#include "base/text.h"

/* The character that an entity such as uuml or #233 stands for, or 0. */
uint32_t ec_entity_value(ec_text name);

#endif
