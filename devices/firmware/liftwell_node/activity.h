/* IMA and the two window features of IS-ACTIVE D4.1, at 50 Hz. Twins of motion/ima.py and windows.py. */
#ifndef LIFTWELL_ACTIVITY_H
#define LIFTWELL_ACTIVITY_H

#include <stdbool.h>
#include <stdint.h>

#define LW_RATE_HZ 50
#define LW_ACCEL_COUNTS_PER_MS2 200
#define LW_GYRO_COUNTS_PER_RADS 900
#define LW_NO_ANGLE 0xFFFF

typedef struct {
    uint16_t count;
    float sum_ms2, low[3], band[3];
} lw_ima;

typedef struct {
    uint8_t count;
    int16_t first_compass[3], last_compass[3], accel[13][3];
} lw_window;

/* Call after a gap too, so that a turn made during it does not ring as activity. */
void lw_ima_settle(lw_ima *ima, const float accel_ms2[3]);
void lw_ima_add(lw_ima *ima, const float accel_ms2[3]);

/* In the protocol's counts. `compass` is NULL without one. */
void lw_window_add(lw_window *window, const int16_t accel[3], const int16_t *compass);
uint16_t lw_window_acceleration_mms2(const lw_window *window);
/* In tenths of a milliradian, or LW_NO_ANGLE. */
uint16_t lw_window_angle(const lw_window *window);

#endif
