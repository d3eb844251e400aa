// What the shaders do for the sake of lavapipe 22, Mesa's driver for the CPU. None of it adds work on a GPU.
//
// Lavapipe runs eight invocations as the lanes of one thread. It runs both sides of every branch, and every loop at least
// once, so work can be saved in only three ways: by a specialization constant, by a loop that ends sooner, or by a pass
// that gets only the rays which need it. Each word that a shader may store costs a loop over the lanes, so few are stored.
#ifndef LAVAPIPE_GLSL
#define LAVAPIPE_GLSL

// Repeats a loop's condition at the end of its body. With the first test alone, lavapipe runs the body once more after
// all lanes have left. With the second alone, or with a variable that has no value before the loop, a lane that left
// early gets the values of the last pass that any lane made.
#define RETEST(condition) if (!(condition)) break

// Declares `name`, which main fills from a uniform block before anything else. After any branch, lavapipe loads a uniform lane by
// lane wherever it is used.
#define EARLY_COPY(Type, name) Type name

// The same number, as if it could differ between invocations. If a branch depends on uniforms alone, lavapipe compiles the
// shader again for every dispatch and keeps each copy. `mixgraph-bench leaks` notices such a branch.
#define NOT_UNIFORM(number) ((number) + gl_WorkGroupID.z)

// Declares a buffer of words to read with imageLoad. For texelFetch lavapipe would call a function, and save all its
// registers around the call.
#define WORDS(name) layout(r32ui) readonly uniform uimageBuffer name

// Lavapipe silently ends all loops after this many passes of its eight lanes together.
const uint MOST_LOOP_PASSES = 65535;

#endif
