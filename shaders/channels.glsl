// VALUES is a field with any number of channels. The compiler drops the work on those it lacks.
#pragma variant CHANNELS 1 2 4

#if CHANNELS == 1
#define VALUES SCALARS
#define Value float
#elif CHANNELS == 2
#define VALUES PAIRS
#define Value vec2
#else
#define VALUES layout(rgba32f) IMAGE
#define Value vec4
#endif

#define valueAt(field, c) Value(texelAt(field, c))
vec4 widen(float v) { return vec4(v, 0, 0, 0); }
vec4 widen(vec2 v) { return vec4(v, 0, 0); }
vec4 widen(vec4 v) { return v; }
