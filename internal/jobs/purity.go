package jobs

import (
	"context"
	"fmt"

	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/guided"
	"membrane/internal/solvers/region"
	"membrane/kernels"
)

// The methods of Purity.
const (
	methodPlain  = "plain"
	methodGuided = "guided"
)

// Purity declares the job of that name.
func Purity() run.Job {
	return run.Job{
		Name:    "purity",
		Summary: "the purity and S₂ of the operator or a state on the lattice, at any K",
		Description: "Gives the noise-averaged purity of the evolution operator, cut at one place at time 0 and X sites further on at time t, " +
			"and S₂ = −ln purity. Where no replica hits, kind is upper_bound: the purity is then an upper bound and S₂ a lower one, with 95% confidence. " +
			"The method guided reaches any S₂, from populations that the saddle point steers toward the rare event. " +
			"The sampler master also takes intervals, and the state after a quench, whose region is the sites below X, or X to X + width − 1.",
		Example:   "membrane purity --k 0.05 --x 0:20:5 --t 10,20,40 --replicas 1000000",
		Backend:   true,
		Resumable: true,
		Params: append([]param.Param{
			{Name: "k", Kind: param.FloatList, Default: "0.05", Resume: param.MayGrow, Help: "interaction strengths K = Δ_I/Δ₀; 0 is allowed"},
			{Name: "sites", Kind: param.Int, Help: "length of the chain (default: endless; 20 for master)"},
			{Name: "cut", Kind: param.Int, Help: "number of sites left of the first cut, with {sites} (default: half)"},
			{Name: "x", Kind: param.IntList, Default: "0", Resume: param.MayGrow, Help: "distances of the second cut from the first, of either sign; for a state, the places of its cut"},
			{Name: "t", Kind: param.FloatList, Default: "0:40:5", Help: "times, in lattice units"},
			{Name: "observable", Kind: param.Choice, Default: string(region.Operator), Choices: []string{string(region.Operator), string(region.State)},
				Help: "whose purity; state needs {sampler=master}"},
			{Name: "width", Kind: param.IntList, Resume: param.MayGrow, Help: "lengths of an interval, with {sampler=master} (default: one cut)"},
			{Name: "method", Kind: param.Choice, Default: methodPlain, Choices: []string{methodPlain, methodGuided},
				Help: "plain counts hits among {replicas}, and reaches S₂ of about ln(replicas); guided runs until it meets {error}"},
			{Name: "error", Kind: param.Float, Positive: true, Resume: param.Free,
				Help: fmt.Sprintf("with {method=guided}, the standard error of S₂ to reach (default: %g)", guided.DefaultError)},
		}, samplingParams()...),
		Columns: "x t purity purity_err s2 s2_err kind hits replicas sampler k width method status",
		Prepare: preparePurity,
	}
}

func preparePurity(v param.Values, _ bool) (run.Plan, error) {
	job := ensemble.PurityJob{
		Sampling: sampling(v), K: v.Floats("k"), X: v.Ints("x"), Times: v.Floats("t"),
		Layout: layoutOf(v),
	}
	switch err := checkTypedSites(v); {
	case err != nil:
		return run.Plan{}, err
	case v.Text("method") == methodGuided:
		return guidedPlan(job, v.Float("error"))
	case v.Has("error"):
		return run.Plan{}, work.BadInput("{error} is the target of {method=guided}; the plain method's errors follow from {replicas}")
	}
	return planOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
		results, err := ensemble.Purities(ctx, backend, job, env)
		return purityReport(job, methodPlain, results), err
	})
}

func purityReport(job ensemble.PurityJob, method string, results []ensemble.Purity) *report.Report {
	out := report.New(results)
	for _, p := range results {
		kind := "value"
		if p.Bound {
			kind = "upper_bound"
		} else if method == methodGuided && p.Status.Failed() {
			kind, out.Failed = "", true
		}
		out.AddRow(p.X, p.T, p.Purity.Value, p.Purity.Err, p.S2.Value, p.S2.Err, kind, p.Hits, p.Replicas, job.Sampler.Label(),
			p.K, p.Width, method, string(p.Status))
	}
	if len(results) > 0 && method == methodPlain {
		out.Facts = map[string]any{"replicas_used": results[0].Replicas}
	}
	ks, groups := byK(results, job.K, len(results), func(p ensemble.Purity) float64 { return p.K })
	for _, group := range groups[:min(len(groups), mostPictured)] {
		out.Plots["s2"+suffixOfK(group[0].K, ks)] = func() report.Plot { return purityPlot(job, group) }
	}
	return out
}
