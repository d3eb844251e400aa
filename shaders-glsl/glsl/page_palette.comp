#version 460
// Evaluates one stage of many pages' graphs. Each workgroup has a job: some nodes of one page. The stage's jobs start at
// `first_word`, and `drawn.rs` gives the layout of the nodes.
#include "palette.glsl"

layout(local_size_x = PAGE_GROUP) in;
// Four words each: the first node's record, the page's first entry, the first node's entry, and the number of nodes.
WORDS(jobs);

void main() {
    stage = pushed;
    int job = int(stage.first_word + 4 * min(group_index(), stage.count - 1));
    uint index = gl_LocalInvocationIndex;
    if (item_index(PAGE_GROUP) >= stage.count * PAGE_GROUP || index >= imageLoad(jobs, job + 3).x) return;

    uvec2 record = load_field(stage.records, bit_address(imageLoad(jobs, job).x + 2 * index, 0), false);
    uvec2 inputs = imageLoad(jobs, job + 1).x + (record & 0xffffff);
    interpolate(imageLoad(jobs, job + 2).x + index, inputs.x, inputs.y, float(int(record.x >> 24 | record.y >> 24 << 8)) / 65536.0);
}
