// Starts a tile: empty, or with a slice's picture where it stands in the box.
#include "render_ray.glsl"
#pragma variant SLICE 0 1

#if SLICE
restrict readonly uniform layout(rgba32f) image2D slice;
uniform vec3 normal;
uniform float offset;
uniform vec4 toColumn, toRow; // take a point of the world to the slice's picture

vec4 sliceAt(vec2 at) {
    ivec2 last = imageSize(slice) - 1;
    at = clamp(at - 0.5, vec2(0), vec2(last));
    ivec2 a = ivec2(at), b = min(a + 1, last);
    vec2 t = at - vec2(a);
    return mix(mix(imageLoad(slice, a), imageLoad(slice, ivec2(b.x, a.y)), t.x),
               mix(imageLoad(slice, ivec2(a.x, b.y)), imageLoad(slice, b), t.x), t.y);
}
#endif

void main() {
    vec4 color = vec4(0);
    float along = nowhere;
#if SLICE
    vec3 direction = ray();
    float slope = dot(direction, normal);
    float hit = abs(slope) > 1e-6 ? (offset - dot(eye, normal)) / slope : -1.0;
    vec4 point = vec4(eye + hit * direction, 1);
    vec3 margin = min(point.xyz, extent - point.xyz) + normal * extent;
    float inside = min(margin.x, min(margin.y, margin.z));
    if (hit > 0.0 && inside > 0.0) {
        float pixelSide = hit * length(rayRight) / length(firstRay);
        color = sliceAt(vec2(dot(point, toColumn), dot(point, toRow))) * min(inside / pixelSide, 1.0);
        along = hit;
    }
#endif
    imageStore(picture, pixel(), color);
    imageStore(depth, pixel(), vec4(along));
}
