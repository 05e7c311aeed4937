package solve

// A solve's policy: every choice of how coarse, how long and how patient, with its reason.
// The stages of a solve go from coarse grids to fine. Rounds on the scene's own grid follow, until they stop gaining.
const (
	// Levels.
	coarsestSide2D, coarsestSide3D = 32, 24 // cells along the longest side; each level doubles it
	largestShrink                  = 0.72   // a level nearer than this to the scene's own cells saves too little
	fewestCells, fewestSteps       = 12, 12 // below these, a level's flow says nothing of the scene's
	leastVortexCells               = 2.2    // a vortex's radius on a level, below which it falls apart
	leastRingCells                 = 1.5    // the same for a ring's core
	blindLevel                     = 2      // a level that scores the start this many times worse could only spoil it
	nearlySolved                   = 0.1    // a start with this residual has nothing left that a coarse level can see
	promisingShare                 = 0.85   // of solve.residual: a level that reaches it has done its part
	longestCarry                   = 4      // times a level's cells a side, up to which such a result is tried on the scene's grid at once
	fooledLevel                    = 1.5    // one whose result is this many times worse there has hidden smoke within its cells, as in a thin slit
	windRestarts                   = 3      // so the stages begin again, up to this often, from winds that are shaken
	windShake                      = 0.3    // by this much along each of their unknowns

	workPerSave = 20   // times as long as a checkpoint took to write, so that large ones are written less often
	sameLoss    = 0.02 // a keyframe whose loss is within this share of what was solved has not changed

	// The first guess. These values of solve.residual are as a rule within reach of the full one, and of a quick one.
	guessResidual, quickResidual = 0.015, 0.04

	recordingBytes = 512 << 20 // the most that the frames of a pass may take, while they wait to be written

	// Stages.
	plainIterations = 40  // on each level, where no goal is a shape
	cellsPerDetail  = 8   // a level's cells to the shortest half wave that it changes freely
	blurReach       = 5   // times its own width, beyond which a blur draws no smoke to a shape
	stageTimeShare  = 1.5 // times its even share of solve.seconds, since early stages gain most

	// Footage. The loss of the first few frames has one valley; frames and cells are added from there.
	firstFrames           = 3
	firstFramesIterations = 30
	footageIterations     = 25
	footageCellsPerDetail = 12
	guessRounds           = 4   // of moving the weakest guessed vortices
	guessSide             = 60  // cells that a guessed vortex needs
	guessBlur             = 1.5 // in cells, so that a guess feels a vortex that is some way off

	// Obstacles. An outline can move only so far from where a stage found it, so stages are short, and repeat while they gain.
	leastObstacleCells = 7 // across a varied obstacle on a level, below which its force says little
	designIterations   = 6
	designRepeats      = 12
	usefulRepeat       = 0.004 // the share of the loss that one must gain
	outlineRipple      = 0.15  // of a force, over the cells across its obstacle: how much it wavers as the outline crosses them
	settlingLengths    = 4     // of an obstacle, that the stream must pass before its force has felt a change of shape

	// The search.
	shortMemory, longMemory = 8, 30 // L-BFGS's past steps; the long one where they are cheap to keep
	fewUnknowns             = 20000
	roundHope               = 0.08 // of the loss: what a round's first step aims to gain, where the winds are already near their best
	leastCourantLimit       = 8    // cells a step, or twice the start's, past which a trial counts as blown up

	// Stopping. A stage has stalled when its last stallSpan iterations gain less than a share of the loss.
	stallSpan        = 5
	stallOnLevel     = 0.015
	stallWithLimit   = 0.005 // a user who sets a limit wants small gains too
	stallWithNoLimit = 0.03
	stallAtOnce      = 2e-4   // over two iterations
	stallWhenChaotic = 0.003  // in the first step of the first round, which the second will do better
	stallWhenSolved  = 0.02   // the same with no limit, once the shapes are met: what is left lies within a cell, and no wind mends it
	unseenSmoke      = 0.0025 // of the first loss: smoke never fits exactly, and such a gain cannot be seen
	farMismatch      = 0.75   // of two frames' detail, once the one has been carried onto the other
	unseenFootage    = 0.0002 // footage must fit more closely, to predict
	metShare         = 1e-7   // of the first loss, which is rounding
	metCells         = 0.02   // a vortex this near its target has met it
	usefulRound      = 0.01   // the share of the loss that a round must gain
	futileRounds     = 3      // that may pass in a row under a limit; one with none
	mostRestarts     = 5      // from shaken vortices, whose loss has many valleys
	restartCells     = 0.5    // the miss that is worth one

	// Far from the goal, which the user is told.
	farIoU   = 0.75 // below this a shape is plainly wrong
	farShare = 0.4  // of a squared miss, left over
	farForce = 0.1  // of a force's target
	farCells = 3    // from a vortex to its target
)

// rung is a stage that leads smoke to shapes. Its blur is a share of the longest side. 3D takes three quarters of the cells and half the iterations.
type rung struct {
	side, iterations int
	blur             float64
	shaping          shaping
}

// farRung comes first for a shape that is far away, which a narrower blur would not reach.
var farRung = rung{32, 10, 0.2, shaping{Detail: 2, Late: 0.5}}

// rungs narrow the blur as the cells do: one far wider than the shapes draws together those that do not overlap.
var rungs = []rung{
	{32, 12, 0.1, shaping{Detail: 2, Late: 0.5}},
	{32, 20, 0.035, shaping{Detail: 8, Late: 0.5}},
	{64, 40, 0.014, shaping{Detail: 16, Late: 0.5}},
	{128, 40, 0.005, shaping{Detail: 16, Late: 0.5}},
}

// roundShapings take turns on the scene's own grid: where one stalls, another may still find a way down.
// In a plume, or a flow so fast that early winds have chaotic effects, only the second, which leaves those alone, does.
var roundShapings = []shaping{{Detail: 40, Late: 1}, {Detail: 40, Late: 1, From: 0.8}, {Detail: 12, Late: 0.5}}

// plainShaping is for restarts, for Check and for outside callers.
var plainShaping = shaping{Detail: 8}
