// Finds the light that each cell of smoke scatters to the eye, in linear units.
// It has three parts: the lamp's own rays, lamp light that has bounced through the smoke, and the sky.
#include "render_sample.glsl"
layout(local_size_x = 8, local_size_y = 4, local_size_z = 4) in;

restrict writeonly uniform layout(rgba32f) image3D glow; // that light times the density, and the density
restrict readonly uniform layout(rgba32f) image3D smoke; // its colour, and its density
restrict readonly uniform layout(r32f) image3D density;
restrict readonly uniform layout(r32f) image3D blurred; // the density on a coarser grid
uniform vec3 toLight;
uniform vec3 eye;         // in cells
uniform float extinction; // per cell, at a density of 1
uniform float anisotropy; // the mean cosine of a bounce
uniform float lamp, shading;
uniform vec3 sky;

SAMPLER(float, densityAt, density)
SAMPLER(float, blurredAt, blurred)

// Light that bounces goes on, so it reaches deeper than a straight ray.
const float bouncedShare = 0.3, skyShare = 0.5;

vec3 at, size;

bool inBox(vec3 point) { return all(greaterThan(point, vec3(-0.5))) && all(lessThan(point, size - 0.5)); }

// sharpDepth is the optical depth toward the lamp. Strides grow, since a far shadow may be soft.
float sharpDepth() {
    float sum = 0.0;
    for (float along = 0.0, stride = 0.8; inBox(at + along * toLight); along += stride, stride *= 1.07) {
        sum += stride * densityAt(at + (along + stride / 2.0) * toLight);
    }
    return extinction * sum;
}

// softDepth is the optical depth along a wide cone.
float softDepth(vec3 direction) {
    vec3 scale = vec3(imageSize(blurred)) / size;
    float along = 1.5, sum = along * densityAt(at + direction);
    for (float stride = max(0.7 / scale.x, 2.0); inBox(at + along * direction); along += stride, stride *= 1.6) {
        sum += stride * blurredAt((at + (along + stride / 2.0) * direction + 0.5) * scale - 0.5);
    }
    return extinction * sum;
}

// around gives the twelve corners of an icosahedron.
vec3 around(int i) {
    vec3 corner = vec3(0.0, vec2(cornerOf(i).xy) * vec2(0.525731, 0.850651));
    return i < 4 ? corner : i < 8 ? corner.yzx : corner.zxy;
}

// phase is Henyey and Greenstein's, with a mean of 1.
float phase(float cosine) {
    float g = anisotropy;
    return (1.0 - g * g) / pow(1.0 + g * g - 2.0 * g * cosine, 1.5);
}

void main() {
    ivec3 cell = ivec3(gl_GlobalInvocationID);
    vec4 own = imageLoad(smoke, cell);
    if (own.a <= 0.0) {
        imageStore(glow, cell, vec4(0.0));
        return;
    }
    at = vec3(cell);
    size = vec3(imageSize(smoke));
    // The eye sees only the skin of an edge that is opaque within a cell. Lighting its cells from there hides their steps.
    vec3 outward = vec3(0.0);
    for (int corner = 0; corner < 8; corner++) {
        outward -= vec3(cornerOf(corner)) * densityAt(at + 0.8 * vec3(cornerOf(corner))) / 4.0;
    }
    float steepness = length(outward);
    at += 1.3 * outward / (steepness + 0.3 / extinction) * own.a / (own.a + 0.7 * steepness);

    vec2 bounced = vec2(0.0), open = vec2(0.0); // each is a weighted sum, and its weights
    for (int i = 0; i < 12; i++) {
        vec3 direction = around(i);
        float depth = softDepth(direction), facing = max(dot(direction, toLight) + 0.3, 0.0);
        bounced += facing * facing * vec2(exp(-bouncedShare * depth), 1.0);
        open += (1.0 + 0.6 * direction.y) * vec2(exp(-skyShare * depth), 1.0);
    }
    float depth = sharpDepth(), cosine = dot(normalize(at - eye), toLight);
    float lit = 0.72 * phase(cosine) * exp(-depth) + 0.33 * bounced.x / bounced.y * exp(-0.25 * depth);
    vec3 light = mix(vec3(1.0), lamp * lit + sky * open.x / open.y, shading);
    imageStore(glow, cell, vec4(own.rgb * light, 1.0) * own.a);
}
