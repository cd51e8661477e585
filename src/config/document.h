/* An INI file as sections and settings with their lines. Every configuration and board file comes
 * through here, so this is where the ways that people save files stop to matter. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "diagnostics.h"
#include "syntax.h"

struct setting {
    struct diagnostics *diagnostics;
    unsigned line;
    char *name;         /* in lower case */
    struct value value; /* valid UTF-8; whoever takes the setting may cut it into words */
    bool garbled;       /* its line has an error already, and its value is empty */
    bool taken;
};

struct section {
    struct diagnostics *diagnostics;
    unsigned line;
    const char *word; /* "panel", in lower case */
    const char *name; /* "desk"; empty if there is none */
    struct setting *settings;
    size_t setting_count;
    bool taken;
};

struct document {
    struct diagnostics diagnostics;
    char *text; /* all the strings above point into it */
    struct section *sections;
    size_t section_count;
};

/* Leaves out what is malformed or repeated, with an error. Returns false if it could not look at
 * the lines at all. Either way, end with document_finish. */
bool document_parse(struct document *document, const char *path, const void *bytes, size_t size);

/* Reports the errors and frees the document; returns as diagnostics_finish does. */
int document_finish(struct document *document, const struct config_reporter *reporter);

/* The bytes for document_parse, which the caller frees. Reports a failure. */
int document_read_file(const char *path, char **bytes, size_t *size,
                       const struct config_reporter *reporter);

/* The section [word], of which there may be one. An absent one comes back empty, with line 0. */
struct section document_take_single(struct document *document, const char *word);

/* The next section [word NAME] that has not been taken; NULL after the last. */
struct section *document_take_named(struct document *document, const char *word);
size_t document_count(const struct document *document, const char *word);

/* An error for each section that was not taken. words ends with NULL. */
void document_refuse_rest(struct document *document, const char *const *words);
