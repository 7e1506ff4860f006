#include "network.h"

#include <math.h>

#ifdef __AVR__
#include <avr/pgmspace.h>
#define IN_FLASH PROGMEM
#define READ(address) ((int16_t)pgm_read_word(address))
#else
#define IN_FLASH
#define READ(address) (*(address))
#endif

#include "vector.h"
#include "weights.h"

#define ONE 4096L /* Of inputs and of what the sums return. */

/* Inputs times one row of weights, in units of the row's scale. `count` is a multiple of four. */
static int32_t weigh(const int8_t *weights, const int16_t *inputs, uint8_t count, int16_t scale) {
    int32_t sum = 0;
#ifdef __AVR_HAVE_MUL__
    /* The same sum as below. Much of the node's time is spent here, and the compiler's takes three times as long. */
    int8_t weight;
    uint8_t input, zero = 0;
    __asm__ volatile(
        "1: .rept 4 \n lpm %[w], Z+ \n"
        "ld %[x], X+ \n mulsu %[w], %[x] \n sbc %[x], %[x] \n"
        "add %A[s], r0 \n adc %B[s], r1 \n adc %C[s], %[x] \n adc %D[s], %[x] \n"
        "ld %[x], X+ \n muls %[w], %[x] \n sbc %D[s], %[z] \n add %B[s], r0 \n adc %C[s], r1 \n adc %D[s], %[z] \n"
        ".endr \n subi %[n], 4 \n brne 1b \n clr r1"
        : [s] "+r"(sum), [n] "+d"(count), [w] "=&a"(weight), [x] "=&a"(input), [z] "+r"(zero), "+z"(weights), "+x"(inputs)
        :
        : "memory");
#else
    while (count--) sum += (int32_t)*weights++ * *inputs++;
#endif
    /* Dividing by 4096 in whole bytes, which shift for free on an AVR. */
    return (((sum + 128) >> 8) * (int16_t)(16 * scale) + 128) >> 8;
}

/* 32768 is one. */
static int16_t sigmoid(int32_t x) {
    int32_t size = x < 0 ? -x : x;
    uint16_t place = size < 12 * ONE ? (uint16_t)size : (uint16_t)(12 * ONE - 1);
    int16_t low = READ(SIGMOID + (place >> 8)), rise = (int16_t)(READ(SIGMOID + (place >> 8) + 1) - low);
    int16_t value = (int16_t)(low + (((int32_t)rise * (place & 255) + 128) >> 8));
    return x < 0 ? (int16_t)(32768L - value) : value;
}

static int16_t coarse(int16_t memory) { return (int16_t)((memory + 2) >> 2); }

LW_OWN_STACK void lw_network_step(lw_network *network, const float cues[LW_CUES], lw_verdict *verdict) {
    int16_t inputs[LW_CUES + LW_UNITS], *echoes = inputs + LW_CUES;
    const int8_t *row = WEIGHTS;
    const int16_t *bias = BIASES, *scale = SCALES;
    for (uint8_t i = 0; i < LW_CUES; i++) inputs[i] = (int16_t)lrintf(cues[i] * ONE);
    for (uint8_t i = 0; i < LW_UNITS; i++) echoes[i] = coarse(network->memory[i]);

    for (uint8_t i = 0; i < LW_UNITS; i++, bias++, scale++, row += LW_CUES + LW_UNITS) {
        int16_t gates[2]; /* How much memory to recall, and how much to renew. */
        for (uint8_t gate = 0; gate < 2; gate++, bias++, scale++, row += LW_CUES + LW_UNITS)
            gates[gate] = sigmoid(READ(bias) + weigh(row, inputs, LW_CUES + LW_UNITS, READ(scale)));
        int32_t drive = READ(bias) + weigh(row, inputs, LW_CUES, READ(scale));
        int32_t echo = weigh(row + LW_CUES, echoes, LW_UNITS, READ(scale));
        drive += (((echo >> 1) * (gates[0] >> 2) >> 8) * 16 + 128) >> 8;
        int16_t change = (int16_t)(sigmoid(2 * drive) - 16384 - network->memory[i]); /* To tanh(drive). */
        network->memory[i] += (int16_t)(((int32_t)gates[1] * change * 2 + 32768) >> 16);
    }

    float out[3];
    for (uint8_t i = 0; i < LW_UNITS; i++) echoes[i] = coarse(network->memory[i]);
    for (uint8_t i = 0; i < 3; i++, bias++, scale++, row += LW_UNITS)
        out[i] = (float)(READ(bias) + weigh(row, echoes, LW_UNITS, READ(scale))) * (1.0f / ONE);
    float up = expf(out[0]), down = expf(out[1]), share = 1 / (1 + up + down);
    *verdict = (lw_verdict){{up * share, down * share}, out[2]};
}
