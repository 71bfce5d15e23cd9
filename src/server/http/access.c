/* Decides whether a request is allowed, by its Host, its Origin and its bearer token, and sets
 * who the caller is. */
#include "http/request.h"

#include "base/crypto.h"

#include <arpa/inet.h>
#include <nettle/memops.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Returns the host of HOST or HOST:PORT, where an IPv6 address is in brackets. Returns an empty
 * text if the port is not valid. */
static ec_text without_port(ec_text authority) {
    const char *bracket = ec_text_starts_any_case(authority, "[")
                              ? memchr(authority.data, ']', authority.size)
                              : NULL;
    size_t skipped = bracket ? (size_t)(bracket - authority.data) : 0;
    ec_text port = ec_text_after(authority, skipped);
    ec_text host = {authority.data, skipped + ec_text_take(&port, ':').size};
    uint64_t number = 0;
    return port.size == 0 || ec_parse_unsigned(port, UINT16_MAX, &number) ? host : ec_text_of("");
}

/* Whether the host is localhost, a subdomain of it, [::1], or in 127.0.0.0/8. */
static bool is_local(ec_text authority) {
    static const char subdomain[] = ".localhost";
    ec_text host = without_port(authority);
    char name[INET_ADDRSTRLEN + 1];
    struct in_addr address;
    snprintf(name, sizeof name, "%.*s", EC_QUOTE(host));
    if (ec_text_is(host, "[::1]") || ec_text_is_any_case(host, "localhost")) {
        return true;
    }
    if (host.size >= sizeof subdomain &&
        ec_text_is_any_case(ec_text_after(host, host.size - strlen(subdomain)), subdomain)) {
        return true;
    }
    return inet_pton(AF_INET, name, &address) == 1 && ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
}

/* Compares two hosts, ignoring case and ports. */
static bool is_same_host(ec_text listed, ec_text authority) {
    ec_text hosts[] = {without_port(listed), without_port(authority)};
    return hosts[0].size > 0 && hosts[0].size == hosts[1].size &&
           strncasecmp(hosts[0].data, hosts[1].data, hosts[0].size) == 0;
}

/* Whether an entry of --cors-origin allows the origin. The entry may be *, or end in a slash. */
static bool is_same_origin(ec_text listed, ec_text origin) {
    if (listed.size > 0 && listed.data[listed.size - 1] == '/') {
        listed.size--;
    }
    return ec_text_is(listed, "*") || ec_text_is_any_case(listed, origin.data);
}

/* Guards a server that has no token against DNS rebinding, in which a web page elsewhere points
 * its own host name at the server's address. */
static bool check_host(const ec_server *server, ec_text host, ec_error *error) {
    const ec_name_list *hosts = &server->settings.hosts;
    bool guarded = !ec_needs_token(&server->settings) && (server->on_loopback || hosts->count > 0);
    if (!guarded || is_local(host) || ec_is_listed(hosts, host, is_same_host)) {
        return true;
    }
    return EC_FAIL(error, EC_FORBIDDEN, "host-not-allowed",
                   "The Host \"%.*s\" is not allowed. Use localhost, add it with --allowed-host, "
                   "or give the server a token.",
                   EC_QUOTE(host));
}

/* The length of a leading http:// or https://, or 0 if there is neither. */
static size_t scheme_length(ec_text origin) {
    if (ec_text_starts_any_case(origin, "http://")) {
        return strlen("http://");
    }
    if (ec_text_starts_any_case(origin, "https://")) {
        return strlen("https://");
    }
    return 0;
}

