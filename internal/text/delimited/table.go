package delimited

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	maxTableRows = 200_000
	maxTitles    = 200
)

// Table is a small file with named columns, read whole.
type Table struct {
	Rows []Row

	path      string
	separator byte
	marks     map[byte]bool // the decimal marks that its numbers prove
	columns   map[string]int
	units     []string
}

// Row is one line of a [Table].
type Row struct {
	table  *Table
	line   int
	fields []string
}

func fold(text string) string { return strings.ToLower(strings.TrimSpace(norm.NFKC.String(text))) }

// ReadTable finds the header that names the given columns, whatever their letter case
// and order. Titles may stand above it, and units in brackets or in a row below.
func ReadTable(path string, columns ...string) (*Table, error) {
	source, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if !source.IsWorkbook() {
		return readTable(source, columns)
	}
	sheets, err := source.Sheets(nil)
	for _, sheet := range sheets {
		defer sheet.Close()
	}
	if err != nil {
		return nil, err
	}
	var found *Table
	for _, sheet := range sheets {
		switch table, err := readTable(sheet, columns); {
		case errors.Is(err, errNoHeader):
		case err != nil:
			return nil, err
		case found != nil:
			return nil, fmt.Errorf("both %s and %s have the columns %s; keep one sheet", found.path, table.path, strings.Join(columns, ", "))
		default:
			found = table
		}
	}
	if found == nil {
		return nil, fmt.Errorf("%s: %w %s", path, errNoHeader, strings.Join(columns, ", "))
	}
	return found, nil
}

var errNoHeader = errors.New("no header names the columns")

func readTable(source *Source, columns []string) (*Table, error) {
	t := &Table{path: source.Name, marks: map[byte]bool{}}
	lines, err := source.Lines("")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.path, err)
	}
	for err == nil {
		var line []byte
		switch line, err = lines.Next(); {
		case t.columns == nil && (errors.Is(err, io.EOF) || lines.Number > maxTitles):
			return nil, fmt.Errorf("%s: %w %s", t.path, errNoHeader, strings.Join(columns, ", "))
		case errors.Is(err, io.EOF):
			return t, nil
		case err != nil:
			return nil, fmt.Errorf("%s: %w", t.path, err)
		case len(t.Rows) == maxTableRows:
			return nil, fmt.Errorf("%s has more than %d rows", t.path, maxTableRows)
		case t.columns == nil:
			err = t.tryHeader(string(lines.Text()), columns)
		case bytes.HasPrefix(line, []byte("# ")): // with no space it may be a spreadsheet's error, such as #DIV/0!
		default:
			number, splitter := lines.Number, Splitter{Separator: t.separator}
			var fields [][]byte
			if fields, err = splitter.Record(lines, len(t.units)); err == nil {
				err = t.add(Row{t, number, Strings(fields)})
			}
		}
	}
	return nil, err
}

func (t *Table) tryHeader(line string, wanted []string) error {
	for _, separator := range []byte(Separators) {
		columns, stated := map[string]int{}, Names(line, separator)
		var twice string
		for i, field := range stated {
			var name string
			name, stated[i] = NameAndUnit(fold(field))
			if _, taken := columns[name]; taken && name != "" {
				twice = name
			}
			columns[name] = i
		}
		// A title may well mention the columns, so one parted by blanks must hold little else.
		isProse := separator == ' ' && (len(stated) > len(wanted)+1 || strings.ContainsAny(line, ",;:"))
		if isProse || slices.ContainsFunc(wanted, func(name string) bool { _, ok := columns[name]; return !ok }) {
			continue
		}
		if twice != "" {
			return fmt.Errorf("%s: two columns are called %q", t.path, twice)
		}
		t.columns, t.units, t.separator = columns, stated, separator
		break
	}
	return nil
}

