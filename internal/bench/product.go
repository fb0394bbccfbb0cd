package main

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/cli"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	// asProduct, as the first argument, makes this program take pipewarden's command line.
	asProduct = "-as-pipewarden"
	// peakLabel starts the last line of such a process's standard error.
	peakLabel = "\npeak bytes: "
	// profileVariable may name a file for such a process's CPU profile.
	profileVariable = "BENCH_PRODUCT_PROFILE"
)

// commandRun is what a command printed and spent.
type commandRun struct {
	timing
	output    []byte
	peakBytes float64
}

// runCommand runs one of pipewarden's commands in a new process, so that its memory is its own.
func runCommand(h testkit.Host, args ...string) commandRun {
	command := exec.Command(thisProgram(h), append([]string{asProduct}, args...)...) //nolint:gosec // It runs itself.
	var log strings.Builder
	command.Stderr = &log
	start := time.Now()
	output, err := command.Output()
	elapsed := time.Since(start)
	if err != nil {
		h.Fatalf("%v: %s", err, &log)
	}
	return commandRun{
		timing:    timing{wall: elapsed, cpu: command.ProcessState.UserTime() + command.ProcessState.SystemTime()},
		output:    output,
		peakBytes: mustNumberAfter(h, log.String(), peakLabel),
	}
}

func thisProgram(h testkit.Host) string {
	path, err := os.Executable()
	testkit.Must(h, err)
	return path
}

// runProduct is the main function of a process that was started with asProduct. It returns the exit code.
func runProduct(args []string) int {
	stopProfile := func() error { return nil }
	if path := os.Getenv(profileVariable); path != "" {
		var err error
		stopProfile, err = startProfile(path)
		if err != nil {
			fmt.Fprintln(os.Stderr, "bench:", err)
			return 1
		}
	}
	code := cli.Main(args, os.Stdout, os.Stderr)
	fmt.Fprintf(os.Stderr, "%s%.0f\n", peakLabel, ownPeakBytes())
	if err := stopProfile(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		return 1
	}
	return code
}

// ownPeakBytes is this process's highest resident size on Linux. The parent cannot take it from rusage,
// which would count the parent's own memory in. Elsewhere it is what Go has taken from the system.
func ownPeakBytes() float64 {
	if status, err := os.ReadFile("/proc/self/status"); err == nil {
		if kibibytes, err := numberAfter(string(status), "VmHWM:"); err == nil {
			return kibibytes * 1024
		}
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys)
}

// numberAfter reads the number that follows a label.
func numberAfter(text, label string) (float64, error) {
	_, rest, _ := strings.Cut(text, label)
	var number float64
	if _, err := fmt.Sscan(rest, &number); err != nil {
		return 0, fmt.Errorf("no number follows %q", label)
	}
	return number, nil
}

func mustNumberAfter(h testkit.Host, text, label string) float64 {
	number, err := numberAfter(text, label)
	testkit.Must(h, err)
	return number
}
