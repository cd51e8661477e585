/* [page] sections. */
#include "base/time_format.h"
#include "readers.h"

enum { TURN_MS_DEFAULT = 5000 };

const char *const ALIGN_NAMES[] = {"", "left", "center", "right", NULL};

static char *read_time_format(const struct setting *setting)
{
    if (!setting_has_value(setting))
        return NULL;
    setting_check_comment(setting);
    const char *format = setting->value.text;
    struct error error;
    if (word_to_bool(format) == 1)
        format = TIME_FORMAT_DEFAULT;
    else if (!strchr(format, '%'))
        setting_error(setting, "clock must be yes or a format such as %%H.%%M, not \"%.64s\"",
                      format);
    else if (utf8_length(format) > TEXT_LENGTH_MAX)
        setting_error(setting, "the clock format has more than %d characters", TEXT_LENGTH_MAX);
    else if (time_format_check(format, &error) < 0)
        setting_error(setting, "%s", error.text);
    return arena_strdup(setting->arena, format);
}

/* In the order of enum value_format. */
static const char *const format_words[] = {"number", "duration", "text", "until", "since", NULL};

static void read_style(struct number_style *style, struct section *section, bool has_value,
                       enum value_format format)
{
    const struct setting *decimals = source_take(section, "decimals", has_value);
    const struct setting *zeros = source_take(section, "zeros", has_value);
    style->decimals = decimals ? (int)setting_number(decimals, 0, DECIMALS_MAX, 0) : -1;
    style->zeros = setting_bool(zeros, false);
    style->prefix = setting_text(source_take(section, "prefix", has_value), AFFIX_LENGTH_MAX);
    style->suffix = setting_text(source_take(section, "suffix", has_value), AFFIX_LENGTH_MAX);
    style->is_duration =
        format == FORMAT_DURATION || format == FORMAT_UNTIL || format == FORMAT_SINCE;
    if (format != FORMAT_NUMBER && (decimals || zeros))
        setting_error(decimals ? decimals : zeros, "a %s has neither decimals nor zeros",
                      style->is_duration      ? "duration"
                      : format == FORMAT_TEXT ? "text"
                                              : "time");
}

void number_style_read(struct number_style *style, struct section *section, bool has_value)
{
    static const char *const words[] = {"number", "duration", NULL};
    int format = setting_choice(source_take(section, "format", has_value), words, FORMAT_NUMBER);
    read_style(style, section, has_value, (enum value_format)format);
}

/* Only a page that has a source of its own may take its value for a text or a time. */
static void read_source_format(struct page_config *page, struct source_config *source,
                               struct section *section)
{
    const struct setting *format = section_take(section, "format");
    if (format && strchr(format->value.text, '%')) {
        page->format = FORMAT_TIME;
        page->time_format = read_time_format(format);
    } else if (format && *format->value.text && word_find(format->value.text, format_words) < 0) {
        setting_error(format, "format cannot be \"%.64s\"%s (a time's format is like %%H:%%M)",
                      format->value.text, hint_among(format->value.text, format_words).text);
    } else {
        page->format = (enum value_format)setting_choice(format, format_words, FORMAT_NUMBER);
    }
    read_style(&page->style, section, true, page->format);
    source->format = page->format;
    if (page->format == FORMAT_TEXT && (source->scale != 1 || source->offset != 0))
        setting_error(format,
                      "a text is shown as it was written, so scale and offset do not apply");
    else if (page->format >= FORMAT_TEXT && source->is_rate)
        setting_error(format, "a rate is a number, so format can only be number or duration");
}

static void read_time_zone(struct config *config, struct page_config *page,
                           const struct setting *setting)
{
    struct error error;
    page->time_zone = setting_copy(setting);
    if (page->time_zone && !page->clock && page->format < FORMAT_UNTIL)
        setting_error(setting, "timezone applies only to a clock, or with a format for a time");
    else if (page->time_zone && time_zone_check(page->time_zone, &error) < 0)
        setting_error(setting, "%s", error.text);
    if (page->source != NO_SOURCE)
        config->sources[page->source].time_zone = page->time_zone;
}

