package input

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	// maxSurveyed bounds the channels of an [ExportSurvey], and so its memory.
	maxSurveyed = 5000
	// usualDiffusivity, in mm²/s, lies between those of austenitic and of ferritic steel when hot.
	usualDiffusivity = 5
	// slowLogger is the interval from which a sharp turn is mentioned, although the wall is not known.
	slowLogger = 100 * time.Second
)

// ExportSurvey recognises what a historian did to each channel of some files, by the rules that an engine uses.
// It needs no point, so init and check can say the same about a file.
type ExportSurvey struct {
	channels map[string]*surveyedChannel
	order    []*surveyedChannel
}

type surveyedChannel struct {
	*plant.Channel
	aligner *ingest.Aligner
	// unitless is true if neither the file nor a configuration says what the channel measures.
	unitless bool
	// otherUnit is true if it is unitless although the file states some unit, so that it is hardly a temperature.
	otherUnit bool
	turns     engine.TurnMeter
	sharpest  engine.Turn
}

// NewExportSurvey prepares for the columns that will be read. It takes what it can from the configured channels,
// which may be nil.
func NewExportSurvey(files []*recording.File, configured map[string]*plant.Channel) *ExportSurvey {
	s := &ExportSurvey{channels: map[string]*surveyedChannel{}}
	for _, file := range files {
		for _, column := range file.Columns {
			key := ingest.ChannelKey(column.Name)
			if s.channels[key] != nil || !column.Used || len(s.order) == maxSurveyed {
				continue
			}
			c := &surveyedChannel{Channel: configured[key]}
			if c.Channel == nil {
				c.Channel, c.unitless = channelIn(column.Name, column.Unit)
				c.otherUnit = c.unitless && column.Unit != ""
			}
			// The samples come in order, so nothing is awaited, and no jump ahead is doubted.
			const anyJump = 20 * 365 * 24 * time.Hour
			tracks := []ingest.Track{sensors.LoneTrack(key, c.Channel, c.mayBeWall())}
			c.aligner = ingest.NewAligner(tracks, ingest.Tolerance{ChannelLag: anyJump})
			s.channels[key] = c
			s.order = append(s.order, c)
		}
	}
	return s
}

// channelIn makes a channel of a column, by the unit that its file states.
func channelIn(name, stated string) (c *plant.Channel, unitless bool) {
	unit, _ := units.Lookup(stated)
	unitless = unit.Kind != units.Strain && unit.Kind != units.Temperature && unit.Kind != units.Stress
	if unitless {
		unit = units.Unit{Scale: 1}
	}
	settings := plant.Channel{Name: name, Min: -math.MaxFloat64, Max: math.MaxFloat64}
	return plant.NewChannel(settings, plant.Sensor{Unit: unit, Quantity: unit.Kind}), unitless
}

func (c *surveyedChannel) mayBeWall() bool { return c.unitless && !c.otherUnit || c.IsTemperature() }

// Add takes samples, each channel's in time order.
func (s *ExportSurvey) Add(samples []ingest.Sample) {
	for _, sample := range samples {
		c := s.channels[sample.Channel]
		if c == nil {
			continue
		}
		value := c.Convert(sample.Value)
		switch {
		case sample.Mark.Fault() != "" || c.Fault(value) != "":
			c.aligner.AddFault(0, sample.Time, ingest.BadQuality)
		case !c.aligner.Append(0, sample.Time, value):
			c.aligner.Add(0, sample.Time, value)
		}
		c.takeSteps()
	}
}

func (c *surveyedChannel) takeSteps() {
	for step, ok := c.aligner.Next(); ok; step, ok = c.aligner.Next() {
		reading := &step.Readings[0]
		if reading.Gap || reading.Fault != "" {
			c.turns = engine.TurnMeter{}
		}
		if !reading.Sampled || !c.mayBeWall() || c.Thermocouple != "" {
			continue
		}
		if turn, sharp := c.turns.Add(step.Time, reading.Value); sharp && turn.Size > c.sharpest.Size {
			c.sharpest = turn
		}
	}
}

// Warnings ends the survey, and returns what it has found, in the order of the columns.
func (s *ExportSurvey) Warnings() (warnings []result.Warning) {
	for _, c := range s.order {
		c.aligner.Drain(math.MaxInt64)
		c.takeSteps()
		warnings = append(warnings, engine.ExportWarnings(c.Channel, c.aligner.Export(0))...)
		if turn := c.sharpest; turn.Interval >= slowLogger {
			warnings = append(warnings, result.Warning{Code: "undersampled", Message: fmt.Sprintf(
				"%s has a measurement each %s, too few to follow its sharpest transient "+
					"if it is the temperature of a wall thinner than %.0f mm",
				c.Name, engine.IntervalText(turn.Interval), turn.ThinnestWall(usualDiffusivity))})
		}
	}
	return warnings
}

// PrintWarnings writes each with its code.
func PrintWarnings(out io.Writer, prefix string, warnings []result.Warning) {
	for _, w := range warnings {
		fmt.Fprintf(out, "%s%s: %s.\n", prefix, w.Code, w.Message)
	}
}
