package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/lab/simulate"
)

// assessment gives the points, the cycles and the report of some recordings.
func assessment(name, config string, inputs []string) trial {
	return trial{name, [][]string{
		slices.Concat([]string{"assess", "--config", config, "--json", "--cycles"}, inputs),
		slices.Concat([]string{"report", "--config", config, "--out", reportFile}, inputs),
	}}
}

// caseTrials has one for each acceptance case that reads files.
func caseTrials(dir string) (trials []trial, err error) {
	expectations, err := filepath.Glob(filepath.Join(dir, "*", "expect.json"))
	if err != nil {
		return nil, err
	}
	for _, path := range expectations {
		t, err := caseTrial(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		trials = append(trials, t)
	}
	return trials, nil
}

func caseTrial(expectation string) (trial, error) {
	text, err := os.ReadFile(expectation)
	if err != nil {
		return trial{}, err
	}
	expect := struct {
		Args  []string
		Input any // a file, or a list of them
	}{Input: "input.csv"}
	if err := json.Unmarshal(text, &expect); err != nil {
		return trial{}, err
	}
	files, isList := expect.Input.([]any)
	if !isList {
		files = []any{expect.Input}
	}
	dir := filepath.Dir(expectation)
	var inputs []string
	for _, file := range files {
		inputs = append(inputs, filepath.Join(dir, fmt.Sprint(file)))
	}
	t := assessment(filepath.Base(dir), filepath.Join(dir, "config.yaml"), inputs)
	t.commands[0] = append(t.commands[0], expect.Args...) // They are options of assess.
	return t, nil
}

// demoTrials writes the demo's year into a folder, and has it assessed, and imported into a ledger. The command demo
// itself cannot be compared, as its year ends at the time of the run.
func demoTrials(dir string) ([]trial, error) {
	const config, recording = "demo.yaml", "demo.csv"
	plant := simulate.NewPlant(time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC))
	rows := []byte("time,tag,value\n")
	for plant.Elapsed() < simulate.History {
		for _, s := range plant.Next() {
			rows = fmt.Appendf(rows, "%d,%s,%v\n", s.Time/int64(time.Second), s.Channel, s.Value)
		}
	}
	imported := trial{"the demo's year in a ledger", [][]string{
		{"import", "--config", config, recording},
		{"report", "--config", config, "--out", reportFile},
	}}
	return []trial{assessment("the demo's year", config, []string{recording}), imported}, errors.Join(
		os.WriteFile(filepath.Join(dir, config), simulate.Config, 0o600),
		os.WriteFile(filepath.Join(dir, recording), rows, 0o600),
	)
}
