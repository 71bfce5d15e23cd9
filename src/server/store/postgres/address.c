#include "store/postgres/address.h"

#include "base/arena.h"
#include "base/buffer.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* Whether a word of the text is the keyword, with an equals sign after it. */
static bool sets_keyword(const char *text, const char *keyword) {
    for (const char *found = strstr(text, keyword); found; found = strstr(found + 1, keyword)) {
        const char *after = found + strlen(keyword);
        bool starts_word = found == text || ec_is_space(found[-1]);
        if (starts_word && after[strspn(after, " \t\r\n")] == '=') {
            return true;
        }
    }
    return false;
}

/* Whether the text sets any of libpq's connection keywords, as in host=name. */
static bool has_keyword_form(const char *text) {
    PQconninfoOption *options = PQconninfoParse("", NULL);
    bool found = false;
    for (const PQconninfoOption *option = options; option && option->keyword && !found; option++) {
        found = sets_keyword(text, option->keyword);
    }
    PQconninfoFree(options);
    return found;
}

bool ec_postgres_looks_like_address(const char *text) {
    return strstr(text, "://") || strstr(text, "password=") ||
           (strchr(text, ':') && strchr(text, '@')) || has_keyword_form(text);
}

static bool is_uri(const char *address) {
    return strstr(address, "://") && ec_text_starts_any_case(ec_text_of(address), "postgres");
}

static bool can_parse(const char *address) {
    PQconninfoOption *parsed = PQconninfoParse(address, NULL);
    bool ok = parsed != NULL;
    PQconninfoFree(parsed);
    return ok;
}

/* Returns where a URI's query starts, or its end if it has none. A password may hold a question
 * mark too, so the query starts at the first one that libpq's parameters follow. */
static const char *find_query(const char *uri) {
    for (const char *mark = strchr(uri, '?'); mark; mark = strchr(mark + 1, '?')) {
        ec_buffer alone = {0};
        ec_buffer_printf(&alone, "postgresql:///%s", mark);
        ec_buffer_append(&alone, "", 1);
        bool is_query = !alone.failed && can_parse(alone.data);
        ec_buffer_free(&alone);
        if (is_query) {
            return mark;
        }
    }
    return uri + strlen(uri);
}

/* Whether a URI has an @ other than the one that ends the user and password. That happens when
 * the password has an unescaped @ or /. */
static bool has_stray_at_sign(const char *uri) {
    const char *authority = strstr(uri, "://") + strlen("://");
    const char *last_at = strrchr(authority, '@');
    return last_at && last_at != authority + strcspn(authority, "@/");
}

/* Each @ in a query is escaped, because in a URI with no path libpq would take it for the end of a
 * user's name. */
bool ec_postgres_read_address(const char *text, ec_buffer *address, ec_error *error) {
    const char *query = is_uri(text) ? find_query(text) : text + strlen(text);
    for (const char *next = text; *next; next++) {
        if (next > query && *next == '@') {
            ec_buffer_puts(address, "%40");
        } else {
            ec_buffer_append(address, next, 1);
        }
    }
    ec_buffer_append(address, "", 1);
    if (!ec_buffer_ok(address, error)) {
        return false;
    }
    if (!can_parse(address->data) || (is_uri(text) && has_stray_at_sign(address->data))) {
        return EC_FAIL(error, EC_INVALID, "invalid-setting",
                       "--db is not an address such as postgresql://user:password@host/database "
                       "or 'host=name dbname=name'. In the first form, write any @, / or %% "
                       "within a part as %%40, %%2F or %%25, or use PGPASSWORD.");
    }
    return true;
}

/* Returns the default `value`, or NULL if the environment sets the variable. */
static const char *unless_set(const char *variable, const char *value) {
    return getenv(variable) ? NULL : value;
}

PGconn *ec_postgres_connect_to(const char *address) {
    /* libpq uses the last value of a setting, so the address overrides the defaults before it. */
    const struct {
        const char *name;
        const char *value;
    } settings[] = {
        {"connect_timeout", unless_set("PGCONNECT_TIMEOUT", "3")},
        {"target_session_attrs", unless_set("PGTARGETSESSIONATTRS", "read-write")},
        {"keepalives_idle", "10"},
        {"keepalives_interval", "3"},
        {"tcp_user_timeout", "20000"},
        {"fallback_application_name", "eigencut"},
        {"dbname", address},
        {"client_encoding", "UTF8"},
    };
    const char *names[EC_COUNT(settings) + 1] = {NULL};
    const char *values[EC_COUNT(settings) + 1] = {NULL};
    for (size_t i = 0; i < EC_COUNT(settings); i++) {
        names[i] = settings[i].name;
        values[i] = settings[i].value;
    }
    return PQconnectdbParams(names, values, true);
}
