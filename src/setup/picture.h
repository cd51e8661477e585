/* Draws what the panel should look like if the guesses are right. */
#pragma once

#include "question_plan.h"

/* For a QUESTION_COMPARE. */
void picture_print(const struct question_plan *plan);
