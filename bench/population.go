package bench

import (
	"cmp"
	"slices"

	"membrane/internal/solvers/population"
	"membrane/kernels"
)

// populationWorkload's unit is a step of the populations that measure g(0) at K = stringK.
func populationWorkload(brickwork bool, populations, replicas int) workload {
	course, prepareErr := population.CourseAtRest(stringK, brickwork)
	course.Chain.Replicas = replicas
	w := workload{kernel: "population", sites: course.Chain.Sites, batch: populations * replicas, unit: "replicas·sites·time/s"}
	if brickwork {
		w.kernel += "-brickwork"
	}
	if prepareErr != nil {
		w.start = func(kernels.Backend) (trial, error) { return nil, prepareErr }
		return w
	}
	w.work = float64(w.batch*w.sites) * course.Steps[0].Time
	w.start = func(backend kernels.Backend) (trial, error) {
		batch, err := backend.(kernels.PopulationEngine).NewPopulationBatch(course.Chain)
		if err != nil {
			return nil, err
		}
		rule, wave := kernels.NewPopulationRule(course.Chain), make([]kernels.Population, populations)
		for i := range wave {
			wave[i] = rule.Start(int64(i), course.Draw)
		}
		if err := batch.Load(wave); err != nil {
			return nil, cmp.Or(err, batch.Close())
		}
		var tallies [][]kernels.PopulationTally
		run := func(units int) (err error) {
			tallies, err = batch.Run(slices.Repeat(course.Steps[:1], units))
			return err
		}
		measure := func() (answer, error) { return answer{digest: digest(slices.Concat(tallies...))}, nil }
		return hooks{run, measure, batch.Close}, nil
	}
	return w
}
