#include "detector.h"

#include <string.h>

#include "vector.h"

#define SHARPEST_JERK_MS3 300.0f
#define CALM_MS2 0.6f
#define STEP_US 40000U
#define LONGEST_GAP_US 600000UL

LW_OWN_STACK static uint8_t step(lw_detector *detector, bool has_gyro) {
    float cues[LW_CUES];
    if (!detector->has_cues) lw_cues_start(&detector->cues, detector->mean[0]);
    detector->has_cues = true;
    lw_cues_step(&detector->cues, detector->mean[0], has_gyro ? detector->mean[1] : NULL, cues);
    lw_network_step(&detector->network, cues, &detector->verdict);
    uint8_t way = lw_judge_step(&detector->judge, &detector->verdict, detector->cues.lever_ms, detector->cues.roughness_ms2);
    uint8_t news = lw_gauge_step(&detector->gauge, &detector->verdict, way) ? LW_STEPPED | LW_REPETITION : LW_STEPPED;
    if (way == LW_NO_STROKE) return news;
    detector->totals[way]++;
    return news | LW_STROKE;
}

static void begin_step(lw_detector *detector) {
    memset(detector->mean, 0, sizeof detector->mean);
    detector->filled_us = 0;
}

void lw_detector_start(lw_detector *detector) {
    memset(detector, 0, sizeof *detector);
    lw_judge_start(&detector->judge);
    lw_gauge_start(&detector->gauge);
}

uint8_t lw_detector_feed(lw_detector *detector, uint32_t elapsed_us, const float accel[3], const float *gyro) {
    const float *sensors[2] = {accel, gyro};
    uint8_t news = 0, count = gyro ? 2 : 1;
    if (!detector->has_sample || elapsed_us > LONGEST_GAP_US) {
        memset(&detector->network, 0, sizeof detector->network);
        begin_step(detector);
        detector->has_sample = true;
        detector->has_cues = false;
        elapsed_us = 0;
    }
    float saturated[3];
    if (elapsed_us && detector->judge.usual_roughness_ms2 < CALM_MS2) {
        lw_subtract(saturated, accel, detector->last[0]);
        float change_ms2 = lw_length(saturated), most_ms2 = SHARPEST_JERK_MS3 * 1e-6f * (float)elapsed_us;
        if (change_ms2 > most_ms2) {
            memcpy(saturated, detector->last[0], sizeof saturated);
            lw_approach(saturated, accel, most_ms2 * most_ms2 / (change_ms2 * change_ms2));
            sensors[0] = saturated;
        }
    }
    for (uint32_t used_us = 0; used_us < elapsed_us;) {
        uint16_t part_us = (uint16_t)(STEP_US - detector->filled_us);
        if (part_us > elapsed_us - used_us) part_us = (uint16_t)(elapsed_us - used_us);
        float weight = (float)part_us * (1.0f / STEP_US);
        float of_new = weight * (float)(2 * used_us + part_us) / (float)(2 * elapsed_us);
        for (uint8_t i = 0; i < count; i++) {
            lw_add_scaled(detector->mean[i], detector->last[i], weight - of_new);
            lw_add_scaled(detector->mean[i], sensors[i], of_new);
        }
        used_us += part_us;
        detector->filled_us += part_us;
        if (detector->filled_us == STEP_US) {
            news |= step(detector, gyro != NULL);
            begin_step(detector);
        }
    }
    for (uint8_t i = 0; i < count; i++) memcpy(detector->last[i], sensors[i], sizeof detector->last[i]);
    return news;
}
