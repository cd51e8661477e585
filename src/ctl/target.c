#include "target.h"

#include <sys/param.h>

#include "base/clock.h"
#include "base/spelling.h"
#include "base/text.h"
#include "output.h"

enum { RETRY_MS = 250 };

#define NEEDS_NAMES "name the panel with --node and --panel"

struct choice {
    const struct entry *last;
    size_t count;
    bool has_several_nodes;
    struct word_list names;
};

static void choice_add(struct choice *choice, const struct entry *entry)
{
    choice->has_several_nodes |= choice->last && choice->last->daemon != entry->daemon;
    choice->last = entry;
    choice->count++;
    word_list_add(&choice->names, ", ", "%s/%s%s", entry->node, entry->name,
                  entry->daemon->presence == PRESENCE_ONLINE ? "" : " (offline)");
}

bool target_matches(const struct profile *profile, const struct entry *entry)
{
    return entry->info && (!profile->panel || strcmp(entry->name, profile->panel) == 0);
}

/* Whether something matches, and the statuses of all that match have come. */
static bool has_match(void *userdata)
{
    const struct remote *remote = userdata;
    bool is_found = false;
    for (const struct entry *entry = remote_directory(remote)->first; entry; entry = entry->next) {
        if (!target_matches(remote_profile(remote), entry))
            continue;
        if (entry->daemon->presence == PRESENCE_UNKNOWN ||
            (entry->daemon->presence == PRESENCE_ONLINE && entry_is_panel(entry) &&
             entry->presence == PRESENCE_UNKNOWN))
            return false;
        is_found = true;
    }
    return is_found;
}

/* Returns 0 if there is a match after all. */
static int explain_no_match(struct remote *remote, struct error *error)
{
    const struct profile *profile = remote_profile(remote);
    const struct broker_config *broker = &profile->broker;
    const struct entry *first = remote_directory(remote)->first;
    struct spelling spelling = {.typed = profile->panel};
    struct choice others = {0};
    for (const struct entry *entry = first; entry; entry = entry->next) {
        if (target_matches(profile, entry))
            return 0;
        if (entry->info) {
            choice_add(&others, entry);
            spelling_consider(&spelling, entry->name);
        }
    }

    if (spelling.nearest)
        return error_set(error, ENOENT, "no such panel \"%s\"; did you mean \"%s\"?",
                         profile->panel, spelling.nearest);
    if (others.count > 0)
        return error_set(error, ENOENT, "no such panel \"%s\"; found %s", profile->panel,
                         others.names.text);
    if (first && first->presence != PRESENCE_UNKNOWN &&
        !remote_wildcards_get_retained(remote, first->node))
        return profile->panel
                   ? error_set(error, ENOENT,
                               "no such panel \"%s\" on node %s, and this broker cannot list the "
                               "others; " NEEDS_NAMES,
                               profile->panel, first->node)
                   : error_set(error, ENOENT,
                               "this broker sends no retained messages to wildcards, so panels "
                               "cannot be listed or found; " NEEDS_NAMES);
    if (first && first->presence == PRESENCE_ONLINE)
        return error_set(error, ENOENT, "the daemon on node %s has no panel: add a [panel] section",
                         first->node);
    if (remote_uses_socket(remote))
        return error_set(error, ENOENT, "no such node \"%s\" at %s; try ledkeyctl list",
                         broker->node ? broker->node : "", profile->socket);
    if (broker->node && !first)
        return error_set(error, ENOENT,
                         "no such node \"%s\" under %s/ on %s:%u; try ledkeyctl list", broker->node,
                         broker->prefix, broker->host, broker->port);
    return error_set(
        error, ENOENT,
        "no panel under %s/ on %s:%u: is ledkeyd running, with this broker and prefix, "
        "and may this user read its topics? RabbitMQ sends no retained messages to wildcards, so "
        "there, " NEEDS_NAMES,
        broker->prefix, broker->host, broker->port);
}

static int try_link(struct remote *remote, struct error *error)
{
    return remote_trouble(remote) ? remote_connect(remote, error) : 0;
}

static int try_match(struct remote *remote, struct error *error)
{
    int result = try_link(remote, error);
    if (result < 0)
        return result;
    const struct profile *profile = remote_profile(remote);
    result = remote_await_retained(remote, has_match, remote);
    /* Without both names, another match may be on its way. */
    if (result >= 0 && !(profile->broker.node && profile->panel))
        result = remote_await_retained(remote, NULL, NULL);
    if (result >= 0)
        result = remote_await_retained(remote, has_match, remote);
    return result < 0 ? result : explain_no_match(remote, error);
}

struct waiting {
    int64_t since_ms;
    struct error told;
};

/* After an attempt: returns whether --wait wants another, and pauses before it. */
static bool wait_again(struct remote *remote, struct waiting *waiting, int result,
                       struct error *error)
{
    int64_t now_ms = clock_monotonic_ms();
    if (result >= 0 || result == -EINVAL || result == -EINTR ||
        now_ms - waiting->since_ms >= remote_profile(remote)->wait_ms)
        return false;
    if (strcmp(waiting->told.text, error->text) != 0)
        output_stderr("waiting: %s", error->text);
    waiting->told = *error;
    if (remote_wait(remote, NULL, NULL, now_ms + RETRY_MS) != -ETIMEDOUT)
        return false;
    error->text[0] = '\0';
    return true;
}

