/* --learn: the lights, then the keys, then the file. */
#include "learn.h"

#include <signal.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "config/board_file.h"
#include "self_test.h"
#include "setup/setup.h"

enum { USUAL_BRIGHTNESS = 4, RETRY_MS = 200 };

enum phase { PHASE_LIGHTS, PHASE_KEYS, PHASE_FILE };
enum outcome { OUTCOME_GO_ON, OUTCOME_SAVED, OUTCOME_STOPPED };

struct learning {
    const struct config *config;
    const struct panel_config *panel;
    struct console *console;
    struct draft draft;
    struct draft *earlier; /* before each answer, for undo */
    size_t answer_count;
    char path[PATH_MAX];
};

static enum phase phase_of(const struct draft *draft)
{
    if (draft->plan.question.type != QUESTION_NONE)
        return PHASE_LIGHTS;
    return !draft->keys_done && chip_key_count(draft->plan.chip) ? PHASE_KEYS : PHASE_FILE;
}

/* A simulated panel has nothing to look at but its chip's RAM. */
static void print_simulated_panel(const struct learning *learning)
{
    const struct board *board = learning->panel->board;
    struct frame shown = console_shown(learning->console);
    const char *separator = " ";

    printf("The simulated chip lights:");
    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        struct position position = output_position(output);
        struct output_role role = output_role_on_board(board, position);
        char name[ROLE_TEXT_SIZE];
        if (!shown.on || !frame_is_lit(&shown, board->chip, position))
            continue;
        printf("%s%u.%u", separator, position.grid, position.segment);
        separator = ", ";
        if (board->name && role.type != ROLE_NONE) {
            output_role_format(&role, name);
            printf(" (%s)", name);
        }
    }
    printf("\n");
}

static void light(struct learning *learning, const bool lit[OUTPUTS_MAX])
{
    unsigned brightness =
        learning->panel->brightness ? learning->panel->brightness : USUAL_BRIGHTNESS;
    struct frame frame = {.brightness = (uint8_t)brightness, .on = true};
    struct console_input input;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (lit[output])
            frame_light(&frame, learning->panel->board->chip, output_position(output));
    console_set_mode(learning->console, question_plan_mode_for(&learning->draft.plan, lit));

    for (bool told = false; !console_show(learning->console, &frame); told = true) {
        if (console_interrupted(learning->console))
            return;
        const char *problem = console_problem(learning->console);
        if (!told && problem)
            printf("The panel is offline: %s\nWaiting for it; your answers are kept.\n", problem);
        console_wait(learning->console, 0, RETRY_MS, &input);
    }
}

static void ask_for_key(struct learning *learning, const struct draft *draft)
{
    char example[CHIP_KEY_NAME_SIZE];

    console_watch_all_keys(learning->console);
    chip_key_name(draft->plan.chip, 0, example);
    if (draft->key_count == 0)
        printf("Press the panel's first key, or Enter if it has none.\n");
    else
        printf("Press the next key, or Enter if that was the last. (name NAME renames %s)\n",
               draft->keys[draft->key_count - 1].name);
    if (learning->panel->wiring.simulated)
        printf("To press a simulated key, type its place on the chip: press %s\n", example);
}

static void ask_to_save(struct learning *learning, const struct draft *draft)
{
    AUTO_FREE char *text = draft_text(draft);
    bool found[OUTPUTS_MAX];

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        found[output] = draft->plan.findings.roles[output].type != ROLE_NONE;
    light(learning, found);
    printf("%s\nAll that was found is now lit.\nWrite it to %s? (y, save PATH, or undo)\n", text,
           learning->path);
}

static void ask(struct learning *learning)
{
    const struct draft *draft = &learning->draft;

    printf("\n");
    switch (phase_of(draft)) {
    case PHASE_LIGHTS:
        light(learning, draft->plan.question.lit);
        if (learning->panel->wiring.simulated)
            print_simulated_panel(learning);
        dialogue_ask(&draft->plan);
        break;
    case PHASE_KEYS:
        light(learning, draft->plan.question.lit);
        ask_for_key(learning, draft);
        break;
    case PHASE_FILE:
        ask_to_save(learning, draft);
        break;
    }
    printf("> ");
}

