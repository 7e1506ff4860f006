/* Height, and the figures of each repetition. The twin of motion/lift/gauge.py. */
#ifndef LIFTWELL_GAUGE_H
#define LIFTWELL_GAUGE_H

#include "judge.h"

typedef struct {
    float travel_m, duration_s, since_s, peak_ms;
} lw_leg;

enum { LW_RANGE_M, LW_UP_S, LW_HOLD_S, LW_DOWN_S, LW_PEAK_MS, LW_FIGURES };

typedef struct {
    uint8_t way;
    bool has_up;
    lw_leg leg, approaches[2];
    float height_m, repetition[LW_FIGURES];
} lw_gauge;

void lw_gauge_start(lw_gauge *gauge);
/* True when `gauge->repetition` has just been completed. */
bool lw_gauge_step(lw_gauge *gauge, const lw_verdict *verdict, uint8_t announced);

#endif
