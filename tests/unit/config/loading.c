#include "loading.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

static void note_error(void *userdata, const char *line)
{
    struct errors *errors = userdata;
    size_t used = strlen(errors->text);
    snprintf(errors->text + used, sizeof(errors->text) - used, "%s\n", line);
    errors->count++;
}

static void note_warning(void *userdata, const char *line)
{
    struct errors *errors = userdata;
    size_t used = strlen(errors->warnings);
    snprintf(errors->warnings + used, sizeof(errors->warnings) - used, "%s\n", line);
}

const struct config_reporter *errors_start(struct errors *errors)
{
    *errors = (struct errors){
        .reporter = {.report = note_error, .userdata = errors, .warn = note_warning}};
    return &errors->reporter;
}

struct config *good_config(const char *text)
{
    struct errors errors;
    struct config *config = NULL;
    int result = config_parse(&config, "test.ini", text, strlen(text), errors_start(&errors));
    assert_string_equal(errors.text, "");
    assert_int_equal(result, 0);
    return config;
}

struct board *good_board(const char *text)
{
    struct errors errors;
    struct board *board = NULL;
    int result = board_parse(&board, "test.ini", text, strlen(text), NULL, errors_start(&errors));
    assert_string_equal(errors.text, "");
    assert_int_equal(result, 0);
    return board;
}

static void assert_refused(const struct refusal *refusal, int result, const struct errors *errors)
{
    char start[32];
    snprintf(start, sizeof(start), "test.ini:%u: ", refusal->line);
    if (result != -EINVAL || errors->count != 1 ||
        strncmp(errors->text, start, strlen(start)) != 0 || !strstr(errors->text, refusal->cause))
        fail_msg("for\n%.300s\nexpected only %s%s\nbut got\n%s", refusal->text, start,
                 refusal->cause, errors->text);
}

void assert_configs_refused(const struct refusal *refusals, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *text = refusals[i].text;
        struct errors errors;
        struct config *config;
        int result = config_parse(&config, "test.ini", text, strlen(text), errors_start(&errors));
        assert_refused(&refusals[i], result, &errors);
    }
}

void assert_configs_warned(const struct refusal *doubts, size_t count)
{
    for (const struct refusal *doubt = doubts; doubt < doubts + count; doubt++) {
        struct errors errors;
        struct config *config = NULL;
        int result = config_parse(&config, "test.ini", doubt->text, strlen(doubt->text),
                                  errors_start(&errors));
        config_free(config);
        char start[48];
        snprintf(start, sizeof(start), "test.ini:%u: ", doubt->line);
        const char *got = errors.warnings;
        bool is_right = doubt->cause ? strncmp(got, start, strlen(start)) == 0 &&
                                           strstr(got, doubt->cause) && !strchr(got, '\n')[1]
                                     : !*got;
        if (result != 0 || !is_right)
            fail_msg("for\n%.300s\nexpected only %s%s\nbut got\n%s%s", doubt->text, start,
                     doubt->cause ? doubt->cause : "(none)", errors.text, got);
    }
}

void assert_boards_refused(const struct refusal *refusals, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *text = refusals[i].text;
        struct errors errors;
        struct board *board;
        int result =
            board_parse(&board, "test.ini", text, strlen(text), NULL, errors_start(&errors));
        assert_refused(&refusals[i], result, &errors);
    }
}

void assert_position(struct position position, unsigned grid, unsigned segment)
{
    if (position.grid != grid || position.segment != segment)
        fail_msg("position %u.%u, not %u.%u", position.grid, position.segment, grid, segment);
}

int enter_scratch_folder(void **state)
{
    const char *temporary = getenv("TMPDIR");
    char *folder;
    if (asprintf(&folder, "%s/ledkey-test-XXXXXX", temporary ? temporary : "/tmp") < 0)
        return -1;
    *state = folder;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *where)
{
    (void)status;
    (void)type;
    (void)where;
    return remove(path);
}

int leave_scratch_folder(void **state)
{
    AUTO_FREE char *folder = *state;
    return chdir("/") < 0 ? -1 : nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

char *repeated(const char *head, const char *format, unsigned count, const char *tail)
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    assert_non_null(stream);
    fputs(head, stream);
    for (unsigned i = 1; i <= count; i++)
        fprintf(stream, format, i, i);
    fputs(tail, stream);
    assert_int_equal(fclose(stream), 0);
    return text;
}
