//go:build cuda

package gpu

import (
	"errors"
	"io/fs"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"gorgonia.org/cu"
)

// openWith opens the first device on other PTX than the product's.
func openWith(t *testing.T, sources fs.FS) *device {
	t.Helper()
	devices, err := List(0)
	must(t, err)
	d, err := openDevice(devices[0], sources)
	must(t, err)
	t.Cleanup(func() { _ = d.close() }) // tests here leave faults and leaks on purpose
	return d
}

func wantFault(t *testing.T, err error, status driverError, log, cause string) {
	t.Helper()
	if !errors.Is(err, status) || !strings.Contains(log, cause) {
		t.Errorf("error %v and log %q; want status %d and %q", err, log, int(status), cause)
	}
}

func TestEmulatorFindsBrokenKernels(t *testing.T) {
	for _, c := range []struct {
		kernel string
		status driverError
		cause  string
	}{
		{"past_the_end", 700, "out of bounds"},
		{"before_the_start", 700, "out of bounds"},
		{"past_shared", 700, "out of bounds: 8 bytes at offset 512"},
		{"past_launch_shared", 700, "out of bounds: 8 bytes at offset 504"},
		{"misaligned", 716, "misaligned"},
		{"unwritten_shared", 719, "unwritten memory"},
		{"unwritten_local", 719, "unwritten memory"},
		{"no_barrier_before_reading", 719, "missing barrier: thread 0 wrote"},
		{"no_barrier_before_writing", 719, "missing barrier: thread 0 read"},
		{"warp_barrier_across_warps", 719, "block 1, thread 32"},
		{"blocks_race", 719, "race between blocks"},
		{"barrier_after_return", 719, "divergent barrier"},
		{"shuffle_in_a_branch", 719, "divergent warp"},
		{"endless", 702, "watchdog"},
	} {
		t.Run(c.kernel, func(t *testing.T) {
			log := emulate(t, map[string]any{"WATCHDOG": 1e5})
			d := openWith(t, os.DirFS("testdata"))
			data, err := allocZero[uint64](d.newArena(), 128)
			must(t, err)
			must(t, d.launch(kernel{"broken", "sound"}, grid{2, 64, 0}, data, 128))
			must(t, data.zero())
			must(t, d.wait())

			// As on a GPU, the fault shows late and then stays.
			must(t, d.launch(kernel{"broken", c.kernel}, grid{2, 64, 504}, data, 128))
			wantFault(t, d.wait(), c.status, log(), c.cause)
			wantFault(t, data.zero(), c.status, log(), c.kernel)
		})
	}
}

func TestEmulatorFindsMisuseOfTheDriver(t *testing.T) {
	sound := kernel{"broken", "sound"}
	for _, c := range []struct {
		name   string
		misuse func(*device, *arena, buffer[uint64]) error
		status driverError
		cause  string
	}{
		{"large block", func(d *device, _ *arena, b buffer[uint64]) error { return d.launch(sound, grid{1, 65, 0}, b, 0) }, 1, "launch limit"},
		{"much shared memory", func(d *device, _ *arena, b buffer[uint64]) error {
			return d.launch(sound, grid{1, 64, sharedLimit - 511}, b, 0)
		}, 1, "49153 bytes of shared memory"},
		{"empty grid", func(d *device, _ *arena, b buffer[uint64]) error { return d.launch(sound, grid{0, 64, 0}, b, 0) }, 1, "launch limit"},
		{"unwritten", func(_ *device, _ *arena, b buffer[uint64]) error { return b.download(make([]uint64, 1)) }, 719, "unwritten"},
		{"freed", func(_ *device, a *arena, b buffer[uint64]) error { return errors.Join(a.free(), b.zero()) }, 700, "no allocation"},
		{"leak", func(d *device, _ *arena, _ buffer[uint64]) error { return d.close() }, 401, "leak of 1 allocations"},
		{"other thread", func(*device, *arena, buffer[uint64]) error {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			return explained(cu.Synchronize())
		}, 201, "thread with no context"},
	} {
		t.Run(c.name, func(t *testing.T) {
			log := emulate(t, nil)
			d := openWith(t, os.DirFS("testdata"))
			memory := d.newArena()
			data, err := alloc[uint64](memory, 128)
			must(t, err)
			err = c.misuse(d, memory, data)
			wantFault(t, err, c.status, log(), c.cause)
		})
	}
}

func TestEmulatorRejectsWhatItDoesNotKnow(t *testing.T) {
	const header = ".target sm_60\n.address_size 64\n.visible .entry k()\n"
	for _, c := range []struct {
		ptx    string
		status driverError
		cause  string
	}{
		{".version 6.3\n" + header + "{ sin.approx.f32 %f1, %f2; }", 218, "line 5: unknown instruction sin.approx.f32"},
		{".version 6.3\n" + header + "{ mul.f64 %fd1, %fd2, %fd3; }", 218, "unknown instruction mul.f64"}, // a GPU could fuse it
		{".version 6.3\n" + header + "{ mov.u32 %r1, %tid.y; }", 218, "unknown register"},
		{".version 6.3\n" + header + "{ .shared .b8 s[49153]; mov.u64 %rd1, s; }", 218, "launch limit"},
		{".version 9.9\n" + header + "{ ret; }", 222, "unsupported .version"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			emulate(t, nil)
			err := openWith(t, fstest.MapFS{"k.ptx": {Data: []byte(c.ptx)}}).prepare(kernel{"k", "k"})
			if !errors.Is(err, c.status) || !strings.Contains(err.Error(), c.cause) {
				t.Errorf("error %v, want status %d with the compiler's log", err, int(c.status))
			}
		})
	}
}

