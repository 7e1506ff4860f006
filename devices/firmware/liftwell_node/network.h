/* The network of motion/lift/network.py, in fixed point. */
#ifndef LIFTWELL_NETWORK_H
#define LIFTWELL_NETWORK_H

#include <stdint.h>

#include "cues.h"

#define LW_UNITS 32

typedef struct {
    int16_t memory[LW_UNITS]; /* 16384 is one. */
} lw_network;

typedef struct {
    float chances[2]; /* Of being in an up stroke, and in a down stroke. */
    float velocity_ms;
} lw_verdict;

void lw_network_step(lw_network *network, const float cues[LW_CUES], lw_verdict *verdict);

#endif
