package recording

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// noField stands for the index of a field that a table does not have.
const noField = -1

// table says where a file's rows begin, how they are split, and what each field holds.
type table struct {
	file *File

	separator byte
	headerEnd int      // the number of the last line above the rows
	header    []string // each field's name, as it is written
	units     []string // each field's unit, where the file states one
	width     int      // the fields that a row may fill
	minFields int      // the fields that a row must have
	// Where blanks part the fields, they also part a date from its time of day.
	// splitTimeField is the field that is split so, or noField.
	splitTimeField int
	announcedRows  int // 0 unless the header says how many rows follow

	timeColumns  []*timeColumn
	valueColumns []valueColumn   // of the channels in use; in a long table, of the current row's tag
	hasColumn    map[string]bool // the channels that addValueColumn has added
	decimal      decimalMark
	noData       []float64 // the numbers that stand for no reading

	long *longTable   // nil unless there is one tag to a row
	lvm  *lvmSegments // nil unless the file is LabVIEW's
}

// findTable tells a file's format from its first line, and lays out the table by that format's rules.
func findTable(f *File) (*table, error) {
	head, codePage, err := readHead(f)
	if err != nil {
		return nil, err
	}
	t := &table{
		file:           f,
		splitTimeField: noField,
		hasColumn:      map[string]bool{},
		decimal:        decimalMark{char: f.options.decimalMark},
		noData:         f.options.noDataOr(usualNoData),
	}
	if len(head) == 0 {
		return t, nil
	}
	first := strings.ToUpper(strings.TrimLeft(head[0].text, `" `))
	switch {
	case strings.HasPrefix(first, "HBM_CATMAN_DATAFILE"):
		err = t.layOutCatman(head)
	case strings.HasPrefix(first, "TOA5"):
		err = t.layOutTOA5(head)
	case strings.HasPrefix(first, "LABVIEW MEASUREMENT"):
		err = t.layOutLVM(head)
	default:
		err = t.layOutPlain(head, codePage)
	}
	return t, err
}

// layOutPlain lays out a file of no known maker: a header, and then a column per channel or a tag per row.
func (t *table) layOutPlain(head []line, codePage string) error {
	h, err := findHeader(t.file, head, codePage)
	if err != nil {
		return err
	}
	t.separator = h.separator
	t.headerEnd = h.end
	t.setHeader(h.names)
	t.minFields = minFields(t.file, h.names)
	rows := t.splitLines(h.data, t.width)
	if t.separator == ' ' {
		t.findSplitTime(rows)
	}
	names, err := t.readUnits(slices.Concat(h.subheads, lateSubheads(rows)))
	if err != nil {
		return err
	}
	if err := t.findTimeColumns(rows); err != nil {
		return err
	}
	t.long = t.findLongTable(rows)
	if t.long != nil {
		t.file.Tagged = true
		return nil
	}
	if err := t.addWideColumns(names); err != nil {
		return err
	}
	if len(t.valueColumns) == 0 {
		return fmt.Errorf("%w a configured channel; the likeliest is %.200q", errNoHeader, h.names)
	}
	return nil
}

// setHeader takes the names of the fields, but for empty ones at the end, and requires each field of every row.
func (t *table) setHeader(names []string) {
	t.header = trimEmpty(names)
	t.width = len(t.header)
	t.minFields = t.width
}

// splitLines splits lines of the head, and pads the rows to a width.
func (t *table) splitLines(lines []line, width int) (rows [][]string) {
	for _, l := range lines {
		rows = append(rows, delimited.Pad(delimited.Fields(l.text, t.separator), width))
	}
	return rows
}

// findSplitTime sets splitTimeField from the rows that have one field too many, and joins that field in them.
func (t *table) findSplitTime(rows [][]string) {
	for n, row := range rows {
		if len(row) != t.width+1 {
			continue
		}
		for i := 0; i < t.width && t.splitTimeField == noField; i++ {
			if kindOf(row[i]) == dateKind && kindOf(row[i+1]) == timeOfDayKind {
				t.splitTimeField = i
			}
		}
		if i := t.splitTimeField; i != noField {
			rows[n] = slices.Replace(row, i, i+2, row[i]+" "+row[i+1])
		}
	}
}

// addValueColumn lists a column. If its channel is used, it fills that in and reads the column from now on.
func (t *table) addValueColumn(name, unit string, column valueColumn) (used bool, err error) {
	column.channel, used = t.file.listColumn(name, unit)
	if !used {
		return false, nil
	}
	if t.hasColumn[column.channel] {
		return false, fmt.Errorf("two columns are called %q; rename one", name)
	}
	t.hasColumn[column.channel] = true
	t.valueColumns = append(t.valueColumns, column)
	return true, nil
}
