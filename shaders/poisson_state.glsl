// CG's scalars, which stay on the device.
layout(std430) buffer State {
    float change; // the square of what the last step did to the velocity, over the velocity's own
    float alpha, beta, gamma, scale;
};
