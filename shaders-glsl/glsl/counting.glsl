// What the passes of a submission report to each other and to the host.
#ifndef COUNTING_GLSL
#define COUNTING_GLSL
#include "cells.glsl"

buffer Report { Counters counters; } report;

void count_fetches(bool is_new_ray) {
    if (!COUNTING) return;
    if (atomicAdd(report.counters.fetches.x, fetches) > ~fetches) atomicAdd(report.counters.fetches.y, 1);
    if (is_new_ray) atomicAdd(report.counters.rays, 1);
}

#endif
