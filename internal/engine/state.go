package engine

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/plant"
)

const stateVersion = 1

// savedPoint is a stored format: its field names, and those of the types in it,
// must not change without a new stateVersion and a migration.
type savedPoint struct {
	Version   int
	Path      string
	Aligner   []byte
	Walls     [][]byte
	Accounts  [][][]byte // per book and spot
	Positions []float64  // of the spots
	Course    course
	History   history
}

// pathSettings names the settings that decide where a reading lands in strain
// space. If they change, the old path and the new one must not be joined.
func (p *Point) pathSettings() string {
	s, m := &p.Settings, &p.Settings.Material
	var text strings.Builder
	fmt.Fprintln(&text, p.gauges, p.wallSensors, p.thermometers, p.pressure, p.terms, s.Spots, s.Terms)
	for i, key := range p.Channels() {
		fmt.Fprintln(&text, key, p.bank.Spare(i), p.channels[key].Calibration())
	}
	if len(s.Spots) > 0 {
		fmt.Fprintln(&text, *m.Poisson)
	}
	if s.Gauges != nil {
		fmt.Fprintln(&text, s.Gauges.Kind, s.Gauges.Placements)
	}
	if s.PressureStrain || len(s.Terms) > 0 {
		fmt.Fprintln(&text, m.YoungsModulus, constant(&s.Pressure), constant(&s.Temperature))
	}
	if s.Stratification != nil {
		fmt.Fprintln(&text, s.Stratification.Restraint)
	}
	for _, w := range s.Walls {
		fmt.Fprint(&text, m.Expansion, w.Position, w.Model.Pipe, w.Model.Diffusivity, w.Model.Conductivity, w.Model.Film, w.Model.Sensors[0].Depth)
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text.String())))
}

// Save returns the point's state, apart from output not yet taken.
func (p *Point) Save() ([]byte, error) {
	var failures []error
	marshal := func(part encoding.BinaryMarshaler) []byte {
		data, err := part.MarshalBinary()
		failures = append(failures, err)
		return data
	}
	saved := savedPoint{Version: stateVersion, Path: p.pathSettings(), Aligner: marshal(p.aligner), Positions: p.positions, Course: p.course, History: p.history}
	for _, estimator := range p.walls {
		saved.Walls = append(saved.Walls, marshal(estimator))
	}
	saved.Accounts = make([][][]byte, len(p.accounts))
	for model, accounts := range p.accounts {
		for _, account := range accounts {
			saved.Accounts[model] = append(saved.Accounts[model], marshal(account))
		}
	}
	var buffer bytes.Buffer
	failures = append(failures, gob.NewEncoder(&buffer).Encode(saved))
	return buffer.Bytes(), errors.Join(failures...)
}

// Revive returns a point on its own, with a saved state if there is one.
func Revive(config *plant.Plant, settings plant.Point, state []byte) (*Point, error) {
	p, err := newPoint(settings, config, 0)
	if err == nil && state != nil {
		_, err = p.Restore(state)
	}
	if err != nil {
		return nil, fmt.Errorf("%s/%s: %w", settings.Component, settings.Name, err)
	}
	return p, nil
}

// Restore gives a new point its saved state. If the way from readings to cycles has
// since changed, it books the open cycles, starts a new path, and reports true.
func (p *Point) Restore(data []byte) (restarted bool, err error) {
	var saved savedPoint
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&saved); err != nil {
		return false, err
	}
	if saved.Version != stateVersion {
		return false, fmt.Errorf("format %d is not the supported format %d", saved.Version, stateVersion)
	}
	if err := p.aligner.UnmarshalBinary(saved.Aligner); err != nil {
		return false, err
	}
	books, samePath := p.history.Books, saved.Path == p.pathSettings()
	p.history = saved.History
	p.history.Books = books
	p.adoptSettings()
	if samePath {
		p.course = saved.Course
		for i, estimator := range p.walls {
			err = errors.Join(err, estimator.UnmarshalBinary(saved.Walls[i]))
		}
	} else if len(saved.Course.Times) > 0 {
		p.history.Coverage.Interrupted = true
	}
	for model := range books {
		// The governing record goes on whatever its model; a comparison is known by its name.
		old := slices.IndexFunc(saved.History.Books[1:], func(b book) bool { return b.Name == books[model].Name }) + 1
		if model == 0 {
			old = 0
		} else if old == 0 {
			continue
		}
		ended, failure := p.resume(model, &saved, old, samePath)
		restarted, err = restarted || ended && model == 0, errors.Join(err, failure)
	}
	return restarted || !samePath, err
}

// resume gives a model a saved book. It closes each path that cannot go on, and reports
// whether it did. Unless the spots are the same, each inherits the worst old one's damage.
func (p *Point) resume(model int, saved *savedPoint, old int, samePath bool) (ended bool, err error) {
	b := saved.History.Books[old]
	for spot, data := range saved.Accounts[old] {
		if samePath {
			if resumed, err := p.accounts[model][spot].Restore(data); err != nil {
				return false, err
			} else if resumed {
				continue
			}
		}
		blocks, err := damage.Close(data, &p.Settings.Material.Material)
		if err != nil {
			return false, fmt.Errorf("%w; put that back", err)
		}
		b.Spots[spot].addBlocks(blocks)
		if ended = true; model == 0 {
			p.output.Cycles = append(p.output.Cycles, listCycles(blocks, angle(saved.Positions, spot), false)...)
		}
	}
	if !slices.Equal(saved.Positions, p.positions) {
		envelope := p.Settings.Models[model].Envelope(&p.Settings.Material.Material)
		usage := func(t tally) float64 { return envelope.Usage(t.Damage.value(), t.localCreep()) }
		worst := slices.MaxFunc(b.Spots, func(a, b tally) int { return cmp.Compare(usage(a), usage(b)) })
		b.Spots = slices.Repeat([]tally{worst}, max(1, len(p.spots)))
	}
	b.Name = p.history.Books[model].Name
	p.history.Books[model] = b
	return ended, nil
}
