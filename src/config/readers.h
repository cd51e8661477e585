/* The reader of each kind of section, in the order that config.c calls them. Errors go to the
 * document. What was read may be incomplete after one. */
#pragma once

#include "section.h"

void broker_read(struct broker_config *broker, struct section *section);
void daemon_section_read(struct config *config, struct section *section);

/* Reads [panel] sections but for their actions, and gives each panel its own display. The board of
 * a panel is NULL after an error. sections[i] becomes the section of panels[i]. */
void panel_sections_read(struct config *config, struct document *document,
                         struct section *sections[PANELS_MAX]);

/* The index of a key among the panel's first `count`; else an error and -ENOENT. */
int panel_resolve_key(const struct panel_config *panel, size_t count, const struct setting *setting,
                      const char *name);

/* Where each pin of a panel was named; NULL where it was not. */
struct pin_settings {
    const struct setting *roles[PIN_COUNT];
};

/* Reads the wiring of the last panel so far, and checks it against those before it. */
void wiring_read(struct config *config, struct section *section, struct pin_settings *pins);

/* Warns of a line such as "GPIO 17" or "pin 11", which is valid as a name but surely not meant. */
void pin_check_typing(const struct setting *setting, const char *line, bool has_gpiochip);

/* Names the display after its section, and adds it to the configuration. */
struct display_config *displays_add(struct config *config, const struct section *section);

/* sections[i] becomes the section of displays[i]. */
void displays_read(struct config *config, struct document *document,
                   struct section *sections[DISPLAYS_MAX]);

/* The display that a section's `display` names, by default the only one with digits. */
size_t displays_read_own(const struct config *config, struct section *section);

/* The index of the display, or of the panel, that setting names; else an error and -ENOENT. */
int displays_resolve(const struct config *config, const struct setting *setting, const char *name,
                     bool only_panels);

/* Whether an error has left it unknown how many digits the display has. */
bool displays_is_faulty(const struct config *config, size_t display);

/* Adds the section's source to the configuration and returns its index, or NO_SOURCE if the section
 * has none of topic, file and system. With needs_number, any other value is unknown. */
int source_read(struct config *config, struct section *section, bool needs_number);

/* Takes a setting that is an error without a source. */
struct setting *source_take(struct section *section, const char *name, bool has_source);

/* Reads decimals, prefix, suffix, zeros and format, which are errors without a value to show. */
void number_style_read(struct number_style *style, struct section *section, bool has_value);

void indicator_read(struct config *config, struct section *section);

void dial_read(struct config *config, struct section *section);

/* The index of the dial that setting names; else an error and -ENOENT. */
int dials_resolve(const struct config *config, const struct setting *setting, const char *name);

void page_read(struct config *config, struct section *section);

/* Comes after all sources, to warn of those that would give a secret away. */
void keypad_read(struct config *config, struct section *section);

/* Comes late, because it must know which digits the displays have left to the panel. */
void panel_read_text(struct config *config, size_t panel, struct section *section);

/* Reads all on. lines. It comes late, because an action may name any display, page or dial. */
void triggers_read(struct config *config, struct document *document,
                   struct section *const *sections, command_reader reader);

/* The `publish` of a dial or a keypad. */
void publish_read(const struct config *config, struct publish_config *publish,
                  struct setting *setting);

/* Comes last, and only if the file has no error. */
void legibility_warn(const struct config *config, struct document *document,
                     struct section *const *display_sections,
                     const struct legibility_checks *checks);

/* An on. line, and the action that it becomes. */
struct action_line {
    const struct config *config;
    command_reader read_command; /* may be NULL */
    struct setting *setting;
    struct action_config *action;
    size_t own_display; /* what the action applies to unless it names another */
};

void action_read(const struct action_line *line);

bool action_is_verb(const char *word);

void warn_of_second_action(const struct setting *setting);
void warn_of_display_name(const struct action_line *line, const char *rest);
void warn_of_option(const struct setting *setting, const char *text);
void warn_of_odd_topic(const struct setting *setting, const char *topic, const char *payload);
void warn_of_broken_json(const struct setting *setting, const char *payload);
void warn_of_other_quotes(const struct setting *setting, const char *payload);
void warn_of_placeholder(const struct setting *setting, const char *payload);

/* text is a topic, a blank and a payload. */
void publish_read_message(const struct broker_config *broker, struct publish_config *publish,
                          const struct setting *setting, char *text);

/* Drops the double quotes around a payload, if it has them. */
char *payload_unquote(const struct setting *setting, char *payload);

void run_read_command(const struct action_line *line, char *command);
