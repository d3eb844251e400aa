// How far a ray has come, and how it is handed from pass to pass.
//
// A ray stops at each surface that needs light, and when it has used up its share of work. It then waits in a queue, with
// its state in the slot of its place in the batch.
#ifndef PATH_GLSL
#define PATH_GLSL
#include "counting.glsl"
#include "frame.glsl"

// A run of samples over which opacity rises.
struct Surface {
    vec4 color;            // What its samples add, unlit.
    float gain;            // By how much opacity rises. It is 0 where there is no surface.
    float t;               // The mean place of that rise.
    vec2 light;            // As `reflected_light` gives it.
};

const Surface NO_SURFACE = Surface(vec4(0), 0.0, 0.0, vec2(0));
// The light on matter that lies behind no surface.
const float NEUTRAL_LIGHT = SHADING == SHADE_NONE ? 1.0 : 0.9;

// These join NOTE_HIGHLIGHTED and NOTE_COARSE.
const uint HAS_ENDED = 1 << 3;     // No solid matter is left to find.
const uint AT_CUT = 1 << 4;        // The surface is the face by which the ray entered.
const uint IS_LIT = 1 << 5;        // The surface's light is known.
const uint OWN_HAZE = 1 << 6;      // The ray gathers its haze itself.
const uint IS_GLAZED = 1 << 7;     // It has met the shell of glass.

// Whether other passes add something between a ray's surfaces, and whether rays stop at surfaces at all.
const bool VEILED = HAZY || GLASSY, STOPPING = (SHADING != SHADE_NONE || VEILED || BORDERS) && !GLAZING;

struct Path {
    uint flags;
    uint steps;
    uint band;
    float start;           // Where the ray came into that band.
    float cursor;          // t when walking cells; otherwise the index of the next step in the span.
    vec3 color;            // Of all that lies before the surface.
    float transmittance;   // Behind the surface.
    float light;           // That of the last surface, which the translucent matter behind it shares.
    float last_alpha;
    float veiled;          // Up to where the ray has its haze and glass.
    Surface surface;
};

const Path NEW_PATH = Path(0, 0, 0, 0.0, 0.0, vec3(0), 1.0, 0.0, 0.0, 0.0, NO_SURFACE);

layout(push_constant) uniform Push { uint queue; } push;
// The first pixel of each tile of the batch; and the pixels that get further samples.
WORDS(tiles);
WORDS(chosen);
// The slots of the waiting rays. Even queues use the first half, and odd ones the second.
layout(r32ui) uniform uimageBuffer waiting;
layout(rgba32ui) uniform uimageBuffer paths;

bool has(Path path, uint flag) {
    return (path.flags & flag) != 0;
}

bool needs_light(Path path) {
    return path.surface.gain > 0.0 && !has(path, IS_LIT);
}

// A further ray's pixel, and in the top two bits how many of that pixel's later samples are spared.
uint choice_of(uint slot) {
    uint list = SPARING ? frame.sample_index - 1 : 0;
    return imageLoad(chosen, int(list * frame.list_room + frame.first_group * TILE_PIXELS + slot)).x;
}

ivec2 pixel_of(uint slot) {
    if (FURTHER) return unpack_pixel(choice_of(slot) << 2 >> 2);
    return unpack_pixel(imageLoad(tiles, int(slot / TILE_PIXELS)).x) + place_in_tile(slot % TILE_PIXELS);
}

// Colours and light are kept as precisely as the palette has them.
uint pack_pair(vec2 values) {
    return nearest_halves(clamp(values, 0.0, 63.0) * PALETTE_SCALE);
}

vec2 unpack_pair(uint word) {
    return unpackHalf2x16(word) * (1.0 / PALETTE_SCALE);
}

// What becomes of a colour in a queue.
vec4 as_stored(vec4 color) {
    return vec4(unpack_pair(pack_pair(color.rg)), unpack_pair(pack_pair(color.ba)));
}

