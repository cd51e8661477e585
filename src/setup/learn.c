/* --learn: the lights, then the keys, then the file. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "advice.h"
#include "base/log.h"
#include "base/utf8.h"
#include "bench.h"
#include "destination.h"
#include "draft.h"
#include "interview.h"
#include "setup/setup.h"

enum { USUAL_BRIGHTNESS = 4, RETRY_MS = 200 };

enum stage { STAGE_LIGHTS, STAGE_KEYS, STAGE_FILE };
enum outcome { OUTCOME_GO_ON, OUTCOME_SAVED, OUTCOME_STOPPED };

struct history {
    struct draft draft;
    struct history *earlier;
};

struct lesson {
    const struct config *config;
    const struct panel_config *panel;
    struct bench *bench;
    struct history *now;
    char path[PATH_MAX];
};

static enum stage stage_of(const struct draft *draft)
{
    if (draft->survey.question.type != QUESTION_NONE)
        return STAGE_LIGHTS;
    return !draft->keys_done && chip_key_count(draft->survey.chip) ? STAGE_KEYS : STAGE_FILE;
}

static void print_refusal(const struct error *error)
{
    char safe[2 * sizeof(error->text)];
    utf8_escape(safe, sizeof(safe), error->text);
    printf("Not taken: %s.\n", safe);
}

/* A simulated panel has nothing to look at but its chip's RAM. */
static void print_simulated_panel(const struct lesson *lesson)
{
    const struct board *board = lesson->panel->board;
    struct frame shown = bench_shown(lesson->bench);
    const char *separator = " ";

    printf("The simulated chip lights:");
    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        struct position position = output_position(output);
        struct feature feature = feature_on_board(board, position);
        char name[FEATURE_TEXT_SIZE];
        if (!shown.on || !frame_is_lit(&shown, position))
            continue;
        printf("%s%u.%u", separator, position.grid, position.segment);
        separator = ", ";
        if (board->name && feature.type != FEATURE_NONE) {
            feature_format(&feature, name);
            printf(" (%s)", name);
        }
    }
    printf("\n");
}

static void light(struct lesson *lesson, const bool lit[OUTPUTS_MAX])
{
    unsigned brightness = lesson->panel->brightness ? lesson->panel->brightness : USUAL_BRIGHTNESS;
    struct frame frame = {.brightness = (uint8_t)brightness, .on = true};
    struct bench_input input;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (lit[output])
            frame_light(&frame, output_position(output));
    bench_set_mode(lesson->bench, survey_mode_for(&lesson->now->draft.survey, lit));

    for (bool told = false; !bench_show(lesson->bench, &frame); told = true) {
        if (bench_interrupted(lesson->bench))
            return;
        const char *problem = bench_problem(lesson->bench);
        if (!told && problem)
            printf("The panel is offline: %s\nWaiting for it; your answers are kept.\n", problem);
        bench_wait(lesson->bench, 0, RETRY_MS, &input);
    }
}

static void ask_for_key(struct lesson *lesson, const struct draft *draft)
{
    char example[CHIP_KEY_NAME_SIZE];

    bench_watch_all_keys(lesson->bench);
    chip_key_name(draft->survey.chip, 0, example);
    if (draft->key_count == 0)
        printf("Press the panel's first key, or Enter if it has none.\n");
    else
        printf("Press the next key, or Enter if that was the last. (name NAME renames %s)\n",
               draft->keys[draft->key_count - 1].name);
    if (lesson->panel->wiring.simulated)
        printf("To press a simulated key, type its place on the chip: press %s\n", example);
}

static void ask_to_save(struct lesson *lesson, const struct draft *draft)
{
    bool found[OUTPUTS_MAX];

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        found[output] = draft->survey.findings.features[output].type != FEATURE_NONE;
    light(lesson, found);
    draft_print(draft, stdout);
    printf("\nAll that was found is now lit.\nWrite it to %s? (y, save PATH, or undo)\n",
           lesson->path);
}