static bool has_key_named(const struct draft *draft, const char *name)
{
    for (size_t i = 0; i < draft->key_count; i++)
        if (strcmp(draft->keys[i].name, name) == 0)
            return true;
    return false;
}

static int add_key(struct draft *draft, unsigned chip_key, struct error *error)
{
    struct board_key key = {.chip_key = (uint8_t)chip_key};
    char place[CHIP_KEY_NAME_SIZE];
    size_t number = draft->key_count;

    for (size_t i = 0; i < draft->key_count; i++)
        if (draft->keys[i].chip_key == chip_key)
            return error_set(error, EEXIST, "that key is %s already", draft->keys[i].name);
    do
        snprintf(key.name, sizeof(key.name), "s%zu", ++number);
    while (has_key_named(draft, key.name));

    draft->keys[draft->key_count++] = key;
    chip_key_name(draft->plan.chip, chip_key, place);
    printf("That is %s, now called %s.\n", place, key.name);
    return 0;
}

static int press_simulated_key(struct learning *learning, struct draft *draft, const char *place,
                               struct error *error)
{
    struct console_input input;
    int key = chip_key_find(draft->plan.chip, place);

    if (key < 0)
        return error_set(error, ENOENT, "the %s has no key \"%.40s\"", draft->chip_name, place);
    console_tap(learning->console, (unsigned)key);
    console_wait(learning->console, CONSOLE_KEYS, 0, &input);
    if (input.type != CONSOLE_KEY)
        return error_set(error, EIO, "the chip did not report that key");
    return add_key(draft, input.key, error);
}

static int answer_keys(struct learning *learning, struct draft *draft, const char *words,
                       struct error *error)
{
    if (!words[0] || strcmp(words, "done") == 0) {
        draft->keys_done = true;
        return 0;
    }
    if (strncmp(words, "name ", 5) == 0 && draft->key_count > 0)
        return output_role_copy_name(draft->keys[draft->key_count - 1].name, words + 5, error);
    if (strncmp(words, "press ", 6) == 0 && learning->panel->wiring.simulated)
        return press_simulated_key(learning, draft, words + 6, error);
    return error_set(error, EINVAL, "press a key on the panel, or Enter when none is left");
}

static int apply(struct learning *learning, struct draft *draft, const struct console_input *input,
                 struct error *error)
{
    if (input->type == CONSOLE_KEY)
        return add_key(draft, input->key, error);
    if (phase_of(draft) == PHASE_KEYS)
        return answer_keys(learning, draft, input->words, error);
    if (strcmp(input->words, "done") != 0)
        return dialogue_answer(&draft->plan, input->words, error);
    question_plan_stop(&draft->plan);
    return 0;
}

/* The answer goes into a copy, which is kept only if the board parser accepts the result. */
static void take_answer(struct learning *learning, const struct console_input *input)
{
    struct error error;
    struct draft next = learning->draft;
    int result = apply(learning, &next, input, &error);
    AUTO_FREE char *text = draft_text(&next);

    if (result < 0 || board_check(text, strlen(text), &error) < 0) {
        char safe[2 * sizeof(error.text)];
        utf8_escape(safe, sizeof(safe), error.text);
        printf("Not taken: %s.\n", safe);
        return;
    }
    learning->earlier = xreallocarray(learning->earlier, learning->answer_count + 1, sizeof(next));
    learning->earlier[learning->answer_count++] = learning->draft;
    learning->draft = next;
}

static void undo(struct learning *learning)
{
    puts(learning->answer_count > 0 ? "Undone." : "There is nothing to undo.");
    if (learning->answer_count > 0)
        learning->draft = learning->earlier[--learning->answer_count];
}

