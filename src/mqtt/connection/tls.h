/*
 * Our own OpenSSL context. libmosquitto is given a numeric address, so it can neither check the
 * host name nor send it; and it reports every TLS failure alike.
 */
#pragma once

#include "failure.h"

struct tls;

/* broker must outlive it. Fails if one of its files is unusable; free *out then too. */
MUST_CHECK int tls_new(struct tls **out, const struct broker_config *broker, struct error *error);
void tls_free(struct tls *tls);

/* Call before each attempt. Reads the files again, so that a renewed certificate is used. Whatever
 * goes wrong with TLS, now or later, is put in *failure: libmosquitto 2.0.11 overlooks some. */
void tls_attach(struct tls *tls, struct mosquitto *client, struct failure *failure);

/* For a broker that hung up before its CONNACK: what that may mean. Never NULL. */
const char *tls_hang_up_hint(const struct tls *tls);
