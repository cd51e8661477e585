#include "document.h"

#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/utf8.h"
#include "encoding.h"

/* Above what the other limits allow, and low enough that searching for repeats stays quick. */
enum { SECTIONS_MAX = 512, SETTINGS_MAX = 512 };

struct parser {
    struct document *document;
    char *rest;
    unsigned line;
    struct section *section; /* NULL before the first heading and after a faulty one */
    bool saw_heading;
};

#define NOT_UTF8                                                                                   \
    "is not UTF-8: the file seems to be in a legacy code page such as Windows-1252; save it as "   \
    "UTF-8"

/* No message here quotes its line, which could hold a password. */
static void parser_error(struct parser *parser, const char *cause)
{
    diagnostics_add(&parser->document->diagnostics, parser->line, "%s", cause);
}

/* Returns array with room for one more item, or NULL. Capacities are powers of two. */
static void *grow(struct parser *parser, void *array, size_t count, size_t item_size)
{
    if (count & (count - 1))
        return array;
    return diagnostics_allocated(&parser->document->diagnostics,
                                 reallocarray(array, count ? 2 * count : 1, item_size));
}

static void add_section(struct parser *parser, const char *word, const char *name)
{
    struct document *document = parser->document;
    if (document->section_count == SECTIONS_MAX) {
        diagnostics_add(&document->diagnostics, parser->line, "more than %d sections",
                        SECTIONS_MAX);
        parser->rest = NULL;
        return;
    }
    struct section *sections =
        grow(parser, document->sections, document->section_count, sizeof(*sections));
    if (!sections)
        return;
    document->sections = sections;
    parser->section = &sections[document->section_count++];
    *parser->section = (struct section){
        .diagnostics = &document->diagnostics, .line = parser->line, .word = word, .name = name};
}

static void read_heading(struct parser *parser, char *line)
{
    parser->saw_heading = true;
    parser->section = NULL;
    char *close = strchr(line, ']');
    if (!close) {
        parser_error(parser, "the section heading lacks its closing ]");
        return;
    }
    const char *after = syntax_skip_blanks(close + 1);
    if (*after && !syntax_starts_comment(after))
        parser_error(parser,
                     "text after the section heading; start a new line, or a comment with #");

    *close = '\0';
    syntax_plain_spaces(line, close);
    char *rest = line + 1;
    bool is_utf8 = utf8_is_valid(rest);
    char *word = syntax_next_word(&rest, " ");
    struct value name;
    if (!is_utf8) {
        parser_error(parser, "the section heading " NOT_UTF8);
    } else if (!word) {
        parser_error(parser, "the section heading is empty");
    } else if (!syntax_value(rest, &name)) {
        parser_error(parser, "the section's name lacks its closing quote");
    } else {
        syntax_lower_case(word);
        add_section(parser, word, name.text);
    }
}

static bool has_control_character(const char *text)
{
    while (*text) {
        uint32_t character = utf8_next(&text);
        if ((character < 0x20 && character != '\t') || (character >= 0x7F && character < 0xA0))
            return true;
    }
    return false;
}

static bool read_value(struct parser *parser, char *raw, struct value *value)
{
    if (!syntax_value(raw, value))
        parser_error(parser, "the value starts with a quote but does not end with one");
    else if (strlen(value->text) > CONFIG_VALUE_BYTES_MAX)
        diagnostics_add(&parser->document->diagnostics, parser->line,
                        "the value is longer than the limit of %d bytes", CONFIG_VALUE_BYTES_MAX);
    else if (!utf8_is_valid(value->text))
        parser_error(parser, "the value " NOT_UTF8);
    else if (has_control_character(value->text))
        parser_error(parser, "the value holds a control character");
    else
        return true;
    *raw = '\0';
    *value = (struct value){.text = raw};
    return false;
}

static void add_setting(struct parser *parser, char *name, char *raw)
{
    struct section *section = parser->section;
    for (size_t i = 0; i < section->setting_count; i++) {
        if (strcmp(section->settings[i].name, name) == 0) {
            diagnostics_add(section->diagnostics, parser->line,
                            "\"%.64s\" is repeated: it was already set on line %u", name,
                            section->settings[i].line);
            return;
        }
    }
    if (section->setting_count == SETTINGS_MAX) {
        diagnostics_add(section->diagnostics, parser->line, "more than %d settings in one section",
                        SETTINGS_MAX);
        parser->section = NULL;
        return;
    }
    struct setting *settings =
        grow(parser, section->settings, section->setting_count, sizeof(*settings));
    if (!settings)
        return;
    section->settings = settings;
    struct setting *setting = &settings[section->setting_count++];
    *setting =
        (struct setting){.diagnostics = section->diagnostics, .line = parser->line, .name = name};
    setting->garbled = !read_value(parser, raw, &setting->value);
}

