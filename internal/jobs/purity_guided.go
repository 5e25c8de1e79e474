package jobs

import (
	"cmp"
	"context"
	"math"

	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/guided"
	"membrane/internal/solvers/region"
	"membrane/kernels"
)

// guidedPlan answers a job with guided populations. A target of 0 is the default.
func guidedPlan(asked ensemble.PurityJob, target float64) (run.Plan, error) {
	switch {
	case asked.Observable == region.State || len(asked.Widths) > 0:
		return run.Plan{}, ensemble.OneCutOnly("{method=guided}")
	case asked.Sampler == ensemble.Master:
		return run.Plan{}, work.BadInput("{sampler=master} samples nothing, so it needs no guide: leave out {method=guided}, or {sampler}")
	case asked.Replicas != ensemble.DefaultReplicas:
		return run.Plan{}, work.BadInput("{method=guided} chooses its own number of replicas: set {error} in place of {replicas}")
	}
	job := guided.Job{
		K: asked.K, Times: asked.Times, X: asked.X, Sites: asked.Sites, Cut: *cmp.Or(asked.Cut, new(asked.Sites/2)),
		Error: cmp.Or(target, guided.DefaultError), Brickwork: asked.Sampler == ensemble.Brickwork, Seed: asked.Seed,
	}
	return planOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
		engine, ok := backend.(guided.Engine)
		if !ok {
			return purityReport(asked, methodGuided, nil), errNoPopulations(backend)
		}
		asked.Warn(env)
		found, err := guided.Solve(ctx, engine, job, env)
		var results []ensemble.Purity
		for _, r := range found {
			purity := math.Exp(-r.S2.Value)
			results = append(results, ensemble.Purity{
				Point: ensemble.Point{K: r.K, T: r.T, X: r.X}, Status: r.Status, Replicas: r.Replicas,
				Purity: ensemble.Estimate{Value: purity, Err: purity * r.S2.Err}, S2: ensemble.Estimate(r.S2),
			})
		}
		return purityReport(asked, methodGuided, results), err
	})
}
