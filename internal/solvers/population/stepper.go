package population

import (
	"context"
	"fmt"
	"hash/fnv"

	"membrane/internal/run/work"
	"membrane/internal/support/pool"
	"membrane/kernels"
)

// stepper holds one series, whose wave stays with the backend from its first step to its last.
type stepper struct {
	ctx     context.Context
	engine  kernels.PopulationEngine
	threads int

	course Course
	rule   *kernels.PopulationRule
	batch  kernels.PopulationBatch
}

func (s *stepper) Admit(m *member) (err error) {
	if s.course, err = m.Prepare(s.ctx); err != nil {
		return err
	}
	m.steps = len(s.course.Steps)
	if err := s.open(m); err != nil || len(m.wave.LnZ) == 0 {
		return err
	}
	wave, err := m.savedWave(s.rule)
	if err != nil {
		return err
	}
	return s.batch.Load(wave)
}

// open makes a batch for the member's present size, with streams that no other series has.
func (s *stepper) open(m *member) error {
	if err := s.Close(); err != nil {
		return err
	}
	c, seed := s.course.Chain, fnv.New64a()
	c.Replicas = m.sample.Replicas
	_, _ = seed.Write(fmt.Appendf(nil, "%d %s %d", c.Seed, m.Name, c.Replicas)) // a hash does not fail
	c.Seed = seed.Sum64()
	batch, err := s.engine.NewPopulationBatch(c)
	if err == nil {
		s.rule, s.batch = kernels.NewPopulationRule(c), batch
	}
	return err
}

// mostWaveBytes bounds the populations in flight, and so a checkpoint.
const mostWaveBytes = 1 << 28

func (s *stepper) launch(m *member) error {
	if s.rule.Replicas != m.sample.Replicas {
		if err := s.open(m); err != nil {
			return err
		}
	}
	first, fitting := len(m.sample.LnZ), max(1, int(mostWaveBytes/populationBytes(s.rule.Replicas, s.rule.Sites)))
	wave := make([]kernels.Population, min(m.wanted-first, s.batch.Room(), fitting))
	starters := pool.New(min(s.threads, len(wave)))
	defer starters.Close()
	starters.Run(len(wave), func(_, i int) { wave[i] = s.rule.Start(int64(first+i), s.course.Draw) })
	m.launch(len(wave))
	return s.batch.Load(wave)
}

func (s *stepper) Advance(moving []*member, budget float64) (float64, error) {
	m := moving[0]
	if len(m.wave.LnZ) == 0 {
		if err := s.launch(m); err != nil {
			return 0, err
		}
	}
	stepWork := m.Work / float64(m.steps) * float64(m.wave.Replicas*len(m.wave.LnZ))
	steps := int(min(float64(m.steps-m.step), 1+budget/stepWork))
	tallies, err := s.batch.Run(s.course.Steps[m.step:][:steps])
	if err != nil {
		return 0, err
	}
	m.add(tallies)
	return float64(steps) * stepWork, nil
}

func (s *stepper) Save(m *member) (work.Record, error) {
	if len(m.wave.LnZ) == 0 {
		return m.record(nil), nil
	}
	wave, err := s.batch.Save()
	return m.record(wave), err
}

func (s *stepper) Retire(m *member) (work.Record, error) { return m.record(nil), s.Close() }

func (s *stepper) Close() error {
	batch := s.batch
	if s.batch = nil; batch == nil {
		return nil
	}
	return batch.Close()
}
