/* Writes the frames of docs/node-protocol.md. */
#ifndef LIFTWELL_FRAMES_H
#define LIFTWELL_FRAMES_H

#include <stdint.h>

enum { LW_IDENTITY = 1, LW_SAMPLES, LW_LIFT, LW_REPETITION_FRAME, LW_WINDOW, LW_IMA, LW_STATUS };

#define LW_MOST_WORDS 40

typedef struct {
    uint8_t boot;
    uint16_t sequence;
    uint32_t ticks;
} lw_link;

/* The board provides this. */
void lw_write(const uint8_t *bytes, uint8_t count);

/* Every payload is sent as little-endian 16-bit words, whatever the processor's own order. */
void lw_send(lw_link *link, uint8_t kind, const uint16_t *words, uint8_t count);

#endif
