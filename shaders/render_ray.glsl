// One thread for each pixel of a tile. Lengths are in world units, and colours are premultiplied.
layout(local_size_x = 8, local_size_y = 8) in;

// The layer so far, and how far along each ray it stands.
restrict uniform layout(rgba32f) image2D picture;
restrict uniform layout(r32f) image2D depth;

uniform vec3 eye, firstRay, rayRight, rayDown; // rays to the tile's first pixel, and from one pixel to the next
uniform vec3 extent;
uniform vec3 low, high; // the part of the box in which there is something to see

const float nowhere = 1e30;

ivec2 pixel() { return ivec2(gl_GlobalInvocationID); }

vec3 ray() { return normalize(firstRay + float(pixel().x) * rayRight + float(pixel().y) * rayDown); }

// crossing returns the distances at which a ray enters and leaves the part. A miss leaves first.
vec2 crossing(vec3 direction) {
    direction = mix(direction, vec3(1e-12), lessThan(abs(direction), vec3(1e-12)));
    vec3 a = (low - eye) / direction, b = (high - eye) / direction;
    vec3 enter = min(a, b), leave = max(a, b);
    return vec2(max(max(enter.x, enter.y), max(enter.z, 0.0)), min(leave.x, min(leave.y, leave.z)));
}

vec4 over(vec4 front, vec4 back) { return front + (1.0 - front.a) * back; }
