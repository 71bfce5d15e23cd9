/* The tokenizer for Graphviz's DOT language. */
#ifndef EC_READ_FORMATS_DOT_TOKENS_H
#define EC_READ_FORMATS_DOT_TOKENS_H

#include "base/buffer.h"

typedef enum {
    EC_DOT_END,     /* the end of the text */
    EC_DOT_WORD,    /* a name, a number or a keyword */
    EC_DOT_STRING,  /* "..." */
    EC_DOT_HTML,    /* <...> */
    EC_DOT_MARK,    /* an edge operator, -- or ->, or any other single character */
    EC_DOT_UNCLOSED /* a quoted or HTML string that never ends */
} ec_dot_kind;

typedef struct {
    ec_dot_kind kind;
    ec_text text; /* as written; "a" + "b" is one token */
} ec_dot_token;

/* Removes the next token from *rest and returns it, skipping white space and comments. */
ec_dot_token ec_take_dot_token(ec_text *rest);

/* Returns the text that a token stands for: without quotes or escapes, and with the parts of "a"
 * + "b" joined. The result may lie in `scratch`. */
ec_text ec_dot_value(ec_dot_token token, ec_buffer *scratch);

/* Whether the token is an ID in DOT's grammar, and so can be a name or a value. */
static inline bool ec_is_dot_id(ec_dot_token token) {
    return token.kind == EC_DOT_WORD || token.kind == EC_DOT_STRING || token.kind == EC_DOT_HTML;
}

#endif
