#include "document.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/utf8.h"
#include "config/config.h"

/* Above what the other limits allow, and low enough that searching for repeats stays quick. */
enum { SECTIONS_MAX = 1024, SETTINGS_MAX = 512 };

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

static void add_section(struct parser *parser, const char *word, const char *name)
{
    struct document *document = parser->document;
    if (document->section_count == SECTIONS_MAX) {
        diagnostics_add(&document->diagnostics, parser->line, "more than %d sections",
                        SECTIONS_MAX);
        parser->rest = NULL;
        return;
    }
    document->sections =
        xreallocarray(document->sections, document->section_count + 1, sizeof(struct section));
    parser->section = &document->sections[document->section_count++];
    *parser->section = (struct section){.document = document,
                                        .arena = document->arena,
                                        .diagnostics = &document->diagnostics,
                                        .line = parser->line,
                                        .word = word,
                                        .name = name};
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

static bool read_value(struct parser *parser, const char *name, char *raw, struct value *value)
{
    bool is_list = strcmp(name, "map") == 0 || strcmp(name, "where") == 0;
    if (!(is_list ? syntax_list_value : syntax_value)(raw, value))
        parser_error(parser, is_list ? "a double quote is opened and not closed"
                                     : "the value starts with a quote but does not end with one");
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

/* Returns the new setting, with no value yet; or NULL after an error. */
static struct setting *add_setting(struct section *section, char *name, unsigned line)
{
    bool may_repeat = strncmp(name, "on.", 3) == 0; /* an event may have several actions */
    for (size_t i = 0; !may_repeat && i < section->setting_count; i++) {
        if (strcmp(section->settings[i].name, name) == 0) {
            diagnostics_add(section->diagnostics, line,
                            "\"%.64s\" is repeated: it was already set on line %u", name,
                            section->settings[i].line);
            return NULL;
        }
    }
    if (section->setting_count == SETTINGS_MAX) {
        diagnostics_add(section->diagnostics, section->line, "more than %d settings in one section",
                        SETTINGS_MAX);
        return NULL;
    }
    section->settings =
        xreallocarray(section->settings, section->setting_count + 1, sizeof(struct setting));
    struct setting *setting = &section->settings[section->setting_count++];
    *setting = (struct setting){
        .arena = section->arena, .diagnostics = section->diagnostics, .line = line, .name = name};
    return setting;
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

    struct setting *setting = NULL;
    if (!utf8_is_valid(name))
        parser_error(parser, "the setting's name " NOT_UTF8);
    else if (*line)
        diagnostics_add(&parser->document->diagnostics, parser->line,
                        "expected = after \"%s\": a setting's name has no spaces", name);
    else if (!parser->saw_heading)
        parser_error(parser, "a setting before the first [section] heading");
    else if (parser->section)
        setting = add_setting(parser->section, name, parser->line);
    if (setting)
        setting->garbled = !read_value(parser, name, separator + 1, &setting->value);
}

bool document_parse(struct document *document, struct arena *arena, const char *path,
                    const void *bytes, size_t size)
{
    *document = (struct document){.arena = arena, .diagnostics.path = path};
    struct diagnostics *diagnostics = &document->diagnostics;
    if (size > CONFIG_FILE_BYTES_MAX) {
        diagnostics_add(diagnostics, 0, "it is larger than the limit of %d KiB",
                        CONFIG_FILE_BYTES_MAX / 1024);
        return false;
    }
    size_t length;
    document->text = encoding_decode(bytes, size, &length);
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
    free(document->absent.settings);
    free(document->sections);
    free(document->text);
    arena_clear(&document->own_arena);
    return diagnostics_finish(&document->diagnostics, reporter);
}

int document_read_file(const char *path, char **bytes, size_t *size,
                       const struct config_reporter *reporter)
{
    struct error error;
    int result = file_read(path, CONFIG_FILE_BYTES_MAX, bytes, size, &error);
    if (result < 0) {
        error_set(&error, -result, "cannot be read: %s", error.text);
        diagnostics_report_one(reporter, path, error.text);
    }
    return result;
}

int document_load(struct document *document, const char *path,
                  const struct config_reporter *reporter)
{
    AUTO_FREE char *bytes = NULL;
    size_t size;
    int result = document_read_file(path, &bytes, &size, reporter);
    if (result >= 0)
        document_parse(document, &document->own_arena, path, bytes, size);
    return result;
}

/* A pattern such as "chord.NAME" matches every name that starts with "chord.". */
static bool matches(const char *name, const char *pattern)
{
    return *name == *pattern && strncmp(name, pattern, strcspn(pattern, ".") + 1) == 0;
}

/* The index of the pattern that the name matches, or else of the NULL that ends the list. */
static size_t find_name(const char *const *patterns, const char *name)
{
    size_t index = 0;
    while (patterns[index] && patterns[index] != name && !matches(name, patterns[index]))
        index++;
    return index;
}

/* Adds the name to the list, unless it is there. Returns its index. */
static size_t note_name(const char **names, size_t count_max, const char *name)
{
    size_t index = find_name(names, name);
    if (index == count_max)
        abort(); /* the readers ask for more names than struct known_names holds */
    if (!names[index])
        names[index] = name;
    return index;
}

struct section *document_take_named(struct document *document, const char *word)
{
    size_t kind = note_name(document->known.words, KINDS_MAX, word);
    for (size_t i = 0; i < document->section_count; i++) {
        struct section *section = &document->sections[i];
        if (!section->taken && strcmp(section->word, word) == 0) {
            section->taken = true;
            section->kind = kind;
            section->word = word; /* the constant, which outlives the document */
            return section;
        }
    }
    return NULL;
}

struct section *document_section(struct document *document, const char *word, size_t index)
{
    struct section *section = document->sections;
    while (strcmp(section->word, word) != 0 || index-- > 0)
        section++;
    return section;
}

struct section *document_take_single(struct document *document, const char *word)
{
    struct diagnostics *diagnostics = &document->diagnostics;
    free(document->absent.settings);
    document->absent = (struct section){.document = document,
                                        .arena = document->arena,
                                        .diagnostics = diagnostics,
                                        .word = word,
                                        .name = "",
                                        .kind = note_name(document->known.words, KINDS_MAX, word)};
    struct section *first = document_take_named(document, word);
    for (struct section *part = first; part; part = document_take_named(document, word)) {
        if (*part->name)
            diagnostics_add(diagnostics, part->line, "[%s] takes no name", word);
        for (size_t i = 0; part != first && i < part->setting_count; i++) {
            struct setting *copy =
                add_setting(first, part->settings[i].name, part->settings[i].line);
            if (copy)
                *copy = part->settings[i];
        }
    }
    return first ? first : &document->absent;
}

void document_mind_only(struct document *document, const char *word)
{
    /* With no such section every error counts: the faulty line may be meant as its heading. */
    unsigned from = 1;
    for (size_t i = 0; i < document->section_count; i++) {
        if (strcmp(document->sections[i].word, word) != 0)
            continue;
        diagnostics_forget(&document->diagnostics, from, document->sections[i].line);
        from = i + 1 < document->section_count ? document->sections[i + 1].line : UINT_MAX;
    }
    if (from > 1)
        diagnostics_forget(&document->diagnostics, from, UINT_MAX);
}

void *document_allocate(struct document *document, const char *word, size_t count_max,
                        size_t item_size)
{
    size_t count = 0;
    for (size_t i = 0; i < document->section_count; i++) {
        struct section *section = &document->sections[i];
        if (strcmp(section->word, word) == 0 && ++count > count_max) {
            diagnostics_add(section->diagnostics, section->line, "there may be at most %zu %ss",
                            count_max, word);
            section->taken = true;
        }
    }
    return arena_calloc(document->arena, count, item_size);
}

static struct setting *take_setting(struct section *section, const char *name, bool skip_taken)
{
    note_name(section->document->known.settings[section->kind], KIND_SETTINGS_MAX, name);
    section->is_read = true;
    for (size_t i = 0; i < section->setting_count; i++) {
        struct setting *setting = &section->settings[i];
        if (matches(setting->name, name) && !(skip_taken && setting->taken)) {
            setting->taken = true;
            return setting;
        }
    }
    return NULL;
}

struct setting *section_take(struct section *section, const char *name)
{
    return take_setting(section, name, false);
}

bool section_add_default(struct section *section, const char *name, char *text)
{
    if (section_take(section, name))
        return false;
    struct setting *setting = add_setting(section, arena_strdup(section->arena, name), 0);
    if (setting)
        setting->value = (struct value){.text = text};
    return setting != NULL;
}

struct setting *section_take_next(struct section *section, const char *pattern)
{
    return take_setting(section, pattern, true);
}

void *section_allocate(struct section *section, const char *pattern, size_t item_size)
{
    size_t count = 0;
    for (size_t i = 0; i < section->setting_count; i++)
        count += matches(section->settings[i].name, pattern);
    return arena_calloc(section->arena, count, item_size);
}

static bool is_unknown(const struct section *section, const struct setting *setting)
{
    return section->is_read && !setting->taken && !setting->garbled;
}

bool document_has_unknown_setting(const struct document *document)
{
    for (size_t i = 0; i < document->section_count; i++)
        for (size_t j = 0; j < document->sections[i].setting_count; j++)
            if (is_unknown(&document->sections[i], &document->sections[i].settings[j]))
                return true;
    return false;
}

void document_make_blank(struct document *blank, const struct document *document)
{
    /* Nobody reads its errors, and none is kept after an overflow. */
    *blank = (struct document){
        .arena = &blank->own_arena, .diagnostics.overflowed = true, .known = document->known};
    for (const char *const *word = document->known.words; *word; word++)
        add_section(&(struct parser){.document = blank}, *word, "");
}

static struct hint hint_for_section(const struct section *section)
{
    const char *const *words = section->document->known.words;
    for (size_t i = 0; words[i]; i++) {
        size_t length = strlen(words[i]);
        if (strncmp(section->word, words[i], length) == 0 &&
            ispunct((unsigned char)section->word[length])) {
            struct hint hint = {""};
            hint_append(&hint, "; a blank goes before a name: [%s %.32s]", words[i],
                        section->word + length + 1);
            return hint;
        }
    }
    return hint_among(section->word, words);
}

static struct hint hint_for_setting(const struct section *section, const char *name)
{
    const struct known_names *known = &section->document->known;
    const char *const *names = known->settings[section->kind];
    struct hint homes = {""};
    for (size_t i = 0; known->words[i]; i++)
        if (known->settings[i][find_name(known->settings[i], name)])
            hint_append(&homes, "%s[%s]", *homes.text ? " or " : "", known->words[i]);
    if (!*homes.text)
        return hint_among(name, names);
    struct hint hint = hint_from(&(struct spelling){.nearest = hint_find_synonym(name, names)});
    hint_append(&hint, "%s belongs in %s", *hint.text ? " If not, it" : "; it", homes.text);
    return hint;
}

void document_refuse_rest(struct document *document)
{
    for (size_t i = 0; i < document->section_count; i++) {
        const struct section *section = &document->sections[i];
        if (!section->taken)
            diagnostics_add(section->diagnostics, section->line, "unknown section [%.64s]%s",
                            section->word, hint_for_section(section).text);
        for (size_t j = 0; j < section->setting_count; j++) {
            const struct setting *setting = &section->settings[j];
            if (is_unknown(section, setting))
                diagnostics_add(section->diagnostics, setting->line,
                                "unknown setting \"%.64s\" in [%s]%s", setting->name, section->word,
                                hint_for_setting(section, setting->name).text);
        }
    }
}
