// CG's scalars, which stay on the device.
layout(std430) coherent buffer State {
    float alpha, beta, gamma;
    float scale; // the sum of the velocity's squares
    int taken;   // iterations
};
