/* Each kind of section in a configuration file, in the order that they are read. Errors go to the
 * document. What was read may be incomplete after one, but can always be freed. */
#pragma once

#include "config/config.h"
#include "section.h"

void broker_read(struct broker_config *broker, struct section section);

/* Reads [panel] sections but for their actions, and gives each panel its own display. The board of
 * a panel is NULL after an error. sections[i] becomes the section of panels[i]. */
void panel_sections_read(struct config *config, struct document *document,
                         struct section *sections[PANELS_MAX]);

/* Where each pin of a panel was named; NULL where it was not. */
enum pin_role { PIN_STB, PIN_CLK, PIN_DIN, PIN_DOUT, PIN_ROLE_COUNT };
struct pin_settings {
    const struct setting *roles[PIN_ROLE_COUNT];
};

/* Reads the wiring of the last panel so far, and checks it against those before it. */
void wiring_read(struct config *config, struct section *section, struct pin_settings *pins);

void chords_read(struct panel_config *panel, struct section *section);

/* Names the display after its section, and adds it to the configuration. */
struct display_config *displays_add(struct config *config, const struct section *section);

void displays_read(struct config *config, struct document *document);

/* The index of the display, or of the panel, that setting names; else an error and -ENOENT. */
int displays_resolve(const struct config *config, const struct setting *setting, const char *name,
                     bool only_panels);

/* Whether an error has left it unknown how many digits the display has. */
bool displays_is_faulty(const struct config *config, size_t display);

void pages_read(struct config *config, struct document *document);

void actions_read(const struct config *config, struct panel_config *panel, struct section *section);

/* Once displays and actions have had their turn. */
void panel_finish(struct config *config, size_t panel, struct section *section);
