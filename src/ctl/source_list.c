#include "source_list.h"

#include <string.h>

#include "base/common.h"
#include "fields.h"
#include "output.h"

static void add_age(struct word_list *words, const cJSON *age_ms)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"s", 1}, {"min", 60}, {"h", 60 * 60}, {"days", 24 * 60 * 60}};
    if (!cJSON_IsNumber(age_ms))
        return;
    double seconds = age_ms->valuedouble / 1000;
    size_t unit = 0;
    while (unit + 1 < ARRAY_LENGTH(units) && seconds >= 2 * units[unit + 1].seconds)
        unit++;
    word_list_add(words, ", ", "%.0f %s old", seconds / units[unit].seconds, units[unit].name);
}

static void print_source(const cJSON *source)
{
    static const char *const origins[] = {"topic", "file", "system"};
    const cJSON *value = json_field(source, "value");
    const char *read = json_text(source, "read");
    struct word_list words = {""};
    if (cJSON_IsString(value))
        word_list_add(&words, "", "\"%s\"", value->valuestring);
    else
        word_list_add(&words, "", "unknown");
    if (*read && strcmp(read, json_as_text(value)) != 0)
        word_list_add(&words, " ", "(read \"%s\")", read);
    add_age(&words, json_field(source, "age_ms"));
    for (size_t i = 0; i < ARRAY_LENGTH(origins); i++)
        if (*json_text(source, origins[i]))
            word_list_add(&words, ", ", "from %s %s", origins[i], json_text(source, origins[i]));

    output_line("%-12s%s %s: %s", "source", json_text(source, "section"), json_text(source, "name"),
                words.text);
    if (*json_text(source, "problem"))
        output_line("%-14s%s", "", json_text(source, "problem"));
}

void source_list_print(const cJSON *sources)
{
    for (const cJSON *source = sources ? sources->child : NULL; source; source = source->next)
        print_source(source);
}
