package delimited

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const (
	maxTableRows = 200_000
	// maxHeaderLine is the last line on which a table's header is looked for.
	maxHeaderLine = 200
)

var errNoHeader = errors.New("no header names the columns")

// Table is a small file with named columns, read whole.
type Table struct {
	Rows []Row

	path        string
	separator   byte
	columns     map[string]int // the field of each name, as [fold] gives it
	units       []string       // of each field
	provenMarks map[byte]bool  // the decimal marks that the table's numbers prove
}

// fold makes texts alike that differ only in letter case, character width or surrounding blanks.
func fold(text string) string { return strings.ToLower(strings.TrimSpace(norm.NFKC.String(text))) }

// ReadTable finds the header that names the given columns, whatever their letter case
// and order. Titles may stand above it, and units in brackets or in a row below.
func ReadTable(path string, columns ...string) (*Table, error) {
	source, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if source.IsWorkbook() {
		return readOneSheet(source, columns)
	}
	return readTable(source, columns)
}

// readOneSheet reads the one sheet of a workbook that has the columns.
func readOneSheet(workbook *Source, columns []string) (*Table, error) {
	sheets, err := workbook.Sheets(nil)
	if err != nil {
		return nil, err
	}
	defer closeAll(sheets)
	var found *Table
	for _, sheet := range sheets {
		table, err := readTable(sheet, columns)
		switch {
		case errors.Is(err, errNoHeader):
			continue
		case err != nil:
			return nil, err
		case found != nil:
			return nil, fmt.Errorf("both %s and %s have the columns %s; keep one sheet",
				found.path, table.path, strings.Join(columns, ", "))
		}
		found = table
	}
	if found == nil {
		return nil, noHeader(workbook.Name, columns)
	}
	return found, nil
}

func noHeader(path string, columns []string) error {
	return fmt.Errorf("%s: %w %s", path, errNoHeader, strings.Join(columns, ", "))
}

func readTable(source *Source, columns []string) (*Table, error) {
	lines, err := source.Lines("")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source.Name, err)
	}
	t := &Table{path: source.Name, provenMarks: map[byte]bool{}}
	if err := t.findHeader(lines, columns); err != nil {
		return nil, err
	}
	if err := t.readRows(lines); err != nil {
		return nil, err
	}
	return t, nil
}

// findHeader reads up to and including the first line that names the wanted columns.
func (t *Table) findHeader(lines *Lines, wanted []string) error {
	for t.columns == nil {
		_, err := lines.Next()
		if errors.Is(err, io.EOF) || lines.Number > maxHeaderLine {
			return noHeader(t.path, wanted)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t.path, err)
		}
		if err := t.tryHeader(string(lines.Text()), wanted); err != nil {
			return err
		}
	}
	return nil
}

// tryHeader takes a line as the header if it names the wanted columns with some separator.
func (t *Table) tryHeader(line string, wanted []string) error {
	for _, separator := range []byte(Separators) {
		fields := Names(line, separator)
		columns := map[string]int{}
		units := make([]string, len(fields))
		var repeated string
		for i, field := range fields {
			name, unit := NameAndUnit(fold(field))
			if _, taken := columns[name]; taken && name != "" {
				repeated = name
			}
			columns[name] = i
			units[i] = unit
		}
		isMissing := func(name string) bool {
			_, found := columns[name]
			return !found
		}
		// A title may well mention the columns, so a header parted by blanks must hold little else.
		isProse := separator == ' ' && (len(fields) > len(wanted)+1 || strings.ContainsAny(line, ",;:"))
		if isProse || slices.ContainsFunc(wanted, isMissing) {
			continue
		}
		if repeated != "" {
			return fmt.Errorf("%s: two columns are called %q", t.path, repeated)
		}
		t.separator = separator
		t.columns = columns
		t.units = units
		break
	}
	return nil
}

func (t *Table) readRows(lines *Lines) error {
	splitter := Splitter{Separator: t.separator}
	for {
		line, err := lines.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("%s: %w", t.path, err)
		case len(t.Rows) == maxTableRows:
			return fmt.Errorf("%s has more than %d rows", t.path, maxTableRows)
		case bytes.HasPrefix(line, []byte("# ")): // With no space it may be a spreadsheet's error, such as #DIV/0!.
			continue
		}
		number := lines.Number
		fields, err := splitter.Record(lines, len(t.units))
		if err != nil {
			return err
		}
		if err := t.add(Row{table: t, line: number, fields: Strings(fields)}); err != nil {
			return err
		}
	}
}

// add takes a row of data, or a row of units that stands above the data.
func (t *Table) add(row Row) error {
	width := len(t.units)
	if len(row.fields) > width && strings.Join(row.fields[width:], "") != "" {
		return row.Errorf("has %d fields, but the header has %d; quote a number that holds the separator",
			len(row.fields), width)
	}
	row.fields = Pad(row.fields, width)[:width]
	if len(t.Rows) == 0 && isRowOfUnits(row.fields) {
		for i, field := range row.fields {
			if IsUnit(field) || isBracketed(field) && t.units[i] == "" {
				t.units[i] = BareUnit(field)
			}
		}
		return nil
	}
	t.Rows = append(t.Rows, row)
	for _, field := range row.fields {
		if number, ok := ParseNumber(field); ok {
			t.provenMarks[number.ProvenMark()] = true
		}
	}
	return nil
}

// isRowOfUnits reports whether a row has no number, and holds a unit, something in brackets, or only dashes.
func isRowOfUnits(fields []string) bool {
	hasNumber := func(field string) bool { return strings.ContainsAny(field, "0123456789") && !IsUnit(field) }
	if slices.ContainsFunc(fields, hasNumber) {
		return false
	}
	onlyDashes := strings.Trim(strings.Join(fields, ""), "-") == ""
	return onlyDashes || slices.ContainsFunc(fields, IsUnit) || slices.ContainsFunc(fields, isBracketed)
}

// Has reports whether there is a column of a lower-case name.
func (t *Table) Has(column string) bool {
	_, ok := t.columns[column]
	return ok
}

// decimalMark is the mark that the table's numbers prove, or 0 if they prove none or both.
func (t *Table) decimalMark() byte {
	switch {
	case t.provenMarks['.'] == t.provenMarks[',']:
		return 0
	case t.provenMarks['.']:
		return '.'
	}
	return ','
}
