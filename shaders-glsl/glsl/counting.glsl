// What the passes of a submission report to each other and to the host.
#ifndef COUNTING_GLSL
#define COUNTING_GLSL
#include "cells.glsl"

buffer Report { Counters counters; } report;

// The keys of pages by their hash: missing ones, and then watched ones. A key that another overwrites comes again.
writeonly buffer Requests { uint keys[]; } requests;

// Every pass that fetches cells ends with this.
void report_fetches(bool is_new_ray) {
    if (PAGED) {
        if (request != 0) requests.keys[(request * 0x9e3779b1u >> 8) % REQUEST_SLOTS + (missed != 0 ? 0 : REQUEST_SLOTS)] = request;
    }
    if (!COUNTING) return;
    if (atomicAdd(report.counters.fetches.x, fetches) > ~fetches) atomicAdd(report.counters.fetches.y, 1);
    if (is_new_ray) atomicAdd(report.counters.rays, 1);
}

#endif
