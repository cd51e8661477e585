/* What the rows of the table are made of. */
#pragma once

#include "chip/family.h"

extern const struct chip_family family_tm1638;
extern const struct chip_family family_tm1637;
extern const struct chip_family family_tm1640;
extern const struct chip_family family_tm1650;
extern const struct chip_family family_fd655;
extern const struct chip_family family_fd6551;

extern const struct key_layout keys_k3_to_k0; /* four bits for each KS line */
extern const struct key_layout keys_k1_to_k3; /* three bits for each KS line, two lines in a byte */
extern const struct key_layout keys_touch;    /* a code for the one pad that is touched */
extern const struct key_layout keys_tm1637;
extern const struct key_layout keys_tm1651;
extern const struct key_layout keys_tm1650;
