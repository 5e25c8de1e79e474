package population

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"membrane/kernels"
)

func BenchmarkTension(b *testing.B) {
	for _, job := range []Tension{{K: []float64{0.05}, Error: 0.001}, {K: []float64{0.02}, Error: 0.0005}} {
		b.Run(fmt.Sprintf("k=%v/error=%v", job.K[0], job.Error), func(b *testing.B) {
			for job.A = []float64{0}; b.Loop(); job.Seed++ {
				solve(b, job)
			}
		})
	}
}

// BenchmarkStep times steps at rest, which are the shortest, in turn with steps that take
// no time. Their ratio is the share of weighing and resampling.
func BenchmarkStep(b *testing.B) {
	const replicas, steps = 1024, 8
	for _, k := range []float64{0.5, 0.05, 0.02, 0.005} {
		for _, brickwork := range []bool{false, true} {
			b.Run(fmt.Sprintf("k=%v/brickwork=%v", k, brickwork), func(b *testing.B) {
				course, err := CourseAtRest(k, brickwork)
				must(b, err)
				course.Chain.Replicas = replicas
				batch, err := backend(b, 1).NewPopulationBatch(course.Chain)
				must(b, err)
				must(b, batch.Load([]kernels.Population{kernels.NewPopulationRule(course.Chain).Start(0, course.Draw)}))
				step := course.Steps[0]
				var spent [2]time.Duration
				for b.Loop() {
					for i, step := range []kernels.PopulationStep{step, {Guide: step.Guide}} {
						start := time.Now()
						_, err := batch.Run(slices.Repeat([]kernels.PopulationStep{step}, steps))
						spent[i] += time.Since(start)
						must(b, err)
					}
				}
				each := float64(spent[0]) / float64(b.N*steps*replicas)
				b.ReportMetric(each, "ns/replica")
				b.ReportMetric(each/StepWork(course.Chain, step.Time, len(step.Guide.Walls)), "ns/work")
				b.ReportMetric(float64(spent[1])/float64(spent[0]), "selecting")
			})
		}
	}
}
