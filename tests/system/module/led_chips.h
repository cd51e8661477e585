/*
 * The emulated LED chips that are wired to the GPIO chips, and a count of the calls that reach
 * them. The caller serializes all of it. Lines are the header's, unless they are the bank's:
 *
 *   chip 0, htm1638: STB 17, CLK 27, DIO 22
 *   chip 1, tt1629:  STB 5,  CLK 27, DIN 22, DOUT 23
 *   chip 2, htm1638: STB on the bank's line 0 (P8_03), CLK 27, DIO 22
 *   chip 3, tm1637:  CLK 6, DIO 12
 *   chip 4, tm1650:  CLK 6, DIO 13
 */
#pragma once

#include <linux/seq_file.h>

#include "sim/wire.h"

/* The bank's lines are numbered after the header's. */
enum { HEADER_LINES = 28, BANK_LINES = 4, LINE_COUNT = HEADER_LINES + BANK_LINES };

/* New chips, and counts of 0. */
void led_chips_reset(void);

/* As on a Raspberry Pi 5: writes pile up until a read, then come out 50 ns apart. */
void led_chips_post_writes(bool posted);

/* Once for each call that the kernel makes, whatever the number of lines in it. */
void led_chips_count_call(void);
void led_chips_drive(unsigned line, enum sim_drive drive);
bool led_chips_read(unsigned line);

/* These return -EINVAL for a chip or a name that is unknown, or a chip that needs other lines. */
int led_chips_fit(unsigned chip, const char *name);
int led_chips_set_key(unsigned chip, const char *key, bool down);

/* The faults are in a table in led_chips.c, with the values of enum sim_request_type. */
int led_chips_inject(unsigned chip, const char *fault, uint32_t value);

/* Both print JSON. The transfers are those since led_chips_record, up to a few thousand. */
void led_chips_print(struct seq_file *file);
void led_chips_print_transfers(struct seq_file *file);
int led_chips_record(void);