func (t *Table) add(row Row) error {
	if len(row.fields) > len(t.units) && strings.Join(row.fields[len(t.units):], "") != "" {
		return row.Errorf("has %d fields, but the header has %d; quote a number that holds the separator", len(row.fields), len(t.units))
	}
	row.fields = append(row.fields, make([]string, len(t.units))...)[:len(t.units)]
	if len(t.Rows) > 0 || slices.ContainsFunc(row.fields, func(field string) bool { return strings.ContainsAny(field, "0123456789") && !isUnit(field) }) ||
		!slices.ContainsFunc(row.fields, isUnit) && !slices.ContainsFunc(row.fields, isBracketed) && strings.Trim(strings.Join(row.fields, ""), "-") != "" {
		t.Rows = append(t.Rows, row)
		for _, field := range row.fields {
			if number, ok := ParseNumber(field); ok {
				t.marks[number.Shows()] = true
			}
		}
		return nil
	}
	for i, field := range row.fields {
		if unit, known := BareUnit(field); known || isBracketed(field) && t.units[i] == "" {
			t.units[i] = unit
		}
	}
	return nil
}

func isBracketed(field string) bool {
	name, unit := NameAndUnit(field)
	return name == "" && unit != ""
}

func isUnit(field string) bool {
	_, known := BareUnit(field)
	return known
}

// Has reports whether there is a column of a lower-case name.
func (t *Table) Has(column string) bool {
	_, ok := t.columns[column]
	return ok
}

// Errorf is an error that names the row's file and line.
func (r Row) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.table.path, r.line, fmt.Errorf(format, args...))
}

// Text is a field, or "" if there is no such column.
func (r Row) Text(column string) string {
	if i, ok := r.table.columns[column]; ok {
		return r.fields[i]
	}
	return ""
}

// Word is Text without letter case.
func (r Row) Word(column string) string { return fold(r.Text(column)) }

// mark is the decimal mark that the table's numbers prove, or 0 if they show none or both.
func (t *Table) mark() byte {
	switch {
	case t.marks['.'] == t.marks[',']:
		return 0
	case t.marks['.']:
		return '.'
	}
	return ','
}

// Number is a field as a finite number. The table's other numbers settle what 1,234 means.
func (r Row) Number(column string) (float64, error) {
	text := r.Text(column)
	number, ok := ParseNumber(text)
	if !ok {
		return 0, r.Errorf("%s %.40q is not a plain number", column, text)
	}
	mark := cmp.Or(number.Shows(), r.table.mark())
	if usual := UsualMark(r.table.separator); mark == 0 && number.Ambiguous() {
		if mark = usual; strings.IndexByte(text, usual) < 0 {
			return 0, r.mayBeThousands(column)
		}
	}
	value, _ := number.With(mark)
	return value, nil
}

func (r Row) mayBeThousands(column string) error {
	return r.Errorf("%s %q may hold a thousands separator; write it without one, or with more or fewer than three decimals", column, r.Text(column))
}

// Count is a Number above zero, in which a thousands separator cannot pass for a decimal mark.
func (r Row) Count(column string) (float64, error) {
	value, err := r.Number(column)
	switch number, _ := ParseNumber(r.Text(column)); {
	case err != nil:
	case number.Ambiguous() && math.Abs(value) < 1000:
		err = r.mayBeThousands(column)
	case value <= 0:
		err = r.Errorf("%s must be above zero", column)
	}
	return value, err
}

// Quantity is a field in the engine's unit. The header gives its unit, or else fallback does, if that is not empty.
func (r Row) Quantity(column string, kind units.Kind, fallback string) (float64, error) {
	name := r.table.units[r.table.columns[column]]
	if name == "" || name == "-" {
		name = fallback
	}
	unit, ok := units.Lookup(name)
	if !ok || unit.Kind != kind {
		return 0, fmt.Errorf("%s: the column %q needs a unit of %s in brackets after its name (%s)", r.table.path, column, kind, units.Names(kind))
	}
	value, err := r.Number(column)
	return unit.Convert(value), err
}
