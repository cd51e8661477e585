/* The payloads of brightness/set. */
#include "api/json.h"
#include "base/text.h"
#include "command_readers.h"

static bool read_switch(const char *word, size_t length, bool *on)
{
    *on = length == 2 && strncasecmp(word, "ON", length) == 0;
    return *on || (length == 3 && strncasecmp(word, "OFF", length) == 0);
}

int light_change_read_plain(struct light_change *light, const char *payload, struct error *error)
{
    size_t length = strcspn(payload, BLANKS);
    bool is_one_word = payload[length + strspn(payload + length, BLANKS)] == '\0';
    if (is_one_word && read_switch(payload, length, &light->on))
        return 0;

    AUTO_DELETE cJSON *json = NULL;
    int level = 0;
    if (json_parse(&json, payload, NULL) >= 0) {
        if (cJSON_IsString(json) &&
            read_switch(json->valuestring, strlen(json->valuestring), &light->on))
            return 0;
        if (json_read_whole(json, 0, BRIGHTNESS_MAX, &level, NULL) >= 0) {
            *light = (struct light_change){.on = level > 0, .brightness = (unsigned)level};
            return 0;
        }
    }
    return error_set(error, EINVAL,
                     "brightness must be a whole number from 0 to %d, ON, OFF or a JSON object",
                     BRIGHTNESS_MAX);
}

int light_change_read(struct light_change *light, const cJSON *object, struct error *error)
{
    static const char *const fields[] = {"brightness", "state", "transition", "flash", NULL};
    const cJSON *brightness = json_field(object, "brightness");
    const cJSON *state = json_field(object, "state");
    const cJSON *flash = json_field(object, "flash");
    int level = 0;
    double ignored = 0;
    if (json_check_fields(object, fields, error) < 0 ||
        json_read_whole(brightness, 0, BRIGHTNESS_MAX, &level, error) < 0 ||
        json_read_number(json_field(object, "transition"), 0, SECONDS_MAX, &ignored, error) < 0 ||
        (!cJSON_IsString(flash) && json_read_number(flash, 0, SECONDS_MAX, &ignored, error) < 0))
        return -EINVAL;
    if (!brightness && !state)
        return error_set(error, EINVAL, "nothing to set: give \"brightness\" or \"state\"");

    bool on = true;
    if (state && (!cJSON_IsString(state) ||
                  !read_switch(state->valuestring, strlen(state->valuestring), &on)))
        return error_set(error, EINVAL, "\"state\" must be \"ON\" or \"OFF\"");
    light->on = on && (!brightness || level > 0);
    light->brightness = (unsigned)level;
    return 0;
}
