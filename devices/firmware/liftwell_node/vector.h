/* Three-vectors. Functions, not macros: float arithmetic takes much flash on an AVR. */
#ifndef LIFTWELL_VECTOR_H
#define LIFTWELL_VECTOR_H

/* Inlined, such functions would all hold their buffers at once, and an Uno has 2 kB. */
#ifdef __GNUC__
#define LW_OWN_STACK __attribute__((noinline))
#else
#define LW_OWN_STACK
#endif

float lw_dot(const float a[3], const float b[3]);
float lw_length(const float a[3]);
void lw_cross(float out[3], const float a[3], const float b[3]);
void lw_subtract(float out[3], const float a[3], const float b[3]);
void lw_add_scaled(float out[3], const float a[3], float scale);
void lw_unit(float out[3], const float a[3]);
/* Move `state` the given share of the way to `target`: one step of a first-order low-pass. */
void lw_approach(float state[3], const float target[3], float share);

#endif
