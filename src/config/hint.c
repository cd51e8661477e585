#include "hint.h"
#include "base/memory.h"

#include <sys/param.h>

/* Words from modules' silk screens, from other programs and from habit, each between blanks. */
static const struct {
    const char *ours;
    const char *theirs;
} synonyms[] = {
    {"clk", " clock sck scl sclk "},
    {"dio", " data dat sda mosi "},
    {"stb", " strobe cs ss latch "},
    {"gpiochip", " gpio bank "},
    {"board", " model module type "},
    {"brightness", " intensity "},
    {"upside_down", " flip inverted rotate rotation "},
    {"mqtt", " broker "},
    {"homeassistant", " ha hass home "},
    {"host", " broker server address ip url "},
    {"username", " user login "},
    {"password", " pass pw pwd "},
    {"tls", " ssl "},
    {"field", " key path template "},
    {"pattern", " regex regexp "},
    {"scale", " factor multiply multiplier "},
    {"decimals", " precision round "},
    {"suffix", " unit units "},
    {"poll", " interval refresh "},
    {"seconds", " duration "},
    {"expire", " timeout ttl "},
    {"min_press_ms", " debounce "},
    {"protocol", " version "},
    {"discovery", " enabled enable "},
    {"display", " panel "},
    {"led", " panel "},
    {"start", " initial default value "},
    {"step", " increment "},
    {"enter", " ok submit confirm "},
    {"erase", " backspace delete clear "},
    {"secret", " hide hidden mask "},
    {"on.KEY.EVENT", " click "},
    /* Values and actions. */
    {"3.1.1", " mqttv311 v3 v311 4 "},
    {"5", " mqttv5 mqtt5 "},
    {"address", " ip "},
    {"temperature", " cpu_temp "},
    {"memory", " ram "},
    {"cpu", " load "},
    {"duration", " time "},
    {"click", " single short tap "},
    {"long_press", " hold held "},
    {"show", " text display print "},
    {"countdown", " timer "},
    {"previous_page", " prev_page back "},
    {"publish", " mqtt send "},
};

void hint_append(struct hint *hint, const char *format, ...)
{
    size_t used = strlen(hint->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(hint->text + used, sizeof(hint->text) - used, format, arguments);
    va_end(arguments);
}

struct hint hint_from(const struct spelling *spelling)
{
    struct hint hint = {""};
    if (spelling->nearest)
        hint_append(&hint, "; did you mean \"%s\"?", spelling->nearest);
    return hint;
}

const char *hint_find_synonym(const char *typed, const char *const *names)
{
    char word[NAME_SIZE + 2];
    snprintf(word, sizeof(word), " %.*s ", NAME_LENGTH_MAX, typed);
    for (size_t i = 0; i < ARRAY_LENGTH(synonyms); i++)
        for (size_t j = 0; strcasestr(synonyms[i].theirs, word) && names[j]; j++)
            if (strcmp(names[j], synonyms[i].ours) == 0)
                return names[j];
    return NULL;
}

/* The name that a word of typed is, or stands for. "on" finds on.KEY.EVENT. */
static const char *find_in_words(const char *typed, const char *const *names)
{
    char words[2 * NAME_SIZE];
    snprintf(words, sizeof(words), "%s", typed);
    const char *synonym = NULL;
    for (char *rest = words, *word; (word = strsep(&rest, "_-.:/"));) {
        for (size_t i = 0; names[i]; i++)
            if (*word && strcspn(names[i], ".") == strlen(word) &&
                strncmp(names[i], word, strlen(word)) == 0)
                return names[i];
        synonym = synonym ? synonym : hint_find_synonym(word, names);
    }
    return synonym;
}

/* The only name that typed starts with, or is the start of: "minimum" is min, "temp" temperature.
 */
static const char *find_by_start(const char *typed, const char *const *names)
{
    const char *found = NULL;
    for (size_t i = 0; names[i]; i++) {
        size_t length = MIN(strlen(typed), strlen(names[i]));
        if (length < 3 || strncasecmp(typed, names[i], length) != 0)
            continue;
        if (found)
            return NULL;
        found = names[i];
    }
    return found;
}

/* Finds a name that begins with `typed` and a dash: "wlan" gives wlan-high rather than lan. */
static const char *find_by_first_word(const char *typed, const char *const *names)
{
    size_t length = strlen(typed);
    for (; *names; names++)
        if (strncasecmp(*names, typed, length) == 0 && (*names)[length] == '-')
            return *names;
    return NULL;
}

struct hint hint_among(const char *typed, const char *const *names)
{
    struct spelling spelling = {.typed = typed};
    for (size_t i = 0; names[i]; i++)
        spelling_consider(&spelling, names[i]);
    /* A small slip is likelier than another program's word: "clock_hz" is clock_khz, not clk. */
    const char *meant = hint_find_synonym(typed, names);
    if (!meant)
        meant = find_by_first_word(typed, names);
    if (!meant && (!spelling.nearest || 4 * spelling.distance > strlen(typed)))
        meant = find_in_words(typed, names);
    if (!meant)
        meant = spelling.nearest ? spelling.nearest : find_by_start(typed, names);

    struct hint hint = hint_from(&(struct spelling){.nearest = meant});
    for (size_t i = 0; !meant && names[i]; i++)
        hint_append(&hint, "%s%s", i == 0 ? "; expected " : names[i + 1] ? ", " : " or ", names[i]);
    return hint;
}

struct hint hint_among_items(const char *typed, const void *items, size_t count, size_t item_size)
{
    AUTO_FREE const char **names = xcalloc(count + 1, sizeof(*names));
    for (size_t i = 0; i < count; i++)
        names[i] = (const char *)items + i * item_size;
    return hint_among(typed, names);
}
