/*
 * An INI file as sections and settings with their lines, for configuration and board files alike.
 *
 * There is no list of valid names. A section or a setting exists because a reader takes it by name.
 * The document notes each name that was asked for, and later uses them to explain what is left.
 */
#pragma once

#include "base/memory.h"
#include "diagnostics.h"
#include "hint.h"
#include "syntax.h"

struct setting {
    struct arena *arena;
    struct diagnostics *diagnostics;
    unsigned line;
    char *name;         /* in lower case */
    struct value value; /* valid UTF-8; whoever takes the setting may cut it into words */
    bool garbled;       /* its line has an error already, and its value is empty */
    bool taken;
};

enum { KINDS_MAX = 15, KIND_SETTINGS_MAX = 63 };

/* What the readers have asked for, in that order. Each list ends with NULL. */
struct known_names {
    const char *words[KINDS_MAX + 1];
    const char *settings[KINDS_MAX][KIND_SETTINGS_MAX + 1]; /* for each of those kinds of section */
};

struct section {
    struct document *document;
    struct arena *arena;
    struct diagnostics *diagnostics;
    unsigned line;
    const char *word; /* "panel", in lower case */
    const char *name; /* "desk"; empty if there is none */
    struct setting *settings;
    size_t setting_count;
    bool taken;
    size_t kind;  /* once it is taken: the index of its word among the known names */
    bool is_read; /* a setting was asked for, so those that are left are unknown */
};

struct document {
    struct arena *arena;    /* gets all that the readers allocate */
    struct arena own_arena; /* for document_load and document_make_blank */
    struct diagnostics diagnostics;
    char *text; /* all the strings above point into it */
    struct section *sections;
    size_t section_count;
    struct section absent; /* stands in for a section that the file lacks */
    struct known_names known;
};

/* Leaves out what is malformed or repeated, with an error. Returns false if it could not look at
 * the lines at all. Either way, end with document_finish. */
bool document_parse(struct document *document, struct arena *arena, const char *path,
                    const void *bytes, size_t size);

/* Reports the errors and frees the document; returns as diagnostics_finish does. */
int document_finish(struct document *document, const struct config_reporter *reporter);

/* The bytes for document_parse, which the caller frees. Reports a failure. */
MUST_CHECK int document_read_file(const char *path, char **bytes, size_t *size,
                                  const struct config_reporter *reporter);

/* Both of those, to look at a few settings. document_finish also frees what their readers allocate.
 */
MUST_CHECK int document_load(struct document *document, const char *path,
                             const struct config_reporter *reporter);

/* Forgets the errors so far that lie in other sections than [word]. */
void document_mind_only(struct document *document, const char *word);

/* Every word and name below must be a string constant. */

/* The section [word], with the settings of all that have this heading. An absent one comes back
 * empty, with line 0, and lasts until the next call. */
struct section *document_take_single(struct document *document, const char *word);

/* The next section [word NAME] that has not been taken; NULL after the last. */
struct section *document_take_named(struct document *document, const char *word);

/* The section [word NAME] that document_take_named gave as number `index`, from 0. */
struct section *document_section(struct document *document, const char *word, size_t index);

/* Zeroed room for an item for each [word NAME]. Those past count_max get an error, and
 * document_take_named skips them. */
void *document_allocate(struct document *document, const char *word, size_t count_max,
                        size_t item_size);

/* The setting, whose name has no dot, or NULL if it is absent. Take every setting whatever the
 * others say, and then refuse it if it does not apply: one that is not asked for in an empty
 * section is missing from hints. */
struct setting *section_take(struct section *section, const char *name);

/* Adds the setting with no line, unless the section has it; returns whether it did. The text is
 * not copied. Call it before any setting is taken, as it moves them. */
bool section_add_default(struct section *section, const char *name, char *text);

/* For a pattern such as "chord.NAME": the next setting that starts with "chord.", or NULL. */
struct setting *section_take_next(struct section *section, const char *pattern);

/* Zeroed room for an item for each of those. */
void *section_allocate(struct section *section, const char *pattern, size_t item_size);

/* Whether a section that was read has a setting that was not taken. */
bool document_has_unknown_setting(const struct document *document);

/* Makes a document with the known names of `document`, and one empty section of each kind. Reading
 * it adds the settings of the kinds that the file lacks. */
void document_make_blank(struct document *blank, const struct document *document);

/* An error with a hint for each section and setting that was not taken. */
void document_refuse_rest(struct document *document);
