#include "cues.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "vector.h"

#define G 9.80665f
#define SHARE(seconds) (LW_STEP_S / (seconds))
#define SMOOTHING_RADS 7.0f
#define LEVER_VARIANCE 0.12f
#define OFFSET_VARIANCE 0.04f

static float *covariance(lw_lever *lever, uint8_t i, uint8_t j) {
    return lever->covariance + (i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i);
}

static void follow_gravity(lw_gravity *state, const float accel[3], const float *gyro) {
    float turn[3], once[3], twice[3];
    if (gyro) {
        lw_subtract(once, accel, state->calm_accel);
        lw_subtract(twice, gyro, state->last_gyro);
        state->unrest += SHARE(0.4f) * (lw_length(once) + 10 * lw_length(twice) - state->unrest);
        lw_approach(state->calm_accel, accel, SHARE(1.0f));
        lw_approach(state->gyro_bias, gyro, SHARE(0.5f) * fmaxf(0, 1 - state->unrest * 4));

        memcpy(turn, state->last_gyro, sizeof turn);
        memcpy(state->last_gyro, gyro, sizeof turn);
        lw_approach(turn, gyro, 0.5f);
        lw_subtract(turn, turn, state->gyro_bias);
        lw_cross(once, turn, state->gravity);
        lw_cross(twice, turn, once);
        lw_add_scaled(state->gravity, once, -LW_STEP_S * (1 - lw_dot(turn, turn) * (LW_STEP_S * LW_STEP_S / 6)));
        lw_add_scaled(state->gravity, twice, LW_STEP_S * LW_STEP_S / 2);

        lw_cross(once, state->gravity, accel);
        lw_add_scaled(state->gyro_bias, once, 0.03f * LW_STEP_S / (G * G));
    }
    lw_approach(state->gravity, accel, gyro ? SHARE(1.2f) : SHARE(0.5f));
}

LW_OWN_STACK static void fit_lever(lw_lever *lever, const float up[3], float vertical_ms2) {
    float row[LW_UNKNOWNS], gain[LW_UNKNOWNS];
    for (uint8_t i = 0; i < 4; i++) {
        float pull = (i < 3 ? up[i] : vertical_ms2) - lever->smooth[i];
        float curvature = SMOOTHING_RADS * SMOOTHING_RADS * pull - 1.6f * SMOOTHING_RADS * lever->slope[i];
        lever->slope[i] += LW_STEP_S * curvature;
        row[3 + i] = lever->smooth[i];
        lever->smooth[i] += LW_STEP_S * lever->slope[i];
        if (i < 3) row[i] = curvature;
    }
    float misfit = row[6];
    row[6] = 1;

    float turning = fminf(1, lw_length(lever->slope));
    for (uint8_t i = 0; i < LW_UNKNOWNS; i++) {
        float *variance = covariance(lever, i, i);
        float rate = i < 3 ? SHARE(400.0f) + SHARE(40.0f) * turning : SHARE(4000.0f) + SHARE(200.0f) * turning;
        *variance += rate * ((i < 3 ? LEVER_VARIANCE : OFFSET_VARIANCE) - *variance);
        misfit -= row[i] * lever->fit[i];
    }
    lever->misfit = misfit;
    lever->misfit_power += SHARE(1.0f) * (misfit * misfit - lever->misfit_power);

    float spread = 0.004f + 12 * lever->misfit_power + 4 * misfit * misfit;
    for (uint8_t i = 0; i < LW_UNKNOWNS; i++) {
        gain[i] = *covariance(lever, i, 6);
        for (uint8_t j = 0; j < 6; j++) gain[i] += *covariance(lever, i, j) * row[j];
        spread += gain[i] * row[i];
    }
    spread = 1 / spread;
    float *entry = lever->covariance;
    for (uint8_t i = 0; i < LW_UNKNOWNS; i++) {
        float share = gain[i] * spread;
        lever->fit[i] += share * misfit;
        for (uint8_t j = 0; j <= i; j++) *entry++ -= share * gain[j];
    }
}

static float squash(float value, float half_way) { return value / (fabsf(value) + half_way); }

