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
	dateOrder   timestamp.Order
	timeColumn  string // as [ingest.ChannelKey] gives it
	timeUnit    time.Duration
	serialDates bool // a time that is a number is a spreadsheet's date
	decimalMark byte
	encoding    string
	sheets      []string
	valueColumn string // as [ingest.ChannelKey] gives it
	goodQuality []string
	noData      []float64 // nil for the usual codes, and empty for none
}

// Option describes one key of [Options.Set].
type Option struct {
	Key, Usage string
	List       bool // it takes several values
}

// Keys lists what [Options.Set] takes.
func Keys() []Option {
	single := func(key, usage string) Option { return Option{Key: key, Usage: usage} }
	list := func(key, usage string) Option { return Option{Key: key, Usage: usage, List: true} }
	return []Option{
		single("time_zone", "the `zone` of dates that state none, such as Europe/Berlin or +01:00 (default UTC)"),
		single("date_order", "the `order` in a date such as 01/02/26: dmy, mdy or ymd"),
		single("time_column", "the `name` of the column that holds the time"),
		single("time_unit", "the `unit` of a time that is a bare number: s, ms, us, ns, min, h, d, "+
			"or excel for a spreadsheet's dates"),
		single("decimal", "the decimal `mark`: point or comma"),
		single("encoding", "the `encoding` of text that is not Unicode, such as windows-1252 or shift-jis"),
		list("sheet", "the `name` of a workbook's sheet to read"),
		single("value_column", "the `name` of the column of values, in a file with one tag to a row"),
		list("good_quality", "a `code` that marks a good value in a quality column; all others are then bad"),
		list("no_data", "a `number` that stands for no reading, or none (default -9999 and its like)"),
	}
}

var (
	dateOrders = map[string]timestamp.Order{
		"dmy": timestamp.DayFirst,
		"mdy": timestamp.MonthFirst,
		"ymd": timestamp.YearFirst,
	}
	decimalMarks = map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}
)

// Set replaces an option.
func (o *Options) Set(key string, values ...string) (err error) {
	value := strings.TrimSpace(strings.Join(values, " "))
	word := strings.ToLower(value)
	expect := func(ok bool, choices string) error {
		if ok {
			return nil
		}
		return fmt.Errorf("%q is not one of %s", value, choices)
	}
	switch key {
	case "time_zone":
		o.zone, err = timestamp.Location(value)
	case "date_order":
		o.dateOrder = dateOrders[word]
		err = expect(o.dateOrder != 0, "dmy, mdy, ymd")
	case "time_column":
		o.timeColumn = ingest.ChannelKey(value)
	case "time_unit":
		o.timeUnit = timeUnit(value)
		o.serialDates = word == "excel"
		err = expect(o.timeUnit != 0 || o.serialDates, "s, ms, us, ns, min, h, d, excel")
	case "decimal":
		o.decimalMark = decimalMarks[word]
		err = expect(o.decimalMark != 0, "point, comma")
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
		if strings.EqualFold(value, "none") {
			continue
		}
		code, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
		if err != nil {
			return nil, fmt.Errorf("%q is neither a number nor none", value)
		}
		codes = append(codes, code)
	}
	return codes, nil
}

// noDataOr gives the codes for no reading that the user named, or else those of a format.
func (o *Options) noDataOr(usual []float64) []float64 {
	if o.noData != nil {
		return o.noData
	}
	return usual
}

// askFor ends a message by naming the option that settles a doubt, as a flag and as a key of the configuration.
func askFor(key, values string) string {
	flag := strings.ReplaceAll(key, "_", "-")
	return fmt.Sprintf("give --%s %s (files.%s in the configuration)", flag, values, key)
}
