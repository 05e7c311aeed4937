// Trilinear sampling for pictures. Whole coordinates are cell centres, and the edges extend.
// GLSL cannot pass an image with its format, so SAMPLER defines a function for one field.
#define ALONG_X(Type, field, j, k) \
    mix(Type(imageLoad(field, ivec3(a.x, j, k))), Type(imageLoad(field, ivec3(b.x, j, k))), t.x)

#define SAMPLER(Type, name, field) \
    Type name(vec3 at) { \
        ivec3 last = imageSize(field) - 1; \
        at = clamp(at, vec3(0), vec3(last)); \
        ivec3 a = ivec3(at), b = min(a + 1, last); \
        vec3 t = at - vec3(a); \
        return mix(mix(ALONG_X(Type, field, a.y, a.z), ALONG_X(Type, field, b.y, a.z), t.y), \
                   mix(ALONG_X(Type, field, a.y, b.z), ALONG_X(Type, field, b.y, b.z), t.y), t.z); \
    }

// cornerOf leads to each of a cube's eight corners.
ivec3 cornerOf(int corner) { return (ivec3(corner, corner >> 1, corner >> 2) & 1) * 2 - 1; }
