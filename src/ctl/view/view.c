/* view: follows a panel's frames and keys, and draws them. */
#include <sys/param.h>
#include <sys/ttydefaults.h>

#include "../output.h"
#include "../verbs.h"
#include "base/clock.h"
#include "base/time_format.h"
#include "key_presses.h"
#include "screen.h"
#include "terminal.h"

/* The daemon sends frames for 10 s after each request. */
enum { RENEW_MS = 4000, ASK_AGAIN_MS = 500, DRAW_GAP_MS = 15, PRINTED_ROWS_MAX = 1000 };

struct view {
    struct remote *remote;
    const struct entry *display;
    const char *note;
    struct look look;
    struct terminal *terminal;
    struct scene scene;
    struct error trouble;
    struct key_presses presses;
    char events[SCENE_EVENTS_MAX][EVENT_LINE_SIZE];
    int event_count;
    int64_t asked_ms;
    bool holds_next; /* Space was typed */
    bool changed;
    bool quits;
};

static const char *help_line(const struct view *view)
{
    if (!view->scene.simulated || view->scene.key_count == 0)
        return "q quits.";
    if (view->holds_next)
        return "Now type the key to hold down. Esc: never mind";
    return "q quits. Type 1, 2... to tap a key, or Space first to hold it; Esc lets go.";
}

/* Call it before each use of the scene, whose strings a message may have freed. */
static struct scene *read_scene(struct view *view)
{
    const struct directory *directory = remote_directory(view->remote);
    struct scene *scene = &view->scene;
    scene_read(scene, directory, view->display);
    scene->note = view->note;
    scene->status = directory_status(directory, view->display);
    if (remote_trouble(view->remote) && !remote_uses_socket(view->remote))
        scene->status = "no broker";
    if (target_check(view->remote, view->display, &view->trouble) < 0)
        scene->trouble = view->trouble.text;
    else if (!scene->complete)
        scene->status = "waiting for a frame";
    return scene;
}

static void ask_for_frames(struct view *view)
{
    for (const struct entry *entry = remote_directory(view->remote)->first; entry;
         entry = entry->next)
        if (entry_is_panel(entry) && entry_is_on(view->display, entry))
            remote_send(view->remote, entry, "frame/get", "");
    view->asked_ms = clock_monotonic_ms();
}

static void on_changed(void *userdata)
{
    ((struct view *)userdata)->changed = true;
}

static void remember_event(struct view *view, const struct entry *panel, const cJSON *event)
{
    char time[TEXT_SIZE];
    char held[32] = "";
    time_format_apply("%H:%M:%S", clock_wall_ms(), NULL, time);
    if (json_field(event, "held_ms"))
        snprintf(held, sizeof(held), "  %d ms", json_count(event, "held_ms", INT_MAX));

    memmove(view->events[1], view->events[0], sizeof(view->events) - sizeof(view->events[0]));
    snprintf(view->events[0], sizeof(view->events[0]), "%.8s  %.32s%s%.32s %.16s%s", time,
             panel == view->display ? "" : panel->name, panel == view->display ? "" : " ",
             json_text(event, "key"), json_text(event, "event_type"), held);
    view->event_count = MIN(view->event_count + 1, SCENE_EVENTS_MAX);
}

static void on_key(void *userdata, const struct entry *panel, const cJSON *event)
{
    struct view *view = userdata;
    if (!entry_is_on(view->display, panel))
        return;
    remember_event(view, panel, event);

    const struct scene *scene = read_scene(view);
    bool down = strcmp(json_text(event, "event_type"), "press") == 0;
    if (down || strcmp(json_text(event, "event_type"), "release") == 0)
        for (int key = 0; key < scene->key_count; key++)
            if (strcmp(scene->keys[key].name, json_text(event, "key")) == 0)
                key_presses_confirm(&view->presses, key, down);
}

static void on_typed(void *userdata, char character)
{
    struct view *view = userdata;
    const struct scene *scene = read_scene(view);
    for (int key = 0; character && !scene->trouble && key < scene->key_count; key++)
        if (scene->keys[key].shortcut == character)
            (view->holds_next ? key_presses_hold : key_presses_tap)(&view->presses, key);
    if (character == TERMINAL_ESCAPE && !view->holds_next)
        key_presses_release_all(&view->presses);
    view->holds_next = character == ' ' && !view->holds_next;
    view->quits |= character == 'q' || character == 'Q' || character == CTRL('D');
    view->changed = true;
}

static int send_key(struct view *view, const char *name, bool down)
{
    AUTO_DELETE cJSON *command = json_with("key", cJSON_CreateString(name));
    cJSON_AddBoolToObject(command, "down", down);
    AUTO_FREE char *payload = cJSON_PrintUnformatted(command);
    return remote_send(view->remote, view->display, "sim/set", payload);
}

/* Returns when the next press or release is due. One that cannot be sent is tried again at the next
 * wake-up. */