void lw_cues_start(lw_cues *cues, const float accel[3]) {
    memset(cues, 0, sizeof *cues);
    memcpy(cues->gravity.gravity, accel, sizeof cues->last_accel);
    memcpy(cues->gravity.calm_accel, accel, sizeof cues->last_accel);
    memcpy(cues->last_accel, accel, sizeof cues->last_accel);
    lw_unit(cues->lever.smooth, accel);
    lw_unit(cues->quick_up, accel);
    lw_unit(cues->usual_up, accel);
    cues->gravity.unrest = 0.5f;
    cues->lever.misfit_power = 0.02f;
    for (uint8_t i = 0; i < LW_UNKNOWNS; i++) *covariance(&cues->lever, i, i) = i < 3 ? LEVER_VARIANCE : OFFSET_VARIANCE;
}

LW_OWN_STACK void lw_cues_step(lw_cues *cues, const float accel[3], const float *gyro, float out[LW_CUES]) {
    lw_lever *lever = &cues->lever;
    float axis[3], up[3], turn[3], away[3], scratch[3];

    follow_gravity(&cues->gravity, accel, gyro);
    lw_unit(axis, cues->gravity.gravity);
    lw_unit(up, gyro ? axis : accel);
    float vertical_ms2 = fminf(2.5f * G, lw_dot(accel, up) - G);
    fit_lever(lever, up, vertical_ms2);
    vertical_ms2 -= lw_dot(lever->fit + 3, up) + lever->fit[6];

    cues->smooth_ms2 += SHARE(0.25f) * (vertical_ms2 - cues->smooth_ms2);
    cues->quick_ms += LW_STEP_S * vertical_ms2 - SHARE(0.8f) * cues->quick_ms;
    cues->slow_ms += LW_STEP_S * (vertical_ms2 - cues->drift_ms2) - SHARE(2.0f) * cues->slow_ms;
    cues->drift_ms2 += 0.08f * LW_STEP_S * cues->slow_ms;
    cues->projected_ms += LW_STEP_S * (lw_dot(accel, axis) - G) - SHARE(0.8f) * cues->projected_ms;
    cues->travel_m += LW_STEP_S * cues->quick_ms - SHARE(1.0f) * cues->travel_m;
    lw_subtract(scratch, accel, cues->last_accel);
    memcpy(cues->last_accel, accel, sizeof scratch);
    cues->roughness_ms2 += SHARE(0.15f) * (lw_length(scratch) - cues->roughness_ms2);

    float lag_s = gyro ? 0.06f : 0.16f;
    lw_subtract(turn, up, cues->quick_up);
    cues->lever_ms = lw_dot(lever->fit, turn) / lag_s;
    lw_approach(cues->quick_up, up, LW_STEP_S / lag_s);
    lw_approach(cues->usual_up, up, SHARE(3.0f));
    lw_subtract(away, cues->quick_up, cues->usual_up);
    for (uint8_t i = 0; i < 3; i++) {
        const float line[3] = {*covariance(lever, i, 0), *covariance(lever, i, 1), *covariance(lever, i, 2)};
        scratch[i] = lw_dot(line, lever->slope);
    }
    float doubt_ms = sqrtf(fmaxf(0, lw_dot(scratch, lever->slope))) + 0.01f;

    out[0] = squash(vertical_ms2, 4);
    out[1] = squash(cues->smooth_ms2, 0.25f);
    out[2] = squash(cues->quick_ms, 0.5f);
    out[3] = squash(cues->slow_ms, 0.5f);
    out[4] = squash(cues->travel_m, 0.2f);
    out[5] = squash(cues->lever_ms, 0.5f);
    out[6] = squash(lw_dot(lever->fit, lever->slope), 3 * doubt_ms);
    out[7] = squash(lw_dot(lever->fit, away), 0.2f);
    out[8] = squash(lw_length(lever->slope), 0.8f);
    out[9] = squash(lw_dot(away, lever->slope), 0.3f);
    out[10] = squash(lw_length(away), 0.5f);
    out[11] = squash(lever->misfit, 0.4f);
    out[12] = squash(cues->roughness_ms2, 0.6f);
    lw_cross(scratch, accel, axis);
    out[13] = squash(lw_length(scratch), 2.5f);
    out[14] = squash(cues->projected_ms, 0.5f);
    out[15] = gyro ? 0.5f : -0.5f;
}