static void read_setting(struct parser *parser, char *line)
{
    char *separator = line + strcspn(line, "=:");
    if (!*separator || separator == line) {
        parser_error(parser, "expected NAME = VALUE, a [section], or a comment that starts with #");
        return;
    }
    *separator = '\0';
    syntax_plain_spaces(line, separator);
    syntax_lower_case(line);
    char *name = syntax_next_word(&line, " ");

    if (!utf8_is_valid(name))
        parser_error(parser, "the setting's name " NOT_UTF8);
    else if (*line)
        diagnostics_add(&parser->document->diagnostics, parser->line,
                        "expected = after \"%s\": a setting's name has no spaces", name);
    else if (!parser->saw_heading)
        parser_error(parser, "a setting before the first [section] heading");
    else if (parser->section)
        add_setting(parser, name, separator + 1);
}

bool document_parse(struct document *document, const char *path, const void *bytes, size_t size)
{
    *document = (struct document){.diagnostics.path = path};
    struct diagnostics *diagnostics = &document->diagnostics;
    if (size > CONFIG_FILE_BYTES_MAX) {
        diagnostics_add(diagnostics, 0, "it is larger than the limit of %d KiB",
                        CONFIG_FILE_BYTES_MAX / 1024);
        return false;
    }
    size_t length;
    document->text = diagnostics_allocated(diagnostics, encoding_decode(bytes, size, &length));
    if (!document->text)
        return false;
    if (strlen(document->text) != length) {
        diagnostics_add(diagnostics, 1 + syntax_count(document->text, '\n'),
                        "a NUL byte: the file is damaged, or not text");
        return false;
    }
    struct parser parser = {.document = document, .rest = document->text};
    while (parser.rest) {
        char *line = syntax_skip_blanks(strsep(&parser.rest, "\n"));
        parser.line++;
        if (*line == '[')
            read_heading(&parser, line);
        else if (*line && !syntax_starts_comment(line))
            read_setting(&parser, line);
    }
    return true;
}

int document_finish(struct document *document, const struct config_reporter *reporter)
{
    for (size_t i = 0; i < document->section_count; i++)
        free(document->sections[i].settings);
    free(document->sections);
    free(document->text);
    return diagnostics_finish(&document->diagnostics, reporter);
}

int document_read_file(const char *path, char **bytes, size_t *size,
                       const struct config_reporter *reporter)
{
    struct error error;
    int result = file_read(path, CONFIG_FILE_BYTES_MAX, bytes, size, &error);
    if (result < 0) {
        struct diagnostics diagnostics = {.path = path};
        diagnostics_add(&diagnostics, 0, "cannot be read: %s", error.text);
        diagnostics_finish(&diagnostics, reporter);
    }
    return result;
}

struct section *document_take_named(struct document *document, const char *word)
{
    for (size_t i = 0; i < document->section_count; i++) {
        struct section *section = &document->sections[i];
        if (!section->taken && strcmp(section->word, word) == 0) {
            section->taken = true;
            return section;
        }
    }
    return NULL;
}

struct section document_take_single(struct document *document, const char *word)
{
    struct diagnostics *diagnostics = &document->diagnostics;
    const struct section *first = document_take_named(document, word);
    if (!first)
        return (struct section){.diagnostics = diagnostics, .word = word, .name = ""};
    if (*first->name)
        diagnostics_add(diagnostics, first->line, "[%s] takes no name", word);
    for (const struct section *again; (again = document_take_named(document, word));)
        diagnostics_add(diagnostics, again->line, "[%s] is repeated: it began on line %u", word,
                        first->line);
    return *first;
}

size_t document_count(const struct document *document, const char *word)
{
    size_t count = 0;
    for (size_t i = 0; i < document->section_count; i++)
        count += strcmp(document->sections[i].word, word) == 0;
    return count;
}

void document_refuse_rest(struct document *document, const char *const *words)
{
    for (size_t i = 0; i < document->section_count; i++) {
        const struct section *section = &document->sections[i];
        if (!section->taken)
            diagnostics_add(&document->diagnostics, section->line, "unknown section [%.64s]%s",
                            section->word, hint_among(section->word, words).text);
    }
}
