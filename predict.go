package membrane

import (
	"context"
	"iter"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/run/work"
)

// PredictJob asks for the membrane's predictions at every pair of an X, in
// sites, and a T, in the units of the noise strengths Δ₀ and Δ_I. Regions are as in SaddleJob.
type PredictJob struct {
	Delta0 float64   `param:"delta0"`
	DeltaI float64   `param:"delta-i"`
	X      []float64 `param:"x,required"`
	T      []float64 `param:"t,required"`

	K []float64 `param:"k"` // values of Δ_I/Δ₀, in place of DeltaI; Delta0 may then be left at zero, for 1

	Observable string `param:"observable"` // whose S2 is wanted; "": the operator's, where its region fits
	Sites      int    `param:"sites"`      // 0: an endless chain
	Cut        *int   `param:"cut"`        // nil: half of the sites
	Widths     []int  `param:"width"`      // none: a single cut
}

// Prediction holds the terms that grow with X and T.
type Prediction struct {
	X, T       float64
	Inside     bool    // the light cone: |X| < v_c T
	S2         float64 // of the evolution operator, with cuts X apart; NaN if they leave the chain
	StateS2    float64 // of the region at X after a quench; likewise
	OTOCAction float64 // of the membrane's saddle point, which is not the whole OTOC
	K          float64

	Width               int    // 0 for a single cut
	Saddle, StateSaddle string // the minimal cuts of S2 and StateS2, such as SaddleWalls
}

// Predict returns a Prediction for each K, width, X and T; the last varies fastest.
// It warns through options.Note where the job lies outside the theory's range.
func Predict(ctx context.Context, job PredictJob, options Options) ([]Prediction, error) {
	if byK := len(job.K) > 0; byK == (job.DeltaI != 0) || (!byK && job.Delta0 == 0) {
		return nil, work.BadInput("give either Delta0 and DeltaI, which must be positive, or K")
	}
	points, err := solve[iter.Seq[jobs.Prediction]](ctx, run.Call{Job: jobs.Predict()}, job, options)
	if err != nil {
		return nil, err
	}
	var found []Prediction
	for p := range points {
		if err := ctx.Err(); err != nil {
			return found, err
		}
		found = append(found, Prediction{p.X, p.T, p.Inside, p.Asked.S2, p.State.S2, p.OTOCAction, p.K, p.Width, string(p.Asked.Shape), string(p.State.Shape)})
	}
	return found, nil
}
