package delimited

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	// formattedRows is how many rows have their cells' formats looked at.
	// A later cell takes the last format seen in its column.
	formattedRows = 500
	// days1904 is how much later a workbook from an old Macintosh starts its count of days.
	days1904 = 1462
	// A cell shown as a time is a time of day or a duration below this many days, and a date from there on.
	longestDuration = 366
)

var (
	shownAsTime = regexp.MustCompile(`\d[:/年]|\d-[\d\pL]|\d\.\d+\.\d|\pL{3}[ -]\d|\d\.? \pL{3,}\.? \d`)
	escapeCell  = strings.NewReplacer("\t", " ", "\r", " ", "\n", " ", `"`, `""`)
)

// cellFormat is how a spreadsheet shows a cell's number.
type cellFormat uint8

const (
	numberFormat cellFormat = iota
	timeFormat
	percentFormat
)

// writeSheet writes a sheet as tab-separated text. It writes the stored numbers, not the rounded ones that are shown.
func writeSheet(w io.Writer, book *excelize.File, name string) error {
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904
	shown, err := shownRows(book, name)
	if err != nil {
		return err
	}
	rows, err := book.Rows(name)
	if err != nil {
		return err
	}
	defer rows.Close()
	out := bufio.NewWriter(w)
	formats := map[int]cellFormat{} // by column
	for row := 0; rows.Next(); row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return fmt.Errorf("row %d: %w", row+1, err)
		}
		for i, cell := range cells {
			value, isNumber := Plain([]byte(cell), '.')
			if !isNumber {
				cells[i] = quoteCell(cell)
				continue
			}
			if row < len(shown) && i < len(shown[row]) {
				formats[i] = formatOf(shown[row][i])
			}
			cells[i] = formats[i].spell(cell, value, from1904)
		}
		out.WriteString(strings.Join(cells, "\t") + "\n") //nolint:errcheck // Flush reports it.
	}
	return errors.Join(rows.Error(), out.Flush())
}

// shownRows gives the first rows as a spreadsheet shows them, which is all that a stream tells of their formats.
func shownRows(book *excelize.File, name string) (shown [][]string, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for len(shown) < formattedRows && rows.Next() {
		cells, err := rows.Columns()
		if err != nil {
			return nil, err
		}
		shown = append(shown, cells)
	}
	return shown, nil
}

// quoteCell makes a cell's text one field on one line.
func quoteCell(cell string) string {
	if strings.ContainsAny(cell, "\t\r\n\"") {
		return `"` + escapeCell.Replace(cell) + `"`
	}
	return cell
}

func formatOf(shown string) cellFormat {
	switch {
	case strings.HasSuffix(shown, "%"):
		return percentFormat
	case shownAsTime.MatchString(shown):
		return timeFormat
	}
	return numberFormat
}

// spell gives the field for a cell that stores a number, from that number's text and value.
func (f cellFormat) spell(stored string, value float64, from1904 bool) string {
	switch {
	case f == percentFormat:
		// The cell holds a hundredth of what it shows, so it must not pass for a plain number.
		return strconv.FormatFloat(100*value, 'g', 15, 64) + "%"
	case f == timeFormat && value >= 0 && value < longestDuration:
		duration := time.Duration(value * float64(24*time.Hour)).Round(10 * time.Microsecond)
		hours := strconv.Itoa(int(duration / time.Hour))
		return hours + timestamp.Time(int64(duration)).Format(":04:05.99999")
	case f == timeFormat:
		if from1904 {
			value += days1904
		}
		wall, err := timestamp.Serial(value, 0)
		if err != nil {
			return stored
		}
		return strings.TrimSuffix(timestamp.Time(wall).Format("2006-01-02 15:04:05.99999"), " 00:00:00")
	case hasThreeDecimals(stored):
		return stored + "0" // With a fourth decimal, the point cannot be taken to part thousands.
	}
	return stored
}

func hasThreeDecimals(number string) bool {
	whole, decimals, _ := strings.Cut(number, ".")
	return whole != "" && len(decimals) == 3 && !strings.ContainsAny(number, "eE")
}