int target_connect(struct remote *remote, bool needs_match, struct error *error)
{
    struct waiting waiting = {.since_ms = clock_monotonic_ms()};
    int result;
    do
        result = needs_match ? try_match(remote, error) : try_link(remote, error);
    while (wait_again(remote, &waiting, result, error));
    return result;
}

static bool is_of_kind(const struct entry *entry, enum target_kind kind)
{
    if (kind == TARGET_PANEL)
        return entry_is_panel(entry);
    return kind != TARGET_DIGITS || entry_digits(entry) > 0;
}

static int explain_wrong_kind(const struct remote *remote, const struct entry *display,
                              enum target_kind kind, struct error *error)
{
    struct choice instead = {0};
    for (const struct entry *entry = remote_directory(remote)->first; entry; entry = entry->next)
        if (entry->info && is_of_kind(entry, kind) &&
            (entry_is_on(display, entry) || entry_is_on(entry, display)))
            choice_add(&instead, entry);
    return error_set(error, EINVAL, "%s/%s %s%s%s", display->node, display->name,
                     kind == TARGET_PANEL ? "is a display, and this needs a panel"
                                          : "has no digits of its own",
                     instead.count > 0 ? "; use --panel with " : "", instead.names.text);
}

/* Matches on the node of the daemon's file go before the others; then those that are online do. */
static int preference(const struct profile *profile, const struct entry *entry)
{
    if (!target_matches(profile, entry))
        return -1;
    return 2 * text_equal(entry->node, profile->home_node) +
           (entry->daemon->presence == PRESENCE_ONLINE);
}

static int choose(struct remote *remote, enum target_kind kind, const struct entry **out,
                  struct error *error)
{
    const struct profile *profile = remote_profile(remote);
    const struct entry *first = remote_directory(remote)->first;
    int best = 0;
    for (const struct entry *entry = first; entry; entry = entry->next)
        best = MAX(best, preference(profile, entry));

    struct choice all = {0}, panels = {0}, fitting = {0};
    for (const struct entry *entry = first; entry; entry = entry->next) {
        if (preference(profile, entry) < best)
            continue;
        choice_add(&all, entry);
        if (entry_is_panel(entry))
            choice_add(&panels, entry);
        if (is_of_kind(entry, kind))
            choice_add(&fitting, entry);
    }

    if (!all.last)
        return -ENOENT;
    if (fitting.count == 0)
        return explain_wrong_kind(remote, all.last, kind, error);
    /* A lone panel goes before the displays that are made of it. */
    if (panels.count == 1 && !profile->panel && is_of_kind(panels.last, kind))
        fitting = panels;
    if (fitting.count > 1 && all.last->daemon->presence != PRESENCE_ONLINE && profile->wait_ms > 0)
        return error_set(error, EHOSTDOWN, "no daemon is online: %s", fitting.names.text);
    if (kind == TARGET_NODE ? fitting.has_several_nodes : fitting.count > 1)
        return error_set(error, EINVAL, "several panels; choose one with --panel: %s",
                         fitting.names.text);
    *out = fitting.last;
    return 0;
}

/* Gets the info and status of each panel that a [display] has a digit on, where the broker's
 * wildcards have not brought them, or not yet. */
static int find_panels(struct remote *remote, const struct entry *display, struct error *error)
{
    const cJSON *cells = entry_is_panel(display) ? NULL : json_array(display->info, "cells");
    for (const cJSON *cell = json_first(cells); cell; cell = cell->next) {
        const struct entry *panel = directory_cell_panel(remote_directory(remote), display, cell);
        if (panel && panel->presence != PRESENCE_UNKNOWN)
            continue;
        int result = remote_follow_panels(remote, display, "info", error);
        return result < 0 ? result : remote_follow_panels(remote, display, "status", error);
    }
    return 0;
}

int target_open(struct remote *remote, enum target_kind kind, const struct entry **out,
                struct error *error)
{
    struct waiting waiting = {.since_ms = clock_monotonic_ms()};
    int result;
    do {
        result = try_match(remote, error);
        if (result >= 0)
            result = choose(remote, kind, out, error);
        if (result >= 0)
            result = find_panels(remote, *out, error);
    } while (wait_again(remote, &waiting, result < 0 ? result : target_check(remote, *out, error),
                        error));
    /* Whether being offline is a failure is for the verb to say. */
    if (result >= 0)
        error->text[0] = '\0';
    return result;
}

int target_open_for_commands(struct remote *remote, enum target_kind kind, const struct entry **out,
                             struct error *error)
{
    int result = target_open(remote, kind, out, error);
    if (result < 0)
        return result;
    if ((*out)->daemon->presence != PRESENCE_ONLINE)
        return target_check(remote, *out, error);
    return remote_follow(remote, *out, "result", error);
}

int target_check(const struct remote *remote, const struct entry *display, struct error *error)
{
    if (remote_trouble(remote))
        return error_set(error, ENOTCONN, "%s", remote_trouble(remote));
    if (display->daemon->presence != PRESENCE_ONLINE)
        return error_set(error, EHOSTDOWN,
                         "the daemon on node %s is offline: it has stopped, or lost the broker",
                         display->node);
    for (const struct entry *entry = remote_directory(remote)->first; entry; entry = entry->next) {
        const char *problem = json_text(entry->stats, "problem");
        if (entry->presence == PRESENCE_OFFLINE && entry_is_on(display, entry))
            return error_set(error, ENODEV, "panel %s/%s is offline%s%s", entry->node, entry->name,
                             *problem ? ": " : "; ledkeyctl status has the cause", problem);
    }
    return 0;
}
