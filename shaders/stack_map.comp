// Multiplies a stack by a banded matrix along one axis, and with ADDS adds another stack. Each part has its own matrix.
// A thread finds eight values of one line, which share their loads.
#pragma variant ADDS 0 1
layout(local_size_x = 32) in;

layout(std430) writeonly buffer Result { vec4 result[]; };
layout(rgba32f) readonly uniform imageBuffer field;
layout(rgba32f) readonly uniform imageBuffer added;
// For each part and each block of eight rows: its first column, and then two texels of weights for each of `width` columns.
layout(rgba32f) readonly uniform imageBuffer matrix;
uniform int rows, columns, width;
uniform int stride; // between neighbours along the axis
uniform int lines;  // in a layer

void put(int row, int start, vec4 value) {
    int at = start + row * stride;
#if ADDS
    value += imageLoad(added, at);
#endif
    if (row < rows) result[at] = value;
}

void main() {
    ivec3 id = ivec3(gl_GlobalInvocationID);
    int blocks = (rows + 7) >> 3, block = int((id.x + 0.5) / lines), line = id.x - block * lines;
    if (block >= blocks) return;
    int outer = int((line + 0.5) / stride), inner = line - outer * stride, layer = id.z * int(gl_NumWorkGroups.y) + id.y;
    int entry = (id.y * blocks + block) * (1 + 2 * width), end = entry + 2 * width;
    int from = (layer * lines + outer * stride) * columns + inner + stride * int(imageLoad(matrix, entry).x);
    mat4 low = mat4(0), high = mat4(0);
    do {
        vec4 value = imageLoad(field, from);
        low += outerProduct(value, imageLoad(matrix, entry + 1));
        high += outerProduct(value, imageLoad(matrix, entry + 2));
        from += stride;
        entry += 2;
    } while (entry < end);
    int start = (layer * lines + outer * stride) * rows + inner;
    for (int k = 0; k < 4; k++) {
        put(8 * block + k, start, low[k]);
        put(8 * block + 4 + k, start, high[k]);
    }
}
