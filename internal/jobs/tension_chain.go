package jobs

import (
	"context"
	"fmt"
	"math"
	"slices"

	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/population"
	"membrane/kernels"
)

// The methods for K > 0.
const (
	methodMaster     = "master"
	methodPopulation = "population"

	// leastMasterK is where populations become the quicker way to a given error.
	leastMasterK = 0.1
)

// TensionRow is the line tension at one K and speed, by any method.
type TensionRow struct {
	continuum.Row
	K               float64
	Method, Sampler string
	Butterfly       chain.Estimate // v_B/v_c
}

// tensionPart is the K that one method takes.
type tensionPart struct {
	demand work.Demand
	solve  func(context.Context, kernels.Backend, work.Env) ([]TensionRow, error)
}

// tensionMethod is the method for one K. One that is asked for takes every K that it can.
func tensionMethod(v param.Values, k float64) string {
	switch asked := v.Text("method"); {
	case k == 0 && asked == string(continuum.Shoot), k != 0 && (asked == methodMaster || asked == methodPopulation):
		return asked
	case k == 0:
		return string(continuum.Collocation)
	case k >= leastMasterK && v.Text("sampler") == "exact":
		return methodMaster
	}
	return methodPopulation
}

// tensionParts shares the distinct K out among the methods.
func tensionParts(v param.Values, speeds []continuum.Speed) (parts []tensionPart, _ error) {
	ks := map[string][]float64{}
	for _, k := range slices.Backward(slices.Compact(slices.Sorted(slices.Values(v.Floats("k"))))) {
		if k < 0 {
			return nil, work.BadInput("K = %v must not be negative; the line tension depends only on its size", k)
		}
		ks[tensionMethod(v, k)] = append(ks[tensionMethod(v, k)], k)
	}
	switch asked := v.Text("method"); {
	case ks[asked] == nil && (asked == methodMaster || asked == methodPopulation):
		return nil, work.BadInput("{method=%s} is for the chain itself, and needs a {k} above 0", asked)
	case ks[asked] == nil && asked != "":
		return nil, work.BadInput("{method=%s} is for the limit {k=0}: leave it out, or choose %s or %s", asked, methodMaster, methodPopulation)
	case ks[methodMaster] != nil && v.Text("sampler") != "exact":
		return nil, work.BadInput("{method=master} solves the exact process, so it cannot go with {sampler=brickwork}")
	}
	for _, method := range tensionMethods() {
		if ks[method] != nil {
			part, err := newTensionPart(v, method, ks[method], speeds)
			if err != nil {
				return nil, err
			}
			parts = append(parts, part)
		}
	}
	return parts, nil
}

func tensionMethods() []string {
	return []string{string(continuum.Collocation), string(continuum.Shoot), methodMaster, methodPopulation}
}

func newTensionPart(v param.Values, method string, ks []float64, speeds []continuum.Speed) (tensionPart, error) {
	var as []float64
	for _, s := range speeds {
		as = append(as, s.A)
	}
	switch method {
	case methodMaster:
		job := chain.Job{K: ks, A: as, Error: v.Float("error")}
		return partOf(job, func(ctx context.Context, _ kernels.Backend, env work.Env) ([]TensionRow, error) {
			points, err := chain.Solve(ctx, job, env)
			return chainRows(points, speeds, method, ""), err
		})
	case methodPopulation:
		sampler := ensemble.Sampler(v.Text("sampler")).Label()
		job := population.Tension{K: ks, A: as, Error: v.Float("error"), Seed: uint64(v.Int64("seed")), Brickwork: v.Text("sampler") == "brickwork"}
		return partOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) ([]TensionRow, error) {
			engine, ok := backend.(kernels.PopulationEngine)
			if !ok {
				return nil, errNoPopulations(backend)
			}
			points, err := population.Solve(ctx, engine, job, env)
			return chainRows(points, speeds, method, sampler), err
		})
	}
	job := continuum.Job{Method: continuum.Method(method), Speeds: speeds}
	return partOf(job, func(ctx context.Context, _ kernels.Backend, env work.Env) (rows []TensionRow, _ error) {
		found, err := continuum.Solve(ctx, job, env)
		for _, row := range found {
			rows = append(rows, TensionRow{Row: row, Method: method, Butterfly: chain.Estimate{Value: 1}})
		}
		return rows, err
	})
}

func errNoPopulations(backend kernels.Backend) error {
	return fmt.Errorf("the backend %s does not run populations: use {backend=cpu}", backend.Info().Name)
}

func partOf(job solverJob, solve func(context.Context, kernels.Backend, work.Env) ([]TensionRow, error)) (tensionPart, error) {
	if err := job.Validate(); err != nil {
		return tensionPart{}, err
	}
	return tensionPart{job.Demand(), solve}, nil
}

// chainRows takes points that run through the speeds for one K after another.
func chainRows(points []chain.Point, speeds []continuum.Speed, method, sampler string) (rows []TensionRow) {
	for i, p := range points {
		excess := chain.Unknown()
		if over := p.G.Value - math.Abs(p.A); over > 3*p.G.Err {
			excess = chain.Estimate{Value: math.Log(over), Err: p.G.Err / over}
		}
		rows = append(rows, TensionRow{K: p.K, Method: method, Sampler: sampler, Butterfly: p.Butterfly, Row: continuum.Row{
			Speed: speeds[i%len(speeds)], Status: p.Status,
			Observables: continuum.Observables{G: p.G.Value, Slope: p.Slope.Value, LogExcess: excess.Value, Separation: math.NaN()},
			Error:       continuum.Observables{G: p.G.Err, Slope: p.Slope.Err, LogExcess: excess.Err, Separation: math.NaN()},
		}})
	}
	return rows
}

// point is the row as the chain's plots take it.
func (r TensionRow) point() chain.Point {
	return chain.Point{K: r.K, A: r.A, Status: r.Status, G: chain.Estimate{Value: r.G, Err: r.Error.G}, Butterfly: r.Butterfly}
}

// tensionPlan runs the parts in turn, and puts their rows in the order of ks.
func tensionPlan(ks []float64, parts []tensionPart) run.Plan {
	demand := parts[len(parts)-1].demand // only the last can need a backend
	demand.Rows = 0
	var seconds float64
	for _, part := range parts {
		demand.Bytes, demand.Rows = max(demand.Bytes, part.demand.Bytes), demand.Rows+part.demand.Rows
		seconds += part.demand.Seconds(1)
	}
	return run.Plan{Demand: demand, NoBackend: demand.Kernel == work.NoKernel, Solve: func(ctx context.Context, backend kernels.Backend, env work.Env) (_ *report.Report, err error) {
		found, before := map[float64][]TensionRow{}, 0.0
		for _, part := range parts {
			within, share := env, part.demand.Seconds(1)
			within.OnProgress = func(done, total float64) { env.Progress(before+share*done/total, seconds) }
			var rows []TensionRow
			rows, err = part.solve(ctx, backend, within)
			for _, row := range rows {
				found[row.K] = append(found[row.K], row)
			}
			if before += share; err != nil {
				break
			}
		}
		var rows []TensionRow
		for _, k := range ks {
			rows = append(rows, found[k]...)
		}
		return tensionReport(rows), err
	}}
}
