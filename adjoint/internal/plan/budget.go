package plan

import "math"

const (
	effortWeight = 0.002 // the loss that is worth e times less effort
	overrunCost  = 0.02  // the cost of an effort of plannedShare
	plannedShare = 0.8   // of what a budget has left
	burst        = 3     // times its even share of the budget, which one span may spend
)

// budget is what a plan knows of the winds' effort, in world units.
type budget struct {
	left  float64 // that the transition may still spend; infinite with no budget
	spent float64 // in it so far
	small float64 // an effort that is not worth saving
}

// cost is what an effort adds to a loss of about 1, and its slope. The first part is the same for each doubling,
// so it needs no scale. The second rises steeply where the budget ends, with some kept back for steering.
func (b budget) cost(effort float64) (cost, slope float64) {
	base, most := b.spent+b.small, max(plannedShare*b.left, b.small/30)
	over := effort / most
	return effortWeight*math.Log1p(effort/base) + overrunCost*over*over*over, effortWeight/(base+effort) + 3*overrunCost*over*over/most
}

// spend pays for a span's winds, which take up a part of the time that is left. It returns the factor that
// weakens them to what the budget allows, with enough kept for the spans to come.
func (b *budget) spend(effort, part float64) (factor float64) {
	factor = 1
	if most := 0.999 * b.left * min(burst*part, 1); effort > most {
		factor, effort = math.Sqrt(most/effort), most
	}
	b.left, b.spent = b.left-effort, b.spent+effort
	return factor
}
