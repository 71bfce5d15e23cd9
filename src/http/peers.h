/* The open connections and their deadlines. libmicrohttpd times out only a silent connection, so
 * without these a client could hold every one by dripping bytes. */
#ifndef EC_HTTP_PEERS_H
#define EC_HTTP_PEERS_H

#include "http/request.h"

typedef enum {
    EC_PEER_IDLE,
    EC_PEER_SENDING,
    EC_PEER_SERVED
} ec_peer_state;

struct ec_peer {
    int socket;
    char address[48];
    _Atomic double deadline; /* infinite while the server has the move */
    _Atomic ec_peer_state state;
    bool dropped;
    ec_peer *previous;
    ec_peer *next;
};

struct ec_peers {
    pthread_mutex_t lock; /* guards the list and `dropped` */
    ec_peer *first;
    atomic_size_t count; /* without the dropped ones */
    size_t limit;
    double patience; /* seconds */
};

/* libmicrohttpd's notice of a connection. Past the limit, the longest idle one makes room. */
void ec_peers_notice(void *context, struct MHD_Connection *connection, void **peer,
                     enum MHD_ConnectionNotificationCode event);

/* Allows the client the time that moving so many bytes may take, counted from `since`. */
void ec_peer_allow(const ec_peers *peers, ec_peer *peer, double since, size_t bytes);

/* The same for a body that has come so far, but with no long silence. */
void ec_peer_await_body(const ec_peers *peers, ec_peer *peer, double since, size_t bytes);
void ec_peers_drop_late(ec_peers *peers);

#endif