static int64_t send_due_keys(struct view *view, const struct scene *scene)
{
    int64_t now_ms = clock_monotonic_ms();
    int64_t next_ms = NO_DEADLINE;
    for (int key = 0; key < scene->key_count; key++) {
        if (key_presses_due_ms(&view->presses, key) <= now_ms) {
            if (view->display->daemon->presence != PRESENCE_ONLINE ||
                send_key(view, scene->keys[key].name, !view->presses.keys[key].down) < 0)
                continue;
            key_presses_note_sent(&view->presses, key, now_ms);
        }
        next_ms = MIN(next_ms, key_presses_due_ms(&view->presses, key));
    }
    return next_ms;
}

static int draw(struct view *view, struct scene *scene)
{
    scene->help = help_line(view);
    scene->event_count = view->event_count;
    if (scene->key_count > 0 || !scene->is_panel)
        scene->events = (const char(*)[EVENT_LINE_SIZE])view->events;

    int width, height;
    terminal_size(&width, &height);
    struct canvas *canvas = canvas_new(view->look, width, height);
    screen_draw(canvas, scene);
    return terminal_show(view->terminal, canvas);
}

static int draw_and_wait(struct view *view)
{
    view->changed = false;
    struct scene *scene = read_scene(view);
    int64_t period_ms = scene->complete ? RENEW_MS : ASK_AGAIN_MS;
    if (clock_monotonic_ms() >= view->asked_ms + period_ms)
        ask_for_frames(view);
    int64_t key_due_ms = send_due_keys(view, scene);

    int result = draw(view, scene);
    if (result < 0)
        return result;
    /* The pause gathers a burst of frames into one drawing. */
    result = remote_wait(view->remote, NULL, NULL, clock_monotonic_ms() + DRAW_GAP_MS);
    if (result == -ETIMEDOUT)
        result = remote_wait(view->remote, flag_is_set, &view->changed,
                             MIN(key_due_ms, view->asked_ms + period_ms));
    return result == -ETIMEDOUT ? 0 : result;
}

static int show_live(struct view *view, struct error *error)
{
    /* Large enough that the terminal never gets half a picture. */
    static char buffer[1 << 16];
    setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));

    struct terminal_listener listener = {on_typed, on_changed, view};
    int result = remote_follow_node(view->remote, view->display, "key/+", error);
    if (result >= 0)
        result = remote_catch_signals(view->remote);
    if (result >= 0)
        result = terminal_new(&view->terminal, remote_event(view->remote), &listener);
    remote_listen(view->remote, &(struct remote_listener){
                                    .key = on_key, .changed = on_changed, .userdata = view});
    while (result >= 0 && !view->quits)
        result = draw_and_wait(view);
    terminal_free(view->terminal);

    const struct scene *scene = read_scene(view);
    for (int key = 0; key < scene->key_count; key++)
        if (view->presses.keys[key].down)
            send_key(view, scene->keys[key].name, false);
    return result == -EINTR ? 0 : result;
}

static bool is_ready_to_print(void *userdata)
{
    const struct scene *scene = read_scene(userdata);
    return scene->complete || scene->trouble;
}

static int print_frames(const struct view *view)
{
    AUTO_DELETE cJSON *frames = cJSON_CreateObject();
    for (const struct entry *entry = remote_directory(view->remote)->first; entry;
         entry = entry->next)
        if (entry_is_panel(entry) && entry_is_on(view->display, entry))
            json_add_copy(frames, entry->name, entry->frame);
    return output_json(frames);
}

static int print_picture(struct view *view)
{
    int width, height;
    terminal_size(&width, &height);
    struct canvas *canvas = canvas_new(view->look, width, PRINTED_ROWS_MAX);
    int rows = screen_draw(canvas, read_scene(view));
    for (int row = 0; row < rows; row++) {
        canvas_print_row(canvas, row, stdout);
        putchar('\n');
    }
    canvas_free(canvas);
    return output_flush();
}

static int show_once(struct view *view, bool as_json, struct error *error)
{
    int result =
        remote_wait(view->remote, is_ready_to_print, view, remote_deadline_ms(view->remote));
    if (result == -ETIMEDOUT)
        return error_set(error, ETIMEDOUT,
                         "no frame from the daemon on node %s: it is stuck, or the broker does not "
                         "let this user write to frame/get or read frame",
                         view->display->node);
    if (result >= 0)
        result = target_check(view->remote, view->display, error);
    if (result < 0)
        return result;
    return as_json ? print_frames(view) : print_picture(view);
}

int verb_view(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *const *options = arguments->options;
    struct view view = {.remote = remote, .note = options[OPTION_NOTE]};
    int result = target_open(remote, TARGET_ANY, &view.display, error);
    if (result >= 0)
        result = remote_follow(remote, view.display, "state", error);
    if (result >= 0)
        result = remote_follow_node(remote, view.display, "frame", error);
    if (result < 0)
        return result;

    view.look = terminal_look();
    ask_for_frames(&view);
    if (options[OPTION_JSON] || options[OPTION_ONCE] || !terminal_is_present())
        return show_once(&view, options[OPTION_JSON], error);
    return show_live(&view, error);
}
