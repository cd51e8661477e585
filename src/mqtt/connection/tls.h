/*
 * Our own OpenSSL context. libmosquitto is given a numeric address, so it can neither check the
 * host name nor send it; and it reports every TLS failure alike.
 */
#pragma once

#include <mosquitto.h>

#include "config/config.h"
#include "failure.h"

struct tls;

/* broker must outlive it. Fails if one of its files is unusable. */
MUST_CHECK int tls_new(struct tls **out, const struct broker_config *broker, struct error *error);
void tls_free(struct tls *tls);

/* Before each attempt. Reads the files again, so that a renewed certificate is used. */
MUST_CHECK int tls_attach(struct tls *tls, struct mosquitto *client, struct error *error);

/* What has gone wrong since tls_attach. libmosquitto 2.0.11 overlooks some of it. */
const struct failure *tls_failure(const struct tls *tls);

/* For a broker that hung up before its CONNACK: what that may mean. Never NULL. */
const char *tls_hang_up_hint(const struct tls *tls);
