// Package report makes the remaining-life report, as PDF, HTML, xlsx or JSON. The page shows its sections too.
package report

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/version"
)

const (
	formatVersion = 1
	// Faults is how many of a point's latest sensor faults a report lists.
	Faults = 10
)

// Formats gives the media type of each file ending.
var Formats = map[string]string{
	"pdf":  "application/pdf",
	"html": "text/html; charset=utf-8",
	"json": "application/json",
	"xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

// Report is everything that a report says.
type Report struct {
	Format     int             `json:"format"`
	Title      string          `json:"title"`
	Made       time.Time       `json:"made"`
	Source     string          `json:"source"`
	Simulated  bool            `json:"simulated"`
	Version    string          `json:"version"`
	ConfigHash string          `json:"config_hash"`
	Period     Period          `json:"period"`
	Points     []*Point        `json:"points"` // most urgent first
	Retired    []result.Result `json:"retired"`
	Materials  []Material      `json:"materials"`

	// Font is a TrueType file for the PDF, or empty.
	Font string `json:"-"`
}

// Material lists the constants of a material that some point uses.
type Material struct {
	Name      string           `json:"name"`
	Title     string           `json:"title"`
	Constants []plant.Constant `json:"constants"`
}

// New ranks some points, of which there must be at least one. source says in words where their data came from.
func New(
	settings configs.Report, points []*outlook.PointReport, retired []result.Result,
	period Period, source string, now time.Time,
) *Report {
	r := &Report{
		Format:     formatVersion,
		Title:      settings.Title,
		Made:       now.UTC().Truncate(time.Second),
		Source:     source,
		Version:    version.String(),
		ConfigHash: configHash(points),
		Period:     period,
		Retired:    append([]result.Result{}, retired...),
		Font:       settings.Font,
	}
	for _, point := range points {
		r.Points = append(r.Points, NewPoint(point, period))
		used := &point.Settings.Material
		if !slices.ContainsFunc(r.Materials, func(m Material) bool { return m.Name == used.Name }) {
			r.Materials = append(r.Materials, Material{Name: used.Name, Title: used.Title, Constants: used.Constants})
		}
	}
	slices.SortStableFunc(r.Points, func(a, b *Point) int { return result.Urgency(a.Result, b.Result) })
	for i, p := range r.Points {
		p.Rank = i + 1
	}
	return r
}

// configHash identifies the settings that reproduce a report. Signed reports bear it, so the text must not change.
func configHash(points []*outlook.PointReport) string {
	hash := sha256.New()
	tolerance := points[0].Plant.Tolerance
	fmt.Fprintf(hash, "{%v %v}\n", tolerance.Lateness, tolerance.ChannelLag)
	for _, point := range points {
		s := point.Settings
		events := fmt.Sprintf("{%v %v %v %v}", s.Events.Start, s.Events.Shock, s.Events.Fast, s.Events.Settle)
		forecast := fmt.Sprintf("[%v %v %v %s]", s.InspectAt, s.LeastHistory, s.Horizon, events)
		fmt.Fprintf(hash, "%q %q %s %s\n", s.Component, s.Name, s.Hash, forecast)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))[:16]
}

// Write writes the report in one of the [Formats]. It returns what the reader should be told about the file.
func (r *Report) Write(out io.Writer, format string) (notes []string, err error) {
	switch format {
	case "pdf":
		return r.writePDF(out)
	case "html":
		return nil, r.writeHTML(out)
	case "xlsx":
		return nil, r.writeWorkbook(out)
	case "json":
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", " ")
		return nil, encoder.Encode(r)
	}
	return nil, fmt.Errorf("%q is not one of pdf, html, xlsx and json", format)
}
