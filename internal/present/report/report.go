// Package report makes the remaining-life report, as PDF, HTML, xlsx or JSON. The page shows its sections too.
package report

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/version"
)

const (
	formatVersion = 1
	listedEvents  = 10
	// Faults is how many of its latest sensor faults a dossier should bring.
	Faults = 10
)

// Formats gives the media type of each file ending.
var Formats = map[string]string{
	"pdf": "application/pdf", "html": "text/html; charset=utf-8", "json": "application/json",
	"xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

// Period is some whole UTC days. Nil leaves an end open.
type Period struct {
	From *time.Time `json:"from"`
	To   *time.Time `json:"to"` // the start of the last day
}

// ParsePeriod reads two dates, either of which may be empty.
func ParsePeriod(from, to string) (p Period, err error) {
	parse := func(name, text string) *time.Time {
		date, failure := time.Parse(time.DateOnly, text)
		if text == "" {
			return nil
		} else if failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %q is not a date such as 2026-01-31", name, text))
		}
		return &date
	}
	if p = (Period{parse("from", from), parse("to", to)}); err == nil && p.From != nil && p.To != nil && p.To.Before(*p.From) {
		err = errors.New("the period ends before it starts")
	}
	return p, err
}

func (p Period) holds(t time.Time) bool {
	return (p.From == nil || !t.Before(*p.From)) && (p.To == nil || t.Before(p.To.AddDate(0, 0, 1)))
}

func (p Period) chosen() bool { return p != Period{} }

func (p Period) String() string {
	if !p.chosen() {
		return "the whole history"
	}
	return date(p.From, "the beginning") + " to " + date(p.To, "the latest data")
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

// Material is the constants of one that is in use.
type Material struct {
	Name      string             `json:"name"`
	Title     string             `json:"title"`
	Constants []configs.Constant `json:"constants"`
}

// Point is a dossier, cut to a period. Its result and forecast stay those of the whole history.
type Point struct {
	*outlook.PointReport
	detail

	before life.Damage // at the start of the period
	period Period
}

type detail struct {
	Rank     int             `json:"rank"`
	Material string          `json:"material"`
	Hash     string          `json:"settings_hash"`
	InPeriod Accrual         `json:"in_period"`
	Ranked   []result.Event  `json:"events"`
	Daily    []result.Day    `json:"days"`
	Methods  []describe.Line `json:"methods"`
}

// Accrual is what a period added.
type Accrual struct {
	life.Damage
	Hours     float64 `json:"hours"`
	Monitored float64 `json:"monitored_hours"`
}

// MarshalJSON writes the fields of the result, as the API has them, followed by the report's own.
func (p *Point) MarshalJSON() ([]byte, error) {
	result, err := json.Marshal(p.Result)
	own, failure := json.Marshal(p.detail)
	return slices.Concat(bytes.TrimSuffix(result, []byte("}")), []byte(","), bytes.TrimPrefix(own, []byte("{"))), errors.Join(err, failure)
}

// NewPoint cuts a dossier to a period.
func NewPoint(d *outlook.PointReport, period Period) *Point {
	p := &Point{PointReport: d, period: period, detail: detail{Material: d.Settings.Material.Name, Hash: d.Settings.Hash, Daily: []result.Day{}}}
	p.Methods, _ = describe.Point(d.Plant, *d.Settings)
	if prior := d.Result.Prior; prior != nil {
		p.before = life.Damage{Fatigue: prior.Fatigue, Creep: prior.Creep}
	}
	for _, day := range d.Days {
		if in := &p.InPeriod; period.holds(day.End) {
			in.Fatigue, in.Creep, in.Hours, in.Monitored = in.Fatigue+day.Fatigue, in.Creep+day.Creep, in.Hours+day.End.Sub(day.Start).Hours(), in.Monitored+day.Monitored
			p.Daily = append(p.Daily, day)
		} else if period.From != nil && day.End.Before(*period.From) {
			p.before = life.Damage{Fatigue: p.before.Fatigue + day.Fatigue, Creep: p.before.Creep + day.Creep}
		}
	}
	p.Ranked = result.Costliest(p.events(), listedEvents)
	return p
}

func (p *Point) events() []result.Event {
	return slices.DeleteFunc(slices.Clone(p.Events), func(e result.Event) bool { return !p.period.holds(e.Start) })
}

// Title is the point's full name.
func (p *Point) Title() string { return Name(p.Result) }

// New ranks the dossiers, of which there must be at least one. source says where their data came from.
func New(settings configs.Report, dossiers []*outlook.PointReport, retired []result.Result, period Period, source string, now time.Time) *Report {
	config := dossiers[0].Plant
	r := &Report{
		Format: formatVersion, Title: settings.Title, Made: now.UTC().Truncate(time.Second), Source: source, Version: version.String(),
		Period: period, Retired: append([]result.Result{}, retired...), Font: settings.Font,
	}
	hash := sha256.New()
	fmt.Fprintln(hash, config.Tolerance)
	for _, d := range dossiers {
		s := d.Settings
		fmt.Fprintf(hash, "%q %q %s %v\n", s.Component, s.Name, s.Hash, []any{s.InspectAt, s.LeastHistory, s.Horizon, s.Events})
		r.Points = append(r.Points, NewPoint(d, period))
		if !slices.ContainsFunc(r.Materials, func(m Material) bool { return m.Name == s.Material.Name }) {
			r.Materials = append(r.Materials, Material{s.Material.Name, s.Material.Title, s.Material.Constants})
		}
	}
	r.ConfigHash = fmt.Sprintf("%x", hash.Sum(nil))[:16]
	slices.SortStableFunc(r.Points, func(a, b *Point) int { return result.Urgency(a.Result, b.Result) })
	for i, p := range r.Points {
		p.Rank = i + 1
	}
	return r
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

// Name is a result's component and point.
func Name(r result.Result) string { return r.Component + "/" + r.Name }

func date(t *time.Time, otherwise string) string {
	if t == nil {
		return otherwise
	}
	return t.UTC().Format(time.DateOnly)
}

// Minute writes a time in UTC.
func Minute(t time.Time) string { return t.UTC().Format("2006-01-02 15:04") }

func sentence(text string) string {
	return strings.ToUpper(text[:1]) + strings.TrimSuffix(text[1:], ".") + "."
}
