// Marches each ray through a lit volume, front to back, taking in the tile's layer on the way.
// With HOLDOUT that layer only hides what is behind it, and is itself left out.
#include "render_ray.glsl"
#include "render_glow.glsl"
#include "render_sample.glsl"
#include "render_expose.glsl"
#pragma variant LINEAR 0 1
#pragma variant HOLDOUT 0 1

restrict readonly uniform GLOW glow;
uniform float extinction;   // per cell, at a density of 1
uniform vec3 bright, shade; // for smoke of one colour

SAMPLER(Glow, glowAt, glow)

const float cellsPerStride = 0.6;
const float opaque = 0.995;

vec3 start, heading;
float stride;

vec4 march(float from, float to) {
    vec4 sum = vec4(0);
    for (float along = from; along < to && sum.a < opaque; along += stride) {
        float share = min((to - along) / stride, 1.0);
        Glow here = glowAt(start + (along + share * stride / 2.0) * heading);
        float alpha = 1.0 - exp(-extinction * cellsPerStride * share * densityOf(here));
#if COLORED
        vec3 color = here.rgb / max(densityOf(here), 1e-9);
#else
        vec3 color = mix(shade, bright, here.x / max(densityOf(here), 1e-9));
#endif
        sum = over(sum, vec4(color, 1) * alpha);
    }
    if (sum.a >= opaque) sum /= sum.a;
#if LINEAR
    return expose(sum);
#else
    return sum;
#endif
}

void main() {
    vec3 direction = ray(), perLength = vec3(imageSize(glow)) / extent;
    start = eye * perLength - 0.5;
    heading = direction * perLength;
    stride = cellsPerStride / perLength.x;
    vec2 span = crossing(direction);
    float layerAt = imageLoad(depth, pixel()).x;

    vec4 sum = march(span.x, min(span.y, layerAt)), layer = imageLoad(picture, pixel());
#if HOLDOUT
    sum = over(sum, (1.0 - layer.a) * march(layer.a < opaque ? max(span.x, layerAt) : nowhere, span.y));
#else
    sum = over(sum, layer);
    sum = over(sum, march(sum.a < opaque ? max(span.x, layerAt) : nowhere, span.y));
#endif
    imageStore(picture, pixel(), sum);
}
