/* Pins as people copy them from tutorials. Any text may be a line's name, so these only warn. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "readers.h"

/* The GPIO number at each place of a Raspberry Pi's header, from pin 1; -1 for power or ground. */
static const int8_t pi_header[] = {-1, -1, 2,  -1, 3,  -1, 4,  14, -1, 15, 17, 18, 27, -1,
                                   22, 23, -1, 24, 10, -1, 9,  25, 11, 8,  -1, 7,  0,  1,
                                   5,  -1, 6,  12, 13, -1, 19, 16, 26, 20, -1, 21};

/* Steps past one of the words, in any case. */
static bool take_word(const char **text, const char *const *words)
{
    for (; *words; words++) {
        if (strncasecmp(*text, *words, strlen(*words)) == 0) {
            *text += strlen(*words);
            *text += strspn(*text, " #-.");
            return true;
        }
    }
    return false;
}

/* A number that no more of a name follows, as one does in 3V3_EN, GPIO1_A0 or "GPIO4 [led]". */
static bool take_last_number(const char **text, unsigned *number)
{
    return syntax_read_number(text, number) && !isalpha((unsigned char)**text) && **text != '_' &&
           strncmp(*text, " [", 2) != 0;
}

static void warn_of_header_pin(const struct setting *setting, unsigned place)
{
    if (place >= 1 && place <= ARRAY_LENGTH(pi_header) && pi_header[place - 1] >= 0)
        setting_warning(setting,
                        "%s takes a GPIO line, not a place on the header; for pin %u of a "
                        "Raspberry Pi, write GPIO%d",
                        setting->name, place, pi_header[place - 1]);
    else
        setting_warning(setting,
                        "%s takes a GPIO line, not a place on the header; write its name or "
                        "offset, which gpioinfo lists",
                        setting->name);
}

void pin_check_typing(const struct setting *setting, const char *line, bool has_gpiochip)
{
    static const char *const gpio_words[] = {"gpio", "bcm", NULL};
    static const char *const header_words[] = {"physical", "header", "board", "pin", NULL};
    const char *rest = line + (*line == '#');
    bool says_gpio = false;
    bool says_header = false;
    unsigned number;

    while (take_word(&rest, gpio_words))
        says_gpio = true;
    while (take_word(&rest, header_words))
        says_header = true;
    const char *figures = rest;
    if (!take_last_number(&rest, &number))
        return;

    bool usual_start = figures == line || (figures == line + 4 && strncmp(line, "GPIO", 4) == 0);
    if (says_header && !says_gpio)
        warn_of_header_pin(setting, number);
    else if (!usual_start || *rest)
        setting_warning(setting,
                        "\"%s\" is taken as a GPIO line's name; you probably mean to write %s%u",
                        line, says_gpio || !has_gpiochip ? "GPIO" : "", number);
}
