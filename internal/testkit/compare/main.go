// Command compare requires the same output from two builds of Pipewarden. scripts/compare builds them and runs it.
//
//	compare OLD NEW CASES
package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// trial is some commands whose output must not depend on the build.
type trial struct {
	name     string
	commands [][]string
}

// The trials run in one folder, where these are the names of what they write.
const (
	reportFile = "report.json"
	stateDir   = "state"
)

// mayDiffer matches the program's version, and the time at which a report was made.
var mayDiffer = regexp.MustCompile(`"(version|made)": ?"[^"]*"`)

func main() {
	if len(os.Args) != 4 {
		fmt.Fprintln(os.Stderr, "usage: compare OLD NEW CASES")
		os.Exit(2)
	}
	if err := compareAll(os.Args[1], os.Args[2], os.Args[3]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func compareAll(oldBinary, newBinary, casesDir string) error {
	dir, err := os.MkdirTemp("", "pipewarden-compare-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	cases, err := caseTrials(casesDir)
	if err != nil {
		return err
	}
	if len(cases) == 0 {
		fmt.Println("The acceptance cases are not beside the checkout, and are not compared.")
	}
	demo, err := demoTrials(dir)
	if err != nil {
		return err
	}
	trials := slices.Concat(cases, demo)
	failed := 0
	for _, t := range trials {
		if err := t.compare(oldBinary, newBinary, dir); err != nil {
			fmt.Printf("%s: %v\n", t.name, err)
			failed++
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d trials differ or fail", failed, len(trials))
	}
	fmt.Printf("All %d trials give the same output.\n", len(trials))
	return nil
}

func (t trial) compare(oldBinary, newBinary, dir string) error {
	before, err := t.run(oldBinary, dir)
	if err != nil {
		return fmt.Errorf("the revision: %w", err)
	}
	after, err := t.run(newBinary, dir)
	if err != nil {
		return fmt.Errorf("the checkout: %w", err)
	}
	return firstDifference(before, after)
}

// run returns all that the commands print, and then their report. Numbers in JSON have all their digits, so the same
// text means the same bits. A command that fails is an error, as two like failures would compare no result.
func (t trial) run(binary, dir string) (string, error) {
	report := filepath.Join(dir, reportFile)
	if err := errors.Join(os.RemoveAll(report), os.RemoveAll(filepath.Join(dir, stateDir))); err != nil {
		return "", err
	}
	var output []byte
	for _, args := range t.commands {
		var stderr bytes.Buffer
		command := exec.Command(binary, args...)
		command.Dir = dir
		command.Stderr = &stderr
		stdout, err := command.Output()
		if err != nil {
			return "", fmt.Errorf("%s: %w: %s", args[0], err, &stderr)
		}
		output = append(output, stdout...)
	}
	content, err := os.ReadFile(report)
	return string(mayDiffer.ReplaceAll(append(output, content...), nil)), err
}

func firstDifference(before, after string) error {
	old, changed := strings.Split(before, "\n"), strings.Split(after, "\n")
	for i := range min(len(old), len(changed)) {
		if old[i] != changed[i] {
			return fmt.Errorf("line %d was\n%.300s\nand is\n%.300s", i+1, old[i], changed[i])
		}
	}
	if len(old) != len(changed) {
		return fmt.Errorf("there were %d lines, and are %d", len(old), len(changed))
	}
	return nil
}
