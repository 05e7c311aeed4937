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

    // Strides grow, since a far shadow may be soft.
    float shadow = 0.0, stride = 1.0;
    for (float along = 1.5; own > 0.0; stride *= 1.15, along += stride) {
        vec3 from = at + along * toLight;
        if (any(lessThan(from, vec3(-0.5))) || any(greaterThan(from, size - 0.5))) break;
        shadow += stride * densityAt(from);
    }

    vec3 slope = vec3(0);
    float crowding = 0.0;
    for (int side = 0; side < 6 && own > 0.0; side++) {
        ivec3 toward = ivec3(equal(ivec3(0, 1, 2), ivec3(side / 2))) * (side % 2 * 2 - 1), last = ivec3(size) - 1;
        slope += vec3(toward) * imageLoad(density, clamp(cell + toward, ivec3(0), last)).x;
        crowding += imageLoad(density, cell + toward * int(2.0 + longest / 24.0)).x / 6.0;
    }
    // A sharp edge is lit like a surface, and a soft one like a cloud.
    float facing = 0.5 - 0.5 * dot(slope, toLight) / (length(slope) + 0.08);
    float lamp = exp(-shadowShare * extinction * shadow) * (0.25 + 0.85 * facing);
    float sky = (1.0 - 0.6 * crowding) * (0.8 - 0.2 * slope.y / (length(slope) + 0.08));
    float brightness = mix(ambient, 1.0, min(0.8 * lamp + 0.36 * sky, 1.0));

#if COLORED
    imageStore(glow, cell, vec4(imageLoad(colors, cell).rgb * brightness, 1) * own);
#else
    imageStore(glow, cell, vec4(brightness, 1, 0, 0) * own);
#endif
}
