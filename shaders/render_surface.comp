// Lays a shape's nearest surface on a tile: an obstacle, or a ghost that shows mostly at its rim.
#include "render_ray.glsl"
#include "render_sample.glsl"
#pragma variant GHOST 0 1

restrict readonly uniform layout(r32f) image3D shape;
uniform float level; // of the surface
uniform vec4 tint;
uniform float fill; // a ghost's opacity where it faces the eye
uniform vec3 toLight;

SAMPLER(float, shapeAt, shape)

void main() {
    vec3 direction = ray(), perLength = vec3(imageSize(shape)) / extent;
    vec3 start = eye * perLength - 0.5, heading = direction * perLength;
    vec2 span = crossing(direction);
    float behind = imageLoad(depth, pixel()).x;
#if GHOST
    // Only what is opaque hides a ghost.
    if (imageLoad(picture, pixel()).a > 0.99) span.y = min(span.y, behind);
#else
    span.y = min(span.y, behind);
#endif

    float stride = 0.6 / perLength.x, along = span.x, before = 0.0, peak = 0.0;
    for (float next = span.x; next < span.y && peak <= level; next += stride) {
        float value = shapeAt(start + next * heading);
        if (value > peak) {
            peak = value;
            along = next;
        }
        if (value <= level) before = value;
    }
    // A ray that misses by less than a pixel covers part of it, which smooths the silhouette.
    float cellsPerPixel = along * length(rayRight) / length(firstRay) * perLength.x;
    float cover = min(1.0 - (level - peak) / clamp(0.8 * cellsPerPixel, 1e-4, level), 1.0);
    if (cover <= 0.0) return;
    bool cutByWall = along == span.x;
    if (peak > level && !cutByWall) along -= stride * (peak - level) / (peak - before);

    vec3 at = start + along * heading, normal = vec3(0);
    for (int corner = 0; corner < 8; corner++) {
        normal -= vec3(cornerOf(corner)) * shapeAt(at + 0.7 * vec3(cornerOf(corner)));
    }
    if (cutByWall) {
        vec3 fromMiddle = (eye + along * direction - (low + high) / 2.0) / (high - low), size = abs(fromMiddle);
        normal = sign(fromMiddle) * step(max(size.x, max(size.y, size.z)), size);
    }
    // A sheet one cell thick has no slope at its middle.
    normal = normalize(normal - 0.02 * direction);
    float facing = abs(dot(normal, direction)), lit = 0.5 + 0.5 * dot(normal, toLight);

#if GHOST
    float alpha = cover * tint.a * mix(fill, 0.85, pow(clamp(1.0 - facing, 1e-6, 1.0), 2.5));
    vec3 color = tint.rgb * (0.7 + 0.3 * lit);
#else
    float alpha = cover * tint.a;
    vec3 color = min(tint.rgb * (0.4 + 1.1 * lit * lit), 1.0);
    imageStore(depth, pixel(), vec4(along));
#endif
    imageStore(picture, pixel(), over(vec4(color, 1) * alpha, imageLoad(picture, pixel())));
}
