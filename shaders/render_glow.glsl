// Glow is the light that a cell sends to the eye, times its density; and last, that density.
// Smoke of one colour needs only a brightness.
#pragma variant COLORED 0 1

#if COLORED
#define Glow vec4
#define GLOW layout(rgba32f) image3D
#define densityOf(glow) glow.w
#else
#define Glow vec2
#define GLOW layout(rg32f) image3D
#define densityOf(glow) glow.y
#endif
