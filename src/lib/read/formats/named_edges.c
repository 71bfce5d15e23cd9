#include "read/formats/named_edges.h"

#include <string.h>

bool ec_number_name(ec_builder *names, uint64_t scope, ec_text name, uint32_t *number,
                    ec_error *error) {
    char key[EC_MAX_ID_SIZE];
    size_t size = EC_MIN(name.size, sizeof key - sizeof scope);
    memcpy(key, &scope, sizeof scope);
    if (size > 0) {
        memcpy(key + sizeof scope, name.data, size);
    }
    return ec_builder_node(names, (ec_text){key, sizeof scope + size}, number, error);
}
