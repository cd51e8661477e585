#include "settings.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

int settings_copy(struct settings *settings, const struct broker_config *broker,
                  const struct connection_options *options, uint64_t random)
{
    /* Every broker must take 23 letters and digits. */
    char random_id[24];
    snprintf(random_id, sizeof(random_id), "ledkey%016" PRIx64, random);

    struct broker_config copy = *broker;
    copy.prefix = copy.node = NULL;
    if (!copy.client_id)
        copy.client_id = random_id;
    char *will_topic = (char *)options->will_topic;
    char *will_payload = (char *)options->will_payload;
    char **fields[] = {&copy.host,      &copy.username,  &copy.password,
                       &copy.ca_file,   &copy.cert_file, &copy.key_file,
                       &copy.client_id, &will_topic,     &will_payload};

    size_t size = 1;
    for (size_t i = 0; i < ARRAY_LENGTH(fields); i++)
        size += *fields[i] ? strlen(*fields[i]) + 1 : 0;
    char *strings = malloc(size);
    if (!strings)
        return -ENOMEM;

    char *next = strings;
    for (size_t i = 0; i < ARRAY_LENGTH(fields); i++) {
        const char *text = *fields[i];
        if (text) {
            *fields[i] = next;
            next = stpcpy(next, text) + 1;
        }
    }
    *settings = (struct settings){copy, *options, strings, size};
    settings->options.will_topic = will_topic;
    settings->options.will_payload = will_payload;
    return 0;
}

void settings_clear(struct settings *settings)
{
    if (settings->strings)
        explicit_bzero(settings->strings, settings->strings_size);
    free(settings->strings);
    *settings = (struct settings){0};
}
