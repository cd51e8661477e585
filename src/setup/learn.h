/* The parts of --learn, beside the plan of its questions. */
#pragma once

#include "config/config.h"
#include "question_plan.h"

/* dialogue.c: the wording of the questions about outputs, and the meaning of the answers. */

void dialogue_print_help(void);
void dialogue_ask(const struct question_plan *plan);

/* Applies an answer, in lower case with single spaces, or says what is wrong with it. */
MUST_CHECK int dialogue_answer(struct question_plan *plan, const char *answer, struct error *error);

/* picture.c: for a QUESTION_COMPARE, draws what the panel shows if the guesses are right. */
void picture_print(const struct question_plan *plan);

/* draft.c: the board file that is being put together. */

/* All that the answers have established. A plain value, so that undo can keep copies. */
struct draft {
    const char *title;
    const char *chip_name;
    struct question_plan plan;
    struct board_key keys[CHIP_KEYS_MAX];
    size_t key_count;
    bool keys_done;
};

bool draft_is_empty(const struct draft *draft);

/* As a board file. The caller frees it. */
char *draft_text(const struct draft *draft);

/* destination.c: where that file goes. */

/* A name that no file or board has: in boards/ beside the configuration where that can be written,
 * else in the working folder. The caller frees it. */
char *destination_choose(const struct config *config, const char *panel);

/* Makes boards/ beside the configuration, if the path lies in it. */
void destination_prepare(const char *path, const struct config *config);

/* Prints the setting that makes the panel use the file. */
void destination_explain(const char *path, const struct config *config,
                         const struct panel_config *panel);
