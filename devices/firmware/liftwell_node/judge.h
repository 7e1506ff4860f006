/* Decides when a stroke is announced. The twin of motion/lift/judge.py, which explains the rules. */
#ifndef LIFTWELL_JUDGE_H
#define LIFTWELL_JUDGE_H

#include <stdbool.h>
#include <stdint.h>

#include "network.h"

#define LW_POSSIBLE 0.25f

enum { LW_UP, LW_DOWN, LW_NO_STROKE };

typedef struct {
    float proof_m, travel_m, turning_m;
} lw_evidence;

typedef struct {
    uint8_t way, age, quiet, lull;
    bool rested, lulled;
    float travel_m, turning_m, peak_ms;
} lw_last_stroke;

typedef struct {
    lw_evidence evidence[2];
    lw_last_stroke last;
    uint8_t rhythm;
    float travel_before_m, turning_habit, usual_roughness_ms2;
} lw_judge;

void lw_judge_start(lw_judge *judge);
uint8_t lw_judge_step(lw_judge *judge, const lw_verdict *verdict, float lever_ms, float roughness_ms2);

/* A vertical quantity, counted positive in the given way. */
static inline float lw_along(uint8_t way, float upward) { return way == LW_UP ? upward : -upward; }

#endif
