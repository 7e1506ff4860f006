/* The default lift detector: the twin of motion/lift/detector.py and steps.py. */
#ifndef LIFTWELL_DETECTOR_H
#define LIFTWELL_DETECTOR_H

#include "gauge.h"

/* What a sample brought: a sum of these. */
enum { LW_STEPPED = 1, LW_STROKE = 2, LW_REPETITION = 4 };

typedef struct {
    uint16_t totals[2]; /* Ups and downs since the start. */
    lw_verdict verdict;
    lw_gauge gauge;
    lw_judge judge;
    bool has_sample, has_cues;
    uint16_t filled_us;
    float last[2][3], mean[2][3]; /* Acceleration, then turn rate. */
    lw_network network;
    lw_cues cues;
} lw_detector;

void lw_detector_start(lw_detector *detector);
/* SI units. `gyro` is NULL without a gyroscope. */
uint8_t lw_detector_feed(lw_detector *detector, uint32_t elapsed_us, const float accel[3], const float *gyro);

#endif
