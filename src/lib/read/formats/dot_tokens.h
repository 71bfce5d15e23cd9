/* The words and marks of Graphviz's DOT. */
#ifndef EC_READ_FORMATS_DOT_TOKENS_H
#define EC_READ_FORMATS_DOT_TOKENS_H

#include "base/buffer.h"

typedef enum {
    EC_DOT_END,
    EC_DOT_WORD, /* a name, a number or a keyword */
    EC_DOT_STRING,
    EC_DOT_HTML,
    EC_DOT_MARK,
    EC_DOT_UNCLOSED
} ec_dot_kind;

typedef struct {
    ec_dot_kind kind;
    ec_text text; /* as written; strings that + joins are one */
} ec_dot_token;

ec_dot_token ec_take_dot_token(ec_text *rest);

/* What an id stands for, which may lie in `scratch`. */
ec_text ec_dot_value(ec_dot_token token, ec_buffer *scratch);

static inline bool ec_is_dot_id(ec_dot_token token) {
    return token.kind == EC_DOT_WORD || token.kind == EC_DOT_STRING || token.kind == EC_DOT_HTML;
}

#endif
