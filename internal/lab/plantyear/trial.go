package plantyear

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// Trial is one year to put through the program.
type Trial struct {
	Binary string
	Seed   uint64
	Days   int
	Kinds  []string // of disturbance; see [Mix]
	Keep   string   // a folder to leave the files in, if any
}

// Run simulates the year, and judges each point's result.
func (t Trial) Run() (Outcome, error) {
	mix, err := disturbancesOf(t.Kinds)
	if err != nil {
		return Outcome{}, err
	}
	year := Simulate(t.Seed, t.Days)
	outcome, err := t.assess(year, mix)
	if err != nil || outcome.Within() {
		return outcome, err
	}

	// A warning about one disturbance must not excuse the harm done by another, so each is tried alone.
	t.Keep = ""
	alone := make([]Outcome, len(mix))
	for i := range mix {
		alone[i] = outcome
		if len(mix) == 1 {
			break
		}
		alone[i], err = t.assess(year, mix[i:i+1])
		if err != nil {
			return outcome, err
		}
	}
	outcome.findCauses(mix, alone)
	return outcome, nil
}

// findCauses blames a miss on each disturbance that makes one alone, or else on the one that comes nearest.
// A warning names a disturbance only if the point also carries it with that one alone.
func (o *Outcome) findCauses(mix []disturbance, alone []Outcome) {
	for i := range o.Points {
		point := &o.Points[i]
		if point.within() {
			continue
		}
		largest := 0.0
		for _, a := range alone {
			largest = max(largest, a.Points[i].errorFactor())
		}
		for j, d := range mix {
			if factor := alone[j].Points[i].errorFactor(); factor > tolerance || factor == largest {
				isWarned := func(code string) bool {
					return slices.Contains(point.Warnings, code) && slices.Contains(alone[j].Points[i].Warnings, code)
				}
				point.Causes = append(point.Causes, Cause{d.name, slices.ContainsFunc(d.codes, isWarned)})
			}
		}
	}
}

// assess writes the disturbed record, and runs the program on it.
func (t Trial) assess(year *Year, mix []disturbance) (Outcome, error) {
	folder, err := t.makeFolder()
	if err != nil {
		return Outcome{}, err
	}
	if t.Keep == "" {
		defer os.RemoveAll(folder)
	}
	rec, notes := year.disturbed(mix)
	tables, err := rec.write(folder)
	if err != nil {
		return Outcome{}, err
	}

	arguments := append([]string{"assess", "--json", "--config", filepath.Join(folder, configName)}, tables...)
	command := exec.Command(t.Binary, arguments...) //nolint:gosec // the caller names the program to judge
	var log bytes.Buffer
	command.Stderr = &log
	output, err := command.Output()
	if command.ProcessState == nil {
		return Outcome{}, err
	}
	if err != nil {
		notes = append(notes, fmt.Sprintf("assess ended with %v: %s", err, bytes.TrimSpace(log.Bytes())))
	}
	outcome := Outcome{Seed: t.Seed, Kinds: t.Kinds, Notes: notes}
	for _, name := range []string{headerPoint, teePoint} {
		outcome.Points = append(outcome.Points, readPoint(output, name, year.Truth[name]))
	}
	if t.Keep == "" {
		return outcome, nil
	}
	return outcome, os.WriteFile(filepath.Join(folder, "result.json"), output, 0o600)
}

func (t Trial) makeFolder() (string, error) {
	if t.Keep == "" {
		return os.MkdirTemp("", "plant-year-")
	}
	return t.Keep, os.MkdirAll(t.Keep, 0o750)
}

// readPoint gives an infinite usage if the program gave no result for the point, which is then a miss.
func readPoint(output []byte, name string, truth Damage) Point {
	var result struct {
		Points []struct {
			Damage
			Name     string
			Warnings []struct{ Code string }
		}
	}
	point := Point{Name: name, Truth: truth, Found: Damage{Usage: math.Inf(1)}}
	if json.Unmarshal(output, &result) != nil {
		return point
	}
	for _, p := range result.Points {
		if p.Name != name {
			continue
		}
		point.Found = p.Damage
		for _, w := range p.Warnings {
			if !slices.Contains(settingsCodes, w.Code) {
				point.Warnings = append(point.Warnings, w.Code)
			}
		}
	}
	return point
}
