/* The wording of --learn's questions about outputs, and the meaning of the answers. */
#pragma once

#include "survey.h"

void interview_print_help(void);
void interview_ask(const struct survey *survey);

/* Applies an answer, in lower case with single spaces, or says what is wrong with it. */
int interview_answer(struct survey *survey, const char *answer, struct error *error);
