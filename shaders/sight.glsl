// How a sensor sees smoke, as package sight does on the host: its density, its opacity, or along rays its silhouette.
// CHANNELS are those of what is seen. With MERGED the smoke is coloured, and only its brightest colour counts.
#pragma variant MERGED 0 1
#include "grid.glsl"
#include "channels.glsl"

#if MERGED
#define SMOKE layout(rgba32f) IMAGE
#else
#define SMOKE VALUES
#endif

IN SMOKE smoke;
uniform Cell ray; // 1 along the view of a silhouette, and otherwise 0
uniform float depth; // the optical depth of a unit of smoke, or 0 to see the density

Value amountOf(vec4 colours) { return MERGED == 1 ? Value(max(colours.r, max(colours.g, colours.b))) : Value(colours); }
