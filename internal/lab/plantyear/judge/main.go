// Judge puts simulated plant years through a build of the program, and compares its results with the true damage.
// It exits with 1 if they miss the bar that docs/plant-years.md sets, and with 2 if it could not judge them.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/pipewarden/pipewarden/internal/lab/plantyear"
)

var (
	binary   = flag.String("binary", "", "the `path` of the program to judge")
	seed     = flag.Uint64("seed", 1, "the first year's seed; each further year takes the next")
	years    = flag.Int("years", 200, "the number of years")
	days     = flag.Int("days", 365, "the length of each")
	parallel = flag.Int("parallel", runtime.NumCPU(), "the number of years to run at once")
	keep     = flag.String("keep", "", "leave one year's files and result in this `folder`")
	verbose  = flag.Bool("v", false, "give the disturbances' sizes and times for every year, and not only for a miss")
	only     = flag.String("only", "", "in place of the seeded mix: none, or some `kinds` parted by commas, of\n"+
		strings.Join(plantyear.Kinds(), ", "))
)

func main() {
	flag.Parse()
	summary, err := judge()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	fmt.Printf("\n%v\n", summary)
	if !summary.Passed() {
		os.Exit(1)
	}
}

// finished is what a trial returned.
type finished struct {
	outcome plantyear.Outcome
	err     error
}

// judge prints the years in the order of their seeds.
func judge() (summary plantyear.Summary, err error) {
	switch {
	case *binary == "" || flag.NArg() > 0:
		return summary, errors.New("give the program to judge with -binary, and nothing but flags")
	case *years < 1 || *days < 1 || *parallel < 1:
		return summary, errors.New("-years, -days and -parallel must be at least 1")
	case *keep != "" && *years > 1:
		return summary, errors.New("-keep needs -years 1")
	}
	var failures []error
	for _, result := range startTrials() {
		f := <-result
		if f.err != nil {
			failures = append(failures, f.err)
			continue
		}
		summary.Add(f.outcome)
		fmt.Println(f.outcome)
		if *verbose || !f.outcome.Within() {
			for _, note := range f.outcome.Notes {
				fmt.Println("    " + note)
			}
		}
	}
	if len(failures) > 0 {
		return summary, fmt.Errorf("%d years could not be run: %w", len(failures), failures[0])
	}
	return summary, nil
}

// startTrials gives a channel for each year, on which its outcome will come.
func startTrials() []chan finished {
	results := make([]chan finished, *years)
	waiting := make(chan int, *years)
	for i := range results {
		results[i] = make(chan finished, 1)
		waiting <- i
	}
	close(waiting)
	for range *parallel {
		go func() {
			for i := range waiting {
				outcome, err := trial(*seed + uint64(i)).Run()
				results[i] <- finished{outcome, err}
			}
		}()
	}
	return results
}

func trial(seed uint64) plantyear.Trial {
	t := plantyear.Trial{Binary: *binary, Seed: seed, Days: *days, Keep: *keep}
	switch *only {
	case "":
		t.Kinds = plantyear.Mix(seed)
	case "none":
	default:
		t.Kinds = strings.Split(*only, ",")
	}
	return t
}
