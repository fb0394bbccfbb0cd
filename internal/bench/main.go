// Command bench measures Pipewarden against its targets, and prints a table. Run it as scripts/bench [ROW...].
//
// Every speed is a ratio to a reference that is measured in the same run, so that it
// means much the same on any machine. To add a row, write a function that returns
// its figures in a file named row_NAME.go, and list it in rows.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// row is one measurement, which may yield several figures. It fails as a test does, through its host.
type row struct {
	name    string
	measure func(testkit.Host) []figure
}

var rows = []row{
	{"rainflow", measureRainflow},
	{"plant", plantRosette.measure},
	{"noise", noisyRosette.measure},
	{"wall", plantBore.measure},
	{"standing", measureStanding},
	{"assess", measureAssess},
	{"cores", measureCores},
	{"decade", measureDecade},
	{"report", measureReport},
	{"mqtt", measureMQTT},
	{"kafka", measureKafka},
	{"load", measureLoad},
	{"flash", measureFlash},
	{"history", measureHistory},
	{"growth", measureGrowth},
	{"fleet", measureFleet},
	{"import", measureImport},
}

func main() {
	if len(os.Args) > 1 && os.Args[1] == asProduct {
		os.Exit(runProduct(os.Args[2:]))
	}
	profile := flag.String("profile", "", "write a CPU profile to this `file`")
	flag.Usage = printUsage
	flag.Parse()
	chosen := chooseRows(flag.Args())
	if len(chosen) < flag.NArg() {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(chosen, *profile); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func printUsage() {
	fmt.Fprint(os.Stderr, "Usage: scripts/bench [-profile FILE] [-csv MB] [ROW...]\nRows:")
	for _, r := range rows {
		fmt.Fprint(os.Stderr, " ", r.name)
	}
	fmt.Fprintln(os.Stderr)
}

// chooseRows returns the rows with the given names or, given none, all of them.
func chooseRows(names []string) []row {
	if len(names) == 0 {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !slices.Contains(names, r.name) })
}

func run(chosen []row, profile string) (err error) {
	if profile != "" {
		stop, startErr := startProfile(profile)
		if startErr != nil {
			return startErr
		}
		defer func() { err = errors.Join(err, stop()) }()
	}
	fmt.Printf("%s, %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	printHeading()
	for _, r := range chosen {
		figures, err := runRow(r)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		for _, f := range figures {
			f.print(r.name)
		}
	}
	return nil
}

// startProfile writes a CPU profile to a file until stop is called.
func startProfile(path string) (stop func() error, err error) {
	file, err := os.Create(path) //nolint:gosec // Whoever runs the benchmarks names the file.
	if err != nil {
		return nil, err
	}
	if err := pprof.StartCPUProfile(file); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return func() error {
		pprof.StopCPUProfile()
		return file.Close()
	}, nil
}
