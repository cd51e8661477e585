/* Runs actions, whatever set them off. An action never sets off another at once, so they cannot
 * loop. */
#pragma once

#include "parts.h"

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
