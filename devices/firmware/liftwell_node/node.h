/* A whole node but for its board: call lw_node_tick fifty times a second, and provide lw_write. */
#ifndef LIFTWELL_NODE_H
#define LIFTWELL_NODE_H

#include "activity.h"
#include "detector.h"
#include "frames.h"

enum { LW_WORKING, LW_CHIP_ABSENT, LW_CHIP_STUCK };

#define LW_NO_BATTERY 0xFF
#define LW_SAMPLES_PER_FRAME 4

typedef struct {
    lw_link link;
    uint32_t id, unseen_us;
    uint16_t tick_of_minute;
    uint8_t battery_percent, condition, waiting;
    uint16_t samples[3 + 9 * LW_SAMPLES_PER_FRAME];
    lw_window window;
    lw_ima ima;
    lw_detector detector;
} lw_node;

/* `boot` must differ from one start to the next. */
void lw_node_start(lw_node *node, uint32_t id, uint8_t boot);
/* `sample` holds acceleration, turn rate and compass in the protocol's counts; `columns` is 3, 6 or 9 and
   never changes. Unless `condition` is LW_WORKING, the sample is ignored. */
void lw_node_tick(lw_node *node, uint8_t condition, const int16_t *sample, uint8_t columns);

#endif
