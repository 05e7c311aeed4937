package pipe

import (
	"maps"
	"slices"
	"strings"

	"backdraft/adjoint/pullback"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// The arrays' names, as in Python. The first few are a state's.
var (
	inputNames = []string{"u", "v", "w", "smoke", "force_u", "force_v", "force_w", "viscosity"}
	stateNames = inputNames[:4]
)

func inputsOf(arrays map[string]*array.Array, allowed []string) (in pullback.Inputs, err error) {
	for name := range arrays {
		if !slices.Contains(allowed, name) {
			return in, scene.Inputf("there is no input %q; choose from %s", name, strings.Join(allowed, ", "))
		}
	}
	in.Velocity, in.Smoke = array.Faces{arrays["u"], arrays["v"], arrays["w"]}, arrays["smoke"]
	in.Force = array.Faces{arrays["force_u"], arrays["force_v"], arrays["force_w"]}
	if nu := arrays["viscosity"]; nu != nil {
		if len(nu.Data) != 1 {
			return in, scene.Inputf("viscosity has %d values, and needs one for the whole fluid", len(nu.Data))
		}
		in.Viscosity = new(float64(nu.Data[0]))
	}
	return in, nil
}

func arraysOf(in pullback.Inputs) map[string]*array.Array {
	arrays := map[string]*array.Array{"smoke": in.Smoke}
	for prefix, faces := range map[string]array.Faces{"": in.Velocity, "force_": in.Force} {
		for axis, component := range faces {
			arrays[prefix+stateNames[axis]] = component
		}
	}
	if in.Viscosity != nil {
		arrays["viscosity"] = &array.Array{Data: []float32{float32(*in.Viscosity)}}
	}
	maps.DeleteFunc(arrays, func(_ string, a *array.Array) bool { return a == nil })
	return arrays
}
