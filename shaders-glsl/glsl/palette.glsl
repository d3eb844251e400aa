// What the passes that fill a palette share.
#ifndef PALETTE_GLSL
#define PALETTE_GLSL
#include "bits.glsl"
#include "entry.glsl"

layout(push_constant) uniform Push { PaletteStage pushed; };
EARLY_COPY(PaletteStage, stage);

#ifdef BY_ADDRESS
void store_entry(uint node, uvec2 entry) { EntryAt(element_at(stage.palette, node, 3)).entry = entry; }
#else
// The same memory as `entries`.
layout(rgba16ui) writeonly uniform uimageBuffer new_entries;
void store_entry(uint node, uvec2 entry) { imageStore(new_entries, int(node), uvec4(entry & 0xffff, entry >> 16).xzyw); }
#endif

void interpolate(uint node, uint a, uint b, float weight) {
    store_entry(node, mix_entries(load_entry(stage.palette, a), load_entry(stage.palette, b), weight));
}
#endif
