//go:build cuda

package gpu

import (
	"cmp"

	"membrane/kernels"
)

// stringBatch has a part on each device.
type stringBatch struct {
	wave
	rule  *kernels.StringRule
	parts []*stringPart
}

// NewStringBatch implements kernels.StringEngine.
func (b *backend) NewStringBatch(chain kernels.StringChain) (kernels.StringBatch, error) {
	s := &stringBatch{wave: wave{backend: b}, rule: kernels.NewStringRule(chain)}
	for _, d := range b.devices {
		p := &stringPart{sampler: newSampler(d, s.rule)}
		s.parts, s.portions = append(s.parts, p), append(s.portions, &p.portion)
	}
	if err := b.onEach(func(i int, _ *device) error { return s.parts[i].prepare(b.mostBytes()) }); err != nil {
		return nil, cmp.Or(err, s.Close())
	}
	return s, nil
}

// fill makes room for count blocks, and has write write them.
func (s *stringBatch) fill(count int, write func(*stringPart) error) error {
	s.deal(count)
	return s.each(func(i int) error {
		if err := s.parts[i].reserve(); err != nil {
			return err
		}
		return write(s.parts[i])
	})
}

func (s *stringBatch) Start(first, stride int64, count int) error {
	return s.fill(count, func(p *stringPart) error { return p.start(first+stride*int64(p.offset), stride) })
}

func (s *stringBatch) Load(blocks []uint64) error {
	return s.fill(len(blocks)/s.rule.Words, func(p *stringPart) error { return p.blocks.upload(p.own(blocks)) })
}

func (s *stringBatch) Save() ([]uint64, error) {
	blocks := make([]uint64, s.count()*s.rule.Words)
	return blocks, s.each(func(i int) error { return s.parts[i].blocks.download(s.parts[i].own(blocks)) })
}

func (s *stringBatch) Run(legs []kernels.StringLeg) error {
	return s.each(func(i int) error {
		for _, leg := range legs {
			if err := s.parts[i].run(leg); err != nil {
				return err
			}
		}
		return s.parts[i].device.wait()
	})
}

func (s *stringBatch) Drain(sums []int64) error {
	fetched := make([][]int64, len(s.parts))
	err := s.backend.onEach(func(i int, _ *device) (err error) {
		fetched[i], err = s.parts[i].drain()
		return err
	})
	if err != nil {
		return err
	}
	for i, p := range s.parts {
		part, to := fetched[i], sums
		if s.rule.Tally == kernels.TallyFronts {
			part, to = part[:s.rule.SlotLength(p.count)], sums[s.rule.SlotLength(p.offset):]
		}
		for j, x := range part {
			if x != 0 { // pages that stay unwritten cost nothing
				to[j] += x
			}
		}
	}
	return nil
}

func (s *stringBatch) Close() (err error) {
	for _, p := range s.parts {
		err = cmp.Or(err, p.close())
	}
	return err
}