static void ask(struct lesson *lesson)
{
    const struct draft *draft = &lesson->now->draft;

    printf("\n");
    switch (stage_of(draft)) {
    case STAGE_LIGHTS:
        light(lesson, draft->survey.question.lit);
        if (lesson->panel->wiring.simulated)
            print_simulated_panel(lesson);
        interview_ask(&draft->survey);
        break;
    case STAGE_KEYS:
        light(lesson, draft->survey.question.lit);
        ask_for_key(lesson, draft);
        break;
    case STAGE_FILE:
        ask_to_save(lesson, draft);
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
    chip_key_name(draft->survey.chip, chip_key, place);
    printf("That is %s, now called %s.\n", place, key.name);
    return 0;
}

static int press_simulated_key(struct lesson *lesson, struct draft *draft, const char *place,
                               struct error *error)
{
    struct bench_input input;
    int key = chip_key_find(draft->survey.chip, place);

    if (key < 0)
        return error_set(error, ENOENT, "the %s has no key \"%.40s\"", draft->chip_name, place);
    bench_tap(lesson->bench, (unsigned)key);
    bench_wait(lesson->bench, BENCH_KEYS, 0, &input);
    if (input.type != BENCH_KEY)
        return error_set(error, EIO, "the chip did not report that key");
    return add_key(draft, input.key, error);
}

static int answer_keys(struct lesson *lesson, struct draft *draft, const char *words,
                       struct error *error)
{
    if (!words[0] || strcmp(words, "done") == 0) {
        draft->keys_done = true;
        return 0;
    }
    if (strncmp(words, "name ", 5) == 0 && draft->key_count > 0)
        return feature_copy_name(draft->keys[draft->key_count - 1].name, words + 5, error);
    if (strncmp(words, "press ", 6) == 0 && lesson->panel->wiring.simulated)
        return press_simulated_key(lesson, draft, words + 6, error);
    return error_set(error, EINVAL, "press a key on the panel, or Enter when none is left");
}

static int apply(struct lesson *lesson, struct draft *draft, const struct bench_input *input,
                 struct error *error)
{
    if (input->type == BENCH_KEY)
        return add_key(draft, input->key, error);
    if (stage_of(draft) == STAGE_KEYS)
        return answer_keys(lesson, draft, input->words, error);
    if (strcmp(input->words, "done") != 0)
        return interview_answer(&draft->survey, input->words, error);
    survey_stop(&draft->survey);
    return 0;
}

/* The answer goes into a copy, which is kept only if the board parser accepts the result. */
static void take_answer(struct lesson *lesson, const struct bench_input *input)
{
    struct error error = {"out of memory"};
    struct history *next = malloc(sizeof(*next));

    if (next) {
        *next = (struct history){.draft = lesson->now->draft, .earlier = lesson->now};
        if (apply(lesson, &next->draft, input, &error) == 0 &&
            draft_check(&next->draft, &error) == 0) {
            lesson->now = next;
            return;
        }
    }
    print_refusal(&error);
    free(next);
}

static bool undo(struct lesson *lesson)
{
    struct history *undone = lesson->now;

    if (!undone->earlier)
        return false;
    lesson->now = undone->earlier;
    free(undone);
    return true;
}

static enum outcome answer_file(struct lesson *lesson, const struct bench_input *input)
{
    struct error error;

    if (strncmp(input->words, "save ", 5) == 0) {
        const char *path = input->typed + 4;
        snprintf(lesson->path, sizeof(lesson->path), "%s", path + strspn(path, " \t"));
    } else if (strcmp(input->words, "y") != 0 && strcmp(input->words, "yes") != 0) {
        printf("Not taken: answer y, save PATH, undo or quit.\n");
        return OUTCOME_GO_ON;
    }

    destination_prepare(lesson->path, lesson->config);
    if (draft_save(&lesson->now->draft, lesson->path, &error) < 0) {
        printf("Cannot write %s: %s. Your answers are kept: name another file with save PATH.\n",
               lesson->path, error.text);
        return OUTCOME_GO_ON;
    }
    printf("Wrote %s.\n", lesson->path);
    destination_explain(lesson->path, lesson->config, lesson->panel);
    return OUTCOME_SAVED;
}

static enum outcome take_turn(struct lesson *lesson)
{
    enum stage stage = stage_of(&lesson->now->draft);
    struct bench_input input;

    if (stage == STAGE_FILE && draft_is_empty(&lesson->now->draft)) {
        printf("\nNothing lit, and no key was pressed. ledkeyd --self-test says what to check.\n");
        return OUTCOME_STOPPED;
    }
    ask(lesson);
    bench_wait(lesson->bench, stage == STAGE_KEYS ? BENCH_LINES | BENCH_KEYS : BENCH_LINES, -1,
               &input);
    if (input.type != BENCH_LINE || !isatty(STDIN_FILENO))
        printf("\n");

    const char *words = input.type == BENCH_LINE ? input.words : "";
    if (input.type == BENCH_END || strcmp(words, "quit") == 0)
        return OUTCOME_STOPPED;
    if (strcmp(words, "help") == 0 || strcmp(words, "?") == 0)
        interview_print_help();
    else if (strcmp(words, "undo") == 0 || strcmp(words, "u") == 0)
        printf(undo(lesson) ? "Undone.\n" : "There is nothing to undo.\n");
    else if (stage == STAGE_FILE)
        return answer_file(lesson, &input);
    else
        take_answer(lesson, &input);
    return OUTCOME_GO_ON;
}

static int teach(struct lesson *lesson)
{
    const struct board *board = lesson->panel->board;
    enum outcome outcome = OUTCOME_GO_ON;

    lesson->now = calloc(1, sizeof(*lesson->now));
    if (!lesson->now) {
        log_error("out of memory");
        return EXIT_FAILURE;
    }
    lesson->now->draft.title = lesson->panel->name;
    lesson->now->draft.chip_name = board->chip_name;
    survey_start(&lesson->now->draft.survey, board->chip);
    printf("Learning the wiring of panel %s (%s). Say what lights up at each step.\n\n",
           lesson->panel->name, board->chip_name);
    interview_print_help();
    while (outcome == OUTCOME_GO_ON)
        outcome = take_turn(lesson);

    if (outcome == OUTCOME_STOPPED && !draft_is_empty(&lesson->now->draft)) {
        printf("No file was written. This is the board so far, ready to paste into one:\n\n");
        draft_print(&lesson->now->draft, stdout);
    }
    while (undo(lesson))
        ;
    free(lesson->now);
    return outcome == OUTCOME_SAVED ? EXIT_SUCCESS : EXIT_FAILURE;
}

int setup_learn(const struct config *config, const char *panel, const char *output)
{
    struct lesson lesson = {.config = config};
    struct stat existing;
    int index = bench_find_panel(config, panel);

    if (index < 0)
        return EXIT_USAGE;
    if (output && lstat(output, &existing) == 0) {
        log_error("%s exists, and is never overwritten: choose another --output", output);
        return EXIT_USAGE;
    }
    lesson.panel = &config->panels[index];
    if (output)
        snprintf(lesson.path, sizeof(lesson.path), "%s", output);
    else
        destination_choose(lesson.path, config, lesson.panel->name);

    /* A file size limit must fail the write, not end the process. */
    signal(SIGXFSZ, SIG_IGN);
    if (bench_new(&lesson.bench, config, (size_t)index) < 0)
        return EXIT_FAILURE;
    int status = EXIT_FAILURE;
    if (bench_problem(lesson.bench))
        advice_print_offline(lesson.bench, lesson.panel);
    else
        status = teach(&lesson);
    bench_free(lesson.bench);
    return status;
}