static enum outcome answer_file(struct learning *learning, const struct console_input *input)
{
    if (strncmp(input->words, "save ", 5) == 0) {
        const char *path = input->typed + 4;
        snprintf(learning->path, sizeof(learning->path), "%s", path + strspn(path, " \t"));
    } else if (!console_is_yes(input->words)) {
        printf("Not taken: answer y, save PATH, undo or quit.\n");
        return OUTCOME_GO_ON;
    }

    destination_prepare(learning->path, learning->config);
    AUTO_FREE char *text = draft_text(&learning->draft);
    int result = file_create(learning->path, 0666, text);
    if (result < 0) {
        printf("Cannot write %s: %s. Your answers are kept: name another file with save PATH.\n",
               learning->path, strerror(-result));
        return OUTCOME_GO_ON;
    }
    printf("Wrote %s.\n", learning->path);
    destination_explain(learning->path, learning->config, learning->panel);
    return OUTCOME_SAVED;
}

static enum outcome take_turn(struct learning *learning)
{
    enum phase phase = phase_of(&learning->draft);
    struct console_input input;

    if (phase == PHASE_FILE && draft_is_empty(&learning->draft)) {
        printf("\nNothing lit, and no key was pressed. ledkeyd --self-test says what to check.\n");
        return OUTCOME_STOPPED;
    }
    ask(learning);
    console_wait(learning->console,
                 phase == PHASE_KEYS ? CONSOLE_LINES | CONSOLE_KEYS : CONSOLE_LINES, -1, &input);
    if (input.type != CONSOLE_LINE || !isatty(STDIN_FILENO))
        printf("\n");

    const char *words = input.type == CONSOLE_LINE ? input.words : "";
    if (input.type == CONSOLE_END || strcmp(words, "quit") == 0)
        return OUTCOME_STOPPED;
    if (strcmp(words, "help") == 0 || strcmp(words, "?") == 0)
        dialogue_print_help();
    else if (strcmp(words, "undo") == 0 || strcmp(words, "u") == 0)
        undo(learning);
    else if (phase == PHASE_FILE)
        return answer_file(learning, &input);
    else
        take_answer(learning, &input);
    return OUTCOME_GO_ON;
}

static int teach(struct learning *learning)
{
    const struct board *board = learning->panel->board;
    enum outcome outcome = OUTCOME_GO_ON;

    learning->draft.title = learning->panel->name;
    learning->draft.chip_name = board->chip_name;
    learning->draft.keys_done = learning->panel->wiring.no_ack;
    question_plan_start(&learning->draft.plan, board->chip);
    printf("Learning the wiring of panel %s (%s). Say what lights up at each step.\n\n",
           learning->panel->name, board->chip_name);
    dialogue_print_help();
    while (outcome == OUTCOME_GO_ON)
        outcome = take_turn(learning);

    if (outcome == OUTCOME_STOPPED && !draft_is_empty(&learning->draft)) {
        AUTO_FREE char *text = draft_text(&learning->draft);
        printf("No file was written. This is the board so far, ready to paste into one:\n\n%s",
               text);
    }
    free(learning->earlier);
    return outcome == OUTCOME_SAVED ? EXIT_SUCCESS : EXIT_FAILURE;
}

int setup_learn(const struct config *config, const char *panel, const char *output)
{
    struct learning learning = {.config = config};
    struct stat existing;
    int index = console_find_panel(config, panel);

    if (index < 0)
        return EXIT_USAGE;
    if (output && lstat(output, &existing) == 0) {
        log_error("%s exists, and is never overwritten: choose another --output", output);
        return EXIT_USAGE;
    }
    learning.panel = &config->panels[index];
    AUTO_FREE char *path =
        output ? xstrdup(output) : destination_choose(config, learning.panel->name);
    snprintf(learning.path, sizeof(learning.path), "%s", path);

    /* A file size limit must fail the write, not end the process. */
    signal(SIGXFSZ, SIG_IGN);
    if (console_new(&learning.console, config, (size_t)index) < 0)
        return EXIT_FAILURE;
    int status = EXIT_FAILURE;
    if (console_problem(learning.console))
        advice_print_offline(learning.console, learning.panel);
    else
        status = teach(&learning);
    console_free(learning.console);
    return status;
}