// The figures follow from the rules of NVIDIA's programming guide.
func TestEmulatorCountsSectorsAndBankConflicts(t *testing.T) {
	for stride, want := range map[int]string{
		1:  "sectors 8 misses 8 footprint 4 wavefronts 4 conflicts 0 ",
		2:  "sectors 16 misses 16 footprint 8 wavefronts 8 conflicts 2 ",
		32: "sectors 64 misses 64 footprint 32 wavefronts 128 conflicts 62 ",
		33: "sectors 64 misses 64 footprint 32 wavefronts 66 conflicts 0 ",
	} {
		t.Run(want, func(t *testing.T) {
			log := emulate(t, map[string]any{"COUNT": 1})
			d := openWith(t, os.DirFS("testdata"))
			data, err := allocZero[uint32](d.newArena(), 33*warpSize)
			must(t, err)
			must(t, d.launch(kernel{"instructions", "strided"}, grid{1, warpSize, 4 * 33 * warpSize}, data, stride))
			if !strings.Contains(log(), "blocks 1 warps 1 shared 4224 ") || !strings.Contains(log(), want) {
				t.Errorf("with the stride %d, the counts are wrong", stride)
			}
		})
	}
}

// This test also runs on a real GPU, and so can show where the emulator departs from one.
func TestInstructionsAgreeWithGo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	inputs := []uint64{0, 1, math.MaxUint64, 1 << 63, 1<<63 - 1, 1 << 31, 1<<32 - 1, 1 << 32}
	for len(inputs) < 256 {
		inputs = append(inputs, random.Uint64())
	}
	var want []uint64
	wantTotals := make([]uint64, 3)
	for i, a := range inputs {
		want = append(want, instructionResults(inputs[i&^31:][:32], i%32)...)
		wantTotals = []uint64{wantTotals[0] + a&0xffff, max(wantTotals[1], a), wantTotals[2] | a&0xf0f0}
	}

	d := openWith(t, os.DirFS("testdata"))
	memory := d.newArena()
	in, err := allocCopy(memory, inputs)
	must(t, err)
	out, err := allocZero[uint64](memory, len(want)+3)
	must(t, err)
	must(t, d.launch(kernel{"instructions", "instructions"}, grid{len(inputs) / 64, 64, 0}, in, out, out.slice(len(want), out.len)))
	got := make([]uint64, out.len)
	must(t, errors.Join(out.download(got), memory.free()))
	each := len(want) / len(inputs)
	for i, w := range slices.Concat(want, wantTotals) {
		if got[i] != w {
			t.Fatalf("thread %d, result %d: %#x, want %#x", i/each, i%each, got[i], w)
		}
	}
}

// instructionResults is what testdata/instructions.cu gives for one lane of a warp.
func instructionResults(warp []uint64, lane int) []uint64 {
	a, b := warp[lane], warp[lane^1]|1
	x, y := float64(int64(a)), float64(uint32(b))
	high, _ := bits.Mul64(a, b)
	neighbour := func(other int) uint64 {
		if other < 0 || other >= len(warp) {
			return a
		}
		return warp[other]
	}
	var ballot, votes, steps uint64
	for i, value := range warp {
		ballot |= value & 1 << i
	}
	if slices.Contains(warp, 0) {
		votes++
	}
	if !slices.Contains(warp, 1) {
		votes += 2
	}
	for n := a%97 + 1; n != 1; steps++ {
		n = [...]uint64{n / 2, 3*n + 1}[n%2]
	}
	return []uint64{
		high, uint64(uint32(a)) * uint64(uint32(b)) >> 32, uint64(int64(int32(a)) * int64(int32(b))), a*b + a>>7,
		a/b + a%uint64(uint32(b)), uint64(int32(a) / int32(uint16(b))), uint64(int64(a) >> (b & 63)),
		bits.RotateLeft64(a, 23) ^ bits.RotateLeft64(a, int(b&63)), uint64(bits.RotateLeft32(uint32(a), int(b&31))),
		uint64(bits.OnesCount64(a) + 100*bits.OnesCount32(uint32(a))),
		uint64(bits.LeadingZeros64(a>>(b&63)) + 100*bits.TrailingZeros64(a<<(b&63))),
		bits.Reverse64(a), uint64(bits.ReverseBytes32(uint32(a))), a >> 5 & 0x3ff, uint64(int8(a >> 11)),
		uint64(min(int64(a), int64(b))) ^ uint64(max(uint32(a), uint32(b))), []uint64{2, 3, 5, 7, 11, 13, 17, 19}[a&7],
		math.Float64bits(math.FMA(x, y, -float64(x*y)) + math.Abs(x)/y), uint64(int64(x / 3)), math.Float64bits(max(x, y)),
		neighbour(lane - 3), neighbour(lane + 5), warp[lane^9] + warp[b&31], ballot, votes, steps,
	}
}