void store_path(uint slot, Path path) {
    int first = int(PATH_TEXELS * slot);
    Surface surface = path.surface;
    uint small = path.flags | path.band << 8 | min(path.steps, 0xffff) << 16;
    imageStore(paths, first, uvec4(small, floatBitsToUint(vec3(path.start, path.cursor, path.transmittance))));
    uvec2 color = uvec2(pack_pair(path.color.rg), pack_pair(vec2(path.color.b, path.light)));
    imageStore(paths, first + 1, uvec4(color, pack_pair(surface.color.rg), pack_pair(surface.color.ba)));
    uvec2 times = floatBitsToUint(vec2(surface.t, path.veiled));
    imageStore(paths, first + 2, uvec4(times, pack_pair(vec2(surface.gain, path.last_alpha)), pack_pair(surface.light)));
}

Path load_path(uint slot) {
    int first = int(PATH_TEXELS * slot);
    uvec4 head = imageLoad(paths, first), colors = imageLoad(paths, first + 1), rest = imageLoad(paths, first + 2);
    vec3 place = uintBitsToFloat(head.yzw);
    vec2 blue_and_light = unpack_pair(colors.y), times = uintBitsToFloat(rest.xy), alphas = unpack_pair(rest.z);
    Surface surface = Surface(vec4(unpack_pair(colors.z), unpack_pair(colors.w)), alphas.x, times.x, unpack_pair(rest.w));
    vec3 color = vec3(unpack_pair(colors.x), blue_and_light.x);
    uint flags = head.x & 255, band = head.x >> 8 & 255, steps = SHOWING == SHOW_STEPS ? head.x >> 16 : 0;
    return Path(flags, steps, band, place.x, place.y, color, place.z, blue_and_light.y, alphas.y, times.y, surface);
}

// Before a new ray has a path, its slot says whether the ray marcher is to follow it or the image on a cut has ended it.
void leave_to_marcher(uint slot, bool is_left) {
    imageStore(paths, int(PATH_TEXELS * slot), uvec4(is_left));
}

bool is_left_to_marcher(uint slot) {
    return imageLoad(paths, int(PATH_TEXELS * slot)).x != 0;
}

// Finds the invocation's ray in the pass's queue, and tells whether it has one.
bool find_waiting(out uint slot) {
    uint place = item_index(TILE_PIXELS), length = report.counters.queues[push.queue].w;
    slot = imageLoad(waiting, int((push.queue & 1) * frame.slots + min(place, length - 1))).x;
    return place < length;
}

// Finds the invocation's new ray, and tells whether it has one. Without solid matter, the dispatch is over the empty tiles.
bool find_new(out uint slot, out ivec2 pixel) {
    slot = item_index(TILE_PIXELS);
    bool is_in_batch = slot < frame.items;
    if (!SOLID && !FURTHER) slot = frame.items - (group_index() + 1) * TILE_PIXELS + gl_LocalInvocationIndex;
    pixel = pixel_of(min(slot, frame.items - 1));
    return is_in_batch && all(lessThan(pixel, ivec2(frame.end_pixel)));
}

// Adds premultiplied haze or glass, which lies before the path's surface or behind it.
void add_matter(inout Path path, vec4 matter, bool is_before) {
    path.color += (path.transmittance + (is_before ? path.surface.color.a : 0.0)) * matter.rgb;
    path.surface.color *= is_before ? 1.0 - matter.a : 1.0;
    path.transmittance *= 1.0 - matter.a;
}

// Puts a ray into the next queue. Whenever the queue outgrows its dispatch, that gets one more workgroup.
void hand_on(uint slot, Path path) {
    uint queue = push.queue + 1, place = atomicAdd(report.counters.queues[queue].w, 1);
    if (place % TILE_PIXELS == 0) atomicAdd(report.counters.queues[queue].x, 1);
    imageStore(waiting, int((queue & 1) * frame.slots + place), uvec4(slot));
    store_path(slot, path);
}

#endif
