//go:build cuda

package gpu

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// program is the CUDA binary, which `make test-cuda` builds first.
const program = "../bin/membrane-cuda"

// quickJob has members that finish at different times.
const quickJob = "relax --k 0.1 --v 0,0.3,0.6"

// outcome is what a run of the binary did.
type outcome struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

// execute runs the binary with further environment variables. A name that starts
// with an underscore is one of the emulator's.
func execute(t *testing.T, line string, variables ...string) outcome {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, strings.Fields(line)...)
	command.Env = os.Environ()
	for _, variable := range variables {
		if strings.HasPrefix(variable, "_") {
			variable = "MEMBRANE_EMULATOR" + variable
		}
		command.Env = append(command.Env, variable)
	}
	var stdout, stderr bytes.Buffer
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{t, command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// want checks the exit code, and that the output holds each of the texts.
func (o outcome) want(code int, texts ...string) outcome {
	o.t.Helper()
	ok := o.code == code
	for _, text := range texts {
		ok = ok && strings.Contains(o.stdout+o.stderr, text)
	}
	if !ok {
		o.t.Errorf("exit code %d, want %d and %q in:\n%s%s", o.code, code, texts, o.stdout, o.stderr)
	}
	return o
}

func (o outcome) prints(stdout string) {
	o.t.Helper()
	if o.stdout != stdout {
		o.t.Errorf("stdout is\n%swant\n%s", o.stdout, stdout)
	}
}

func onCPU(t *testing.T, job string) string {
	t.Helper()
	emulate(t, nil)
	return execute(t, job+" --backend cpu").want(0).stdout
}

func TestBinaryWorksWithoutAUsableGPU(t *testing.T) {
	want := onCPU(t, quickJob)
	long := execute(t, longJob+" --backend cpu").want(3)
	// An empty file hides any driver that this machine has.
	noDriver := t.TempDir()
	must(t, os.WriteFile(filepath.Join(noDriver, "libcuda.so.1"), nil, 0o600))
	for variable, cause := range map[string]string{
		"LD_LIBRARY_PATH=" + noDriver:         "no NVIDIA driver",
		"_DEVICES=0":                          "sees no GPU",
		"CUDA_VISIBLE_DEVICES=":               "CUDA_VISIBLE_DEVICES",
		"_FAIL=cuInit:1:34":                   "stubs folder",
		"_FAIL=cuInit:1:803":                  "reboot",
		"_FAIL=cuDevicePrimaryCtxRetain:1:46": "busy",
		"_FAIL=cuModuleLoadDataEx:1:222":      "too new for this driver (CUDA error 222); update",
	} {
		if help := execute(t, "--help", variable).want(0, "relax"); help.stderr != "" {
			t.Errorf("%s: --help complains: %s", variable, help.stderr)
		}
		execute(t, quickJob, variable).want(0).prints(want)
		auto := execute(t, longJob, variable, largeCard).want(3, "using the CPU", cause)
		auto.prints(long.stdout)
		if strings.Count(auto.stderr, "\n") != 1+strings.Count(long.stderr, "\n") {
			t.Errorf("%s: the fallback takes more than a line:\n%s", variable, auto.stderr)
		}
		execute(t, quickJob+" --backend cuda", variable).want(1, cause).prints("")
	}
}

func TestBinaryPrintsTheSameOnAnyDevices(t *testing.T) {
	want := onCPU(t, quickJob)
	for _, variables := range [][]string{{}, {"_DEVICES=3"}, {"_MEMORY=6000"}} {
		execute(t, quickJob+" --backend cuda", variables...).want(0).prints(want)
	}
	execute(t, quickJob+" --backend cuda", "_MEMORY=2000").want(1, "out of memory", "smaller job")
}

func TestEveryCommandPrintsTheSameOnGPUs(t *testing.T) {
	for _, job := range []string{
		"front --k 0.3,0.4 --t 100",
		"saddle --k 0.3 --x 4 --t 10",
		"strings --k 0.3 --sites 16 --start 7,8 --t 0.5,2 --replicas 1000",
		"strings --k 0.1 --t 3 --replicas 20 --sampler brickwork",
		"purity --k 0.3 --sites 12 --cut 6 --x 0,2 --t 1 --replicas 2000",
		"purity --method guided --k 0.2 --x 0 --t 1 --error 0.3",
	} {
		want := onCPU(t, job)
		execute(t, job+" --backend cuda", "_DEVICES=2").want(0).prints(want)
		execute(t, job+" --backend cuda", "_FAIL=cuLaunchKernel:2:702").want(1, "launch timeout")
	}
}

func TestBinaryChoosesDevicesAndNamesTheEmulator(t *testing.T) {
	emulate(t, map[string]any{"DEVICES": 4})
	const visible = "CUDA_VISIBLE_DEVICES=3,1"
	execute(t, "devices", visible).want(0, "cuda,0,PTX emulator #3,512,1/2", "cuda,1,PTX emulator #1")
	execute(t, quickJob+" --devices 2", visible).want(2, "no GPU 2")

	folder := t.TempDir()
	execute(t, quickJob+" --devices 1 --out "+folder, visible).want(0, "is not a real GPU")
	record, err := os.ReadFile(filepath.Join(folder, "run.json"))
	must(t, err)
	outcome{t: t, stdout: string(record)}.want(0, `"GPU 1 (PTX emulator #1)"`, `"emulated": true`)

	const busy = "_FAIL=cuDevicePrimaryCtxRetain:1:46:0"
	execute(t, quickJob+" --backend cuda", busy).want(0, "leaving out GPU 0")
	execute(t, quickJob+" --devices 0,1", busy).want(1, "GPU 0", "busy")
}

func TestFailedDeviceLosesNoFinishedMember(t *testing.T) {
	want := onCPU(t, quickJob)
	first := strings.Split(want, "\n")[1]
	for status, cause := range map[string]string{"702": "launch timeout", "719": "kernel faulted", "999": "GPU was lost", "214": "hardware fault"} {
		// The second call to free memory comes when a second member has finished.
		folder := t.TempDir()
		execute(t, quickJob+" --backend cuda --out "+folder, "_FAIL=cuMemFree:2:"+status).want(1, first, cause, "emulator")
		execute(t, quickJob+" --backend cpu --out "+folder).want(0).prints(want)
	}
}

func TestEveryDriverErrorIsReported(t *testing.T) {
	emulate(t, nil)
	for _, call := range []string{
		"cuInit", "cuDeviceGetCount", "cuDeviceGet", "cuDeviceGetName", "cuDeviceTotalMem", "cuDeviceGetAttribute",
		"cuDevicePrimaryCtxRetain", "cuCtxSetCurrent", "cuModuleLoadDataEx", "cuModuleGetFunction", "cuMemAlloc",
		"cuMemcpyHtoD", "cuLaunchKernel", "cuCtxSynchronize", "cuMemcpyDtoH", "cuMemFree",
	} {
		run := execute(t, quickJob+" --backend cuda", "_FAIL="+call+":1:999").want(1, "CUDA error 999")
		if strings.Count(run.stderr, "CUDA error") != 1 {
			t.Errorf("%s: the error is told more than once:\n%s", call, run.stderr)
		}
	}
}

func TestSelftestOnTheEmulator(t *testing.T) {
	emulate(t, nil)
	execute(t, "selftest --backend cuda").want(0, "GPU 0 (PTX emulator #0),theta,passed")
	execute(t, "selftest --backend cuda", "_FAIL=cuLaunchKernel:3:700").want(1, "theta,failed", "a kernel faulted")
	execute(t, "selftest --backend cuda", "_FAIL=cuModuleLoadDataEx:1:222").want(1, "failed", "too new")
}
