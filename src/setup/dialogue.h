/* The wording of --learn's questions about outputs, and the meaning of the answers. */
#pragma once

#include "question_plan.h"

void dialogue_print_help(void);
void dialogue_ask(const struct question_plan *plan);

/* Applies an answer, in lower case with single spaces, or says what is wrong with it. */
MUST_CHECK int dialogue_answer(struct question_plan *plan, const char *answer, struct error *error);
