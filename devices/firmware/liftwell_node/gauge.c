#include "gauge.h"

#include <math.h>
#include <string.h>

#define MOVING_MS 0.025f
#define SETTLED_S 0.42f
#define GROUNDING_S 0.35f
#define SHELVED_S 20.0f
#define HIGHEST_M 1.5f

static void extend(lw_leg *leg, float speed_ms) {
    leg->travel_m += LW_STEP_S * speed_ms;
    leg->duration_s += LW_STEP_S + leg->since_s;
    leg->since_s = 0;
    leg->peak_ms = fmaxf(leg->peak_ms, speed_ms);
}

static void move(lw_gauge *gauge, float chance, float velocity_ms) {
    float trust = fminf(1, fmaxf(chance * (1 / LW_POSSIBLE), 10 * (fabsf(velocity_ms) - 0.05f)));
    float height_m = gauge->height_m + LW_STEP_S * velocity_ms * trust;
    bool at_bottom = gauge->way == LW_DOWN && velocity_ms > -0.1f && chance < LW_POSSIBLE;
    if (at_bottom || gauge->leg.since_s > SHELVED_S) height_m -= height_m * (LW_STEP_S / GROUNDING_S) * (1 - trust);
    if (gauge->way == LW_DOWN && velocity_ms > 0)
        height_m -= fmaxf(0, height_m - gauge->approaches[LW_UP].travel_m) * (LW_STEP_S / 0.15f);
    gauge->height_m = fmaxf(0, fminf(HIGHEST_M, height_m));
}

static void begin(lw_gauge *gauge, uint8_t way) {
    const lw_leg *approach = &gauge->approaches[way];
    if (way == LW_DOWN && gauge->way == LW_UP) {
        gauge->has_up = true;
        gauge->repetition[LW_RANGE_M] = gauge->leg.travel_m;
        gauge->repetition[LW_UP_S] = gauge->leg.duration_s;
        gauge->repetition[LW_HOLD_S] = fmaxf(0, gauge->leg.since_s - approach->duration_s);
        gauge->repetition[LW_PEAK_MS] = gauge->leg.peak_ms;
    }
    if (way == LW_UP && gauge->way == LW_UP) gauge->height_m = approach->travel_m;
    gauge->way = way;
    gauge->leg = *approach;
}

void lw_gauge_start(lw_gauge *gauge) {
    memset(gauge, 0, sizeof *gauge);
    gauge->way = LW_DOWN;
    gauge->leg.since_s = SETTLED_S;
}

bool lw_gauge_step(lw_gauge *gauge, const lw_verdict *verdict, uint8_t announced) {
    lw_leg *leg = &gauge->leg;
    for (uint8_t way = LW_UP; way <= LW_DOWN; way++) {
        float speed_ms = lw_along(way, verdict->velocity_ms);
        if (speed_ms > MOVING_MS) extend(&gauge->approaches[way], speed_ms);
        else memset(&gauge->approaches[way], 0, sizeof(lw_leg));
    }
    float speed_ms = lw_along(gauge->way, verdict->velocity_ms);
    if (speed_ms > MOVING_MS && (verdict->chances[gauge->way] > LW_POSSIBLE || leg->since_s == 0)) extend(leg, speed_ms);
    else leg->since_s += LW_STEP_S;
    move(gauge, fmaxf(verdict->chances[LW_UP], verdict->chances[LW_DOWN]), verdict->velocity_ms);

    bool finished = gauge->way == LW_DOWN && gauge->has_up && (announced != LW_NO_STROKE || leg->since_s > SETTLED_S);
    if (finished) {
        gauge->has_up = false;
        gauge->repetition[LW_RANGE_M] = (gauge->repetition[LW_RANGE_M] + leg->travel_m) * 0.5f;
        gauge->repetition[LW_DOWN_S] = leg->duration_s;
    }
    if (announced != LW_NO_STROKE) begin(gauge, announced);
    return finished;
}
