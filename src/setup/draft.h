/* The board file that --learn is putting together. */
#pragma once

#include "question_plan.h"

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
void draft_print(const struct draft *draft, FILE *out);

/* Puts it through the board parser, and gives the first cause for which that refuses it. */
MUST_CHECK int draft_check(const struct draft *draft, struct error *error);

/* Writes a new file, and fails as file_create does. */
MUST_CHECK int draft_save(const struct draft *draft, const char *path);
