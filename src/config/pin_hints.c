/* Pins as people copy them from tutorials. Any text may be a line's name, so these only warn. */
#include "readers.h"

/* The GPIO number at each place of a Raspberry Pi's header, from pin 1; -1 for power or ground. */
static const int8_t pi_header[] = {-1, -1, 2,  -1, 3,  -1, 4,  14, -1, 15, 17, 18, 27, -1,
                                   22, 23, -1, 24, 10, -1, 9,  25, 11, 8,  -1, 7,  0,  1,
                                   5,  -1, 6,  12, 13, -1, 19, 16, 26, 20, -1, 21};

static const char *const gpio_words[] = {"gpio", "bcm", NULL};
static const char *const header_words[] = {"physical", "header", "board", "pin", NULL};

/* A number, and what the words before it say that it is. */
struct labelled_number {
    unsigned number;
    bool says_gpio;
    bool says_header;
};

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

/* Steps past any such words, also if no number follows them. */
static bool take_labelled_number(const char **text, struct labelled_number *out)
{
    *out = (struct labelled_number){0};
    while (take_word(text, gpio_words))
        out->says_gpio = true;
    while (take_word(text, header_words))
        out->says_header = true;
    return take_last_number(text, &out->number);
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

/* Warns of "gpiochip0 17", which is how gpioget takes a line. Returns true if it warned. */
static bool check_for_missing_colon(const struct setting *setting, const char *line)
{
    int length = (int)strcspn(line, " /,");
    const char *offset = line + length + strspn(line + length, " /,");
    unsigned number;
    bool names_chip = strncmp(line, "gpiochip", 8) == 0 || strncmp(line, "pinctrl-", 8) == 0 ||
                      (length > 6 && strncmp(line + length - 6, "-banks", 6) == 0);
    if (!names_chip || !syntax_is_number(offset, &number))
        return false;
    setting_warning(setting, "a colon goes between a GPIO chip and its line: write %.*s:%u", length,
                    line, number);
    return true;
}

void pin_check_typing(const struct setting *setting, const char *line, bool has_gpiochip)
{
    struct labelled_number first;
    struct labelled_number second;
    const char *rest = line + (*line == '#');
    if (check_for_missing_colon(setting, line) || !take_labelled_number(&rest, &first))
        return;
    /* Plain "17" and "GPIO17" are right as they are. */
    unsigned number;
    if (syntax_is_number(line + (strncmp(line, "GPIO", 4) == 0 ? 4 : 0), &number))
        return;

    /* What follows may say which number is the line, as in "11 (GPIO17)" and "11 (physical)". */
    rest += strspn(rest, " (/,=-");
    bool has_second = take_labelled_number(&rest, &second);
    if (has_second && second.says_gpio && !first.says_gpio)
        first = second;
    else if (!has_second)
        first.says_header |= second.says_header;
    /* A wrong guess would drive some other pin. */
    bool is_unclear = strpbrk(rest, FIGURES) || (has_second && second.number != first.number &&
                                                 (second.says_gpio || !second.says_header));

    if (is_unclear)
        setting_warning(setting,
                        "\"%s\" is taken as a GPIO line's name; write just one line's name or "
                        "offset, which gpioinfo lists",
                        line);
    else if (first.says_header && !first.says_gpio)
        warn_of_header_pin(setting, first.number);
    else
        setting_warning(setting,
                        "\"%s\" is taken as a GPIO line's name; you probably mean to write %s%u",
                        line, first.says_gpio || !has_gpiochip ? "GPIO" : "", first.number);
}
