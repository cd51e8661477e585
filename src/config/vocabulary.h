/* The sections and settings that a configuration file has, to explain those that it has not. */
#pragma once

#include "document.h"

/* An error for each that no reader has taken. */
void vocabulary_refuse_sections(struct document *document);
void vocabulary_refuse_settings(struct section *section);
