package membrane

// The statuses of a row. The first two come with numbers, and the others are failures.
const (
	StatusConverged        = "converged"
	StatusUnbound          = "unbound"            // at or beyond the light cone, where g = |v|/v_c
	StatusPinnedByBox      = "pinned-by-box"      // the end of the box holds the wall
	StatusPinnedByRounding = "pinned-by-rounding" // the wall's steps round to nothing
	StatusStepCap          = "step-cap"           // out of time steps
	StatusSweepCap         = "sweep-cap"          // out of sweeps
	StatusBlowUp           = "blow-up"            // a field left its range
	StatusNoWall           = "no-wall"            // the equations were not met by a bound state
	StatusTooShort         = "too-short"          // too little time for a fit
	StatusPastLimit        = "past-limit"         // outside the method's range
	StatusNotConverged     = "not-converged"      // the method's own check failed
	StatusCollapsed        = "collapsed"          // a few replicas or populations carry all the weight
)

// The methods.
const (
	MethodExplicit    = "explicit"
	MethodNewton      = "newton"
	MethodCollocation = "collocation"
	MethodShoot       = "shoot"
	MethodMaster      = "master"
	MethodPopulation  = "population"
	MethodPlain       = "plain"
	MethodGuided      = "guided"
)

// The samplers.
const (
	SamplerExact     = "exact"
	SamplerBrickwork = "brickwork"
	SamplerMaster    = "master"
)

// The backends.
const (
	BackendAuto = "auto"
	BackendCPU  = "cpu"
	BackendCUDA = "cuda"
)

// The starts of a front.
const (
	InitStep = "step"
	InitOTOC = "otoc"
)

// The kinds of entanglement.
const (
	ObservableOperator = "operator"
	ObservableState    = "state"
)

// The saddle points that compete for a region. A stretch of the chain closes when
// the walls at its ends meet each other or the chain's end.
const (
	SaddleWalls            = "walls" // a wall runs from each cut through all of time
	SaddleRegionCloses     = "region-closes"
	SaddleComplementCloses = "complement-closes"
	SaddleLeftCloses       = "left-closes" // the stretch left of an interval; its right wall stays
	SaddleRightCloses      = "right-closes"
)
