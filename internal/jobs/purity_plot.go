package jobs

import (
	"context"

	"membrane/cpu"
	"membrane/internal/report/plots"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/saddles"
)

// purityPlot draws the results of one K beside the saddle point.
func purityPlot(job ensemble.PurityJob, results []ensemble.Purity) plots.Figure {
	var points, beside []plots.EntropyPoint
	for _, p := range results {
		points = append(points, plots.EntropyPoint{X: float64(p.X), T: p.T, Width: p.Width, S2: p.S2.Value, Err: p.S2.Err, Bound: p.Bound})
	}
	same, layout := saddles.Job{Layout: job.Layout, K: []float64{results[0].K}, T: job.Times}, job.Layout
	for _, x := range job.X {
		same.X = append(same.X, float64(x))
	}
	for _, width := range job.AllWidths() {
		if job.Sampler == ensemble.Master {
			same.Layout = job.Finite(width)
			layout.Sites = same.Sites
		}
		beside = append(beside, quickSaddles(same)...)
	}
	return plots.ChainEntropies(results[0].K, layout, job.Sampler, points, beside)
}

// quickSaddles leaves out what is invalid, or dearer than a plot is worth.
func quickSaddles(job saddles.Job) (points []plots.EntropyPoint) {
	const mostSeconds, mostBytes = 3, 16e6
	if job.Validate() != nil || job.Demand().Seconds(1) > mostSeconds {
		return nil
	}
	backend := cpu.New(cpu.Options{Threads: 1})
	defer func() { _ = backend.Close() }()
	for _, t := range job.T {
		if job.T = []float64{t}; job.Demand().Bytes <= mostBytes {
			results, _ := saddles.Solve(context.Background(), backend, job, work.Env{Threads: 1})
			points = append(points, saddlePoints(results, job.K[0])...)
		}
	}
	return points
}
