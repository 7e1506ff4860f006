/* Runs the firmware's portable C on this computer, reading binary samples from standard input.

   on_host detector COLUMNS   float32 rows: microseconds elapsed, then SI values; prints "ROW WAY" per stroke
   on_host node COLUMNS       int16 rows in the protocol's counts at 50 Hz; writes the node's bytes */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "node.h"

static lw_node node;

void lw_write(const uint8_t *bytes, uint8_t count) { fwrite(bytes, 1, count, stdout); }

int main(int argc, char **argv) {
    size_t columns = argc == 3 ? (size_t)atoi(argv[2]) : 0;
    if (columns != 3 && columns != 6 && columns != 9) return 2;
    if (!strcmp(argv[1], "node")) {
        int16_t sample[9];
        lw_node_start(&node, 0, 1);
        while (fread(sample, sizeof *sample, columns, stdin) == columns)
            lw_node_tick(&node, LW_WORKING, sample, (uint8_t)columns);
        return 0;
    }
    float row[10];
    lw_detector_start(&node.detector);
    for (long number = 0; fread(row, sizeof *row, columns + 1, stdin) == columns + 1; number++) {
        if (lw_detector_feed(&node.detector, (uint32_t)row[0], row + 1, columns > 3 ? row + 4 : NULL) & LW_STROKE)
            printf("%ld %s\n", number, node.detector.judge.last.way == LW_UP ? "up" : "down");
    }
    return 0;
}
