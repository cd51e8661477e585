/* MQTT's reason codes and property numbers. libmosquitto 2.1 has them in <mosquitto.h>, and warns
 * about their old header. */
#pragma once

#include <mosquitto.h>

#if LIBMOSQUITTO_MAJOR == 2 && LIBMOSQUITTO_MINOR == 0
#include <mqtt_protocol.h>

#include "base/common.h"
#endif
