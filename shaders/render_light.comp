// Lights each cell of a volume: by a lamp that the volume shadows, and by the sky where that is open.
#include "render_glow.glsl"
#include "render_sample.glsl"
layout(local_size_x = 8, local_size_y = 4, local_size_z = 4) in;

restrict writeonly uniform GLOW glow;
restrict readonly uniform layout(r32f) image3D density;
restrict readonly uniform layout(rgba32f) image3D colors;
uniform vec3 toLight;
uniform float extinction; // per cell, at a density of 1
uniform float ambient;    // the brightness in full shadow

SAMPLER(float, densityAt, density)

// Light scatters on through smoke, so it reaches deeper than the eye sees.
const float shadowShare = 0.22;

void main() {
    ivec3 cell = ivec3(gl_GlobalInvocationID);
    vec3 at = vec3(cell), size = vec3(imageSize(density));
    float own = imageLoad(density, cell).x, longest = max(size.x, max(size.y, size.z));

    // A sharp edge is lit like a surface, and a soft one like a cloud, whose normal is short.
    vec3 normal = vec3(0);
    for (int corner = 0; corner < 8 && own > 0.0; corner++) {
        normal -= vec3(cornerOf(corner)) * densityAt(at + 0.8 * vec3(cornerOf(corner))) / 4.0;
    }
    normal /= length(normal) + 0.08;
    // Cells at different depths in an edge are all lit from its outside, or their steps would show.
    at += normal * 1.3 * own;

    // Strides grow, since a far shadow may be soft.
    float shadow = 0.0, stride = 1.0;
    for (float along = 1.0; own > 0.0; stride *= 1.15, along += stride) {
        vec3 from = at + along * toLight;
        if (any(lessThan(from, vec3(-0.5))) || any(greaterThan(from, size - 0.5))) break;
        shadow += stride * densityAt(from);
    }
    float crowding = 0.0;
    for (int corner = 0; corner < 8 && own > 0.0; corner++) {
        crowding += densityAt(at + vec3(cornerOf(corner)) * (1.0 + longest / 36.0)) / 8.0;
    }

    float lamp = exp(-shadowShare * extinction * shadow) * (0.6 + 0.45 * dot(normal, toLight));
    float sky = (1.0 - 0.8 * crowding) * (0.8 + 0.2 * normal.y);
    float brightness = mix(ambient, 1.0, min(0.8 * lamp + 0.36 * sky, 1.0));

#if COLORED
    imageStore(glow, cell, vec4(imageLoad(colors, cell).rgb * brightness, 1) * own);
#else
    imageStore(glow, cell, vec4(brightness, 1, 0, 0) * own);
#endif
}