/* Allows the server's own page, and the origins of --cors-origin or, if none is set, local ones. */
static bool is_allowed_origin(const ec_request *request, const char *origin, const char *host) {
    const ec_name_list *origins = &request->server->settings.origins;
    ec_text text = ec_text_of(origin);
    size_t scheme = scheme_length(text);
    if (scheme > 0 && host && strcasecmp(origin + scheme, host) == 0) {
        return true;
    }
    /* Behind a proxy that rewrites Host, only the browser can tell that the page is our own. */
    if (ec_text_is(ec_text_of(request->headers.values[EC_FETCH_SITE]), "same-origin")) {
        return true;
    }
    if (origins->count > 0) {
        return ec_is_listed(origins, text, is_same_origin);
    }
    return scheme > 0 && is_local(ec_text_after(text, scheme));
}

bool ec_check_origin_and_host(ec_request *request, ec_error *error) {
    const ec_server *server = request->server;
    const char *host = request->headers.values[EC_HOST];
    const char *origin = request->headers.values[EC_ORIGIN];
    if (host && !check_host(server, ec_text_of(host), error)) {
        return false;
    }
    if (request->authority.data && !check_host(server, request->authority, error)) {
        return false;
    }
    if (origin && !is_allowed_origin(request, origin, host)) {
        return EC_FAIL(error, EC_FORBIDDEN, "origin-not-allowed",
                       "The origin \"%.*s\" is not allowed. Add it with --cors-origin.",
                       EC_QUOTE(ec_text_of(origin)));
    }
    request->origin = origin;
    return true;
}

/* Whether this is the digest of the operator's token. Digests are compared in constant time, so
 * that timing does not reveal how much of a token matches. */
static bool is_operator_token(const ec_server *server, const uint8_t digest[EC_DIGEST_SIZE]) {
    return server->settings.token && memeql_sec(digest, server->operator_digest, EC_DIGEST_SIZE);
}

/* Makes the user the request's caller. Fails if the route is only for the operator, or the user
 * has too many requests in progress. */
static bool admit_user(ec_request *request, const char *owner, ec_error *error) {
    ec_server *server = request->server;
    unsigned flags = request->route ? request->route->flags : 0;
    if (flags & EC_OPERATOR_ONLY) {
        return EC_FAIL(error, EC_FORBIDDEN, "operator-only", "This needs the operator's token.");
    }
    if (!ec_share_begin(&server->shares, &request->share, owner, flags & EC_TAKES_BODY, error)) {
        return false;
    }
    request->access.caller = ec_share_owner(&request->share);
    request->access.quota = server->settings.user_quota;
    return true;
}

/* Whether the request has credentials of the Bearer scheme. If so, *token is their token. */
static bool find_token(const ec_request *request, ec_text *token) {
    ec_text credentials = ec_text_of(request->headers.values[EC_AUTHORIZATION]);
    bool is_bearer = ec_text_is_any_case(ec_text_take(&credentials, ' '), "Bearer");
    *token = ec_text_trim(credentials);
    return is_bearer;
}

/* RFC 6750 gives no error code to a request that brought no token. */
const char *ec_token_challenge(const ec_request *request) {
    ec_text token;
    return find_token(request, &token) ? "Bearer error=\"invalid_token\"" : "Bearer";
}

bool ec_check_token(ec_request *request, ec_error *error) {
    ec_server *server = request->server;
    if (!ec_needs_token(&server->settings)) {
        request->access.caller = EC_OPERATOR;
        return true;
    }
    ec_text token;
    if (!find_token(request, &token)) {
        return EC_FAIL(error, EC_UNAUTHORIZED, "unauthorized",
                       "This server needs a token. Send it as Authorization: Bearer TOKEN.");
    }
    uint8_t digest[EC_DIGEST_SIZE];
    ec_digest(&token, 1, digest);
    if (is_operator_token(server, digest)) {
        request->access.caller = EC_OPERATOR;
        return true;
    }
    if (!server->tokens) {
        return EC_FAIL(error, EC_UNAUTHORIZED, "unauthorized", "The token is wrong.");
    }
    const char *owner = ec_check_user_token(server->tokens, token, digest, error);
    return owner && admit_user(request, owner, error);
}
