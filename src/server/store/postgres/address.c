#include "store/postgres/address.h"

#include "base/arena.h"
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

/* Whether a URI has an @ other than the one that ends the user and password. That happens when
 * the password has an unescaped @ or /. */
static bool has_stray_at_sign(const char *address) {
    const char *scheme_end = strstr(address, "://");
    if (!scheme_end || !ec_text_starts_any_case(ec_text_of(address), "postgres")) {
        return false;
    }
    const char *authority = scheme_end + strlen("://");
    const char *last_at = strrchr(authority, '@');
    return last_at && last_at != authority + strcspn(authority, "@/");
}

bool ec_postgres_check_address(const char *address, ec_error *error) {
    PQconninfoOption *parsed = PQconninfoParse(address, NULL);
    bool ok = parsed && !has_stray_at_sign(address);
    PQconninfoFree(parsed);
    return ok || EC_FAIL(error, EC_INVALID, "invalid-setting",
                         "--db is not an address such as postgresql://user:password@host/database "
                         "or 'host=name dbname=name'. In the first form, write any @, / or %% "
                         "within a part as %%40, %%2F or %%25, or use PGPASSWORD.");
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
