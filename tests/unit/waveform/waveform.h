/* Records an emulated chip's lines, writes them as a VCD file, and has sigrok-cli decode that. */
#pragma once

#include "bus/sim_pins.h"

struct waveform;

/* The channels are "stb", "clk", "din" and, if that is another line, "dout". On two wires, "stb"
 * stays high. Start between two transfers. The module must outlive the recording. */
struct waveform *waveform_record(struct sim_module *module);

/* Ends the recording and frees it. */
void waveform_save(struct waveform *waveform, const char *path);

/* The last two are sigrok-cli's -P and -A. Returns its annotations, each after a line break and
 * without the decoder's name, and a last line break. The caller frees the text. */
char *waveform_decode(const char *path, const char *decoder, const char *annotations);