static void read_skip(struct page_config *page, struct section *section)
{
    static const char *const words[] = {"never", "unknown", "always", NULL};
    const struct setting *skip = section_take(section, "skip");
    page->skip = (enum page_skip)setting_choice(skip, words, SKIP_NEVER);
    if (page->skip == SKIP_UNKNOWN && (page->clock || page->text))
        setting_error(skip, "skip = unknown applies only with a topic, file, system or dial");
}

/* What a dial's page does not set is as the dial has it. */
static void inherit_style(struct number_style *style, const struct number_style *dial,
                          struct section *section)
{
    if (style->decimals < 0)
        style->decimals = dial->decimals;
    if (!style->prefix)
        style->prefix = dial->prefix;
    if (!style->suffix)
        style->suffix = dial->suffix;
    if (!section_take(section, "zeros"))
        style->zeros = dial->zeros;
    if (!section_take(section, "format"))
        style->is_duration = dial->is_duration;
}

static void read_content(struct config *config, struct page_config *page, struct section *section)
{
    page->source = source_read(config, section, false);
    const struct setting *clock = section_take(section, "clock");
    const struct setting *text = section_take(section, "text");
    const struct setting *dial = section_take(section, "dial");
    int count = (page->source != NO_SOURCE) + (dial != NULL) + (clock != NULL) + (text != NULL);
    if (count != 1)
        section_error(section, "the page %s one of topic, file, system, dial, clock and text",
                      count == 0 ? "needs" : "may have only");
    page->clock = read_time_format(clock);
    page->text = setting_text(text, TEXT_LENGTH_MAX);
    if (page->source != NO_SOURCE)
        read_source_format(page, &config->sources[page->source], section);
    else
        number_style_read(&page->style, section, dial || count == 0);
    read_time_zone(config, page, section_take(section, "timezone"));
    read_skip(page, section);
    page->dial =
        dial && setting_has_value(dial) ? dials_resolve(config, dial, dial->value.text) : -1;
    if (page->dial >= 0)
        inherit_style(&page->style, &config->dials[page->dial].style, section);
    if (page->dial >= 0 && config->dials[page->dial].choices)
        page->format = FORMAT_TEXT;
}

static void read_blink(struct page_config *page, const struct setting *setting)
{
    if (!setting_has_value(setting))
        return;
    page->blink = word_to_bool(setting->value.text) == 1;
    page->blink_colon = strcasecmp(setting->value.text, "colon") == 0;
    if (page->blink_colon && !page->clock)
        setting_error(setting, "blink = colon applies only to a clock");
    else if (!page->blink_colon && word_to_bool(setting->value.text) < 0)
        setting_error(setting, "blink must be yes, no or colon, not \"%.64s\"",
                      setting->value.text);
}

void page_read(struct config *config, struct section *section)
{
    struct page_config *page = &config->pages[config->page_count++];
    section_read_name(section, page->name);
    read_content(config, page, section);
    bool is_with_dial = page->dial >= 0 && !section_take(section, "display");
    page->display =
        is_with_dial ? config->dials[page->dial].display : displays_read_own(config, section);

    int align = setting_choice(section_take(section, "align"), &ALIGN_NAMES[ALIGN_LEFT], -1);
    page->align = align < 0 ? ALIGN_DEFAULT : (enum align)(ALIGN_LEFT + align);
    read_blink(page, section_take(section, "blink"));
    page->scroll_ms = (unsigned)setting_time_ms(section_take(section, "scroll_ms"), SCROLL_MS_MIN,
                                                SCROLL_MS_MAX, SCROLL_MS_DEFAULT);
    page->turn_ms =
        setting_time_ms(section_take(section, "seconds"), 0, TIME_MS_MAX, TURN_MS_DEFAULT);
}
