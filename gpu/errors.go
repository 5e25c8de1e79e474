//go:build cuda

package gpu

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"membrane/kernels"
)

// driverError is a status other than success from the driver, a CUresult.
type driverError int

const (
	errOutOfMemory driverError = 2
	errNoDevice    driverError = 100
)

// explained turns an error from cu, an integer of a private type, into ours.
func explained(err error) error {
	if err == nil {
		return nil
	}
	if code := reflect.ValueOf(err); code.CanInt() {
		return driverError(code.Int())
	}
	return err
}

// startError blames the compute mode for the statuses with which it turns a process away.
func (d Device) startError(err error) error {
	var status driverError
	switch {
	case !errors.As(err, &status) || !slices.Contains([]driverError{46, 101, 999}, status):
		return err
	case d.Prohibited:
		return fmt.Errorf("its compute mode is prohibited, which admits no program (CUDA error %d); "+
			"choose another with --devices, or ask the administrator for `nvidia-smi -c DEFAULT`", int(status))
	case d.Exclusive && status != 999:
		return fmt.Errorf("it is busy, and its compute mode is exclusive, which admits one program at a time (CUDA error %d); "+
			"wait for the one that holds it (nvidia-smi lists it), or choose another with --devices", int(status))
	}
	return err
}

// Is lets a solver treat a full device as it does any full backend.
func (e driverError) Is(target error) bool {
	return e == errOutOfMemory && (target == kernels.ErrFull || target == ErrRefused)
}

// fatal reports whether the status ends a context, so that all later calls return it too.
func (e driverError) fatal() bool {
	return slices.Contains([]driverError{214, 220, 226, 700, 702, 709, 714, 715, 716, 717, 718, 719, 810, 999}, e)
}

func (e driverError) Error() string {
	cause, advice := e.explanation()
	return fmt.Sprintf("%s (CUDA error %d); %s", cause, int(e), advice)
}

func (e driverError) explanation() (cause, advice string) {
	const report = "please report it with the output of `membrane selftest`, and use --backend cpu meanwhile"
	switch e {
	case errOutOfMemory:
		return "the GPU is out of memory", "stop other programs on it (nvidia-smi lists them), or ask for a smaller job"
	case 3, 802:
		return "the NVIDIA driver is not ready", "check that nvidia-smi works and, on an NVSwitch system, that nvidia-fabricmanager runs"
	case 34:
		return "libcuda.so.1 is the toolkit's stub, not the driver", "take the toolkit's stubs folder out of LD_LIBRARY_PATH"
	case 803, 804:
		return "the CUDA library does not match the kernel's NVIDIA driver",
			"reboot if the driver was just upgraded, and take any cuda/compat folder out of LD_LIBRARY_PATH"
	case 46, 216:
		return "the GPU is busy or closed to this process", "wait for the program that holds it, or choose another with --devices"
	case errNoDevice:
		return "the driver sees no GPU", "check nvidia-smi and CUDA_VISIBLE_DEVICES, and on a cluster ask for one (--gres=gpu:1)"
	case 101:
		return "the driver has no such GPU", "check CUDA_VISIBLE_DEVICES for a wrong or repeated entry"
	case 209, 218:
		return "the driver cannot compile the kernels for this GPU", "update the NVIDIA driver; if it is current, " + report
	case 221, 223:
		return "the driver's PTX compiler is missing or switched off",
			"install libnvidia-ptxjitcompiler from the driver's packages, and unset CUDA_DISABLE_PTX_JIT"
	case 222:
		return "the kernels' PTX is too new for this driver", "update the NVIDIA driver"
	case 214, 220, 226:
		return "the GPU has a hardware fault", "leave it out with --devices and tell the machine's administrator"
	case 702:
		return "a kernel ran into the launch timeout of a GPU that drives a display",
			"close other programs that use it, choose a GPU without a display with --devices, or use --backend cpu"
	case 805, 806, 807:
		return "the Multi-Process Service (MPS) does not answer",
			"check that nvidia-cuda-mps-control runs and that CUDA_MPS_PIPE_DIRECTORY is right, or try again when its server has recovered"
	case 808, 809:
		return "the Multi-Process Service (MPS) has no room for another client", "wait for other jobs on this GPU, or ask for one of your own"
	case 810:
		return "the Multi-Process Service (MPS) has ended this process's work", "run the command again; the MPS server's log says why"
	case 709, 999:
		return "the GPU was lost", "check nvidia-smi and dmesg, reset the GPU or reboot, and run the command again"
	case 700, 701, 714, 715, 716, 717, 718, 719:
		return "a kernel faulted", "this is a bug in membrane or a failing GPU: " + report
	}
	return "the driver refused a call", report
}
