#include "vfd_conf.h"

#include "base/encoding.h"

enum { NUMBER_MAX = 65535 };

/* Drops the comment and makes blanks of quotes and commas. Bytes outside ASCII become blanks too:
 * they are the curly quotes and no-break spaces of a file that was copied from a forum. */
static void simplify(char *line)
{
    line[strcspn(line, "#")] = '\0';
    for (; *line; line++)
        if (!isgraph((unsigned char)*line) || strchr("'\",", *line))
            *line = ' ';
}

static bool parse_number(const char *word, unsigned *out)
{
    bool is_hex = strncasecmp(word, "0x", 2) == 0;
    char *end;
    unsigned long number = strtoul(word, &end, is_hex ? 16 : 10);
    *out = (unsigned)number;
    return isdigit((unsigned char)*word) && !*end && number <= NUMBER_MAX;
}

static int read_numbers(struct vfd_field *field, const char *name, char *value, size_t count_min,
                        size_t count_max, struct error *error)
{
    size_t count = 0;
    char *rest;
    for (char *word = strtok_r(value, " ", &rest); word; word = strtok_r(NULL, " ", &rest), count++)
        if (count < count_max && !parse_number(word, &field->values[count]))
            return error_set(error, EINVAL, "%s: \"%.32s\" is not a number from 0 to %d", name,
                             word, NUMBER_MAX);
    if (count < count_min || count > count_max)
        return error_set(error, EINVAL, "%s needs %zu numbers, not %zu", name, count_min, count);
    return 0;
}

static int read_label(char label[VFD_LABEL_SIZE], char *value, struct error *error)
{
    value += strspn(value, " ");
    size_t length = 0;
    while (isalnum((unsigned char)value[length]) ||
           (value[length] && strchr("._-@:", value[length])))
        length++;
    if (length >= VFD_LABEL_SIZE || value[length + strspn(value + length, " ")])
        return error_set(error, EINVAL, "vfd_gpio_chip_name is not a GPIO chip's label");
    snprintf(label, VFD_LABEL_SIZE, "%.*s", (int)length, value);
    return 0;
}

static int read_line(struct vfd_conf *conf, char *text, unsigned line, struct error *error)
{
    const struct {
        const char *name;
        struct vfd_field *field;
        size_t count_min;
        size_t count_max;
    } fields[] = {
        {"vfd_gpio_clk", &conf->clk, 3, 3},
        {"vfd_gpio_dat", &conf->dat, 3, 3},
        {"vfd_gpio_stb", &conf->stb, 3, 3},
        {"vfd_chars", &conf->chars, 5, 5},
        {"vfd_dot_bits", &conf->dot_bits, 7, 8}, /* no display has an eighth icon */
        {"vfd_display_type", &conf->display_type, 4, 4},
    };
    simplify(text);
    char *left = strsep(&text, "=");
    char *rest;
    const char *name = text ? strtok_r(left, " ", &rest) : NULL;
    if (name && strcmp(name, "export") == 0)
        name = strtok_r(NULL, " ", &rest);
    if (!name)
        return 0;

    if (strcasecmp(name, "vfd_gpio_chip_name") == 0)
        return read_label(conf->gpio_chip, text, error);
    for (size_t i = 0; i < ARRAY_LENGTH(fields); i++) {
        if (strcasecmp(name, fields[i].name) == 0) {
            fields[i].field->line = line;
            return read_numbers(fields[i].field, fields[i].name, text, fields[i].count_min,
                                fields[i].count_max, error);
        }
    }
    return 0;
}

int vfd_conf_parse(struct vfd_conf *conf, const void *bytes, size_t size, unsigned *line,
                   struct error *error)
{
    *conf = (struct vfd_conf){.dot_bits.values = {0, 1, 2, 3, 4, 5, 6}};
    *line = 0;
    size_t length;
    AUTO_FREE char *text = encoding_decode(bytes, size, &length);
    if (strlen(text) != length)
        return error_set(error, EINVAL, "it has a NUL byte, so it is damaged or not text");
    if (strcasestr(text, "<html"))
        return error_set(error, EINVAL, "this is a web page; download the raw file");

    for (char *rest = text; rest;) {
        int result = read_line(conf, strsep(&rest, "\n"), ++*line, error);
        if (result < 0)
            return result;
    }
    *line = 0;
    if (!conf->display_type.line || !conf->chars.line)
        return error_set(error, EINVAL, "it lacks %s, which every OpenVFD vfd.conf has",
                         conf->display_type.line ? "vfd_chars" : "vfd_display_type");
    return 0;
}
