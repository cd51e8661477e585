/* The inside of struct panels, for the files that work on it as a whole. */
#pragma once

#include "dial.h"
#include "display.h"
#include "gestures.h"
#include "panel.h"
#include "panel/panels.h"

/* What has been typed on a keypad. */
struct keypad {
    const struct keypad_config *config;
    char typed[ENTRY_LENGTH_MAX + 1];
    int64_t forget_ms;
};

struct indicators {
    const struct config *config;
    struct indicator_state list[SOURCES_MAX];
    uint64_t last_change_number;
    bool have_told_panels;
};

struct panels {
    const struct config *config;
    struct panels_listener listener;
    struct sources *sources;
    struct indicators indicators;
    struct panel list[PANELS_MAX];
    struct gestures gestures[PANELS_MAX];
    struct display *displays[DISPLAYS_MAX];
    struct dial dials[DIALS_MAX];
    uint64_t reported_dial_serials[DIALS_MAX];
    struct keypad keypads[KEYPADS_MAX];
    bool state_changed[DISPLAYS_MAX];
    int64_t wall_offset_ms; /* the wall clock less the monotonic one */
    bool keys_are_late;     /* only during panels_set_keys */
    bool shut_down;
};

/* Tells each panel whose indicators have changed. */
void indicators_update(struct indicators *indicators, const struct sources *sources,
                       struct panel panels[], int64_t now_ms);

/* An indicator that is restored with the same value has not changed, so a command that came after
 * that value stands. */
void indicators_save(const struct indicators *indicators, struct snapshot *snapshot);
void indicators_restore(struct indicators *indicators, const struct snapshot *snapshot,
                        const struct sources *sources);

/* Takes any key event. Returns true, and fills entry, if that completes one. */
MUST_CHECK bool keypad_take_key(struct keypad *keypad, const struct key_event *event,
                                struct display *display, int64_t now_ms,
                                char entry[ENTRY_LENGTH_MAX + 1]);

/* actions.c runs actions, whatever set them off. An action never sets off another at once, so they
 * cannot loop. */

/* What set an action off. */
struct trigger {
    struct moment when;
    const char *panel; /* the name of the panel or display where it happened */
    const char *dial;  /* whose change it is, or NULL */
    const char *key;   /* the key's name, or NULL */
    const char *event; /* such as "click", "countdown_finished", "change" or "entry"; or NULL */
    const char *value; /* a dial's value or an entry, or NULL */
    bool is_secret;    /* the value must not reach the log */
    bool is_late;      /* only what stays on the panel is done */
    bool is_by_user;   /* someone is looking, so a countdown that is changed comes to the top */
    int loss_display;  /* says so if a publish action is lost; -1: none */
};

void action_run(struct panels *panels, const struct action_config *action,
                const struct trigger *trigger);
void actions_run(struct panels *panels, const struct action_list *actions,
                 const struct trigger *trigger);

/* triggers.c handles a key event, a countdown's end, a dial's change and a keypad's entry. It tells
 * the listener of each, and runs its actions. */

/* The callback of struct gestures. userdata is the panels. */
void triggers_take_key_event(void *userdata, const struct key_event *event, struct moment when);

void triggers_finish_countdowns(struct panels *panels, struct moment now);

/* Returns the next deadline. */
int64_t triggers_advance_dials(struct panels *panels, struct moment now);

/* For shut-down: sends the dials that have not yet come to rest. */
void triggers_flush_dials(struct panels *panels, struct moment now);
