// Multiplies each component of a vector field by its own matrix along one axis: a sine or cosine transform.
#include "grid.glsl"

OUT VECTORS result;
IN VECTORS field;
layout(rg32f) IN image2D matrix; // [row, column], for the component along the axis and for the others
uniform int axis, columns;

void main() {
    Cell c = here(), along = unit(axis);
    int row = total(c * along);
    Vec sum = Vec(0);
    for (int column = 0; column < columns; column++) {
        vec2 weights = imageLoad(matrix, ivec2(row, column)).xy;
        sum += mix(Vec(weights.y), Vec(weights.x), Vec(along)) * vectorAt(field, c + (column - row) * along);
    }
    imageStore(result, c, texel(sum));
}
