// The one way to reach packed words and palette entries, by binding or by address.
//
// `where` is an address, or a word offset into the binding. Bindings are texel buffers: they reach further than
// storage buffers on small devices, and software drivers fetch them for all lanes at once.
#ifdef BY_ADDRESS

layout(buffer_reference, buffer_reference_align = 4) readonly buffer WordAt { uint word; };
layout(buffer_reference, buffer_reference_align = 8) buffer EntryAt { uvec2 entry; };

#define LOAD_WORD(binding, where, index) WordAt(packUint2x32(where) + 4ul * uint64_t(index)).word
#define ENTRY_AT(where, node) EntryAt(packUint2x32(where) + 8ul * uint64_t(node)).entry
#define LOAD_ENTRY(binding, where, node) ENTRY_AT(where, node)

#else

#define LOAD_WORD(binding, where, index) texelFetch(binding, int((where).x + (index))).x
#define LOAD_ENTRY(binding, where, node) texelFetch(binding, int(node)).xy

#endif
