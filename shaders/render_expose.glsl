// Turns linear light into a picture's colours.
uniform vec3 backdrop; // in sRGB

vec3 toLinear(vec3 c) { return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), greaterThan(c, vec3(0.04045))); }

vec3 toSRGB(vec3 c) { return mix(c * 12.92, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, greaterThan(c, vec3(0.0031308))); }

// expose takes premultiplied light. Viewers blend sRGB values, which dims a thin bright veil,
// so it returns the layer that blends over the backdrop to what the light itself would give.
vec4 expose(vec4 light) {
    if (light.a <= 0.0) return vec4(0.0);
    // Highlights roll off to white, and keep their hue on the way.
    const float knee = 0.6;
    float peak = max(light.r, max(light.g, light.b));
    if (peak > knee) light.rgb *= (1.0 - (1.0 - knee) * exp((knee - peak) / (1.0 - knee))) / peak;

    vec3 seen = toSRGB(clamp(light.rgb + (1.0 - light.a) * toLinear(backdrop), 1e-9, 1.0));
    vec3 needed = (seen - backdrop) / max(1.0 - backdrop, 0.02);
    float alpha = min(max(light.a, max(needed.r, max(needed.g, needed.b))), 1.0);
    return vec4(clamp(seen - (1.0 - alpha) * backdrop, 0.0, alpha), alpha);
}
