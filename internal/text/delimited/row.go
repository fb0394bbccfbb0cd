package delimited

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/units"
)

// Row is one line of a [Table]. Its methods take the lower-case name of a column.
type Row struct {
	table  *Table
	line   int
	fields []string
}

// Errorf gives an error that names the row's file and line.
func (r Row) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.table.path, r.line, fmt.Errorf(format, args...))
}

// Text gives a field, or "" if there is no such column.
func (r Row) Text(column string) string {
	if i, ok := r.table.columns[column]; ok {
		return r.fields[i]
	}
	return ""
}

// Word gives a field in lower case.
func (r Row) Word(column string) string { return fold(r.Text(column)) }

// Number gives a field as a finite number. The table's other numbers settle what 1,234 means.
func (r Row) Number(column string) (float64, error) {
	text := r.Text(column)
	number, ok := ParseNumber(text)
	if !ok {
		return 0, r.Errorf("%s %.40q is not a plain number", column, text)
	}
	mark := cmp.Or(number.ProvenMark(), r.table.decimalMark())
	if mark == 0 && number.Ambiguous() {
		mark = UsualMark(r.table.separator)
		if strings.IndexByte(text, mark) < 0 {
			return 0, r.mayHoldThousands(column)
		}
	}
	value, _ := number.With(mark)
	return value, nil
}

// Count gives a [Row.Number] above zero, in which a thousands separator cannot pass for a decimal mark.
func (r Row) Count(column string) (float64, error) {
	value, err := r.Number(column)
	if err != nil {
		return 0, err
	}
	if number, _ := ParseNumber(r.Text(column)); number.Ambiguous() && math.Abs(value) < 1000 {
		return 0, r.mayHoldThousands(column)
	}
	if value <= 0 {
		return 0, r.Errorf("%s must be above zero", column)
	}
	return value, nil
}

func (r Row) mayHoldThousands(column string) error {
	return r.Errorf(
		"%s %q may hold a thousands separator; write it without one, or with more or fewer than three decimals",
		column, r.Text(column))
}

// Quantity gives a field in the engine's unit. The field is in the unit that
// the header states, or else in defaultUnit. With neither, it is an error.
func (r Row) Quantity(column string, kind units.Kind, defaultUnit string) (float64, error) {
	name := r.table.units[r.table.columns[column]]
	if name == "" || name == "-" {
		name = defaultUnit
	}
	unit, ok := units.Lookup(name)
	if !ok || unit.Kind != kind {
		return 0, fmt.Errorf("%s: the column %q needs a unit of %s in brackets after its name (%s)",
			r.table.path, column, kind, units.Names(kind))
	}
	value, err := r.Number(column)
	return unit.Convert(value), err
}
