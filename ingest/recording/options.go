package recording

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	zone        *time.Location
	order       timestamp.Order
	timeColumn  string
	timeUnit    time.Duration
	serial      bool
	decimal     byte
	encoding    string
	sheets      []string
	valueColumn string
	goodQuality []string
	noData      []float64 // nil for the usual codes
}

// Option describes one key of [Options.Set].
type Option struct {
	Key, Usage string
	List       bool // it takes several values
}

// Keys lists what [Options.Set] takes.
func Keys() []Option {
	return []Option{
		{Key: "time_zone", Usage: "the `zone` of dates that state none, such as Europe/Berlin or +01:00 (default UTC)"},
		{Key: "date_order", Usage: "the `order` in a date such as 01/02/26: dmy, mdy or ymd"},
		{Key: "time_column", Usage: "the `name` of the column that holds the time"},
		{Key: "time_unit", Usage: "the `unit` of a time that is a bare number: s, ms, us, ns, min, h, d, or excel for a spreadsheet's dates"},
		{Key: "decimal", Usage: "the decimal `mark`: point or comma"},
		{Key: "encoding", Usage: "the `encoding` of text that is not Unicode, such as windows-1252 or shift-jis"},
		{Key: "sheet", Usage: "the `name` of a workbook's sheet to read", List: true},
		{Key: "value_column", Usage: "the `name` of the column of values, in a file with one tag to a row"},
		{Key: "good_quality", Usage: "a `code` that marks a good value in a quality column; all others are then bad", List: true},
		{Key: "no_data", Usage: "a `number` that stands for no reading, or none (default -9999 and its like)", List: true},
	}
}

// Set replaces an option.
func (o *Options) Set(key string, values ...string) (err error) {
	value := strings.TrimSpace(strings.Join(values, " "))
	word := strings.ToLower(value)
	expect := func(ok bool, choices string) {
		if !ok {
			err = fmt.Errorf("%q is not one of %s", value, choices)
		}
	}
	switch key {
	case "time_zone":
		o.zone, err = timestamp.Location(value)
	case "date_order":
		o.order = map[string]timestamp.Order{"dmy": timestamp.DayFirst, "mdy": timestamp.MonthFirst, "ymd": timestamp.YearFirst}[word]
		expect(o.order != 0, "dmy, mdy, ymd")
	case "time_column":
		o.timeColumn = ingest.ChannelKey(value)
	case "time_unit":
		o.timeUnit, o.serial = timeUnit(value), word == "excel"
		expect(o.timeUnit != 0 || o.serial, "s, ms, us, ns, min, h, d, excel")
	case "decimal":
		o.decimal = map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}[word]
		expect(o.decimal != 0, "point, comma")
	case "encoding":
		o.encoding = value
		_, err = delimited.Encoding(value)
	case "sheet":
		o.sheets = slices.Compact(slices.Sorted(slices.Values(values)))
	case "value_column":
		o.valueColumn = ingest.ChannelKey(value)
	case "good_quality":
		o.goodQuality = slices.Clone(values)
	case "no_data":
		o.noData, err = parseNoData(values)
	default:
		err = fmt.Errorf("there is no option %q", key)
	}
	return err
}

func parseNoData(values []string) ([]float64, error) {
	codes := []float64{}
	for _, value := range values {
		if code, err := strconv.ParseFloat(strings.TrimSpace(value), 64); err == nil {
			codes = append(codes, code)
		} else if !strings.EqualFold(value, "none") {
			return nil, fmt.Errorf("%q is neither a number nor none", value)
		}
	}
	return codes, nil
}

// ask names the option that settles a doubt, as a flag and as a key of the configuration.
func ask(key, values string) string {
	return fmt.Sprintf("give --%s %s (files.%s in the configuration)", strings.ReplaceAll(key, "_", "-"), values, key)
}
