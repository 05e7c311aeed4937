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

    float stride = 0.7 / perLength.x, along = span.x, before = 0.0, value = 0.0;
    for (; along < span.y; along += stride) {
        before = value;
        value = shapeAt(start + along * heading);
        if (value > level) break;
    }
    if (value <= level) return;
    bool cutByWall = along == span.x;
    if (!cutByWall) along -= stride * (value - level) / (value - before);

    vec3 at = start + along * heading, normal = vec3(0);
    for (int axis = 0; axis < 3; axis++) {
        vec3 reach = vec3(equal(ivec3(0, 1, 2), ivec3(axis)));
        normal += reach * (shapeAt(at - reach) - shapeAt(at + reach));
    }
    if (cutByWall) {
        vec3 fromMiddle = (eye + along * direction - (low + high) / 2.0) / (high - low), size = abs(fromMiddle);
        normal = sign(fromMiddle) * step(max(size.x, max(size.y, size.z)), size);
    }
    // A sheet one cell thick has no slope at its middle.
    normal = normalize(normal - 0.02 * direction);
    float facing = abs(dot(normal, direction)), lit = 0.5 + 0.5 * dot(normal, toLight);

#if GHOST
    float alpha = tint.a * mix(fill, 0.85, pow(clamp(1.0 - facing, 1e-6, 1.0), 2.5));
    vec3 color = tint.rgb * (0.7 + 0.3 * lit);
#else
    float alpha = tint.a;
    vec3 color = min(tint.rgb * (0.4 + 1.1 * lit * lit), 1.0);
    imageStore(depth, pixel(), vec4(along));
#endif
    imageStore(picture, pixel(), over(vec4(color, 1) * alpha, imageLoad(picture, pixel())));
}
