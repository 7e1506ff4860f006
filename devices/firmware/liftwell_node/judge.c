#include "judge.h"

#include <math.h>
#include <string.h>

#define SURE 0.52f
#define PROOF_M 0.02f
#define PROOF_MS 0.15f
#define RHYTHM_STROKES 3
#define RESTLESS_PROOF_M 0.045f
#define ROUGH_PROOF_M 0.15f
#define ROUGH_TIMES 2.5f
#define TURNING_HABIT 0.55f
#define TURNING_LEAST 0.25f
#define REST_STEPS 25
#define LULL_STEPS 4
#define APART_STEPS 30
#define LULL_MS 0.15f
#define BRISK_MS 0.4f
#define SET_OVER_STEPS 150

static uint8_t one_more(uint8_t count) { return count == UINT8_MAX ? count : (uint8_t)(count + 1); }

static void follow_last(lw_judge *judge, const lw_verdict *verdict, float lever_ms) {
    lw_last_stroke *last = &judge->last;
    if (last->way == LW_NO_STROKE) return;
    float speed_ms = lw_along(last->way, verdict->velocity_ms);
    last->age = one_more(last->age);
    last->quiet = one_more(last->quiet);
    if (verdict->chances[last->way] > LW_POSSIBLE) {
        last->quiet = 0;
        last->travel_m += LW_STEP_S * speed_ms;
        last->turning_m += LW_STEP_S * lw_along(last->way, lever_ms);
    }
    last->peak_ms = fmaxf(last->peak_ms, speed_ms);
    last->lull = speed_ms < fminf(LULL_MS, last->peak_ms * 0.5f) ? one_more(last->lull) : 0;
    if (last->lull >= LULL_STEPS) last->lulled = true;
    if (last->quiet > REST_STEPS) last->rested = true;
    if (last->quiet > SET_OVER_STEPS) {
        judge->rhythm = 0;
        judge->turning_habit = 0;
    }
}

static bool is_new(const lw_judge *judge, uint8_t way, float speed_ms) {
    const lw_last_stroke *last = &judge->last;
    if (way != last->way) return true;
    bool fresh_start = last->lulled && last->age > APART_STEPS && speed_ms > BRISK_MS;
    return judge->rhythm >= RHYTHM_STROKES ? last->rested && fresh_start : last->rested || fresh_start;
}

static bool is_proven(const lw_judge *judge, uint8_t way, float roughness_ms2) {
    const lw_evidence *evidence = &judge->evidence[way];
    if (way == LW_DOWN) return evidence->proof_m >= PROOF_M;
    float needed_m = PROOF_M + RESTLESS_PROOF_M * fminf(1, judge->usual_roughness_ms2);
    if (judge->rhythm >= RHYTHM_STROKES) {
        if (judge->turning_habit > TURNING_HABIT && evidence->turning_m < TURNING_LEAST * evidence->travel_m) return false;
        if (roughness_ms2 > ROUGH_TIMES * judge->usual_roughness_ms2) needed_m += ROUGH_PROOF_M;
    }
    return evidence->proof_m >= needed_m;
}

static void begin(lw_judge *judge, uint8_t way) {
    lw_last_stroke *last = &judge->last;
    if (last->travel_m > 0.03f)
        judge->turning_habit += 0.3f * (fmaxf(0, fminf(1, last->turning_m / last->travel_m)) - judge->turning_habit);
    bool alike = judge->travel_before_m * 0.5f < last->travel_m && last->travel_m < 2 * judge->travel_before_m;
    judge->rhythm = way != last->way && alike ? one_more(judge->rhythm) : 0;
    judge->travel_before_m = last->travel_m;
    memset(last, 0, sizeof *last);
    last->way = way;
    last->travel_m = judge->evidence[way].travel_m;
    last->turning_m = judge->evidence[way].turning_m;
}

void lw_judge_start(lw_judge *judge) {
    memset(judge, 0, sizeof *judge);
    judge->last.way = LW_NO_STROKE;
    judge->usual_roughness_ms2 = 1;
}

uint8_t lw_judge_step(lw_judge *judge, const lw_verdict *verdict, float lever_ms, float roughness_ms2) {
    uint8_t announced = LW_NO_STROKE;
    judge->usual_roughness_ms2 += 0.01f * (roughness_ms2 - judge->usual_roughness_ms2);
    follow_last(judge, verdict, lever_ms);
    for (uint8_t way = LW_UP; way <= LW_DOWN; way++) {
        lw_evidence *evidence = &judge->evidence[way];
        float speed_ms = lw_along(way, verdict->velocity_ms);
        if (verdict->chances[way] <= LW_POSSIBLE) {
            memset(evidence, 0, sizeof *evidence);
            continue;
        }
        evidence->proof_m += LW_STEP_S * fmaxf(speed_ms, PROOF_MS);
        evidence->travel_m += LW_STEP_S * speed_ms;
        evidence->turning_m += LW_STEP_S * lw_along(way, lever_ms);
        if (verdict->chances[way] >= SURE && is_new(judge, way, speed_ms) && is_proven(judge, way, roughness_ms2)) {
            begin(judge, way);
            announced = way;
        }
    }
    return announced;
}
