package scene

import (
	"cmp"
	"math"
	"reflect"
	"strings"
)

// Keyframe is a goal at one step. It has a Shape for the smoke or a Velocity, never both.
type Keyframe struct {
	Step        int        `key:"step,always"`
	Shape       *Shape     `key:",flat"`
	Velocity    *Velocity  `key:"velocity,own"` // with no Faces it means rest
	Weight      float64    `key:"weight,always" default:"1" least:"0"`
	MatchVolume bool       `key:"match_volume"`
	Compare     Comparison `key:"compare" of:"density opacity" zero:"density"`
	Hold        int        `key:"hold" least:"0" most:"100000"` // the goal stays for this many more steps
	Feed        float64    `key:"feed" least:"0"`               // the most smoke a second that a solve may emit inside the shape while it is held
	View        View       `key:"view" check:"3D"`

	VelocityLayout struct{} `key:"layout,own"` // declares the key for a Velocity, which holds its value
	Time           struct{} `key:"time,own"`   // declares a file's other way to give the Step
}

// Comparison is what a keyframe's loss is measured in.
type Comparison string

// The values of keyframe.compare.
const (
	Density Comparison = ""        // a file calls it "density"
	Opacity Comparison = "opacity" // 1 − exp(−3 × smoke)
)

// View is where a 3D keyframe's silhouette is seen from: along an axis, or the name of a camera. With none, the shape is a solid.
type View string

// The values of keyframe.view.
const (
	Front    View = "front" // +z
	SideView View = "side"  // +x
	Top      View = "top"   // +y
)

func (k *Keyframe) decode(d *decoder, t table) {
	k.decodeStep(d, t)
	switch name, _ := t.values["velocity"].(string); {
	case !t.has("velocity"):
	case name == "rest":
		k.Velocity = &Velocity{}
	case !strings.ContainsAny(name, `./\`) && (name == "" || !d.folderOf(t.key("velocity"), name).holds(name)):
		d.addf(t.key("velocity"), `must be "rest" or the name of an .npz file, not %s`, describe(t.values["velocity"]))
	default:
		k.Velocity = new(d.velocity(t, "velocity"))
		if k.Shape != nil && reflect.DeepEqual(*k.Shape, Shape{Layout: k.Shape.Layout, covers: k.Shape.covers}) {
			k.Shape = nil // The layout is the velocity's.
		}
	}
}

// decodeStep takes the step that is nearest to a time. Where one of the two comes from the command line, that one counts.
func (k *Keyframe) decodeStep(d *decoder, t table) {
	domain, setsTime, setsStep := d.soFar.Domain, d.doc.overridden[t.key("time")], d.doc.overridden[t.key("step")]
	switch {
	case t.has("time") && t.has("step") && setsTime == setsStep:
		d.addf(t.key("time"), "sets step, which the keyframe gives too; remove one of them")
	case t.has("time") && !setsStep:
		var time float64
		t.get("time", reflect.ValueOf(&time).Elem())
		step := math.Round(time / domain.Dt)
		if !(step >= 1 && step <= float64(domain.Steps)) {
			d.addf(t.key("time"), "must be from %g to %g seconds, the times of the first step and the last, not %g; move it, or raise domain.steps",
				domain.Dt, domain.Dt*float64(domain.Steps), time)
		}
		k.Step = int(step)
	case !t.has("step"):
		k.Step = max(1, domain.Steps-k.Hold)
	}
}

func (k *Keyframe) encode(e *encoder, name string) string {
	if k.Velocity == nil || name == "time" {
		return ""
	}
	if name == "layout" {
		return k.Velocity.encode(e, name)
	}
	return cmp.Or(k.Velocity.encode(e, name), "rest")
}

func (k *Keyframe) check(c *checker, path string) {
	switch steps := c.Domain.Steps; {
	case k.Step > steps:
		c.addf(path+".step", "%d is past the last step, as domain.steps is %d; move the keyframe (--set %s.step=%d), or raise domain.steps to %d",
			k.Step, steps, bracketIndex.ReplaceAllString(path, ".$1"), steps, k.Step)
	case k.Step < 1:
		c.addf(path+".step", "must be from 1 to %d, not %d; step 0 is the initial state, which [smoke] and [velocity] give", steps, k.Step)
	case k.Step+k.Hold > steps:
		c.addf(path+".hold", "ends at step %d, past the last; lower it to %d, or raise domain.steps to %d", k.Step+k.Hold, steps-k.Step, k.Step+k.Hold)
	case k.Shape == nil && k.Velocity == nil:
		c.addf(path, `has no goal; give it a shape (file, text, ball or box) or a velocity such as "rest"`)
	case k.Shape != nil && k.Velocity != nil:
		c.addf(path, "has both a shape and a velocity; make them two keyframes at the same step")
	case k.Feed > 0 && (k.Shape == nil || k.Hold == 0):
		c.addf(path+".feed", "renews a shape while it is held; give the keyframe a shape and a hold, or leave it out")
	case k.Shape != nil:
		c.target(path, k)
	case k.MatchVolume:
		c.addf(path+".match_volume", "a velocity has no volume; leave it out")
	case k.Compare != Density:
		c.addf(path+".compare", "a velocity has no opacity; leave it out")
	case k.View != "":
		c.addf(path+".view", "a velocity has no silhouette; leave it out")
	default:
		c.velocity(path+".velocity", k.Velocity)
	}
}

func (c *checker) target(key string, k *Keyframe) {
	c.checkView(key+".view", k.View, k.Step, k.Step+k.Hold)
	hasSmoke := c.Smoke != nil || c.Footage != nil || len(c.Sources) > 0
	switch {
	case k.Shape.Color && hasSmoke && c.Channels() == 1:
		c.addf(key+".color", "the smoke has no colour to match it; set color = true under [smoke] too, or remove it here")
	case k.Shape.Color && k.MatchVolume:
		c.addf(key+".match_volume", "a colour picture cannot be scaled to a volume; remove this, or color")
	}
}

// Force is a goal for the mean force on an obstacle, along a direction: to make it small, or to reach Target.
type Force struct {
	Obstacle int       `key:"obstacle,always" least:"0"`
	Along    []float64 `key:"along,always" need:"[1, 0]" check:"direction"`
	From     int       `key:"from" least:"0"` // the mean is from this step to the last
	Weight   float64   `key:"weight,always" default:"1" least:"0"`
	Target   *float64  `key:"target"`
}

func (f *Force) check(c *checker, path string) {
	switch count := len(c.Obstacles); {
	case count == 0:
		c.addf(path+".obstacle", "the scene has no obstacle for a force to act on; add an [[obstacle]]")
	case f.Obstacle >= count:
		c.addf(path+".obstacle", "there is no obstacle %d; they count from 0, and the last is %d", f.Obstacle, count-1)
	case c.Obstacles[f.Obstacle].Body.Surface == Stepped:
		c.addf(path+".obstacle", `a force is measured on a true outline, and obstacle %d is stepped; give it surface = "slip" or "no-slip"`, f.Obstacle)
	case f.From > c.Domain.Steps:
		c.addf(path+".from", "%d is past the last step, as domain.steps is %d; lower it, or raise domain.steps", f.From, c.Domain.Steps)
	}
}
