/*
 * What is wired to the GPIO chip: two emulated LED chips on one bus, and a count of the calls
 * that reach them. The caller serializes all of it.
 *
 *   chip 0, htm1638: STB 17, CLK 27, DIO 22
 *   chip 1, tt1629:  STB 5,  CLK 27, DIN 22, DOUT 23
 */
#pragma once

#include <linux/seq_file.h>

#include "sim/wire.h"

enum { LINE_COUNT = 28 };

/* New chips, and counts of 0. */
void led_chips_reset(void);

/* As on a Raspberry Pi 5: writes pile up until a read, then come out 50 ns apart. */
void led_chips_post_writes(bool posted);

/* Once for each call that the kernel makes, whatever the number of lines in it. */
void led_chips_count_call(void);
void led_chips_drive(unsigned line, enum sim_drive drive);
bool led_chips_read(unsigned line);

int led_chips_set_key(unsigned chip, const char *key, bool down);

/* Both print JSON. The transfers are those since led_chips_record, up to a few thousand. */
void led_chips_print(struct seq_file *file);
void led_chips_print_transfers(struct seq_file *file);
int led_chips_record(void);
