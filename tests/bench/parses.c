/* parses FILE: how often one sensor payload is parsed for that configuration, and how many of its
 * sources then have a number. */
#include <math.h>
#include <string.h>

#include "../../src/source/json_tree.h"
#include "sensor.h"
#include "source/sources.h"

void real_parse(struct json_tree *tree, struct span text) __asm__("__real_json_tree_parse");
void counted_parse(struct json_tree *tree, struct span text) __asm__("__wrap_json_tree_parse");

static unsigned parses;

void counted_parse(struct json_tree *tree, struct span text)
{
    parses++;
    real_parse(tree, text);
}

int main(int argc, char **argv)
{
    struct config *config;
    if (argc != 2 || config_load(&config, argv[1], NULL) < 0)
        return EXIT_FAILURE;
    char payload[SENSOR_PAYLOAD_SIZE];
    sensor_payload(payload, 0);
    struct sources *sources = sources_new(config);
    sources_handle_message(sources, &(struct source_message){"bench/sensor", payload,
                                                             strlen(payload), 0, true, false});
    unsigned numbers = 0;
    for (size_t i = 0; i < sources_count(sources); i++)
        numbers += !isnan(sources_value(sources, i)->number);
    printf("%u %u\n", parses, numbers);
    sources_free(sources);
    config_free(config);
    return EXIT_SUCCESS;
}
